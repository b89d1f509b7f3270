//! Documents as examples, and the reasons for one prediction.

use crate::shell::Shell;

const TEXTS: &str = "examples/texts.conllu --per document --class-column meta::genre";

#[test]
fn features_has_a_row_for_each_document_and_names_the_rows() {
    let shell = Shell::new();
    shell.both(&format!(
        "treekern features {TEXTS} --max-height 1 -o paths.svm"
    ));
    assert_eq!(shell.numbers("wc -l < paths.svm"), [4.0]);
    assert_eq!(
        shell.out("sed -n 3p paths.sets.tsv"),
        "row\t1\tsoup\trecipe\n"
    );
    assert_eq!(shell.out("head -1 paths.columns.tsv"), "column\tsubpath\n");
    shell.both(&format!(
        "treekern features {TEXTS} --kernel subtree -o whole.svm"
    ));
    assert_eq!(shell.out("head -1 whole.columns.tsv"), "column\tsubtree\n");
    shell.out(&format!("treekern train {TEXTS} --kernel subtree -o M"));
    assert!(
        shell
            .out("treekern explain M --top 99")
            .contains("root(VERB(stir),advmod(ADV(well)))")
    );
}

#[test]
fn predict_rates_the_documents_and_explain_needs_one_of_them() {
    let shell = Shell::new();
    shell.out(&format!("treekern train {TEXTS} -o M"));
    let (_, rating) =
        shell.both("treekern predict M examples/texts.conllu --class-column meta::genre");
    assert!(rating.starts_with("accuracy 100.0% (4 of 4)"), "{rating}");
    shell.out("sed -n '3,8p' examples/texts.conllu > alone.conllu");
    shell.out("sed 's/^# newdoc.*/# newdoc/' examples/texts.conllu > unnamed.conllu");
    assert_eq!(
        shell.out("treekern predict M alone.conllu"),
        "news\talone.conllu\n"
    );
    assert!(
        shell
            .out("treekern predict M unnamed.conllu")
            .starts_with("news\tunnamed.conllu:1\nrecipe")
    );
    shell.fails(
        "treekern explain M examples/texts.conllu",
        "Y has 4 examples; choose one with --example",
    );
    shell.fails(
        "treekern explain M examples/texts.conllu --trees 0 0",
        "are for two trees",
    );
    shell.fails(
        "treekern explain 'f(a)' 'f(b)' --example 0",
        "needs a model",
    );
    shell.fails(
        &format!("treekern train {TEXTS} --kernel partial -o M"),
        "subtree, subpath, clades",
    );
}
