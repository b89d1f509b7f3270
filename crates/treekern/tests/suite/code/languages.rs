//! The tree of a program, in every language.

use super::*;

/// For each ending: a function, and the same with other names, comments and layout.
const SAMPLES: &[(&str, &str, &str)] = &[
    (
        "py",
        "def add(a, b):\n    return a + b * 2 + len('x')\n",
        "# note\ndef sum(x,\n  y):\n  \"\"\"Adds.\"\"\"\n  return x+y*2 + \\\n size(\"x\")  # done\n",
    ),
    (
        "java",
        "class A { int add(int a) { return a + 2 + f(\"x\"); } }",
        "/** B. */ class B {\n int sum(int z) {\n // so\n return z+2+g(\"x\");\n }\n}",
    ),
    (
        "c",
        "static int *add(int a) { return f(a + 2, \"x\"); }",
        "static int *\nsum(int z) /* so */\n{\n  return g(z+2,\"x\");\n}",
    ),
    (
        "cpp",
        "int &add(std::vector<int> a) { return a[2] + f(\"x\"); }",
        "// so\nint& sum(my::list<int> z)\n{ return z[ 2 ]+g(\"x\"); }",
    ),
    (
        "cs",
        "class A { int add(int a) { return a + 2 + F(\"x\"); } }",
        "class B\n{\n /// So.\n int sum(int z) { return z+2+G(\"x\"); }\n}",
    ),
    (
        "js",
        "const add = (a) => { return a.b + 2 + f('x'); };",
        "// so\nconst sum = (z) => {\n  return z.c+2+g(\"x\")\n}",
    ),
    (
        "ts",
        "function add(a: number): T { return a + 2 + f('x'); }",
        "function sum(z: number): U {\n /* so */ return z+2+g(\"x\")\n}",
    ),
    (
        "tsx",
        "function add(a: T) { return <p n={a + 2}>x</p>; }",
        "function sum(z: U) {\n return <b m={z+2}>\n  x\n </b>\n}",
    ),
    (
        "go",
        "package a\nfunc add(a int) int { return a + 2 + f(\"x\") }",
        "package b\n\n// So.\nfunc sum(z int) int {\n\treturn z+2+g(\"x\")\n}\n",
    ),
    (
        "rs",
        "fn add(a: u8) -> u8 { a + 2 + f(\"x\") }",
        "/// So.\nfn sum(z: u8) -> u8 {\n    z+2+g(\"x\") // too\n}",
    ),
    (
        "kt",
        "fun add(a: Int): Int { return a + 2 + f(\"x\") }\n",
        "/** So. */\nfun sum(z: Long): Long {\n  return z+2+g(\"x\") // too\n}\n",
    ),
    (
        "scala",
        "def add(a: Int): Int = { a + 2 + f(\"x\") }",
        "/** So. */\ndef sum(z: Long): Long = {\n  z + 2 + g(\"x\") // too\n}",
    ),
    (
        "swift",
        "func add(a: Int) -> Int { return a + 2 + f(\"x\") }",
        "/* So. */\nfunc sum(z: Int8) -> Int8 {\n  return z + 2 + g(\"x\") // too\n}",
    ),
    (
        "r",
        "add <- function(a) { a + 2 + f('x') }",
        "# So.\nsum <- function(z) {\n  z+2+g(\"x\")\n}",
    ),
    (
        "php",
        "<?php function add($a) { return $a + 2 + f('x'); }",
        "<?php\n# So.\nfunction sum($z)\n{\n  return $z+2+g('x');\n}",
    ),
    (
        "rb",
        "def add(a) a + 2 + f('x') end",
        "# So.\ndef sum(z)\n  z + 2 + g(\"x\")\nend",
    ),
    (
        "sh",
        "add() { f $a 2 'x'; }",
        "# So.\nsum() {\n  g $z 2 'x'\n}",
    ),
    (
        "sql",
        "CREATE FUNCTION add(a INT) RETURNS INT RETURN a + 2 + f('x');",
        "-- So.\ncreate function sum(z int)\n  returns int return z+2+g('x');",
    ),
];

#[test]
fn in_every_language_only_names_and_literals_are_options() {
    for (ending, first, second) in SAMPLES {
        let names = ["a", "b", "c", "d"].map(|name| format!("{name}.{ending}"));
        let (other_number, other_text) = (first.replace('2', "3"), first.replace('x', "y"));
        let texts = [first, second, &other_number.as_str(), &other_text.as_str()];
        let folder = folder_with(&Vec::from_iter(names.iter().map(String::as_str).zip(texts)));
        let equal_to_first = |identifiers, literals| {
            let (corpus, notices) = read(folder.path(), |options| {
                options.views.identifiers = Some(identifiers);
                options.views.literals = Some(literals);
            });
            assert_eq!(notices, "");
            let trees = trees_of(&corpus.unwrap());
            [1, 2, 3].map(|other| trees[other] == trees[0])
        };
        assert_eq!(
            equal_to_first(true, true),
            [false, false, false],
            "{ending}"
        );
        assert_eq!(
            equal_to_first(false, true),
            [true, false, false],
            "{ending}"
        );
        assert_eq!(equal_to_first(false, false), [true, true, true], "{ending}");

        let mut options = ReadOptions::default();
        options.views.unit = Some(Unit::Function);
        let functions = Reader::new(options).source_trees(folder.path()).unwrap();
        let names = Vec::from_iter(functions.iter().filter_map(|tree| tree.function()));
        assert_eq!(names, ["add", "sum", "add", "add"], "{ending}");
    }
}

#[test]
fn labels_are_node_types_and_operators() {
    assert_eq!(
        python("f(a + 1, 'b')  # so", |_| ()),
        "module(expression_statement(call(identifier(f),argument_list(\
         binary_operator(identifier(a),+,integer(1)),string(b)))))"
    );
    assert_ne!(python("x[1:]", |_| ()), python("x[:1]", |_| ()));
}

#[test]
fn what_a_formatter_or_a_macro_adds_does_not_count() {
    assert_eq!(python("x = (a +\n b)", |_| ()), python("x = a + b", |_| ()));
    assert_ne!(python("(a + b) * c", |_| ()), python("a + b * c", |_| ()));
    let folder = folder_with(&[
        ("a.c", "#define N 9\n#define F(x) x*x\n"),
        ("b.c", "#define M 9 // so\n#define G(y) y * y\n"),
    ]);
    let trees = trees_of(
        &read(folder.path(), |options| {
            options.views.identifiers = Some(false)
        })
        .0
        .unwrap(),
    );
    assert!(trees[0] == trees[1] && trees[0].to_string().contains('9'));
}

#[test]
fn functions_without_a_plain_name_are_found() {
    let folder = folder_with(&[
        (
            "a.js",
            "(function () { function inner() {} app.get('/', (req) => { go(() => 1) }) })()",
        ),
        (
            "b.cpp",
            "struct A { operator bool() const { return 1; } };\nint (*pick(int a))(int) { return 0; }",
        ),
        ("c.cs", "class A { int Size { get { return 1; } } }"),
    ]);
    let mut options = ReadOptions::default();
    options.views.unit = Some(Unit::Function);
    let functions = Reader::new(options).source_trees(folder.path()).unwrap();
    let names = Vec::from_iter(functions.iter().filter_map(|tree| tree.function()));
    assert_eq!(
        names,
        ["inner", "(anonymous)", "operator bool", "pick", "Size"]
    );
    assert!(functions[1].tree().unwrap().to_string().contains("go"));
}

#[test]
fn text_is_tokens_nested_by_their_brackets() {
    let text = |text| python(text, |options| options.language = Some(Language::Text));
    assert_eq!(text("f(a [1]) b"), text("f ( a\n[ 1 ] )  b"));
    assert_ne!(text("f(a [1]) b"), text("f(a [1] b)"));
    assert!(text(") f(a").contains('a'));
}
