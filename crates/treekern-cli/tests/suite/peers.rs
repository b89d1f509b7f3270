//! Our values beside those that SVM-light-TK 1.5 and KeLP printed for the same examples.

use crate::shell::{Shell, assert_close};

/// Both programs keep some numbers in 32 bits.
const TOLERANCE: f64 = 2e-6;

const SUPPORT: &str = "\
0.75 |BT| (S (NP (N owls))(VP (V hunt)(NP (N mice)))) |BT| (S (NP (N owls))(VP (V eat))) |ET| \
1:0.5 3:1 |BV| 1:1 2:2 |EV|
-0.5 |BT| (S (NP (N rain))(VP (V fell))) |BT| (S (NP (N mice))(VP (V eat)(NP (N seeds)))) |ET| \
2:1 3:0.25 |BV| 2:1 |EV|
";
const QUERY: &str = "\
+1 |BT| (S (NP (N owls))(VP (V eat)(NP (N mice)))) |BT| (S (NP (N rain))(VP (V eat))) |ET| \
1:1 2:0.5 |BV| 1:2 2:1 |EV|
";

/// The model file of `svm_learn -t 5` with `flags`, and coefficients of our choice.
fn svm_light_model(flags: &str) -> String {
    let defaults = "-d 3 -g 1 -s 1 -r 1 -L 0.4 -T 1 -C T -F 1 -S 1 -M 0.4 -N 3 -V S -W S -U 0";
    let words = Vec::from_iter(defaults.split(' ').chain(flags.split(' ')));
    let settings = std::collections::BTreeMap::from_iter(words.chunks(2).map(|w| (w[0], w[1])));
    let mut text = String::from("SVM-light Version V5.01-TK-1.5\n5 # kernel type\n");
    for (flag, value) in settings {
        text += &format!("{value} # kernel parameter {flag} \n");
    }
    text + "3 # number of support vectors plus 1\n0.125 # threshold b\n" + SUPPORT
}

#[test]
fn a_model_of_svm_light_tk_gives_its_scores() {
    let shell = Shell::new();
    shell.write("query.dat", QUERY);
    let printed_by_svm_classify = [
        ("-C T", 0.68334514),
        ("-C T -W A -F 3", 0.75830358),
        ("-C V -V A -S 0", 0.79392558),
        ("-C * -F 2", 0.68242766),
        ("-C + -N 0 -F 0 -d 2", 18.2475),
        ("-C + -T 2 -S 2 -g 0.5 -N 1", 1.7948108),
    ];
    for (flags, expected) in printed_by_svm_classify {
        shell.write("model", svm_light_model(flags));
        let script =
            "treekern predict model query.dat --scores | grep -o '+1=[^[:space:]]*' | cut -c 4-";
        assert_close(shell.numbers(script)[0], expected, TOLERANCE);
    }
    for (flags, cause) in [("-F 4", "-F 4"), ("-C V -S 2", "-N 1"), ("-L x", "-L")] {
        shell.write("model", svm_light_model(flags));
        shell.fails("treekern predict model query.dat", cause);
    }
}

#[test]
fn kelp_s_kernels_on_pairs() {
    let shell = Shell::new();
    let pair = |first, second| format!("x |<| |BT:t| {first} |ET| |,| |BT:t| {second} |ET| |>|\n");
    let pairs = [
        pair(
            "(S (NP (N owls))(VP (V hunt)(NP (N mice))))",
            "(S (NP (N owls))(VP (V eat)))",
        ),
        pair(
            "(S (NP (N rain))(VP (V fell)))",
            "(S (NP (N mice))(VP (V eat)(NP (N seeds))))",
        ),
    ];
    shell.write("pairs.klp", pairs.concat());
    let printed_by_kelp = [
        ("--term 'sum(1.t,2.t) partial'", 2.8112621),
        ("--term 'sum(1.t,2.t) partial' --normalize", 2.9370568),
        ("--term 'product(1.t,2.t) partial'", 0.89569867),
        ("--term 'preference(1.t,2.t) partial'", -0.20389089),
        ("--term '1.t partial' --term '2.t partial'", 1.3036857),
        (
            "--term '1.t partial' --term '2.t partial' --combine product",
            0.4221793,
        ),
    ];
    for (flags, expected) in printed_by_kelp {
        let matrix = shell.numbers(&format!("treekern gram pairs.klp {flags}"));
        assert_close(matrix[1], expected, TOLERANCE);
    }
}

#[test]
fn kelp_s_smoothed_and_vector_kernels() {
    let shell = Shell::new();
    let examples = "\
        yes |BT:t| (LEX##hunt::v (LEX##owl::n (POS##NN))(LEX##mouse::n (POS##NN))(POS##VB)) |ET| \
        |BV:b| owl:1 hunt:2 |EV| |BDV:d| 1,0.5 |EDV|\n\
        no |BT:t| (LEX##eat::v (LEX##hawk::n (POS##NN))(LEX##hunt::n (POS##NN))(POS##VB)) |ET| \
        |BV:b| hawk:1 hunt:0.5 |EV| |BDV:d| 0.25,1 |EDV|\n";
    let space = "6 2\nhunt::v\t0\t0\t1,0\neat::v\t0\t0\t0.8,0.6\nowl::n\t0\t0\t0,1\n\
                 hawk::n\t0\t0\t0.28,0.96\nmouse::n\t0\t0\t-1,0\nhunt::n\t0\t0\t1,0\n";
    shell.write("x.klp", examples).write("space", space);
    let printed_by_kelp = [
        ("--kernel smoothed --vectors space", 0.505503),
        ("--term 'b linear'", 1.0),
        ("--term 'd poly degree=3 gamma=2'", 15.625),
        ("--term 'd rbf gamma=0.5'", 0.6661436),
        (
            "--term 't smoothed weight=2' --term 'b linear weight=0.5' --vectors space --normalize",
            1.6421404,
        ),
    ];
    for (flags, expected) in printed_by_kelp {
        let matrix = shell.numbers(&format!("treekern gram x.klp {flags}"));
        assert_close(matrix[1], expected, TOLERANCE);
    }
}
