//! Sets of trees, and the ways of reading that linguists and biologists need for them.

use crate::shell::{Shell, assert_close};

const SENTENCES: &str = "# newdoc id = one
1\tMy\tmy\tPRON\t_\tCase=Gen|Poss=Yes\t2\tnmod:poss\t_\t_
2\towl\towl\tNOUN\t_\tNumber=Sing\t0\troot\t_\t_
3\t!\t!\tPUNCT\t_\t_\t2\tpunct\t_\t_

1\tgo\tgo\tVERB\t_\t_\t0\troot\t_\t_

# newdoc id = two
1\tgo\tgo\tVERB\t_\t_\t0\troot\t_\t_

";

#[test]
fn views_drop_punctuation_cut_subtypes_and_add_features() {
    let shell = Shell::new();
    shell.write("a.conllu", SENTENCES);
    let first = |flags: &str| shell.out(&format!("treekern convert a.conllu --to terms {flags}"));
    let plain = first("");
    assert!(plain.contains("nmod:poss") && plain.contains("PUNCT") && !plain.contains("Gen"));
    assert_eq!(first("--strip-subtypes"), plain.replace(":poss", ""));
    assert!(!first("--drop-punctuation").to_lowercase().contains("punct"));
    let with_case = first("--feats Case");
    assert!(
        with_case.contains("Case=Gen")
            && !with_case.contains("Poss=")
            && !with_case.contains("Sing")
    );
    let parse =
        "treekern convert '(S (NP (NN owl) (, ,)) (X (. !)))' --to terms --drop-punctuation";
    assert_eq!(shell.out(parse), "S(NP(NN(owl)))\n");
}

#[test]
fn a_matrix_has_a_row_for_each_document() {
    let shell = Shell::new();
    shell.write("a.conllu", SENTENCES);
    let matrix =
        |flags: &str| shell.numbers(&format!("treekern gram a.conllu --per document {flags}"));
    for (entry, expected) in matrix("").into_iter().zip([0.5, 0.5, 0.5, 1.0]) {
        assert_close(entry, expected, 1e-15);
    }
    assert_eq!(matrix("--match best"), [1.0, 0.5, 0.5, 1.0]);
    let names = shell.out("treekern gram a.conllu --per document -o K.npy && cat K.sets.tsv");
    assert!(names.contains("one") && names.contains("two"));
    shell.fails("treekern gram 'f(a)' --per document", "newdoc");
    shell.fails("treekern gram a.conllu --match best", "--per");
}

#[test]
fn paired_trees_are_compared_in_order() {
    let shell = Shell::new();
    shell
        .write("x.txt", "f(a)\ng(b,b)\n")
        .write("y.txt", "f(a)\nh(b)\n");
    assert_eq!(
        shell.numbers("treekern kernel x.txt y.txt --paired"),
        [2.0, 2.0]
    );
    shell.fails("treekern kernel x.txt 'f(a)' --paired", "1");
}

#[test]
fn burn_in_and_thinning_apply_to_each_file() {
    let shell = Shell::new();
    shell.out("mkdir runs; for run in a b; do printf \"$run(%s)\\n\" 0 1 2 3 4 5 6 7 > runs/$run.txt; done");
    let kept =
        |flags: &str| shell.out(&format!("treekern convert runs --to terms {flags} | xargs"));
    assert_eq!(kept("--burn-in 0.75"), "a(6) a(7) b(6) b(7)\n");
    assert_eq!(kept("--burn-in 3 --thin 4"), "a(3) a(7) b(3) b(7)\n");
    shell.fails("treekern stats runs --burn-in 8", "burn-in");
    shell.fails("treekern stats runs --burn-in 1.5", "burn-in");
}

#[test]
fn short_branches_collapse_and_pairs_are_pruned_to_their_shared_tips() {
    let shell = Shell::new();
    let distances = |flags: &str| {
        shell.numbers(&format!(
            "treekern gram a.nwk --kernel clades --unrooted --distance {flags}"
        ))
    };
    shell.write(
        "a.nwk",
        "(((A:1,B:1):0,C:1):1,D:1,E:1);\n(((A:1,C:1):0,B:1):1,D:1,E:1);\n",
    );
    assert_eq!(distances(""), [0.0, 2.0, 2.0, 0.0]);
    assert_eq!(distances("--collapse 0"), [0.0; 4]);
    shell.write(
        "a.nwk",
        "((A,B),(C,D),(E,F));\n((A,B),(C,D),(E,(F,G)));\n((A,C),(B,D),(E,F));\n",
    );
    assert_eq!(distances("--shared-tips")[..3], [0.0, 0.0, 4.0]);
    assert_eq!(
        distances("--shared-tips --normalize")[..3],
        [0.0, 0.0, 4.0 / 6.0]
    );
}

#[test]
fn repeated_blocks_of_code_have_their_lines() {
    let shell = Shell::new();
    let block = "for x in xs:\n    total += x * x\n";
    shell.write("a.py", format!("{block}print(1)\n{block}"));
    let listed = shell.out("treekern count a.py --maximal --min-size 8");
    assert_eq!(listed.lines().count(), 2, "{listed}");
    assert!(listed.contains("a.py:1-2 a.py:4-5"), "{listed}");
}

#[test]
fn the_report_keeps_users_text_as_text() {
    let shell = Shell::new();
    shell
        .write("a.txt", "f(<script>)\n".repeat(3))
        .write("&amp.txt", "g(a)\n".repeat(3));
    let page = shell
        .out("treekern compare a.txt '&amp.txt' --format terms -o r.html >/dev/null && cat r.html");
    assert!(page.contains("&lt;script") && !page.contains("<script") && !page.contains("&amp.txt"));
}

#[test]
fn the_report_shows_the_words_that_a_view_dropped() {
    let shell = Shell::new();
    shell
        .write("a.ptb", "(S (NNS owls) (VBP hunt))\n".repeat(2))
        .write("b.ptb", "(S (VB go))\n".repeat(2));
    let page = shell.out("treekern compare a.ptb b.ptb --drop-words -o r.html && cat r.html");
    assert!(page.contains("owls hunt"));
}

#[test]
fn the_map_marks_a_random_start_that_its_axes_hide() {
    // Eight nodes are resolved in one of two ways each. The first two of them make the axes.
    let sample = |number: usize| {
        let clade = |node: usize| {
            let is_swapped = if node < 2 {
                number >> node & 1 == 1
            } else {
                number % 100 == node
            };
            let [a, b, c] = [0, 1, 2].map(|tip| 3 * node + tip);
            if is_swapped {
                format!("((t{a},t{c}),t{b})")
            } else {
                format!("((t{a},t{b}),t{c})")
            }
        };
        format!("({});\n", Vec::from_iter((0..8).map(clade)).join(","))
    };
    let start = (1..24).fold("t0".to_owned(), |tree, tip| {
        format!("({tree},t{})", tip * 7 % 24)
    });
    let shell = Shell::new();
    shell.write(
        "run.nwk",
        format!("{start};\n{}", String::from_iter((0..400).map(sample))),
    );
    let marked = shell.out(
        "treekern gram run.nwk --kernel clades --unrooted -o map.svg; grep 'far off this plane<' map.svg",
    );
    assert!(
        marked.lines().count() == 1 && marked.contains("tree 0 "),
        "{marked}"
    );
}

#[test]
fn an_option_that_neither_input_uses_is_refused() {
    let shell = Shell::new();
    for command in ["compare", "pairs", "gram", "kernel"] {
        let script = format!("treekern {command} examples/corpora/*.ptb --strip-subtypes");
        shell.fails(&script, "--strip-subtypes is for conllu");
    }
}

#[test]
fn the_logs_in_a_samplers_folder_are_passed_over() {
    let shell = Shell::new();
    shell.write(
        "examples/phylogenies/run1.p",
        "[ID: 1]\nGen\tLnL\n0\t-9.5\n",
    );
    let (counted, said) = shell.both("treekern stats examples/phylogenies");
    assert!(
        counted.starts_with("trees      40") && said.contains("run1.p"),
        "{said}"
    );
}

#[test]
fn collapsing_an_unrooted_tree_does_not_depend_on_where_it_is_rooted() {
    let shell = Shell::new();
    shell.write(
        "a.nwk",
        "((A,B):0.006,(C,D):0.006);\n(A,B,(C,D):0.012);\n(A,B,C,D);\n",
    );
    let first_row = |length| {
        let flags = format!("--kernel clades --unrooted --distance --collapse {length}");
        shell.numbers(&format!("treekern gram a.nwk {flags}"))[..3].to_vec()
    };
    assert_eq!(
        (first_row(0.01), first_row(0.02)),
        (vec![0.0, 0.0, 1.0], vec![0.0; 3])
    );
}

#[test]
fn edits_give_the_same_before_and_after_the_words_are_dropped() {
    let shell = Shell::new();
    shell.write(
        "a.ptb",
        "(S (NP-SBJ (-NONE- *)) (VP (VB go) (NP (NNP PU))) (. .))\n",
    );
    shell.out("treekern automaton build a.ptb --drop-words -o a.rwta");
    for input in ["a.ptb --drop-words", "a.rwta"] {
        let script = format!("treekern convert {input} --drop-punctuation --strip-tags --to terms");
        assert_eq!(shell.out(&script), "S(VP(VB,NP(NNP)))\n");
    }
    shell.out("treekern automaton build a.ptb --ignore-labels -o blank.rwta");
    shell.fails(
        "treekern convert blank.rwta --drop-punctuation",
        "cannot be found",
    );
}

#[test]
fn an_edit_that_may_not_do_what_is_meant_gets_a_notice() {
    let shell = Shell::new();
    let said = |arguments: &str| shell.both(&format!("treekern {arguments}")).1;
    assert!(said("convert '(S (N a) (STOP .))' --drop-punctuation").contains("the tag STOP"));
    assert_eq!(said("convert '(S (N a) (PONCT .))' --drop-punctuation"), "");
    assert!(said("convert 'NP(DT,NN)' --drop-words").contains("look like tags"));
    assert!(
        said("gram examples/test.txt --kernel label --drop-words").contains("those are the tags")
    );
    shell.write("a.conllu", SENTENCES);
    assert!(said("convert a.conllu --shape loct --xpos").contains("--xpos has no effect"));
    shell.fails(
        "treekern convert a.conllu --shape loct --feats Case",
        "--feats has no effect",
    );
}

#[test]
fn trees_with_nothing_to_count_are_mentioned_in_a_comparison() {
    let shell = Shell::new();
    shell
        .write("a.nwk", "(A,B,C,D);\n(A,B,C,D);\n")
        .write("b.nwk", "((A,B),C,D);\n(A,B,C,D);\n");
    let (_, said) = shell.both("treekern compare a.nwk b.nwk --kernel clades --unrooted");
    assert!(said.contains("nothing to count in 3 trees"), "{said}");
}

#[test]
fn the_report_shows_the_words_of_a_sentence_that_has_no_text() {
    let shell = Shell::new();
    let word = "1\tgo\tgo\tVERB\t_\t_\t0\troot\t_\t_\n\n";
    shell
        .write("a.conllu", SENTENCES)
        .write("b.conllu", word.repeat(2));
    for flags in ["--drop-words --strip-subtypes", "--shape lct"] {
        shell.out(&format!(
            "treekern compare a.conllu b.conllu {flags} -o r.html"
        ));
        assert!(
            String::from_utf8_lossy(&shell.read("r.html")).contains("My owl !"),
            "{flags}"
        );
    }
}

#[test]
fn looking_for_a_split_warns_of_a_missing_tip() {
    let script = "treekern search examples/genes.nwk --unrooted --contains '(Athene,Otus);'";
    assert!(Shell::new().both(script).1.contains("has the tip"));
}
