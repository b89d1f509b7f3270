//! What must be alike on all platforms. `scripts/cross-test` runs these with the command of another
//! platform, beside the command of this machine.

use crate::shell::{Shell, native_folder, tests_windows};

const WRITING: [&str; 9] = [
    "convert examples/submissions -o code.rwta",
    "convert examples/train.txt -o trees.rwta",
    "train examples/train.txt -o subtree.model",
    "train examples/train.txt --kernel partial -o partial.model",
    "train examples/train.txt --kernel subpath --weights idf -o subpath.model",
    "index examples/train.txt --weights idf -o idf.tki",
    "index examples/test.txt --into idf.tki",
    "index examples/train.txt --kernel subset -o subset.tki",
    "index examples/train.txt --kernel partial -o partial.tki",
];
const READING: [&str; 11] = [
    "pairs code.rwta --min 0.3",
    "gram trees.rwta --kernel elastic --normalize",
    "predict subtree.model examples/test.txt --scores",
    "predict partial.model examples/test.txt --scores",
    "predict subpath.model examples/test.txt --scores",
    "search idf.tki '(NP (DT the) (NN bridge))'",
    "search subset.tki '(NP (DT the) (NN bridge))' --min 0.1",
    "search partial.tki '(NP (DT the) (NN bridge))'",
    "copies examples/submissions",
    "compare examples/train.txt examples/test.txt",
    "generate --count 3 --seed 7",
];

/// Word by word. Numbers may differ in their last digits, as the platforms' logarithms do.
#[track_caller]
fn assert_alike(actual: &str, expected: &str) {
    let is_alike = |(a, b): (&str, &str)| match (a.parse::<f64>(), b.parse::<f64>()) {
        (Ok(a), Ok(b)) => (a - b).abs() <= 1e-9 * b.abs().max(1.0),
        _ => a == b,
    };
    let [a, b] = [actual, expected].map(|text| Vec::from_iter(text.split_whitespace()));
    let are_alike = a.len() == b.len() && a.into_iter().zip(b).all(is_alike);
    assert!(are_alike, "{actual}\nis not\n{expected}");
}

#[test]
fn files_written_on_one_platform_give_the_same_results_on_another() {
    let native = format!("'{}/treekern'", native_folder().display());
    let results = |writer: &str, reader: &str| {
        let shell = Shell::new();
        let run = |program: &str, job: &str| shell.out(&format!("{program} {job}"));
        WRITING.iter().for_each(|job| drop(run(writer, job)));
        READING.map(|job| run(reader, job)).join("\n")
    };
    let expected = results(&native, &native);
    assert!(expected.contains("examples/submissions/ana.py"));
    assert_alike(&results("treekern", &native), &expected);
    assert_alike(&results(&native, "treekern"), &expected);
}

#[test]
fn the_examples_work_as_typed_in_the_platforms_own_shell() {
    let shell = Shell::new();
    // Each line as it is typed, and the arguments that cmd.exe makes of it.
    for (typed, from_cmd, expected) in [
        (
            "kernel 'f(a,b)' 'g(a,b)'",
            r#"kernel "'f(a,b)'" "'g(a,b)'""#,
            "2\n",
        ),
        (
            "convert '(S we)' --to terms",
            r#"convert "'(S" "we)'" --to terms"#,
            "S(we)\n",
        ),
        (
            "copies examples/submissions/*.py",
            r"copies 'examples\submissions\*.py'",
            "examples/submissions/ana.py  examples/submissions/dev.py",
        ),
    ] {
        let arguments = if tests_windows() { from_cmd } else { typed };
        let printed = shell.out(&format!("treekern {arguments}"));
        assert!(printed.contains(expected), "{arguments}: {printed}");
    }
}

#[cfg(unix)]
#[test]
fn ctrl_c_leaves_no_hidden_file() {
    let shell = Shell::new();
    shell.out("treekern generate --count 2000 --size 300 --alphabet 2 > trees.txt");
    // A background job inherits a shell's order to ignore Ctrl-C, which perl takes back.
    let left = shell.out(
        r#"perl -e '$SIG{INT} = "DEFAULT"; exec @ARGV' treekern gram trees.txt --kernel elastic --threads 1 -o K$$.npy &
           for _ in {1..50}; do [ -e .K$$.npy.* ] || sleep 0.1; done
           pkill -INT -f K$$.npy
           wait $! || ls -A"#,
    );
    assert_eq!(left, "examples\ntrees.txt\n");
}
