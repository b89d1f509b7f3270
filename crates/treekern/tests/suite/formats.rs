//! Each format as people have it, and the options that choose among what it holds.

mod bytes;
pub mod mistakes;

use treekern::{ClassFrom, Corpus, Format, Input, ReadOptions, Reader, Result, Shape};

use crate::common::*;

/// The trees as terms, each after its class, with `; ` between them; and the notices.
fn read_with(
    bytes: impl AsRef<[u8]>,
    set: impl FnOnce(&mut ReadOptions),
) -> Result<(String, String)> {
    let mut options = ReadOptions::default();
    set(&mut options);
    let mut reader = Reader::new(options);
    let corpus = reader.corpus(Input::Bytes(bytes.as_ref()))?;
    Ok((spelled(&corpus), reader.take_notices().join("\n")))
}

fn spelled(corpus: &Corpus) -> String {
    let line = |index| {
        format!(
            "{}{}",
            corpus
                .class(index)
                .map(|class| format!("{class} "))
                .unwrap_or_default(),
            corpus.tree(index).unwrap()
        )
    };
    (0..corpus.len()).map(line).collect::<Vec<_>>().join("; ")
}

const SENTENCE: &str = "# class = q\n1\tDogs\tdog\tNOUN\tNNS\t_\t2\tnsubj\t_\t_\n2\tbark\tbark\tVERB\tVBP\t_\t0\troot\t_\t_\n2.1\tx\tx\tX\t_\t_\t_\t_\t_\t_\n3\t!\t!\tPUNCT\t.\t_\t2\tpunct\t_\t_\n";

pub const READABLE: &[(&str, &str)] = &[
    ("(S (A a)(B  b ))( T\tc)", "S(A(a),B(b)); T(c)"),
    (
        "*x* notice *x*\n# note (1)\n( (S\n   (A a)) )\n((S b))\n( (A a) (B b) )",
        "S(A(a)); S(b); \"\"(A(a),B(b))",
    ),
    ("(S\n(A a)\n(S (B b)))\n(S c)", "S(A(a),S(B(b))); S(c)"),
    ("(S(A(a)))\n(())\n()", "S(A(a)); (); ()"),
    ("(S (Q \") (W x) (Q \"))", "S(Q(\"\\\"\"),W(x),Q(\"\\\"\"))"),
    (
        "(S (A \\) (B b))\n(S (A :\\)) (B \\())",
        "S(A(\\),B(b)); S(A(\":)\"),B(\"(\"))",
    ),
    ("```json\n[\"f\"]\n```", "f"),
    (
        "g1\t((A:1,B),C);\ng2 (A,C);",
        "g1 \"\"(\"\"(A,B),C); g2 \"\"(A,C)",
    ),
    ("tree\ty\n1\tf(a)\tx\n2\tg(b)\tz", "x f(a); z g(b)"),
    ("(, ,)", "\",\"(\",\")"),
    ("(f \"a (b)\" \"\\\"\") ; note\n", "f(\"a (b)\",\"\\\"\")"),
    (
        "pos (S a)\nvery bad\t(S b)\n-1.5 (S c)",
        "pos S(a); very bad S(b); -1.5 S(c)",
    ),
    (
        "f(a, g(b))\nleaf\n+1 h( 'x y' ,\n  \"\" )\nf (a, b())",
        "f(a,g(b)); leaf; +1 h(\"x y\",\"\"); f(a,b)",
    ),
    (
        "# c\n+1 qid:3 |BT| (S a) |ET| 1:1 |EV|\n-1 |BT| |ET| # (x",
        "+1 S(a); -1 ()",
    ),
    ("Y |BS:t| a |BT| b |ES| |BT:a| (S(|)) |ET|", "Y S(\"|\")"),
    (
        SENTENCE,
        "q root(nsubj(NOUN(dog)),VERB(bark),punct(PUNCT(!)))",
    ),
    (
        "[&R] ((a:1,'b ''c'[x[y]]:2e-3)90:1,)r;\n(a,b)\n(c_d);",
        "r(90(a,\"b 'c\"),\"\"); \"\"(a,b); \"\"(c_d)",
    ),
    (
        "<?xml version='1.0'?><!DOCTYPE a><a x='1'>t<n:b/><!-- <c/> --></a>\n<d/>",
        "a(n:b); d",
    ),
    (
        "[\"f\", \"a\", [\"g\", 1]]\n{\"children\": [{\"label\": \"a\"}], \"label\": \"\\u00e9\"}",
        "f(a,g(1)); é(a)",
    ),
    (
        "[{\"class\": 1, \"tree\": [\"f\"]},\n {\"tree\": \"(S a)\", \"label\": \"x\"}, {\"tree\": null}]",
        "1 f; x S(a); ()",
    ),
    (
        "id,tree,label\n1,\"f(a,b)\",x\n,,\n2, \"(S (, ,)\n  (Q \"\"))\",y",
        "x f(a,b); y S(\",\"(\",\"),Q(\"\\\"\"))",
    ),
    (
        "My trees\n\nClass;Tree\nx;f(a,b)\nClass;Tree\ny;g(c)",
        "x f(a,b); y g(c)",
    ),
    ("x;f(a,b)\ny;g(c)", "x f(a,b); y g(c)"),
    ("(S a)\tx\n(S b)\ty", "x S(a); y S(b)"),
    (
        "text\tclass\tparse\n\"Hi\tx\t(S a)\nyou\"\ty\t(S b)",
        "x S(a); y S(b)",
    ),
    ("tree\n(S (, ,) a)\n(S b)", "S(\",\"(\",\"),a); S(b)"),
];

#[test]
fn formats_are_detected_and_read() {
    for (text, expected) in READABLE {
        assert_eq!(
            &read_with(text, |_| ())
                .unwrap_or_else(|error| panic!("{error}"))
                .0,
            expected,
            "{text}"
        );
    }
}

#[test]
fn options_choose_among_what_a_file_holds() {
    let read = |text: &str, set: &dyn Fn(&mut ReadOptions)| read_with(text, set).unwrap().0;
    let views = "Y |BT:a| (A) |ET| |BT:b| (B) |ET|";
    assert_eq!(
        ["b", "1"].map(|view| read(views, &|o| o.views.view = Some(view.into()))),
        ["Y B", "Y A"]
    );
    assert_eq!(
        read(SENTENCE, &|o| o.views.shape = Some(Shape::Lct)),
        "q bark(dog(NOUN,nsubj),!(PUNCT,punct),VERB,root)"
    );
    assert_eq!(
        read(SENTENCE, &|o| (o.views.shape, o.views.form) =
            (Some(Shape::Loct), true)),
        "q bark(Dogs,!)"
    );
    assert!(read(SENTENCE, &|o| o.views.xpos = true).contains("NNS(dog)"));
    let document =
        "<!DOCTYPE a [<!ENTITY e 'x'>]><a z='&e;' b='&lt;'> A &amp;\n &e;<![CDATA[<]]><c/></a>";
    assert_eq!(
        read(document, &|o| (o.views.xml_attributes, o.views.xml_text) =
            (true, true)),
        "a(@b(\"<\"),@z(x),\"A & x<\",c)"
    );
    assert_eq!(
        read("a,b,c\n(S a),(T b),x", &|o| (
            o.tree_column,
            o.class_column
        ) =
            (Some("2".into()), Some("c".into()))),
        "x T(b)"
    );
    assert_eq!(
        read("x:f(a)", &|o| (o.format, o.separator) =
            (Some(Format::Csv), Some(':'))),
        "x f(a)"
    );
    assert_eq!(
        read("(f \"a b\")", &|o| o.format = Some(Format::Brackets)),
        "f(\"\\\"a\",\"b\\\"\")"
    );
}

#[test]
fn views_edit_trees_once() {
    let text = "(S (NP-SBJ-1 (-NONE- *T*)) (NP=2 (-LRB- -LRB-) (NN Well-Off)))";
    let read = |set: &dyn Fn(&mut ReadOptions)| read_with(text, set).unwrap().0;
    assert_eq!(
        read(&|o| o.views.strip_tags = true),
        "S(NP(-LRB-(-LRB-),NN(Well-Off)))"
    );
    assert_eq!(
        read(&|o| (o.views.strip_tags, o.views.lowercase) = (true, true)),
        "S(NP(-LRB-(-lrb-),NN(well-off)))"
    );
    assert_eq!(
        read(&|o| (o.views.drop_words, o.views.ignore_labels) = (true, true)),
        "_(_(_),_(_,_))"
    );

    let mut options = ReadOptions::default();
    options.views.drop_words = true;
    let stored = Reader::new(options)
        .corpus(Input::Bytes(b"f(g(a))"))
        .unwrap()
        .to_bytes()
        .unwrap();
    assert_eq!(
        read_with(stored, |o| o.views.drop_words = true).unwrap().0,
        "f(g)"
    );
}

#[test]
fn a_folder_is_read_in_name_order_with_classes_and_origins() {
    let folder = tempfile::tempdir().unwrap();
    // Large enough to be read on several threads.
    let many = "(B b)\n".repeat(40_000);
    for (path, text) in [
        ("pos/b.ptb", many.as_str()),
        ("neg/deep/a.txt", "\nf(a)"),
        ("z.nwk", "(a,b);"),
        ("README", "("),
        ("LICENSE.txt", "("),
        (".git/x", "("),
    ] {
        let path = folder.path().join(path);
        std::fs::create_dir_all(path.parent().unwrap()).unwrap();
        std::fs::write(path, text).unwrap();
    }
    let read = |from| {
        let mut options = ReadOptions::default();
        options.class_from = Some(from);
        Reader::new(options).corpus(folder.path())
    };
    let by_file = read(ClassFrom::File).unwrap();
    assert_eq!(
        spelled(&by_file.select([0, 40_000, 40_001]).unwrap()),
        "a f(a); b B(b); z \"\"(a,b)"
    );
    assert!(by_file.origin(0).unwrap().to_string().ends_with("a.txt:2"));
    assert_eq!(
        spelled(&read(ClassFrom::Folder).unwrap().select([0, 1]).unwrap()),
        "neg f(a); pos B(b)"
    );
    std::fs::write(folder.path().join("pos/a.ptb"), "(A").unwrap();
    assert_fails(read(ClassFrom::File), "a.ptb:1:1");
}
