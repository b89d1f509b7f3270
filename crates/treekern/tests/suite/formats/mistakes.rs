//! Each kind of mistake in a file, and the readings that are in doubt.

use super::*;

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
