//! The fast path, held to the full parsers.

use proptest::prelude::*;
use proptest::sample::{Index, select};
use proptest::test_runner::RngSeed;

use super::bracket_tree::{self, Place, Quotes};
use super::plain::{self, WINDOW};
use super::term;
use crate::TreeBuilder;

const STRAYS: &[&str] = &[
    "(", ")", ",", " ", "\n", "\n ", "\t", "\x0c", "\x01", "\"", "'", "\\", ";", "()", "é",
];

/// A tree as `node` spells one, and the same with a few strays in it.
fn texts(node: fn(String, Vec<String>) -> String) -> impl Strategy<Value = (String, String)> {
    let label = || prop_oneof![9 => "[a-cé]{1,9}", 1 => "[a-c]{50,66}"];
    let parent = move |child| {
        (label(), prop::collection::vec(child, 1..5))
            .prop_map(move |(label, children)| node(label, children))
    };
    let tree = parent(label().prop_recursive(4, 40, 4, parent).boxed());
    let strays = prop::collection::vec((any::<Index>(), select(STRAYS)), 1..3);
    (tree, strays).prop_map(|(tree, strays)| {
        let mut chars: Vec<String> = tree.chars().map(String::from).collect();
        for (at, stray) in strays {
            chars.insert(at.index(chars.len() + 1), stray.into());
        }
        (tree, chars.concat())
    })
}

fn labels_fit_a_window(text: &str) -> bool {
    text.split(|c: char| !c.is_alphabetic())
        .all(|label| label.len() < WINDOW - 1)
}

fn bracketed(label: String, children: Vec<String>) -> String {
    let space = [" ", "\n  ", "\t"][label.len() % 3];
    format!("({label} {})", children.join(space))
}

fn as_term(label: String, children: Vec<String>) -> String {
    format!("{label}({})", children.join([",", ", "][label.len() % 2]))
}

proptest! {
    #![proptest_config(ProptestConfig {
        rng_seed: RngSeed::Fixed(1),
        ..ProptestConfig::with_cases(2000)
    })]

    #[test]
    fn brackets_are_read_as_the_full_parser_reads_them(
        (whole, damaged) in texts(bracketed),
        (before, after) in select(&[("", ""), ("", "\n(a b)"), ("( ", " )"), ("(", "\n)")][..]),
        indent in 0..3usize,
    ) {
        let (mut fast, mut full) = (TreeBuilder::new(), TreeBuilder::new());
        for tree in [&whole, &damaged] {
            let text = format!("{before}{tree}{after}");
            for mut quotes in [Quotes::Ordinary, Quotes::Strings { comments: true }] {
                let end = plain::brackets(&text, quotes.special_bytes(), indent == 0, &mut fast);
                prop_assert!(end.is_some() || *tree != whole || indent > 0 || !labels_fit_a_window(tree));
                if end.is_some() {
                    let place = Place { start: 0, indent, is_whole: true };
                    let parsed = bracket_tree::parse_in_full(&text, place, &mut quotes, &mut full);
                    prop_assert_eq!((end, fast.tree()), (parsed.ok(), full.tree()));
                }
            }
        }
    }

    #[test]
    fn terms_are_read_as_the_full_parser_reads_them((whole, damaged) in texts(as_term)) {
        let mut fast = TreeBuilder::new();
        for text in [&whole, &damaged] {
            let (end, mut full) = (plain::term(text, &mut fast), TreeBuilder::new());
            prop_assert!(end.is_some() || *text != whole || !labels_fit_a_window(text));
            if end.is_some() {
                let parsed = term::term_in_full(text, 0, &mut full);
                prop_assert_eq!((end, fast.tree()), (parsed.ok(), full.tree()));
            }
        }
    }
}

#[test]
fn trees_deeper_than_a_window_are_read_as_the_full_parser_reads_them() {
    let (mut fast, mut full) = (TreeBuilder::new(), TreeBuilder::new());
    for depth in (1..5 * WINDOW).rev() {
        let chain = format!("{}b{}", "a(".repeat(depth), ")".repeat(depth));
        let text = format!("r({chain},{chain})");
        assert_eq!(plain::term(&text, &mut fast), Some(text.len()));
        full.clear();
        assert_eq!(
            term::term_in_full(&text, 0, &mut full).ok(),
            Some(text.len())
        );
        assert_eq!(fast.tree(), full.tree());
    }
}
