//! General automata, against the definitions run on every small tree.

use std::collections::{BTreeSet, HashSet};

use proptest::prelude::*;
use treekern::{Monoid, Rwta, StateId, Tree};

use crate::common::*;

const EXAMPLE_1: &str = "a -> 1\na -> 3\nf(1,3) -> 2\nf(3,3) -> 4\nh(2) -> 5\nh(4) -> 5\nh(5) -> 5\n2 = 3\n3 = 1\n4 = 2\n5 = 4 # top\n";

#[test]
fn example_1_of_the_paper() {
    let automaton: Rwta<f64> = EXAMPLE_1.parse().unwrap();
    let terms = [
        ("a", 1.0),
        ("f(a,a)", 5.0),
        ("h(f(a,a))", 4.0),
        ("h(h(f(a,a)))", 4.0),
    ]
    .map(|(term, weight)| (tree(term), weight));
    assert_eq!(automaton.series(4).unwrap(), terms);
    let names = automaton
        .reached(&tree("f(a,a)"))
        .into_iter()
        .map(|state| automaton.name(state));
    assert_eq!(names.collect::<Vec<_>>(), ["2", "4"]);
    assert_eq!(automaton.weight(&tree("h(a)")), 0.0);
    assert_eq!(automaton.determinize(3).unwrap().states().len(), 3);
    assert_fails(automaton.determinize(2), "limit of 2 states");
}

#[test]
fn any_commutative_monoid_serves() {
    #[derive(Clone, Debug, PartialEq)]
    struct Longest(usize);
    impl Monoid for Longest {
        fn zero() -> Self {
            Self(0)
        }
        fn plus(&self, other: &Self) -> Self {
            Self(self.0.max(other.0))
        }
    }
    let mut automaton = Rwta::new();
    for length in [2, 7] {
        let state = automaton.add_state(Longest(length));
        automaton.add_transition("a", &[], state).unwrap();
    }
    assert_eq!(automaton.weight(&tree("a")), Longest(7));
}

#[test]
fn mistakes_in_the_text_form_name_their_line() {
    for (text, cause) in [
        ("a -> p\nf(g(p)) -> q", ":2:"),
        ("a -> p\np = x", "not a number"),
        ("p = 1\np = 2", "already"),
        ("a -> p q", "one word"),
        (" -> p", ":1:"),
    ] {
        assert_fails(text.parse::<Rwta<f64>>(), cause);
    }
}

const SYMBOLS: [(&str, usize); 5] = [("a", 0), ("b", 0), ("h", 1), ("f", 2), ("f", 1)];
const LARGEST: usize = 5;

#[derive(Clone, Debug)]
struct Spec {
    /// Negative ones make weights cancel.
    weights: [i8; 3],
    /// (symbol, children, target)
    transitions: Vec<(usize, [usize; 2], usize)>,
}

impl Spec {
    fn build(&self) -> Rwta<f64> {
        let mut automaton = Rwta::new();
        let states = self
            .weights
            .map(|weight| automaton.add_state(weight.into()));
        for &(symbol, children, target) in &self.transitions {
            let (label, arity) = SYMBOLS[symbol];
            automaton
                .add_transition(
                    label,
                    &children.map(|child| states[child])[..arity],
                    states[target],
                )
                .unwrap();
        }
        automaton
    }

    fn reached(&self, node: &Node) -> BTreeSet<usize> {
        let below: Vec<_> = node.1.iter().map(|child| self.reached(child)).collect();
        let applies = |(symbol, children, _): &&(usize, [usize; 2], usize)| {
            SYMBOLS[*symbol] == (node.0.as_str(), below.len())
                && below
                    .iter()
                    .zip(children)
                    .all(|(set, child)| set.contains(child))
        };
        self.transitions
            .iter()
            .filter(applies)
            .map(|transition| transition.2)
            .collect()
    }

    fn weight(&self, node: &Node) -> f64 {
        self.reached(node)
            .into_iter()
            .map(|state| f64::from(self.weights[state]))
            .sum()
    }
}

fn spec() -> impl Strategy<Value = Spec> {
    let transition = (0..SYMBOLS.len(), [0..3usize, 0..3usize], 0..3usize);
    (
        [-1..3i8, -1..3i8, -1..3i8],
        prop::collection::vec(transition, 2..12),
    )
        .prop_map(|(weights, transitions)| Spec {
            weights,
            transitions,
        })
}

fn all_of_size(size: usize) -> Vec<Node> {
    if size == 1 {
        return ["a", "b"]
            .map(|label| Node(label.into(), Vec::new()))
            .into();
    }
    let unary = all_of_size(size - 1)
        .into_iter()
        .flat_map(|child| ["h", "f"].map(|label| Node(label.into(), vec![child.clone()])));
    let pairs = |left: usize| {
        all_of_size(left).into_iter().flat_map(move |a| {
            all_of_size(size - 1 - left)
                .into_iter()
                .map(move |b| vec![a.clone(), b])
        })
    };
    unary
        .chain(
            (1..size - 1)
                .flat_map(pairs)
                .map(|children| Node("f".into(), children)),
        )
        .collect()
}

/// Checks that `listed`, asked for one more than there are small trees, starts with exactly those.
fn assert_smallest(wanted: HashSet<Tree>, listed: impl FnOnce(usize) -> Vec<Tree>) {
    let listed = listed(wanted.len() + 1);
    assert!(listed.is_sorted_by_key(Tree::len));
    assert_eq!(
        listed
            .iter()
            .take(wanted.len())
            .cloned()
            .collect::<HashSet<_>>(),
        wanted
    );
    assert!(
        listed
            .iter()
            .skip(wanted.len())
            .all(|tree| tree.len() > LARGEST)
    );
}

proptest! {
    #![proptest_config(seeded(150))]

    #[test]
    fn runs_sums_products_and_determinization_follow_the_definitions(x in spec(), y in spec()) {
        let (a, b) = (x.build(), y.build());
        let (sum, product, deterministic) = (a.sum(&b), a.product(&b).unwrap(), a.determinize(8).unwrap());
        for node in (1..=LARGEST).flat_map(all_of_size) {
            let (tree, own, other) = (node.tree(), x.weight(&node), y.weight(&node));
            assert!(a.reached(&tree).into_iter().map(StateId::index).eq(x.reached(&node)));
            assert_eq!([&a, &sum, &product, &deterministic].map(|each| each.weight(&tree)), [own, own + other, own * other, own]);
            assert!(deterministic.reached(&tree).len() <= 1);
        }
        assert!(product.states().all(|state| product.down_language(state, 1).unwrap().len() == 1), "only the accessible part");
    }

    #[test]
    fn series_and_down_languages_come_by_size(x in spec()) {
        let (automaton, small): (_, Vec<Node>) = (x.build(), (1..=LARGEST).flat_map(all_of_size).collect());
        let those = |is_wanted: &dyn Fn(&Node) -> bool| small.iter().filter(|node| is_wanted(node)).map(Node::tree).collect();
        assert_smallest(those(&|node| x.weight(node) != 0.0), |count| automaton.series(count).unwrap().into_iter().map(|term| term.0).collect());
        for state in automaton.states() {
            assert_smallest(those(&|node| x.reached(node).contains(&state.index())), |count| automaton.down_language(state, count).unwrap());
        }
    }
}
