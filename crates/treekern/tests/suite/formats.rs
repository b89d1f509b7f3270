//! Each format as people have it, and each kind of mistake in it.

use std::io::Write;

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
fn encodings_line_ends_and_gzip_change_nothing() {
    for (text, expected) in READABLE {
        let units = || text.encode_utf16();
        let mut packed = Vec::new();
        for member in [&text.as_bytes()[..3], &text.as_bytes()[3..]] {
            let mut encoder =
                flate2::write::GzEncoder::new(&mut packed, flate2::Compression::fast());
            encoder.write_all(member).unwrap();
        }
        let variants = [
            format!("\u{feff}{}", text.replace('\n', "\r\n")).into_bytes(),
            text.replace('\n', "\r").into_bytes(),
            [0xfeff]
                .into_iter()
                .chain(units())
                .flat_map(u16::to_be_bytes)
                .collect(),
            units().flat_map(u16::to_le_bytes).collect(),
            packed,
        ];
        for bytes in variants {
            assert_eq!(&read_with(bytes, |_| ()).unwrap().0, expected, "{text}");
        }
    }
}

#[test]
fn code_pages_are_guessed_with_a_notice_or_named() {
    for foreign in [&b"(N \xb5\xdb\xb3\xeb)"[..], b"(N \xeb \xc3\xbc \xc3\xae)"] {
        assert_fails(read_with(foreign, |_| ()), "--encoding");
    }
    let (trees, notices) = read_with(b"(N caf\xe9)", |_| ()).unwrap();
    assert!(trees == "N(café)" && notices.contains("--encoding"));
    assert_eq!(
        read_with(b"(N \xe4\xe0)", |o| o.encoding = Some("cp1251".into())).unwrap(),
        ("N(да)".into(), String::new())
    );
    assert_eq!(
        read_with(b"<?xml version='1.0' encoding='koi8-r'?><\xc4/>", |_| ())
            .unwrap()
            .0,
        "д"
    );
    assert_fails(
        read_with(b"(N caf\xc3\xa9)\n(N caf\xe9)", |_| ()),
        ":2:7: the bytes here are not valid UTF-8",
    );
}

#[test]
fn a_tree_reads_the_same_wherever_the_buffer_ends() {
    for unit in [
        "(S (A é)\r\n  (B \\) (C c))\r\n",
        "x f(é,\r\n \"b\")\r\n",
        "(a,\r\n'é')[c]r;\r\n",
        "{\"label\":\r\n\"é\"}\r\n",
        "x;\"f(é,\r\nb)\"\r\n",
        &format!("{SENTENCE}\r\n"),
    ] {
        let (one, copies) = (
            spelled(&corpus(&unit.repeat(2)).select([0]).unwrap()),
            150_000 / unit.len(),
        );
        for padding in 0..unit.len().min(32) {
            let many = corpus(&("\n".repeat(padding) + &unit.repeat(copies)));
            assert!(
                spelled(&many) == vec![one.as_str(); copies].join("; "),
                "{unit}"
            );
            assert_eq!(
                many.origin(copies - 1).unwrap().line as usize,
                1 + padding + (copies - 1) * unit.lines().count()
            );
        }
    }
}

pub const FAULTY: &[(&str, &str)] = &[
    (
        "(S a)\n(S (A a)\n(S b)",
        ":2:1: the tree that starts here lacks a closing",
    ),
    (
        "(S a)\n(S (A a)\n(S b))",
        ":2:1: the tree that starts here lacks a closing",
    ),
    (
        "x (S a)\ny (S (A a)\nx (S b))",
        ":2:3: the tree that starts here lacks a closing",
    ),
    (
        "(S a)\n(S é))",
        ":2:6: a closing bracket too many\n  (S é))\n       ^",
    ),
    ("(S (L () (N x) (R )))", "empty brackets"),
    (
        "(S a)\nstray words here\n(S b)",
        ":2:1: text outside any tree",
    ),
    ("f(a)\nf(a,b\ng(c)", ":2:1: the tree that starts here lacks"),
    ("f(a)\nf(a,,b)", ":2:5: a label is missing"),
    ("f(a)\nf(New York)", "needs quotes"),
    ("1 |BT| (S a) |BT| (T b) |ET|", "--view: 1, 2"),
    ("1 |BT| (S a)", "no |ET|"),
    (
        "1\ta\ta\tX\t_\t_\t2\td\t_\t_\n2\tb\tb\tX\t_\t_\t1\td\t_\t_",
        "cycle",
    ),
    (
        "1\ta\ta\tX\t_\t_\t0\td\t_\t_\n1\tb\tb\tX\t_\t_\t0\td\t_\t_",
        "blank line",
    ),
    ("((a,b),c;", "lacks a closing"),
    ("(a,b c);", "'quotes'"),
    ("#NEXUS\nbegin trees;", "no trees"),
    (
        "#NEXUS\nbegin trees;\ntranslate 1 Bubo bubo;",
        ":3:1: a translation",
    ),
    (
        "#NEXUS\nbegin trees;\ntree a = ((A,B),C;\nend;",
        "lacks a closing",
    ),
    ("{a{b}}}", "a closing brace too many"),
    (
        ">x\nGGAC\n(..)\nGGA\n(..)",
        ":5:1: this structure has 4 places",
    ),
    ("ID=1\n(<T S 0 1> (<L N N N a N>) )", "CCG"),
    ("{\"type\": \"Program\", \"body\": []}", "--label-key"),
    (
        "(S (NP a))\nParse of the next:\n(S (NP b))\n",
        "--skip-prose",
    ),
    ("<html><p>a<br></p></html>", "--format html"),
    ("<a>\n<b></a>", ":2:"),
    ("(Homo sapiens:1,Pan troglodytes:2);", "'quotes'"),
    ("y,tree\n1,f(a)\n2,NA", ":3:1: this row has no tree"),
    ("<a><b/>", "not closed"),
    (
        "[\"a\"]\n{\"label\": \"a\"\n[\"b\"]",
        ":2:1: the JSON value that starts here is not closed",
    ),
    ("[\"f\", {\"name\": \"a\"}]", "no \"label\""),
    ("a,b\n(S a),(T b)", "--tree-column: a, b"),
    ("class,tree\nx,(S a)\ny,(S b\nz,(S c)", ":3:3:"),
    ("class,tree\nx,(S a)\ny,(S (, ,))\nz,(S c)", "needs quotes"),
    ("x,(S a\ny,(S b)\nz,(S c)", ":1:3:"),
    ("(S a)\n(S \0)", "zero byte"),
    ("PK\x03\x04", "zip"),
    ("# nothing\n\n", "no trees"),
];

#[test]
fn mistakes_are_named_with_their_place() {
    for (text, cause) in FAULTY {
        assert_fails(read_with(text, |_| ()), cause);
    }
}

#[test]
fn invalid_trees_can_be_skipped_and_are_reported() {
    for text in [
        "(a)\n(x (y)\n(b)",
        "(a)\n(x\n  (y))\n  (z))\n(b)",
        "a\nx(y\nb",
        "a;\n((x,y);\nb;",
        "[\"a\"]\n[\"x\"\n[\"b\"]",
        "[[\"a\"],\n{\"x\": 1},\n[\"b\"]]",
        "|BT| (a) |ET|\n|BT| (x |ET|\n|BT| (b) |ET|",
    ] {
        let (trees, notices) = read_with(text, |o| o.skip_invalid = true).unwrap();
        assert!(
            trees == "a; b" && notices.matches("left out a tree").count() == 1,
            "{text}: {trees}; {notices}"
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
fn doubtful_readings_come_with_a_notice() {
    let tagged = "<S>\n( (IP (NN a)) )\n</S>";
    for (text, notice) in [
        (tagged, "--format brackets"),
        ("Some notes", "two words"),
        ("[[\"x\", \"(S a)\"]]", "one leaf"),
        ("y,tree\nNA,f(a)", "NA is read"),
    ] {
        assert!(
            read_with(text, |_| ()).unwrap().1.contains(notice),
            "{text}"
        );
    }
    assert_eq!(
        read_with(tagged, |o| o.format = Some(Format::Brackets))
            .unwrap()
            .0,
        "IP(NN(a))"
    );
}

#[test]
fn a_comment_that_looks_like_a_tree_comes_with_a_notice() {
    let read = |text: &str| read_with(text, |_| ()).unwrap();
    for text in ["sad\t(S b)\n#happy\t(S a)\n", "sad S(b)\n#document(html)\n"] {
        let (trees, notices) = read(text);
        assert!(
            trees == "sad S(b)" && notices.contains("needs quotes"),
            "{text}: {notices}"
        );
    }
    assert_eq!(
        read("(S a)\n# note (1)\n#1\n(S b)"),
        ("S(a); S(b)".into(), String::new())
    );
    assert_eq!(
        read("sad\t(S b)\n\"#happy\"\t(S a)").0,
        "sad S(b); #happy S(a)"
    );
    assert_eq!(
        read("S(b)\n\"#document\"(html)").0,
        "S(b); \"#document\"(html)"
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
fn xml_entities_are_neither_fetched_nor_multiplied() {
    let secret = tempfile::NamedTempFile::new().unwrap();
    std::fs::write(&secret, "secret").unwrap();
    let document = format!(
        "<!DOCTYPE a [<!ENTITY e SYSTEM 'file://{}'><!ENTITY f 'x'><!ENTITY g '&f;&f;'>]><a>&e;&g;</a>",
        secret.path().display()
    );
    let (trees, notices) = read_with(document, |o| o.views.xml_text = true).unwrap();
    assert!(
        trees == "a(\"&e;&g;\")" && notices.contains("&e; is not expanded"),
        "{trees}"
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

#[test]
fn depth_is_no_limit_but_a_label_has_one() {
    let n = 200_000;
    for (open, leaf, close) in [
        ("<a>", "<a/>", "</a>"),
        ("[\"a\",", "\"a\"", "]"),
        ("{\"label\":\"a\",\"children\":[", "[\"a\"]", "]}"),
        ("(", "a,a", ")a"),
    ] {
        let deep = corpus(&(open.repeat(n) + leaf + &close.repeat(n)));
        assert!(deep.tree(0).unwrap().len() > n);
    }
    assert_fails(
        read_with(format!("(S {})", "x".repeat((1 << 24) + 1)), |_| ()),
        "limit of 16 MiB",
    );
}

#[test]
fn control_characters_stay_out_of_messages_and_drawings() {
    let message = read_with("(S \x1b[2J", |_| ()).unwrap_err().to_string();
    let mut drawing = Vec::new();
    tree("(S (A \x1b[2J) b)").draw(&mut drawing).unwrap();
    assert!(!message.contains('\x1b'));
    assert_eq!(
        String::from_utf8(drawing).unwrap(),
        "S\n├─ A\n│  └─ \"\\u001b[2J\"\n└─ b\n"
    );
}

#[test]
fn states_have_the_same_numbers_on_any_number_of_threads() {
    // More labels than a reading thread keeps, in several files, one of them stored.
    let folder = tempfile::tempdir().unwrap();
    let lines = |trees: std::ops::Range<usize>| {
        String::from_iter(
            trees.map(|n| format!("c{} (S (A a{n} b{n} c{n}) (B x{}))\n", n % 3, n % 50)),
        )
    };
    std::fs::write(folder.path().join("1.txt"), lines(0..95_000)).unwrap();
    corpus(&lines(7..30))
        .save(folder.path().join("2.rwta"))
        .unwrap();
    std::fs::write(folder.path().join("3.txt"), lines(90_000..96_000)).unwrap();
    let read = || {
        let (mut reader, mut automaton) = (Reader::default(), treekern::SubtreeAutomaton::new());
        let mut files = vec![reader.corpus(folder.path()).unwrap().to_bytes().unwrap()];
        reader.add_to(folder.path(), &mut automaton).unwrap();
        files.push(automaton.to_bytes().unwrap());
        let keep = |batch: &Corpus| batch.to_bytes().map(|bytes| files.push(bytes));
        reader.for_each_batch(folder.path(), 40_000, keep).unwrap();
        files
    };
    assert!(on_threads(1, read) == on_threads(2, read));
}
