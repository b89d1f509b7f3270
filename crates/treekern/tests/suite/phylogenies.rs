//! Unrooted trees, splits, distances and the consensus.

use std::collections::{BTreeMap, BTreeSet};

use proptest::prelude::*;
use treekern::{ConsensusOptions, Corpus, Event, Index, Kernel, KernelKind, Views};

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

/// Trees with the tips 0 to 7 that are drawn from a few, so that clades have all kinds of support.
/// Some nodes have one child, and some have three.
fn sample(seed: u64) -> Vec<Node> {
    let mut rng = fastrand::Rng::with_seed(seed);
    let mut random_tree = || {
        let mut nodes = Vec::from_iter((0..8).map(|tip| Node(tip.to_string(), Vec::new())));
        nodes.swap(rng.usize(..8), rng.usize(..8));
        while nodes.len() > 1 {
            let arity = [1, 2, 2, 2, 3][rng.usize(..5)].min(nodes.len());
            let first = rng.usize(..=nodes.len() - arity);
            let children = nodes.drain(first..first + arity).collect();
            nodes.insert(first, Node(String::new(), children));
        }
        nodes.remove(0)
    };
    let few = [(); 4].map(|()| random_tree());
    Vec::from_iter((0..rng.usize(1..9)).map(|_| few[rng.usize(..4)].clone()))
}

/// The clades of a tree of a `sample` as bits, each with the label of its node. Of a split, it is the
/// side without the tip 0.
fn clades(tree: &Node, is_unrooted: bool) -> BTreeMap<u8, &str> {
    let bits = |node| -> u8 {
        (tips(node).iter())
            .map(|tip| 1 << tip.parse::<u8>().unwrap())
            .sum()
    };
    let side = |bits: u8| {
        if is_unrooted && bits & 1 == 1 {
            !bits
        } else {
            bits
        }
    };
    let sizes = 2..8 - u32::from(is_unrooted);
    let all = tree
        .nodes()
        .into_iter()
        .map(|node| (side(bits(node)), &*node.0));
    all.filter(|(clade, _)| sizes.contains(&clade.count_ones()))
        .collect()
}

fn node_of(newick: &str) -> Node {
    let mut open = vec![Node(String::new(), Vec::new())];
    for event in newick.parse::<treekern::Tree>().unwrap().events() {
        match event {
            Event::Open(label) => open.push(Node(label.into(), Vec::new())),
            Event::Close => {
                let node = open.pop().unwrap();
                open.last_mut().unwrap().1.push(node);
            }
        }
    }
    open.remove(0).1.remove(0)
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
    fn each_consensus_has_the_clades_that_its_definition_names(seed: u64, is_unrooted: bool) {
        let trees = sample(seed);
        let mut corpus = if is_unrooted { unrooted(&trees) } else { corpus_of(&trees) };
        // Sums of these weights are exact, so ties stay ties.
        let weights = Vec::from_iter((0..trees.len()).map(|tree| 1.0 + (seed >> tree & 1) as f64 / 2.0));
        let mut counts = BTreeMap::<u8, f64>::new();
        for (index, (tree, &weight)) in trees.iter().zip(&weights).enumerate() {
            corpus.set_weight(index, Some(weight)).unwrap();
            clades(tree, is_unrooted).into_keys().for_each(|clade| *counts.entry(clade).or_default() += weight);
        }
        let support = |clade: &u8| counts[clade] / weights.iter().sum::<f64>();
        let kept = |threshold, greedy, mcc| {
            let mut options = ConsensusOptions::default();
            (options.threshold, options.greedy, options.mcc) = (threshold, greedy, mcc);
            let newick = corpus.consensus(&options).unwrap().value.to_string();
            let tree = node_of(&newick);
            assert_eq!(tips(&tree).len(), 8);
            let labelled = clades(&tree, is_unrooted);
            assert_eq!(tree.nodes().len(), 8 + 1 + labelled.len());
            for (clade, label) in &labelled {
                assert!((label.parse::<f64>().unwrap() - support(clade)).abs() < 1e-6);
            }
            Vec::from_iter(labelled.into_keys())
        };
        let those = |is_kept: fn(f64) -> bool| Vec::from_iter(counts.keys().copied().filter(|own| is_kept(support(own))));
        assert_eq!(kept(None, false, false), those(|support| support > 0.5));
        assert_eq!(kept(Some(0.75), false, false), those(|support| support >= 0.75));
        assert_eq!(kept(Some(1.0), false, false), those(|support| support == 1.0));

        let greedy = kept(None, true, false);
        for clade in counts.keys().filter(|clade| !greedy.contains(clade)) {
            let excludes = |other: &u8| ![0, *clade, *other].contains(&(clade & other)) && support(other) >= support(clade);
            assert!(greedy.iter().any(excludes));
        }
        let credibility = |clades: &Vec<u8>| clades.iter().map(support).product::<f64>();
        let sampled = Vec::from_iter(trees.iter().map(|tree| Vec::from_iter(clades(tree, is_unrooted).into_keys())));
        let best = kept(None, false, true);
        assert!(sampled.contains(&best));
        assert!(sampled.iter().all(|other| credibility(other) <= credibility(&best) + 1e-12));
    }

    #[test]
    fn rows_count_the_shared_clades_where_most_trees_agree(seed: u64, other_seed: u64) {
        let (mut trees, others) = (sample(seed), sample(other_seed));
        // Some corpora fill several bands and words of bits.
        if seed.is_multiple_of(100) {
            trees.extend((1..40).flat_map(|more| sample(seed ^ more)));
        }
        let index = Index::new(&Kernel::new(KernelKind::Clades), &corpus_of(&trees)).unwrap();
        for (rows, gram) in [(&trees, index.gram()), (&others, index.gram_of(&corpus_of(&others)).unwrap())] {
            for (x, row) in rows.iter().zip(gram.to_matrix::<f64>().unwrap().rows()) {
                let own = clades(x, false);
                let shared = |y| clades(y, false).keys().filter(|clade| own.contains_key(clade)).count() as f64;
                assert_eq!(row, Vec::from_iter(trees.iter().map(shared)));
            }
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

#[test]
fn an_unrooted_tree_is_sorted_by_whole_names() {
    let mut options = treekern::ReadOptions::default();
    options.views.unrooted = true;
    for (text, form) in [
        (
            "((taxon_10b,taxon_1)x,(taxon_10,taxon_10a)y,b);",
            "\"\"(b,x(taxon_1,taxon_10b),y(taxon_10,taxon_10a))",
        ),
        ("(((c,(b)u)v,(d,a)w)r)s;", "w(a,v(b,c),d)"),
        ("((b)u,a)r;", "r(a,b)"),
        ("((a)u)r;", "a"),
    ] {
        assert_eq!(
            treekern::Tree::parse_with(text, &options)
                .unwrap()
                .to_string(),
            form
        );
    }
}
