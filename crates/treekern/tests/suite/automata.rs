//! The subtree automaton, against counting by brute force and against its algebra.

use std::collections::BTreeMap;

use proptest::prelude::*;
use treekern::{Input, Kernel, Reader, SubtreeAutomaton, Value};

use crate::common::*;

fn automaton(nodes: &[Node], unordered: bool) -> SubtreeAutomaton {
    let mut automaton = if unordered {
        SubtreeAutomaton::unordered()
    } else {
        SubtreeAutomaton::new()
    };
    nodes
        .iter()
        .for_each(|node| automaton.add(&node.tree()).unwrap());
    automaton
}

/// Each subtree's weight, and whether it is marked.
type Series = BTreeMap<Node, (u128, bool)>;

fn counted(nodes: &[Node], unordered: bool) -> Series {
    let (nodes, mut series): (Vec<Node>, _) = (
        nodes
            .iter()
            .map(|node| {
                if unordered {
                    node.sorted()
                } else {
                    node.clone()
                }
            })
            .collect(),
        Series::new(),
    );
    for node in nodes.iter().flat_map(Node::nodes) {
        series
            .entry(node.clone())
            .or_insert((0, nodes.contains(node)))
            .0 += 1;
    }
    series
}

/// Reads the series back through δ⁻¹, and checks δ on the way.
fn series(automaton: &SubtreeAutomaton) -> Series {
    let (mut nodes, mut series) = (BTreeMap::new(), Series::new());
    for state in automaton.states() {
        let (label, children) = automaton.delta_inverse(state).unwrap();
        assert_eq!(automaton.delta(label, &children), Some(state));
        let node = Node(
            label.into(),
            children
                .iter()
                .map(|child| Node::clone(&nodes[child]))
                .collect(),
        );
        let node = if automaton.is_unordered() {
            node.sorted()
        } else {
            node
        };
        assert_eq!(automaton.state(&node.tree()), Some(state));
        series.insert(
            node.clone(),
            (automaton.root_weight(state), automaton.is_marked(state)),
        );
        nodes.insert(state, node);
    }
    assert_eq!(series.len(), automaton.len());
    assert_eq!(
        series.values().map(|(weight, _)| weight).sum::<u128>(),
        automaton.total_weight()
    );
    series
}

fn language() -> impl Strategy<Value = Vec<Node>> {
    prop::collection::vec(small_node(8), 0..6)
}

proptest! {
    #![proptest_config(seeded(400))]

    #[test]
    fn weights_count_subtrees(xs in language(), probe in small_node(4), unordered: bool) {
        let (built, expected) = (automaton(&xs, unordered), counted(&xs, unordered));
        assert_eq!(series(&built), expected);
        let key = if unordered { probe.sorted() } else { probe.clone() };
        assert_eq!(built.weight(&probe.tree()), expected.get(&key).map_or(0, |entry| entry.0));
        let terms: Vec<_> = built.series().map(Result::unwrap).collect();
        assert!(terms.len() == expected.len() && terms.is_sorted_by_key(|(tree, _)| tree.len()));
        assert!(terms.iter().all(|(tree, weight)| built.to_rwta().weight(tree) == *weight));
        assert_eq!(series(&built.to_unordered()), counted(&xs, true));
    }

    #[test]
    fn taking_trees_out_undoes_adding_them(xs in language(), ys in language(), zs in language(), unordered: bool) {
        let mut both = automaton(&[ys.clone(), xs.clone()].concat(), unordered);
        assert!(ys.iter().all(|y| both.remove(&y.tree())));
        assert!(!both.remove(&tree("unknown(a)")));
        assert_eq!(series(&both), counted(&xs, unordered));
        let other = automaton(&zs, unordered);
        assert_eq!(series(&both.product(&other).unwrap()), series(&automaton(&xs, unordered).product(&other).unwrap()));
        assert_eq!(series(&both.union(other).unwrap()), counted(&[xs, zs].concat(), unordered));
    }

    #[test]
    fn union_adds_and_product_multiplies(xs in language(), ys in language(), zs in language(), unordered: bool) {
        let [x, y, z] = [&xs, &ys, &zs].map(|nodes| automaton(nodes, unordered));
        let union = |a: &SubtreeAutomaton, b: &SubtreeAutomaton| a.clone().union(b.clone()).unwrap();
        let product = |a: &SubtreeAutomaton, b: &SubtreeAutomaton| a.product(b).unwrap();
        assert_eq!(series(&union(&x, &y)), counted(&[xs.clone(), ys.clone()].concat(), unordered));

        let others = counted(&ys, unordered);
        let times = |(node, own): (Node, (u128, bool))| others.get(&node).map(|other| (node, (own.0 * other.0, own.1 && other.1)));
        let expected: Series = counted(&xs, unordered).into_iter().filter_map(times).collect();
        assert_eq!(series(&product(&x, &y)), expected);
        assert_eq!(series(&product(&y, &x)), expected);
        assert_eq!(x.kernel(&y).unwrap(), product(&x, &y).total_weight());

        assert_eq!(series(&product(&product(&x, &y), &z)), series(&product(&x, &product(&y, &z))));
        assert_eq!(series(&product(&x, &union(&y, &z))), series(&union(&product(&x, &y), &product(&x, &z))));
    }

    #[test]
    fn stored_automata_load_the_same(xs in language(), ys in language(), unordered: bool) {
        let (x, y) = (automaton(&xs, unordered), automaton(&ys, unordered));
        for original in [x.product(&y).unwrap(), x] {
            let mut loaded = SubtreeAutomaton::new();
            Reader::default().add_to(Input::Bytes(&original.to_bytes().unwrap()), &mut loaded).unwrap();
            assert_eq!((series(&loaded), loaded.tree_count(), loaded.is_unordered()), (series(&original), original.tree_count(), unordered));
        }
    }
}

#[test]
fn the_kernel_is_exact_past_64_bits_and_says_when_it_cannot_be() {
    let mut large = SubtreeAutomaton::new();
    large.add(&tree("f(a,a,a)")).unwrap();
    let one = large.clone();
    for _ in 0..40 {
        large = large.clone().union(large).unwrap();
    }
    large = large.union(one).unwrap();
    let expected = 10 * ((1u128 << 40) + 1).pow(2);
    assert_eq!(
        Kernel::default().between_automata(&large, &large).unwrap(),
        Value::Exact(expected)
    );
    let square = large.product(&large).unwrap();
    assert_fails(square.kernel(&square), "2^128");
}

#[test]
fn ordered_and_unordered_automata_do_not_mix() {
    assert_fails(
        SubtreeAutomaton::new().product(&SubtreeAutomaton::unordered()),
        "--unordered",
    );
    assert_fails(
        SubtreeAutomaton::unordered().union(SubtreeAutomaton::new()),
        "--unordered",
    );
}

#[test]
fn labels_stay_text_in_graphviz() {
    let (mut automaton, mut dot) = (SubtreeAutomaton::new(), Vec::new());
    automaton.add(&tree(r#""\"]; x [\\N &lt;"(a)"#)).unwrap();
    automaton.write_dot(&mut dot).unwrap();
    assert!(
        String::from_utf8(dot)
            .unwrap()
            .contains(r#"q0 -> q1 [label="\"]; x [\\N &amp;lt;"];"#)
    );
}
