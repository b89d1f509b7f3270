//! `treekern score`: the layouts of its inputs, how they are joined, and what it prints.

use serde_json::{Value, json};

use crate::shell::Shell;

/// A table of one row and one cell. Against another, it scores 1 or 0.5.
fn table(cell: char) -> String {
    format!("<table><tr><td>{cell}</td></tr></table>")
}

/// `content` with a table for each of `$a`, `$b` and `$c`.
fn write(shell: &Shell, name: &str, content: &str) {
    let with_table = |text: String, cell| text.replace(&format!("${cell}"), &table(cell));
    std::fs::create_dir_all(shell.path(name).parent().unwrap()).unwrap();
    shell.write(name, "abc".chars().fold(content.to_owned(), with_table));
}

fn shell_with(files: &[(&str, &str)]) -> Shell {
    let shell = Shell::new();
    files
        .iter()
        .for_each(|(name, content)| write(&shell, name, content));
    shell
}

/// The `field` of each row.
#[track_caller]
fn column(shell: &Shell, arguments: &str, field: &str) -> Value {
    let printed = shell.out(&format!("treekern score {arguments} --output-format json"));
    let rows: Vec<Value> = serde_json::from_str(&printed).unwrap();
    rows.iter().map(|row| row[field].clone()).collect()
}

#[test]
fn one_file_of_any_layout_gives_the_same_rows() {
    let lines = r#"{"id": 1, "reference": "$a", "error": "timeout"}
{"id": "2", "prediction": "$b", "reference": "$b", "note": "\ud83d"}

{"reference": "$c", "prediction": "$a", "id": 3, "loss": NaN}"#;
    let list = format!("[\n  {}\n]", lines.replace("}\n", "},\n"));
    let files = [
        ("a.jsonl", lines),
        ("b.json", &list),
        (
            "c.csv",
            "id,prediction,reference\n1,,$a\n2,\"$b\n\",$b\n3,$a,$c\n",
        ),
        (
            "d.csv",
            "Run 7\n\nID;Reference;Prediction\r\n1;$a\r\n;;\r\n2;$b;$b\r\n3;$c;$a\r\n",
        ),
        (
            "e.txt",
            "id\tprediction\treference\n1\t\t$a\n2\t$b\t$b\n3\t$a\t$c",
        ),
    ];
    let shell = shell_with(&files);
    for (name, _) in files {
        for input in [name.to_owned(), format!("<(gzip < {name})")] {
            assert_eq!(
                column(&shell, &input, "score"),
                json!([0.0, 1.0, 0.5]),
                "{input}"
            );
            assert_eq!(column(&shell, &input, "id"), json!(["1", "2", "3"]));
        }
    }
}

#[test]
fn a_zero_byte_in_a_prediction_costs_no_other_row() {
    let record =
        |prediction: &str| format!("{{\"prediction\": \"{prediction}\", \"reference\": \"$a\"}}\n");
    let lines = |zero: &str| record(&table('~').replace('~', zero)) + &record("$a") + &record("$b");
    let rows = "prediction,reference\n<table><tr><td>a\0b</td></tr></table>,$a\n$a,$a\n$b,$a\n";
    let shell = shell_with(&[
        ("escaped.jsonl", &lines("a\\u0000b")),
        ("raw.jsonl", &lines("a\0b")),
        ("raw.csv", rows),
        ("gold.txt", "(S a)\n(S b)\n(S c)\n"),
        ("trees.txt", "(S a)\n\0\0\n(S c)\n"),
        ("binary", "SQLite format 3\0\x10\0\n"),
        ("deep.ptb", "(S\n  a\0)\n"),
    ]);
    let expected = column(&shell, "escaped.jsonl", "score");
    assert!(expected[0].as_f64().unwrap() < 1.0);
    assert_eq!([&expected[1], &expected[2]], [1.0, 0.5]);
    // JSON allows no raw control character, so there the prediction cannot be read.
    for (name, expected) in [("raw.csv", expected), ("raw.jsonl", json!([0.0, 1.0, 0.5]))] {
        for input in [name.to_owned(), format!("- < {name}")] {
            assert_eq!(column(&shell, &input, "score"), expected, "{input}");
        }
    }
    let notes = |name| shell.both(&format!("treekern score {name}")).1;
    assert!(notes("raw.csv").contains("raw.csv:2: the first zero byte"));
    assert!(!notes("escaped.jsonl").contains("zero byte"));
    let scores = column(&shell, "trees.txt gold.txt", "score");
    assert_eq!(scores, json!([1.0, 0.0, 1.0]));
    shell.fails("treekern score binary gold.txt", "a zero byte");
    shell.fails("treekern score gold.txt deep.ptb", "a zero byte");
}

#[test]
fn two_inputs_are_joined_by_id_whatever_their_layouts() {
    let shell = shell_with(&[
        (
            "gt.json",
            r#"{"x": {"html": "$a", "type": "s"}, "y": {"html": "$b"}, "z": {"html": "$c"}}"#,
        ),
        ("gold.csv", "id,reference\nx,$a\ny,$b\nz,$c\n"),
        ("gold/x.html", "$a"),
        ("gold/x.png", ""),
        ("gold/y.html", "$b"),
        ("gold/z.html", "$c"),
        ("pred.json", r#"{"z": "$a", "y": "$b"}"#),
        (
            "pred.jsonl",
            "{\"id\": \"z\", \"out\": \"$a\"}\n{\"id\": \"x\", \"out\": \"$a\n{\"id\": \"y\", \"out\": \"$b\"}",
        ),
        ("pred/y.md", "$b"),
        ("pred/z.txt", "$a"),
    ]);
    for references in ["gt.json", "gold.csv", "gold"] {
        for predictions in ["pred.json", "pred.jsonl", "pred"] {
            let inputs = format!("{predictions} {references}");
            assert_eq!(
                column(&shell, &inputs, "score"),
                json!([0.0, 1.0, 0.5]),
                "{inputs}"
            );
            assert_eq!(
                column(&shell, &inputs, "problem"),
                json!(["missing", null, null])
            );
        }
    }
    assert!(
        shell
            .both("treekern score pred.jsonl gold")
            .1
            .contains("pred.jsonl:2")
    );
    let groups = column(&shell, "pred gt.json --group-column type", "group");
    assert_eq!(groups, json!(["s", null, null]));
    let in_order = column(&shell, "pred.json gt.json --by-order", "score");
    assert_eq!(in_order, json!([1.0, 1.0, 0.0]));
}

#[test]
fn inputs_in_opposite_orders_are_joined_past_what_memory_holds() {
    let record = |id: usize| {
        format!(
            "{{\"id\": {id}, \"v\": [\"{id}{}\"]}}\n",
            " ".repeat(20_000)
        )
    };
    let shell = Shell::new();
    shell.write("up.jsonl", String::from_iter((0..2000).map(record)));
    shell.write("down.jsonl", String::from_iter((0..2000).rev().map(record)));
    assert!(
        shell
            .out("treekern score up.jsonl down.jsonl")
            .contains("2000 perfect")
    );
}

#[test]
fn by_order_a_bad_or_empty_line_keeps_its_place() {
    let shell = shell_with(&[
        ("gold.txt", "(S a)\n(S b)\n(S c)\n(S d)\n"),
        ("gold.ptb", "(S\n  a)\n(S\n  b)\n(S\n  c)\n(S\n  d)\n"),
        ("pred.txt", "(S (a\n\n(S c)\n(S x)\n\n"),
        ("pred.ptb", "(S\n  (a)\n(S\n  (b)\n(S\n  c)\n(S\n  x)\n"),
        (
            "gold.jsonl",
            "{\"a\": 1}\n{\"a\": 2}\n{\"a\": 3}\n{\"a\": 4}\n",
        ),
        (
            "pred.jsonl",
            "Sorry.\n{\"a\": \n\"```json\\n{\\\"a\\\": 3}```\"\n{\"a\": 5}\n",
        ),
        ("gold.q", "SELECT a FROM t\nSELECT b FROM t\n"),
    ]);
    for inputs in [
        "pred.txt gold.txt",
        "pred.txt gold.ptb",
        "pred.ptb gold.txt",
        "pred.jsonl gold.jsonl",
    ] {
        assert_eq!(
            column(&shell, inputs, "score"),
            json!([0.0, 0.0, 1.0, 0.5]),
            "{inputs}"
        );
    }
    let short = "<(head -1 gold.q) gold.q --language sql";
    assert_eq!(column(&shell, short, "score"), json!([1.0, 0.0]));
    let (_, warning) = shell.both(&format!("treekern score --quiet {short}"));
    assert!(warning.contains("2 references and only 1"), "{warning}");
}

#[test]
fn a_file_that_is_one_document_is_one_row() {
    let invoice = "{\n \"id\": 7,\n \"reference\": \"A-1\"\n}";
    let shell = shell_with(&[
        ("a.json", invoice),
        ("b.json", &invoice.replace('7', "8")),
        ("cut.json", &invoice[..12]),
        ("p/m.c", "int f(void);"),
        ("r/m.c", "int  f(void);\n"),
        ("r/m.h", "int g;"),
    ]);
    assert_eq!(column(&shell, "b.json a.json", "distance"), json!([1.0]));
    assert_eq!(column(&shell, "cut.json a.json", "score"), json!([0.0]));
    assert_eq!(column(&shell, "p/m.c r/m.c", "score"), json!([1.0]));
    assert_eq!(column(&shell, "'f(a)' 'f(b)'", "score"), json!([0.5]));
    assert_eq!(column(&shell, "p r", "id"), json!(["m.c", "m.h"]));
    assert_eq!(column(&shell, "p r", "score"), json!([1.0, 0.0]));
}

#[test]
fn the_summary_has_the_groups_and_the_worst_rows() {
    let shell = shell_with(&[("a.csv", "out,gold,kind\n$a,$a,x\n$b,$a,y\nno,$a,y\n")]);
    let line =
        "treekern score a.csv --prediction-column out --reference-column 2 --group-column kind";
    let summary: Value =
        serde_json::from_str(&shell.out(&format!("{line} --json -q --top 1"))).unwrap();
    let figures = ["metric", "rows", "mean", "perfect", "unreadable"].map(|name| &summary[name]);
    assert_eq!(json!(figures), json!(["teds", 3, 0.5, 1, 1]));
    assert_eq!(summary["groups"]["y"]["mean"], 0.25);
    assert_eq!(summary["groups"]["x"]["interval"], Value::Null);
    assert_eq!(summary["worst"].as_array().unwrap().len(), 1);
    assert!(shell.out(line).contains("line 4 (no table)"));
}

#[test]
fn what_would_make_the_mean_wrong_is_refused_by_name() {
    let shell = shell_with(&[
        ("one.csv", "id,prediction,reference\nx,$a,$a\n"),
        ("twice.csv", "id,prediction,reference\nx,$a,$a\nx,$b,$b\n"),
        ("other.csv", "id,prediction\nx,$a\ny,$b\n"),
        ("bad.csv", "id,prediction,reference\nx,$a,$a\ny,$a,\n"),
        ("wide.csv", "prediction,reference\n$a,b,$a\n"),
        (
            "typo.jsonl",
            "{\"predicton\": \"$a\", \"reference\": \"$a\"}\n",
        ),
        (
            "cut.jsonl",
            "{\"prediction\": \"$a\", \"reference\": \"$a\"}\n{\"prediction\": \"$a\n",
        ),
        (
            "sql.csv",
            "prediction,reference\nSELECT a FROM t,SELECT a FROM t\n",
        ),
        ("prose.json", "Here it is:\n{\"x\": \"$a\"}"),
        ("empty.jsonl", ""),
        ("trees.csv", "prediction,reference\nf(a),f(a)\n"),
    ]);
    for (arguments, cause) in [
        (
            "twice.csv",
            "twice.csv:3: id \"x\": an earlier row has the same id",
        ),
        ("twice.csv one.csv", "twice.csv:3: id \"x\": an earlier row"),
        ("one.csv twice.csv", "twice.csv:3: id \"x\": an earlier row"),
        (
            "other.csv one.csv",
            "other.csv:3: id \"y\": this prediction has no reference",
        ),
        (
            "other.csv one.csv --by-order",
            "other.csv:3: id \"y\": this prediction has no reference",
        ),
        ("bad.csv", "bad.csv:3: id \"y\": bad reference: empty"),
        ("wide.csv", "more cells than the header"),
        (
            "typo.jsonl",
            "--prediction-column takes one of: predicton, reference",
        ),
        ("cut.jsonl", "cut.jsonl:2: bad reference"),
        ("sql.csv", "give --language"),
        ("one.csv --group-column kind", "there is no column \"kind\""),
        (
            "one.csv --metric teds --lowercase",
            "--lowercase is for edit",
        ),
        (
            "one.csv --metric nted --ignore-tags b",
            "--ignore-tags is for teds",
        ),
        ("one.csv --thin 2", "--thin does not apply"),
        ("trees.csv --xml-text", "--xml-text is for"),
        (
            "examples/train.txt",
            "no records with a prediction and a reference",
        ),
        ("prose.json one.csv", "does not start as a JSON object"),
        (
            "one.csv empty.jsonl",
            "empty.jsonl: there are no references",
        ),
        ("one.csv -o one.txt", "must be .html"),
    ] {
        shell.fails(&format!("treekern score {arguments}"), cause);
    }
    assert_eq!(
        column(&shell, "twice.csv --by-order", "id"),
        json!(["x", "x"])
    );
}
