//! Reading large inputs into an automaton, which takes other paths than adding tree by tree.

use treekern::{Corpus, Input, Reader, SubtreeAutomaton, Tree};

use crate::common::*;

#[test]
fn states_have_the_same_numbers_on_any_number_of_threads() {
    // More labels than a reading thread keeps, in several files, one of them stored.
    let folder = tempfile::tempdir().unwrap();
    let lines = |trees: std::ops::Range<usize>| {
        String::from_iter(
            trees.map(|n| format!("c{} (S (A a{n} b{n} c{n}) (B x{}))\n", n % 3, n % 50)),
        )
    };
    std::fs::write(folder.path().join("1.txt"), lines(0..95_000)).unwrap();
    corpus(&lines(7..30))
        .save(folder.path().join("2.rwta"))
        .unwrap();
    std::fs::write(folder.path().join("3.txt"), lines(90_000..96_000)).unwrap();
    let read = || {
        let (mut reader, mut automaton) = (Reader::default(), SubtreeAutomaton::new());
        let mut files = vec![reader.corpus(folder.path()).unwrap().to_bytes().unwrap()];
        reader.add_to(folder.path(), &mut automaton).unwrap();
        files.push(automaton.to_bytes().unwrap());
        let keep = |batch: &Corpus| batch.to_bytes().map(|bytes| files.push(bytes));
        reader.for_each_batch(folder.path(), 40_000, keep).unwrap();
        files
    };
    assert!(on_threads(1, read) == on_threads(2, read));
}

/// Enough distinct subtrees that the reader adds the later trees many at a time. Those are new, known
/// and empty trees, trees with known parts, and one that is too large to wait with the others.
fn many_lines() -> Vec<String> {
    let new = |n: usize| format!("(S (X (A a{n}) (B b{n})) (Y (A a{}) c{n}))", n / 7);
    let partly_known = |n: usize| format!("(T {} (Z (B a{n}) (A a{})))", new(n * 3), n % 5);
    let chain = |n: usize| format!("{}a{n}{}", "(X ".repeat(999), ")".repeat(999));
    let mut lines = Vec::from_iter((0..1000).map(chain).chain((0..10_000).map(new)));
    for n in 0..3000 {
        lines.extend([partly_known(n), new(n * 13), partly_known(n / 2)]);
        lines.extend((n % 500 == 0).then(|| "()".to_owned()));
        lines.extend((n == 1234).then(|| format!("(W {})", "(A w) ".repeat(40_000))));
    }
    lines
}

#[test]
fn reading_gives_the_states_and_weights_of_adding_tree_by_tree() {
    let lines = many_lines();
    let (trees, text) = (
        Vec::from_iter(lines.iter().map(|line| tree(line))),
        lines.join("\n"),
    );
    let assert_same = |read: &SubtreeAutomaton, trees: &[Tree]| {
        let mut plain = match read.is_unordered() {
            true => SubtreeAutomaton::unordered(),
            false => SubtreeAutomaton::new(),
        };
        trees.iter().for_each(|tree| plain.add(tree).unwrap());
        assert!(plain.len() > 1_090_000 && read.len() == plain.len());
        assert_eq!(read.total_weight(), plain.total_weight());
        assert_eq!(read.tree_count(), plain.tree_count());
        for state in plain.states() {
            assert_eq!(read.delta_inverse(state), plain.delta_inverse(state));
            assert_eq!(read.root_weight(state), plain.root_weight(state));
            assert_eq!(read.is_marked(state), plain.is_marked(state));
        }
    };
    let input = Input::Bytes(text.as_bytes());
    for (threads, unordered) in [(1, false), (2, true)] {
        let read = on_threads(threads, || Reader::default().automaton(input, unordered));
        assert_same(&read.unwrap(), &trees);
    }

    let (damaged, mut kept) = (text.clone() + "\n(S", SubtreeAutomaton::new());
    let outcome = Reader::default().add_to(Input::Bytes(damaged.as_bytes()), &mut kept);
    assert!(outcome.is_err());
    assert_same(&kept, &trees);

    assert!(trees_of(&Corpus::read(input).unwrap()) == trees);
    let mut in_batches = Vec::new();
    let keep = |batch: &Corpus| {
        in_batches.extend(trees_of(batch));
        Ok(())
    };
    Reader::default()
        .for_each_batch(input, 15_000, keep)
        .unwrap();
    assert!(in_batches == trees);
}
