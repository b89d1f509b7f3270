//! A chain a million nodes deep and a node with a million children, in every command.

use crate::shell::Shell;

const MILLION: usize = 1_000_000;

fn check(tree: &str, own_kernel: u64) {
    let shell = Shell::new();
    shell
        .write("big.txt", tree)
        .write("two.txt", format!("x {tree}\ny other(b)\n"));
    let same = shell.out(
        "treekern kernel big.txt big.txt --unordered
         treekern automaton build big.txt -o A.rwta
         treekern gram A.rwta
         for format in brackets terms newick json; do treekern convert A.rwta --to $format | treekern kernel - A.rwta; done",
    );
    assert_eq!(same, format!("{own_kernel}\n").repeat(6));
    let outputs = shell.out(
        "treekern automaton union A.rwta A.rwta -o U.rwta
         treekern automaton product A.rwta U.rwta -o P.rwta
         treekern automaton weight P.rwta big.txt
         treekern automaton series P.rwta > series.txt
         treekern automaton dot A.rwta | tail -n 1
         treekern stats big.txt | grep nodes
         treekern show big.txt | wc -l
         treekern features big.txt -o F.npz
         treekern kernel big.txt A.rwta --kernel subpath --normalize
         treekern train two.txt -o M
         treekern predict M big.txt
         treekern explain M > heaviest.txt
         treekern search two.txt big.txt | cut -f 3
         treekern pairs two.txt
         treekern explain big.txt big.txt -o report.html",
    );
    assert_eq!(
        outputs.split_whitespace().collect::<Vec<_>>(),
        [
            "2",
            "}",
            "nodes",
            "1000001",
            "1000002",
            "1",
            "x",
            "two.txt:1"
        ]
    );
    shell.fails("treekern gram big.txt --kernel elastic", "--max-pairs");
}

#[test]
fn a_chain() {
    check(
        &("a(".repeat(MILLION) + "a" + &")".repeat(MILLION)),
        1_000_001,
    );
}

#[test]
fn a_fan() {
    check(
        &format!("r({}a)", "a,".repeat(MILLION - 1)),
        1_000_000_000_001,
    );
}
