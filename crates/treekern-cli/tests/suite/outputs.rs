//! Where output goes, and what other programs make of it.

use crate::shell::Shell;

#[test]
fn libsvm_gets_no_subnormal_number() {
    let script = "treekern gram 'f(a)' --leaf-weight 0 --decay 1e-310 -o K.svm; cat K.svm";
    assert_eq!(Shell::new().out(script), "0 0:1 1:0\n");
}

#[test]
fn a_stored_file_lends_its_views_to_automata() {
    let shell = Shell::new();
    shell.out("treekern automaton build 'f(A)' --lowercase -o low.rwta");
    shell.out("treekern automaton build 'g(A)' -o plain.rwta");
    let scripts = [
        "treekern kernel 'g(A)' low.rwta",
        "treekern kernel plain.rwta low.rwta",
        "treekern automaton weight low.rwta 'f(A)'",
        "treekern automaton product 'g(A)' low.rwta -o p.rwta; treekern automaton weight p.rwta '(A)'",
    ];
    for script in scripts {
        assert_eq!(
            shell.both(script),
            ("1\n".into(), String::new()),
            "{script}"
        );
    }
}

#[test]
fn features_lists_only_its_own_options() {
    let help = Shell::new().out("treekern features --help");
    assert!(help.contains("--decay-by") && !help.contains("--mu") && !help.contains("elastic]"));
}

#[test]
fn a_map_puts_like_trees_together_and_keeps_classes_as_text() {
    let shell = Shell::new();
    shell.write(
        "x",
        "\"<b>\" f(a,b,c)\n\"<b>\" f(a,b,d)\nq g(x,y,z)\nq g(x,y,w)\n",
    );
    let picture = shell.out("treekern gram x -o map.svg; cat map.svg");
    assert!(picture.contains("&lt;b&gt; (2)") && !picture.contains("<b>"));
    let across = |tree: &str| -> f64 {
        let circle = picture.lines().find(|line| line.contains(tree)).unwrap();
        circle.split('"').nth(1).unwrap().parse().unwrap()
    };
    let [a, b, c] = ["tree 0", "tree 1", "tree 2"].map(across);
    assert!((a - b).abs() < 2.0 && (a - c).abs() > 300.0, "{picture}");
}
