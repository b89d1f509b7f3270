//! Stored trees and models say how the trees that they meet are read.

use crate::shell::Shell;

const PARSES: &str = "# class = a\n1\tdogs\tdog\tNOUN\tNNS\t_\t2\tnsubj\t_\t_\n\
                      2\tran\trun\tVERB\tVBD\t_\t0\troot\t_\t_\n\n\
                      # class = b\n1\tcats\tcat\tNOUN\tNNS\t_\t0\troot\t_\t_\n\n";

/// A file, and a choice that changes its trees.
const CHOICES: [(&str, &str); 5] = [
    ("x.conllu", "--shape lct"),
    ("x.conllu", "--form"),
    ("x.conllu", "--xpos"),
    ("x.xml", "--xml-text"),
    ("x.xml", "--xml-attributes"),
];

fn with_files() -> Shell {
    let shell = Shell::new();
    shell
        .write("x.conllu", PARSES)
        .write("x.xml", "<a k='v'><b>text</b><c/></a>");
    shell.write("x.txt", "yes f(h(a),b)\nno f(h(a),h(b))\n");
    shell
}

#[test]
fn edits_are_kept_by_stored_trees_and_by_models() {
    let shell = with_files();
    shell.out("treekern automaton build x.txt --drop-words -o A.rwta");
    shell.out("treekern train x.txt --drop-words -o M");
    let hit = shell.out("treekern search A.rwta 'f(h(other),h(words))' -k 1");
    assert!(hit.starts_with("1\t1.000000\tx.txt:2\tf(h,h)"), "{hit}");
    assert_eq!(
        shell.out("treekern predict M x.txt --scores"),
        shell.out("treekern predict M A.rwta --scores")
    );
    shell.fails(
        "treekern predict M x.txt --lowercase",
        "other reading options",
    );
}

#[test]
fn a_stored_file_on_either_side_says_how_to_read_the_other() {
    let shell = with_files();
    for (file, choice) in CHOICES {
        shell.out(&format!(
            "treekern automaton build {file} {choice} -o A.rwta"
        ));
        let expected = shell.out(&format!("treekern gram {file} {choice}"));
        assert_eq!(shell.out(&format!("treekern gram A.rwta {file}")), expected);
        assert_eq!(shell.out(&format!("treekern gram {file} A.rwta")), expected);
        assert_eq!(
            shell.out(&format!("treekern gram - A.rwta < {file}")),
            expected
        );
        let sum = shell.out(&format!("treekern kernel {file} {file} {choice}"));
        assert_eq!(shell.out(&format!("treekern kernel {file} A.rwta")), sum);
        assert_eq!(
            shell
                .both(&format!("treekern kernel {file} A.rwta {choice}"))
                .0,
            sum
        );
    }
}

#[test]
fn trees_that_were_made_by_other_choices_are_refused() {
    let shell = with_files();
    for (file, choice) in CHOICES {
        shell.out(&format!(
            "treekern automaton build {file} {choice} -o A.rwta"
        ));
        shell.out(&format!("treekern automaton build {file} -o plain.rwta"));
        for script in [
            "treekern gram A.rwta plain.rwta",
            "treekern gram plain.rwta A.rwta",
            &format!("treekern gram {file} - < A.rwta"),
            &format!("treekern kernel plain.rwta {file} {choice}"),
        ] {
            shell.fails(script, choice);
        }
    }
    shell.out("treekern train x.conllu -o M");
    shell.fails(
        "treekern predict M x.conllu --form",
        "--form do not go with the defaults",
    );
}

#[test]
fn trees_that_were_shaped_already_go_with_any_choice() {
    let shell = with_files();
    shell.out("treekern convert x.conllu --shape lct --to terms > shaped.txt");
    shell.out("treekern train shaped.txt -o M; treekern train x.conllu --shape lct -o N");
    assert_eq!(
        shell.out("treekern predict M x.conllu --shape lct --scores"),
        shell.out("treekern predict N shaped.txt --scores")
    );
}

#[test]
fn phylogenies_get_only_the_notices_that_matter() {
    let shell = Shell::new();
    shell
        .write("a.nwk", "((A,B)90,(C,D)80,E);\n((A,C)70,(B,D)60,E);\n")
        .write("b.nwk", "((A,B),(C,D),E);\n((A,B),(C,Dd),E);\n");
    let notices = |inputs| shell.both(&format!("treekern gram {inputs} --unrooted")).1;
    assert_eq!(notices("a.nwk --kernel clades"), "");
    assert!(notices("a.nwk").contains("support values"));
    let said = notices("a.nwk b.nwk --kernel clades");
    assert!(
        said.contains("b.nwk:2") && said.contains("the tip D;"),
        "{said}"
    );
}
