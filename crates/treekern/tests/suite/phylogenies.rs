//! Unrooted trees, splits and distances.

use std::collections::BTreeSet;

use proptest::prelude::*;
use treekern::{Corpus, Index, Kernel, KernelKind, Views};

use crate::brute_force::tips;
use crate::common::*;
use crate::kernels::any_kernel;

/// A tree of any shape whose tips have distinct names.
fn phylogeny() -> impl Strategy<Value = Node> {
    fn name(node: &mut Node, names: &mut impl Iterator<Item = u8>) {
        node.0 = if node.1.is_empty() {
            names.next().unwrap().to_string()
        } else {
            String::new()
        };
        node.1.iter_mut().for_each(|child| name(child, names));
    }
    (small_node(12), Just(Vec::from_iter(0..12u8)).prop_shuffle()).prop_map(
        |(mut tree, mut names)| {
            let count = tree.nodes().iter().filter(|node| node.1.is_empty()).count() as u8;
            names.retain(|&own| own < count);
            name(&mut tree, &mut names.into_iter());
            tree
        },
    )
}

/// The same unrooted tree, hung from child number `nth` of the root.
fn rerooted(mut tree: Node, nth: usize) -> Node {
    if tree.1.len() < 2 {
        return tree;
    }
    let mut child = tree.1.remove(nth % tree.1.len());
    if child.1.is_empty() {
        return Node(String::new(), vec![child, tree]);
    }
    child.1.insert(0, tree);
    child
}

fn unrooted(trees: &[Node]) -> Corpus {
    let mut views = Views::default();
    views.unrooted = true;
    corpus_of(trees).viewed(&views).unwrap()
}

fn splits(tree: &Node) -> BTreeSet<BTreeSet<BTreeSet<&str>>> {
    let both_sides = |node| BTreeSet::from([tips(node), &tips(tree) - &tips(node)]);
    let all = tree.nodes().into_iter().map(both_sides);
    all.filter(|sides| sides.iter().all(|side| side.len() > 1))
        .collect()
}

proptest! {
    #![proptest_config(seeded(500))]

    #[test]
    fn every_rooting_has_one_form(tree in phylogeny(), steps: [usize; 3]) {
        let other = steps.into_iter().fold(tree.clone(), rerooted);
        let forms = trees_of(&unrooted(&[tree, other]));
        assert_eq!(forms[0], forms[1]);
    }

    #[test]
    fn the_distance_of_unrooted_trees_counts_the_splits_that_one_lacks(
        trees in prop::collection::vec(phylogeny(), 2..8),
    ) {
        let index = Index::new(&Kernel::new(KernelKind::Clades), &unrooted(&trees)).unwrap();
        let matrix = index.gram().distances().unwrap().to_matrix::<f64>().unwrap();
        for (x, row) in trees.iter().zip(matrix.rows()) {
            let expected = trees.iter().map(|y| (&splits(x) ^ &splits(y)).len() as f64);
            assert_eq!(row, Vec::from_iter(expected));
        }
    }

    #[test]
    fn distances_follow_from_any_kernel(kernel in any_kernel(), trees in prop::collection::vec(small_node(8), 2..6)) {
        let (all, rows) = (gram(&kernel, &corpus_of(&trees)), corpus_of(&trees[1..]));
        let index = Index::new(&kernel, &corpus_of(&trees)).unwrap();
        let matrix = index.gram_of(&rows).unwrap().distances().unwrap().to_matrix::<f64>().unwrap();
        for (i, row) in (1..).zip(matrix.rows()) {
            assert_eq!(row[i], 0.0);
            for (j, distance) in row.iter().enumerate() {
                assert!((distance - (all[i][i] + all[j][j] - 2.0 * all[i][j])).abs() < 1e-9);
            }
        }
    }
}
