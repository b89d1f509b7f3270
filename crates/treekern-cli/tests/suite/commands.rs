use serde_json::{Value, json};

use crate::shell::Shell;

fn with_trees() -> Shell {
    let shell = Shell::new();
    shell
        .write("x.txt", "yes f(h(a),f(h(a),b))\nno f(h(a),h(b))\n")
        .write("y.txt", "maybe f(f(b,h(b)),f(h(a),h(b)))\n");
    shell
}

fn parsed(text: &str) -> Value {
    serde_json::from_str(text).unwrap()
}

#[test]
fn kernel_takes_files_streams_and_typed_trees() {
    let shell = with_trees();
    assert_eq!(
        shell.out("treekern kernel x.txt y.txt; gzip < x.txt | treekern kernel - y.txt"),
        "15\n15\n"
    );
    assert_eq!(
        shell.out("treekern kernel 'f(a,b)' '(f b a)' --unordered --threads 1"),
        "3\n"
    );
    assert_eq!(
        shell.out("treekern kernel x.txt y.txt --kernel sst --decay 1"),
        "9\n"
    );
}

#[test]
fn gram_writes_each_format() {
    let shell = with_trees();
    assert_eq!(
        shell.out("treekern gram x.txt; treekern gram y.txt x.txt"),
        "11\t5\n5\t5\n7\t8\n"
    );
    assert_eq!(
        shell.out("treekern gram x.txt -o K.csv; cat K.csv"),
        "11,5\n5,5\n"
    );
    let (svm, notice) = shell.both(
        "treekern gram x.txt -o K.svm -q; treekern gram y.txt x.txt -o T.svm; cat K.svm T.svm",
    );
    assert_eq!(svm, "2 0:1 1:11 2:5\n1 0:2 1:5 2:5\n3 0:1 1:7 2:8\n");
    assert_eq!(
        notice,
        "note: the classes are written as numbers: 1 = no, 2 = yes, 3 = maybe\n"
    );
    shell.out("treekern gram x.txt --dtype f32 -o K.npy; treekern gram x.txt -o K.png");
    assert_eq!(
        shell.read("K.npy")[128..],
        [11f32, 5.0, 5.0, 5.0].map(f32::to_ne_bytes).concat()
    );
    assert!(shell.read("K.png").starts_with(b"\x89PNG"));
}

#[test]
fn features_put_a_test_set_on_the_training_columns() {
    let shell = Shell::new();
    let written = shell.out("treekern features '+1 g(a,a,=x)' --columns-from '2 f(=x,a)' -o F.svm; cat F.svm F.columns.tsv");
    assert_eq!(
        written,
        "+1 1:1 2:2\ncolumn\tsubtree\n1\t'=x\n2\ta\n3\tf(=x,a)\n"
    );
}

#[test]
fn stored_automata_stand_in_for_trees() {
    let shell = with_trees();
    shell.out(
        "treekern automaton build x.txt -o A.rwta; treekern automaton union A.rwta y.txt -o U.rwta",
    );
    assert_eq!(
        shell.out("treekern convert U.rwta --to json"),
        shell.out("cat x.txt y.txt | treekern convert - --to json")
    );
    assert_eq!(
        parsed(&shell.out("treekern stats A.rwta --json")),
        json!({"trees": 2, "nodes": 12, "states": 7, "reduction": 7.0 / 12.0})
    );
    let product = shell.out("treekern automaton product A.rwta y.txt -o P.rwta; treekern automaton series P.rwta | sort");
    assert_eq!(product, "1\tf(h(a),h(b))\n2\th(b)\n3\ta\n3\th(a)\n6\tb\n");
    assert_eq!(
        shell.out(
            "treekern automaton union P.rwta P.rwta -o P.rwta; treekern automaton weight P.rwta b"
        ),
        "12\n"
    );

    shell.out("treekern automaton build x.txt --unordered -o N.rwta");
    assert_eq!(
        shell.out("treekern automaton weight N.rwta 'f(b,h(a))'"),
        "1\n"
    );
    for command in [
        "kernel N.rwta x.txt",
        "gram x.txt N.rwta",
        "gram N.rwta x.txt",
        "automaton union A.rwta N.rwta -o M.rwta",
    ] {
        shell.fails(&format!("treekern {command}"), "--unordered");
        shell.out(&format!("treekern {command} --unordered"));
    }
}

#[test]
fn search_pairs_and_explain_agree() {
    let shell = with_trees();
    let score = 5.0 / 55f64.sqrt();
    let hits = parsed(&shell.out("treekern search x.txt 'f(h(a),h(b))' --json"));
    assert_eq!(
        [&hits[0]["line"], &hits[0]["score"], &hits[1]["class"]],
        [&json!(2), &json!(1.0), &json!("yes")]
    );
    assert_eq!(
        shell.out("treekern pairs x.txt --min 0.6"),
        format!("0\t1\t{score:.6}\tx.txt:1\tx.txt:2\n")
    );
    assert_eq!(
        parsed(&shell.out("treekern pairs x.txt --min 0.6 --json"))[0]["second"]["index"],
        1
    );
    assert_eq!(
        parsed(&shell.out("treekern pairs x.txt --min 0.7 --json")),
        json!([])
    );
    assert!(
        shell
            .out("treekern explain x.txt x.txt --trees 0 1 -k 2")
            .ends_with("20.00%\t1\t\t\t(1 smaller parts)\n100.00%\t5\t\t\t(the kernel)\n")
    );
    let (found, warning) = shell.both("treekern search x.txt 'z(z)'");
    assert!(found.is_empty() && warning.contains("nothing in common"));
}

#[test]
fn training_regresses_resumes_and_warns() {
    let shell = Shell::new();
    let (values, report) = shell
        .write("r.txt", "1 f(a)\n3 g(b)\n")
        .both("treekern train r.txt --regression -C 9 -o R; treekern predict R r.txt");
    assert!(
        values
            .lines()
            .zip([1.1, 2.9])
            .all(|(value, expected)| (value.parse::<f64>().unwrap() - expected).abs() < 0.02)
            && report.contains("RMSE")
    );

    let costs = "--online -C 0.1 --class-weight place=3";
    shell.out(&format!(
        "cat examples/train.txt examples/test.txt | treekern train - {costs} -o whole
         treekern train examples/train.txt {costs} -o parts
         treekern train examples/test.txt --online --resume parts -o parts"
    ));
    assert_eq!(
        shell.out("treekern predict whole examples/test.txt --scores"),
        shell.out("treekern predict parts examples/test.txt --scores")
    );

    shell.write("more.txt", "colour (Q (W What) (N colour))\n");
    shell.out("treekern train examples/train.txt --kernel partial -o M; treekern train more.txt --online --resume M -o M");
    assert_eq!(shell.out("treekern predict M more.txt"), "colour\n");
    assert!(
        shell
            .both("sort examples/train.txt | treekern train - --online -o M")
            .1
            .contains("sorted by class")
    );
    assert!(
        shell
            .both("treekern train examples/train.txt --max-passes 1 -o M -q")
            .1
            .contains("did not converge")
    );
}

#[test]
fn generated_trees_depend_on_the_seed_alone() {
    let shell = Shell::new();
    let [first, again, other] =
        [1, 1, 2].map(|seed| shell.out(&format!("treekern generate --count 5 --seed {seed}")));
    assert!(first == again && first != other && first.lines().count() == 5);
    assert_eq!(
        parsed(&shell.out("treekern generate --preset DS3 | treekern stats - --json"))["trees"],
        700
    );
}

#[test]
fn a_closed_pipe_ends_it_quietly() {
    let shell = Shell::new();
    shell.out("treekern generate --count 2000 -o many.txt");
    for command in [
        "gram many.txt",
        "show many.txt",
        "convert many.txt --to json",
        "pairs many.txt --min 0.1",
        "generate --count 999999",
        "automaton dot many.txt",
        "completions zsh",
    ] {
        assert_eq!(shell.both(&format!("treekern {command} | head -c 1")).1, "");
    }
}

#[test]
fn every_command_has_examples_and_completions() {
    let shell = Shell::new();
    let completions = shell.out("treekern completions bash");
    for command in [
        "kernel",
        "gram",
        "features",
        "train",
        "predict",
        "search",
        "pairs",
        "explain",
        "show",
        "stats",
        "convert",
        "generate",
        "automaton",
    ] {
        assert!(
            shell
                .out(&format!("treekern {command} --help"))
                .contains("Example")
                && completions.contains(command),
            "{command}"
        );
    }
}

#[test]
fn short_help_fits_on_a_screen_and_long_help_has_every_flag() {
    let shell = Shell::new();
    let first = shell.out("treekern --help");
    assert!(first.find("Jobs:") < first.find("Usage:") && first.contains("Jobs:"));
    let listed = first.split("Commands:\n").nth(1).unwrap().lines();
    let listed = listed.take_while(|line| !line.starts_with("  help"));
    for line in listed.filter(|line| !line.starts_with("   ")) {
        let command = line.split_whitespace().next().unwrap();
        let help = shell.out(&format!("treekern {command} -h"));
        assert!(help.lines().count() <= 24, "{help}");
        assert!(help.contains("Example"), "{help}");
    }
    assert!(!shell.out("treekern copies -h").contains("kernel"));
    assert!(!shell.out("treekern gram -h").contains("--strip-tags"));
    assert!(shell.out("treekern gram --help").contains("--strip-tags"));
}

#[test]
fn resuming_says_that_the_probabilities_are_lost() {
    let (_, said) = Shell::new().both(
        "treekern train examples/train.txt --probability -o M
         treekern train examples/test.txt --online --resume M -o M",
    );
    assert!(said.contains("no longer gives probabilities"), "{said}");
}

#[test]
fn quiet_keeps_the_accuracy_of_predict() {
    let (_, said) = Shell::new().both(
        "treekern train examples/train.txt -o M
         treekern predict M examples/test.txt --quiet",
    );
    assert!(said.contains("accuracy"), "{said}");
}
