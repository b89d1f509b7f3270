use crate::shell::Shell;

#[test]
fn bad_input_leaves_no_output_and_the_old_file() {
    let shell = Shell::new();
    shell.write("bad.ptb", "x (S a)\ny (S (A a)\nx (S b)\n");
    for (command, output) in [
        ("gram", "K.npy"),
        ("features", "F.npz"),
        ("train", "M"),
        ("convert --to terms", "T"),
        ("automaton build", "A.rwta"),
    ] {
        shell.write(output, "old").fails(
            &format!("treekern {command} bad.ptb -o {output}"),
            "bad.ptb:2:3: the tree that starts here lacks",
        );
        assert_eq!(shell.read(output), b"old");
    }
    for command in ["gram", "show", "stats", "pairs", "convert --to json"] {
        shell.fails(&format!("treekern {command} bad.ptb"), "bad.ptb:2:3");
    }
    let (rows, warning) = shell.both("treekern gram bad.ptb --skip-invalid --quiet");
    assert!(rows.lines().count() == 2 && warning.contains("bad.ptb:2:3: left out a tree"));
}

#[test]
fn a_failure_midway_leaves_nothing_behind() {
    let shell = Shell::new();
    shell
        .write("wide.txt", format!("f(a)\nr({}end)", "p(w),".repeat(2000)))
        .write("K.npy", "old");
    shell.fails(
        "treekern gram wide.txt --kernel subset --decay 1 -o K.npy",
        "tree 1 (wide.txt:2)",
    );
    assert_eq!(
        shell.out("ls -A; cat K.npy"),
        "K.npy\nexamples\nwide.txt\nold"
    );
}

#[test]
fn a_matrix_that_no_disk_holds_is_refused_before_it_starts() {
    Shell::new()
        .write("many.txt", "a\n".repeat(8_000_000))
        .fails(
            "treekern gram many.txt -o K.npy",
            "needs at least 512000.0 GB",
        );
}

#[test]
fn mistakes_on_the_command_line_are_named() {
    let shell = Shell::new();
    shell
        .write("t.csv", "x,f(a)\nx,f(b)\n")
        .write("cut.rwta", "")
        .out("treekern train examples/train.txt -o M; head -c 90 M > cut.model");
    for (command, cause) in [
        ("kernel missing.txt t.csv", "(os error 2)"),
        ("kernel 'f(a' t.csv", "<text>:1:1"),
        ("kernel - -", "only one input"),
        (
            "kernel t.csv t.csv --mu 0.5",
            "the subtree kernel has no --mu",
        ),
        ("kernel t.csv t.csv --decay -1", "--decay must"),
        ("kernel t.csv t.csv --kernel tree", "choose from subtree"),
        ("gram t.csv -o K.xlsx", ".npy"),
        ("gram t.csv -o nowhere/K.npy", "folder does not exist"),
        ("gram t.csv -o t.csv", "would be lost"),
        (
            "gram t.csv --kernel subset --weights discriminance",
            "no --weights",
        ),
        ("stats cut.rwta", "not a treekern stored automaton"),
        ("stats M", "this is a model"),
        ("train t.csv -o N", "every tree has the class"),
        ("train t.csv --online -o N", "every tree has the class"),
        ("train 'f(a)' -o N", "no classes"),
        (
            "train t.csv --online --resume M --decay 0.5 -o N",
            "--resume takes the kernel",
        ),
        ("predict cut.model t.csv", "damaged"),
        ("predict t.csv t.csv", "not a treekern model"),
        ("explain t.csv t.csv", "--trees I J"),
        ("pairs t.csv --min 80", "--min"),
        ("show t.csv --tree 2", "no tree 2"),
        ("generate --arity 2 --depth 2", "room for 3"),
    ] {
        shell.fails(&format!("treekern {command}"), cause);
    }
}
