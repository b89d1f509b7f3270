//! Records of trees and vectors, and the terms that make a kernel of them.

use crate::shell::Shell;

const JSON: &str = r#"{"label": 1, "q": "(S (NN owls) (VB hunt))", "a": "(S (NN Owls) (VB eat))", "x": [1, 0.5]}
{"label": 0, "q": "(S (NN owls) (VB hunt))", "a": "(S (NN rain))", "x": [0, 2]}
"#;
const TABLE: &str = "label,q,a,x
1,(S (NN owls) (VB hunt)),(S (NN Owls) (VB eat)),1 0.5
0,(S (NN owls) (VB hunt)),(S (NN rain)),0 2
";
const KELP: &str = "\
1 |BT:q| (S (NN owls) (VB hunt)) |ET| |BT:a| (S (NN Owls) (VB eat)) |ET| |BDV:x| 1,0.5 |EDV|
0 |BT:q| (S (NN owls) (VB hunt)) |ET| |BT:a| (S (NN rain)) |ET| |BDV:x| 0,2 |EDV|
";

fn with_records() -> Shell {
    let shell = Shell::new();
    shell
        .write("r.jsonl", JSON)
        .write("r.csv", TABLE)
        .write("r.klp", KELP);
    shell
}

#[test]
fn every_format_gives_the_same_parts() {
    let shell = with_records();
    shell.out("treekern automaton build r.jsonl --parts all -o r.rwta");
    for file in ["r.jsonl", "r.csv", "r.klp", "r.rwta"] {
        let terms = "--term 'q subtree' --term 'a subtree weight=10' --term 'x linear'";
        let matrix = shell.numbers(&format!("treekern gram {file} {terms}"));
        assert_eq!(matrix, [56.25, 6.0, 6.0, 39.0], "{file}");
        let stats = shell.out(&format!("treekern stats {file}"));
        let parts = stats
            .lines()
            .find(|line| line.starts_with("parts"))
            .unwrap();
        assert!(
            ["q", "a", "x"].iter().all(|name| parts[5..].contains(name)),
            "{stats}"
        );
    }
}

#[test]
fn the_shapes_of_a_dependency_parse_are_parts() {
    let shell = Shell::new();
    let words = "1\tWe\twe\tPRON\t_\t_\t2\tnsubj\t_\t_\n2\tate\teat\tVERB\t_\t_\t0\troot\t_\t_\n";
    shell.write("s.conllu", words);
    let both = shell.numbers("treekern gram s.conllu --term 'lct subtree' --term 'loct subtree'");
    assert_eq!(both, [6.0 + 2.0]);
}

#[test]
fn with_no_term_a_notice_names_the_unused_parts() {
    let (matrix, notice) = with_records().both("treekern gram r.klp --view q");
    assert_eq!(Vec::from_iter(matrix.split_whitespace()), ["5"; 4]);
    assert!(notice.contains("(a)") && notice.contains("(x)"), "{notice}");
}

#[test]
fn relate_marks_shared_content_words_and_a_model_remembers_it() {
    let shell = with_records();
    let answers = shell.out("treekern convert r.jsonl --relate q,a --tree-column a --to terms");
    assert_eq!(answers, "1\tREL-S(REL-NN(Owls),VB(eat))\n0\tS(NN(rain))\n");
    shell.out("treekern train r.jsonl --relate q,a --term 'q subset' -C 10 -o m");
    assert_eq!(shell.out("treekern predict m r.csv"), "1\n0\n");
}

#[test]
fn faults_name_the_file_the_line_or_the_term() {
    let shell = with_records();
    let faults = [
        (r#", "x": [0, 2]"#, "", "bad.jsonl:2"),
        ("[0, 2]", "[0, 2, 3]", "bad.jsonl:2"),
        ("[0, 2]", "[0, 1e999]", "not a finite number"),
    ];
    for (good, bad, cause) in faults {
        shell.write("bad.jsonl", JSON.replace(good, bad));
        shell.fails("treekern gram bad.jsonl --term 'x rbf'", cause);
    }
    let terms = [
        ("y linear", "no part \"y\""),
        ("q partial lambda=1", "partial has no option \"lambda\""),
        ("x rbf gamma=0", "in the term \"x rbf gamma=0\""),
        ("x partial", "\"x\""),
        ("q rbf", "\"q\""),
        ("q", "a kernel must follow"),
        ("product(q) subset", "two parts"),
    ];
    for (term, cause) in terms {
        shell.fails(&format!("treekern gram r.jsonl --term '{term}'"), cause);
    }
    shell.fails(
        "treekern gram r.jsonl --term 'q subset' --decay 1",
        "belongs in each term",
    );
}

#[test]
fn dedupe_keeps_whole_records_by_one_of_their_trees() {
    let shell = Shell::new();
    shell.write("r.csv", "q,a\nf(x),g(y)\nf(z),g(y)\nf(x),h(w)\n");
    shell.out("treekern dedupe r.csv --parts all --tree-column a -o kept.jsonl");
    let of_part = |name| {
        shell.out(&format!(
            "treekern convert kept.jsonl --tree-column {name} --to terms"
        ))
    };
    assert_eq!(
        [of_part("q"), of_part("a")],
        ["f(x)\nf(x)\n", "g(y)\nh(w)\n"]
    );
}

#[test]
fn predict_says_which_column_its_rating_lacks() {
    let shell = Shell::new();
    shell.write("r.csv", "gold,label,asked,parse\n1,p,k,f(a)\n0,q,k,g(b)\n");
    for (training, flag, column) in [
        ("--class-column gold", "--class-column", "gold"),
        (
            "--rank --class-column gold --group-column asked",
            "--group-column",
            "asked --class-column gold",
        ),
    ] {
        shell.out(&format!("treekern train r.csv {training} -o m"));
        let hint = format!("{flag} names their column");
        assert!(shell.both("treekern predict m r.csv").1.contains(&hint));
        let (_, said) = shell.both(&format!("treekern predict m r.csv {flag} {column}"));
        assert!(!said.contains("names their column"), "{said}");
    }
    shell.out("treekern train r.csv --term 'parse subset' -o m");
    shell.fails("treekern explain m", "this model combines terms");
}

#[test]
fn keys_that_the_first_json_record_lacks_are_read_in_later_ones() {
    let shell = Shell::new();
    let records = [
        r#"{"q": "f(x)", "a": null, "note": "plain words"}"#,
        r#"{"label": "yes", "qid": 7, "q": "f(y)", "a": "g(y)", "x": [1, 2], "note": "h(z)"}"#,
        r#"{"q": "f(z)", "note": "more words"}"#,
    ];
    shell.write("r.jsonl", records.join("\n"));
    let written = shell.out("treekern convert r.jsonl --parts all --to json");
    let expected = [
        r#"{"q": "f(x)"}"#,
        r#"{"class": "yes", "group": "7", "q": "f(y)", "a": "g(y)", "x": [1.0, 2.0]}"#,
        r#"{"q": "f(z)"}"#,
    ];
    assert_eq!(Vec::from_iter(written.lines()), expected);
    let one_tree = shell.out("treekern convert r.jsonl --to terms");
    assert!(one_tree.contains("yes\tf(y)\n"), "{one_tree}");
}

#[test]
fn parts_named_like_a_class_or_an_id_stay_parts_in_json() {
    let shell = Shell::new();
    let record = r#"{"class": "yes", "source": "f(x)", "target": "g(y)", "sentence": [1.0, 2.0]}"#;
    shell.write("r.jsonl", record);
    let written = shell.out("treekern convert r.jsonl --parts all --to json");
    assert_eq!(written.trim_end(), record);

    shell.write("pair.jsonl", r#"{"x": "f(a)", "y": "g(b)"}"#);
    let pair = shell.out("treekern convert pair.jsonl --parts x,y --to json");
    assert_eq!(pair.trim_end(), r#"{"x": "f(a)", "y": "g(b)"}"#);
    let class = shell.out("treekern convert pair.jsonl --parts all --class-column y --to terms");
    assert!(class.ends_with("\"g(b)\"\tf(a)\n"), "{class}");
}

#[test]
fn a_part_that_json_would_read_as_the_class_is_not_written() {
    let shell = Shell::new();
    shell.write("r.klp", "yes |BT:q| (f x) |ET| |BT:label| (g y) |ET|\n");
    shell.fails(
        "treekern convert r.klp --parts all --to json",
        "the part \"label\" cannot be written",
    );
}

#[test]
fn a_column_of_trees_that_is_mostly_empty_is_a_part() {
    let shell = Shell::new();
    shell.write("r.csv", "class,q,a\nno,f(x),\nno,f(y),\nyes,f(z),g(z)\n");
    let written = shell.out("treekern convert r.csv --parts all --to json");
    let last = r#"{"class": "yes", "q": "f(z)", "a": "g(z)"}"#;
    assert_eq!(written.lines().last(), Some(last));
}
