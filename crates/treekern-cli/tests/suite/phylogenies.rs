//! Phylogenies with different tips or roots: what every job says of them, and the odd gene trees.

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

/// A complete tree, six that agree with it and lack a tip, and a scrambled one.
const GENES: &str = "(((a,b),(c,d)),((e,f),(g,h)),(i,j));\n((b,(c,d)),((e,f),(g,h)),(i,j));
((a,(c,d)),((e,f),(g,h)),(i,j));\n(((a,b),(c,d)),((e,f),h),(i,j));\n(((a,b),(c,d)),((e,f),g),(i,j));
(((a,b),(c,d)),(f,(g,h)),(i,j));\n(((a,b),(c,d)),((e,f),(g,h)),j);\n(((a,g),(d,i)),((f,b),h),(j,c));\n";

#[test]
fn the_odd_gene_tree_comes_first_and_a_tiny_one_has_no_distance() {
    let shell = Shell::new();
    shell.write("g.nwk", format!("{GENES}(a,b,z);\n"));
    let (listed, said) = shell.both("treekern outliers g.nwk --unrooted");
    let rows = Vec::from_iter(listed.lines());
    assert_eq!(rows[1..3], ["1.0000\t9\tg.nwk:8", "0.1429\t10\tg.nwk:1"]);
    assert_eq!(rows[9], "-\t3\tg.nwk:9");
    assert!(said.contains("leave out 8 pairs"), "{said}");
    shell.fails("head -2 g.nwk | treekern outliers -", "three trees");
}

#[test]
fn a_map_of_gene_trees_sets_the_odd_one_apart_and_not_the_largest() {
    let shell = Shell::new();
    shell.write("g.nwk", GENES);
    for flags in ["--distance --shared-tips", ""] {
        let map = shell.out(&format!(
            "treekern gram g.nwk --kernel clades --unrooted {flags} -o m.svg; cat m.svg"
        ));
        let has_pile = map.contains("(g.nwk:1) and 6 more</title>");
        assert!(has_pile && map.contains("(g.nwk:8)</title>"), "{map}");
    }
}
