//! The cases of the reference folder that are made after users' reports, and its sound files.

use crate::shell::{Shell, repository, tests_windows};

#[test]
#[ignore = "needs the reference folder ../shared"]
fn every_case_from_the_field_gives_its_result() {
    check_cases("field", 30);
}

#[test]
#[ignore = "needs the reference folder ../shared"]
fn every_reported_case_of_reading_gives_its_result() {
    check_cases("reported/reading", 15);
}

/// The command, and what it must print and say.
const MISREAD: [(&str, &str, &str); 20] = [
    (
        "count posterior.trprobs --kernel clades --unrooted",
        "support\ttrees\tsize\texample\tsubtree\n0.9000\t",
        "",
    ),
    (
        "gram species-sample.txt --kernel clades --distance",
        "0\t0\t4\n",
        "#0.0021",
    ),
    ("stats number-after.txt", "trees      3", "`4`"),
    (
        "gram gene-copies.nwk --kernel clades --unrooted --distance",
        "",
        "`ant` occurs twice",
    ),
    (
        "gram marked.trees --kernel clades --unrooted --distance",
        "0\t0\n0\t0\n",
        "PAML",
    ),
    ("stats simulated.txt", "trees      2", "[40]"),
    ("stats simulated.txt --skip-prose", "trees      2", "[40]"),
    (
        "stats resumed.t --skip-invalid",
        "trees      3",
        ":10: left out a line",
    ),
    (
        "stats treebank.xml --records sentence",
        "trees      2",
        "dependencies",
    ),
    ("stats tagged.conllu", "trees      2", "no dependency parse"),
    ("stats typed.txt", "trees      2", ""),
    (
        "convert seven.conll --to terms",
        "ROOT(nsubj(NNS(owl)),VBP(hunt),obj(NNS(mouse)))\n",
        "",
    ),
    (
        "stats annotated.json --tree-column sentences.parse",
        "trees      2",
        "",
    ),
    (
        "convert words.json --to terms",
        "root(nsubj(NOUN(owls)),VERB(hunt))\nroot(",
        "",
    ),
    (
        "dedupe chapters --counts presence --originals",
        "",
        "kept 2 of 2",
    ),
    ("stats scores.jsonl --tree-column parse", "trees      2", ""),
    (
        "stats cut-emoji.jsonl --tree-column parse",
        "trees      2",
        "",
    ),
    (
        "train labels.jsonl -o $OLDPWD/m",
        "",
        "\"animal \" and \"animal\"",
    ),
    (
        "train labels.csv -o $OLDPWD/m",
        "",
        "\"animal\" and \"Animal\"",
    ),
    (
        "gram ../exports/beast/run.trees ../exports/beast/same.nwk --kernel clades --distance",
        "0\n0\n0\n4\n",
        "",
    ),
];

#[test]
#[ignore = "needs the reference folder ../shared"]
fn every_file_that_was_misread_is_read_or_named() {
    let (shell, folder) = (Shell::new(), repository().join("../shared/misread"));
    for (command, start, words) in MISREAD {
        let (printed, said) = shell.both(&format!("cd '{}'; treekern {command}", folder.display()));
        assert!(
            printed.starts_with(start)
                && said.contains(words)
                && said.is_empty() == words.is_empty(),
            "{command}: {printed}{said}"
        );
    }
}

/// Whether one of the two guards of reading has `said` something.
fn has_guard_spoken(said: &str) -> bool {
    let words = [
        "warning: ",
        ": passed over `",
        "fits too",
        "marks on branches",
    ];
    words.iter().any(|words| said.contains(words))
}

#[test]
#[ignore = "needs the reference folder ../shared"]
fn the_guards_are_quiet_on_sound_files() {
    let (shell, shared) = (Shell::new(), repository().join("../shared"));
    let data = "for f in data/{gum/*.gz,synthetic/*,ud/*}; do treekern stats $f; done
        for f in data/{answers,questions}/*; do treekern stats $f --parts all; done
        tail -n +2 inputs/cases.tsv | grep -v error | cut -f 1,2 | while read f o; do treekern stats inputs/$f $o; done";
    let (printed, said) = shell.both(&format!("cd '{}'; {data}", shared.display()));
    assert!(printed.matches("\nnodes ").count() > 40, "{printed}");
    assert!(!has_guard_spoken(&said), "{said}");
    assert!(has_guard_spoken(
        &shell.both("echo '(a,b); 4' | treekern stats -").1
    ));
}

#[test]
fn the_guards_are_quiet_on_the_examples() {
    let script = "for f in examples/*.{ptb,txt,nwk,conllu} examples/phylogenies; do
        [ ! -e $f ] || treekern stats $f; done";
    let (printed, said) = Shell::new().both(script);
    assert!(
        printed.matches("\nnodes ").count() > 2 && !has_guard_spoken(&said),
        "{said}"
    );
}

fn check_cases(folder: &str, least: usize) {
    let folder = repository().join("../shared").join(folder);
    let cases = std::fs::read_to_string(folder.join("cases.tsv")).unwrap();
    let (shell, mut wrong) = (Shell::new(), Vec::new());
    for case in cases.lines().skip(1) {
        let [file, options, result, value, _] = Vec::from_iter(case.split('\t'))[..] else {
            panic!("{case}");
        };
        // Windows has no file of this name.
        if file.starts_with("nul.") && tests_windows() {
            continue;
        }
        let command = if result == "train-notice" {
            "train -o model"
        } else {
            "convert --to terms"
        };
        let script = format!(
            "treekern {command} '{}' {options} || echo failed",
            folder.join(file).display()
        );
        let (printed, said) = shell.both(&script);
        let trees = Vec::from_iter(
            printed
                .lines()
                .filter(|line| !line.starts_with("# treekern")),
        );
        let is_right = match result {
            "error" => trees == ["failed"] && said.contains(file) && said.contains(value),
            "said" => said
                .replace(&*folder.join(file).to_string_lossy(), "")
                .contains(value),
            _ if trees.contains(&"failed") => false,
            "trees" => trees.join(" ;; ").replace('\t', " ") == value,
            "count" => trees.len().to_string() == value,
            "equal" => trees.len() > 1 && trees.iter().all(|tree| *tree == trees[0]),
            _ => said.starts_with("note") && said.contains(value),
        };
        let is_right = is_right && !has_guard_spoken(&said);
        wrong.extend((!is_right).then(|| format!("{file} {options}: {printed}{said}")));
    }
    assert!(
        cases.lines().count() > least && wrong.is_empty(),
        "{}",
        wrong.join("\n")
    );
}
