//! Every job says when phylogenies cannot be compared as they are.

use crate::shell::Shell;

const JOBS: [&str; 10] = [
    "gram t.nwk",
    "kernel t.nwk t.nwk",
    "pairs t.nwk",
    "dedupe t.nwk",
    "search t.nwk t.nwk",
    "explain t.nwk t.nwk --trees 0 1",
    "train t.nwk -o m",
    "predict m t.nwk",
    "features t.nwk -o f.npz",
    "index t.nwk -o i.tki",
];

fn assert_all_say(trees: &str, doubt: &str) {
    let shell = Shell::new();
    shell.write("t.nwk", trees);
    for job in JOBS {
        let (_, said) = shell.both(&format!("treekern {job} -q"));
        assert!(said.contains(doubt), "{job}: {said}");
    }
}

#[test]
fn a_tip_that_some_trees_lack_is_named() {
    assert_all_say("x ((A,B),(C,D));\ny ((A,B),(C,(D,G)));\n", "the tip G");
}

#[test]
fn trees_that_look_unrooted_get_a_warning() {
    assert_all_say("x (A,B,(C,D));\ny (A,C,(B,D));\n", "--unrooted");
}

#[test]
fn an_unrooted_tree_contains_either_side_of_a_split() {
    let shell = Shell::new();
    shell.write(
        "t.nwk",
        "((A,B),((C,D),E),(F,G));\n((A,C),((B,D),E),(F,G));\n",
    );
    shell.out("treekern index t.nwk --unrooted -o t.tki");
    for trees in ["t.nwk --unrooted --kernel clades", "t.tki"] {
        let holders = |clade: &str| {
            shell.numbers(&format!(
                "treekern search {trees} --contains '{clade};' | cut -f1"
            ))
        };
        assert_eq!(holders("(B,A)"), [0.0]);
        assert_eq!(holders("(A,B,C,D,E)"), [0.0, 1.0]);
        assert_eq!(holders("((A,C),(B,D,E))"), [1.0]);
        assert!(holders("(A,E)").is_empty() && holders("(A,Z)").is_empty());
    }
}
