//! Targets beyond one class: groups, orders, several labels, weights and probabilities.

use crate::shell::Shell;

/// In each group, the tree with `good` is relevant. Every group has a word of its own.
fn groups(count: usize) -> String {
    let group = |id| {
        format!(
            "0 qid:{id} |BT| (S (A bad) (B w{id})) |ET|\n\
             1 qid:{id} |BT| (S (A good) (B w{id})) |ET|\n\
             0 qid:{id} |BT| (S (A poor) (B w{id})) |ET|\n"
        )
    };
    (0..count).map(group).collect()
}

#[test]
fn a_ranker_orders_groups_and_is_rated_by_them() {
    let shell = Shell::new();
    shell.write("train.dat", groups(6));
    // The relevant tree is first, second, and absent.
    let test = "1 qid:1 |BT| (S (A good)) |ET|\n0 qid:1 |BT| (S (A bad)) |ET|\n\
                0 qid:2 |BT| (S (A good)) |ET|\n1 qid:2 |BT| (S (A bad)) |ET|\n\
                0 qid:3 |BT| (S (A good)) |ET|\n";
    shell.write("test.dat", test);
    for way in [
        "--rank",
        "--rank --kernel subset",
        "--kernel partial -C 100",
    ] {
        shell.out(&format!("treekern train train.dat {way} -o m"));
        let (_, rating) = shell.both("treekern predict m test.dat");
        assert!(
            rating.contains("MAP 0.5000, MRR 0.5000, P@1 0.3333 (3 groups)"),
            "{rating}"
        );
    }
    shell.fails(
        "treekern train '1 f(a)\n0 f(b)' --rank -o m",
        "needs groups",
    );
}

#[test]
fn cross_validation_keeps_a_group_together() {
    // Only its own group's word tells a tree's class, so a split group would be got right.
    let row = |at: usize| format!("{},g{1},(S (A w{1}))\n", ["a", "b"][at / 4 % 2], at / 4);
    let shell = Shell::new();
    shell.write(
        "t.csv",
        format!("label,doc,tree\n{}", String::from_iter((0..32).map(row))),
    );
    assert!(
        shell
            .out("treekern train t.csv -C 10 --cv 4")
            .contains("\naccuracy 100.0%")
    );
    let grouped = shell.out("treekern train t.csv -C 10 --cv 4 --group-column doc");
    assert!(grouped.contains("\naccuracy 50.0%"), "{grouped}");
}

#[test]
fn the_best_of_several_values_is_the_model_that_is_saved() {
    let shell = Shell::new();
    let train = "treekern train examples/train.txt --kernel subset";
    let report = shell.out(&format!(
        "{train} -C 0.01,10 --decay 0.4,0.9 --cv 3 -o chosen"
    ));
    let best = report
        .lines()
        .find_map(|line| line.strip_prefix("best: "))
        .unwrap();
    assert!(best.ends_with("-C 10"), "{report}");
    shell.out(&format!("{train} {best} -o direct"));
    assert_eq!(shell.read("chosen"), shell.read("direct"));
    shell.fails(&format!("{train} -C 1,10 -o m"), "add --cv");
}

#[test]
fn in_a_grid_an_option_applies_to_the_kernels_that_have_it() {
    let (shell, train) = (Shell::new(), "treekern train examples/train.txt --cv 3");
    let grid = "--kernel subtree,partial --mu 0.2,0.4 --unordered";
    let report = shell.out(&format!("{train} {grid}"));
    let trials = report.lines().filter(|line| line.starts_with("--kernel"));
    let trials = Vec::from_iter(trials.map(|line| line.split_once(": ").unwrap()));
    let expected = [
        ("--kernel subtree", "--unordered"),
        ("--kernel partial --mu 0.2", ""),
        ("--kernel partial --mu 0.4", ""),
    ];
    assert_eq!(trials.len(), expected.len(), "{report}");
    for ((flags, rating), (expected, further)) in trials.into_iter().zip(expected) {
        assert_eq!(flags, expected);
        let alone = shell.out(&format!("{train} {flags} {further}"));
        assert!(alone.lines().any(|line| line == rating), "{alone}");
    }

    shell.write("words.vec", "2 2\nWho 1 0\nWhere 1 1\n");
    let grid = "--kernel subset,smoothed --vectors words.vec";
    assert!(
        shell
            .out(&format!("{train} {grid}"))
            .contains("--kernel smoothed: ")
    );
    for grid in ["--kernel subtree,subset --mu 0.2,0.4", "--mu 0.2"] {
        shell.fails(&format!("{train} {grid}"), "the subtree kernel has no --mu");
    }
    shell.fails(
        &format!("{train} --kernel subtree,partial --mu 0.2,0"),
        "--mu must be",
    );
}

#[test]
fn an_example_may_have_several_labels_or_named_targets() {
    let shell = Shell::new();
    let line = |labels: &str, tree: &str| format!("{labels} |BT:t| {tree} |ET|\n");
    let labelled = [("x", "(S (a))"), ("y", "(S (b))"), ("x y", "(S (a) (b))")];
    shell.write(
        "l.klp",
        labelled.map(|(labels, tree)| line(labels, tree)).concat(),
    );
    shell.out("treekern train l.klp --multilabel -C 100 -o m");
    assert_eq!(shell.out("treekern predict m l.klp"), "x\ny\nx y\n");

    shell.write(
        "v.klp",
        line("up:1 down:9", "(S (a))") + &line("up:5 down:2", "(S (b))"),
    );
    shell.fails("treekern train v.klp --regression -o m", "--target");
    shell.out("treekern train v.klp --regression --target down --epsilon 0 -C 100 -o m");
    let values = shell.numbers("treekern predict m v.klp");
    assert!(
        (values[0] - 9.0).abs() < 0.1 && (values[1] - 2.0).abs() < 0.1,
        "{values:?}"
    );
}

#[test]
fn weights_decide_between_equal_trees_of_different_classes() {
    let shell = Shell::new();
    shell.write("w.csv", "label,w,tree\nx,9,f(a)\ny,1,f(a)\ny,1,f(a)\n");
    for kernel in ["subtree", "subset"] {
        let ways = [
            ("", "y\n"),
            ("--weight-column w", "x\n"),
            ("--class-weight x=9", "x\n"),
        ];
        for (flags, class) in ways {
            shell.out(&format!(
                "treekern train w.csv --kernel {kernel} {flags} -o m"
            ));
            assert_eq!(
                shell.out("treekern predict m 'f(a)'"),
                class,
                "{kernel} {flags}"
            );
        }
    }
}

#[test]
fn a_tree_that_shares_nothing_gets_a_notice_and_finite_scores() {
    let shell = Shell::new();
    for kernel in ["subtree", "subset"] {
        shell.out(&format!(
            "treekern train examples/train.txt --kernel {kernel} -o m"
        ));
        let (scores, notice) = shell.both("treekern predict m 'x(y)' --scores");
        assert!(
            notice.contains("shares nothing") && !scores.contains("inf"),
            "{notice}{scores}"
        );
        assert_eq!(shell.both("treekern predict m '(WP Who)'").1, "");
    }
}
