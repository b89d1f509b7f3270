//! The automaton of `paths`, built by sorting, for trees on which `build` sets too many transitions.
//!
//! In a ladder with distinct tips, each tip follows every suffix of the path above it, which makes
//! a quadratic number of transitions. The states stay linear, and they imply the transitions:
//!
//! - Sort the nodes by their labels from the node up to the root. The nodes at which one path ends
//!   are then neighbours, so a state is a span of that order, and its link is the span around it.
//! - A state's longest path is that of another state and one label. From a state `s`, a label leads
//!   where it leads in this way from the first state within the span of `s`, `s` included.

use std::collections::VecDeque;

use crate::corpus::NONE;

/// The nodes of some trees: tree after tree, each breadth first.
#[derive(Default)]
pub(super) struct Forest {
    labels: Vec<u32>,
    parents: Vec<u32>,
    /// A root has 1.
    depths: Vec<u32>,
}

/// The paths that end at the nodes from `first` to `last` of the sorted order.
#[derive(Clone, Copy)]
pub(super) struct Span {
    pub length: u32,
    pub link: u32,
    first: u32,
    last: u32,
    /// Any of those nodes.
    node: u32,
}

/// For prefix doubling. At level `k`, each node's rank by its first `2^k` labels, from 1, and its
/// ancestor so far up.
struct Level {
    ranks: Vec<u32>,
    ancestors: Vec<u32>,
}

/// The rank of each of `keys` among the distinct ones, from 1, and their places in sorted order.
fn ranked(keys: impl Iterator<Item = u64>) -> (Vec<u32>, Vec<u32>) {
    let mut sorted = Vec::from_iter(keys.zip(0u32..));
    sorted.sort_unstable();
    let mut ranks = vec![0; sorted.len()];
    for (rank, equal) in (1..).zip(sorted.chunk_by(|a, b| a.0 == b.0)) {
        equal
            .iter()
            .for_each(|&(_, node)| ranks[node as usize] = rank);
    }
    (ranks, sorted.into_iter().map(|(_, node)| node).collect())
}

impl Forest {
    pub(super) fn new<'a>(roots: &[u32], node: impl Fn(u32) -> (u32, &'a [u32])) -> Self {
        let (mut forest, mut queue) = (Self::default(), VecDeque::new());
        for &root in roots.iter().filter(|&&root| root != NONE) {
            queue.push_back((root, NONE, 1));
            while let Some((subtree, parent, depth)) = queue.pop_front() {
                let ((label, children), own) = (node(subtree), forest.labels.len() as u32);
                queue.extend(children.iter().map(|&child| (child, own, depth + 1)));
                forest.labels.push(label);
                forest.parents.push(parent);
                forest.depths.push(depth);
            }
        }
        forest
    }

    /// The last label of the paths of `span`, and the parent of a node at which they end.
    pub(super) fn end_of(&self, span: &Span) -> (u32, u32) {
        let node = span.node as usize;
        (self.labels[node], self.parents[node])
    }

    /// The levels up to one that tells all different paths apart, and the sorted nodes. `None` once
    /// `goes_on` says no.
    fn sorted(&self, goes_on: impl Fn() -> bool) -> Option<(Vec<Level>, Vec<u32>)> {
        let (mut ranks, mut order) = ranked(self.labels.iter().map(|&label| label.into()));
        let (mut ancestors, mut levels) = (self.parents.clone(), Vec::new());
        while ancestors.iter().any(|&ancestor| ancestor != NONE) {
            if !goes_on() {
                return None;
            }
            let rank_of = |node: u32| u64::from(*ranks.get(node as usize).unwrap_or(&0));
            let keys = (0..)
                .zip(&ancestors)
                .map(|(node, &up)| rank_of(node) << 32 | rank_of(up));
            let (next_ranks, next_order) = ranked(keys);
            let twice = |&up: &u32| *ancestors.get(up as usize).unwrap_or(&NONE);
            let next_ancestors = ancestors.iter().map(twice).collect();
            levels.push(Level { ranks, ancestors });
            (ranks, ancestors, order) = (next_ranks, next_ancestors, next_order);
        }
        levels.push(Level { ranks, ancestors });
        Some((levels, order))
    }

    /// The length of the longest path that ends at both nodes.
    fn shared_length(&self, levels: &[Level], mut a: usize, mut b: usize) -> u32 {
        let mut shared = 0;
        for (number, Level { ranks, ancestors }) in levels.iter().enumerate().rev() {
            if ranks[a] != ranks[b] {
                continue;
            }
            shared += self.depths[a].min(1 << number);
            if ancestors[a] == NONE || ancestors[b] == NONE {
                break;
            }
            (a, b) = (ancestors[a] as usize, ancestors[b] as usize);
        }
        shared
    }

    /// The states by length, from the start on, and the state of each node's path from its root.
    pub(super) fn states(&self, goes_on: impl Fn() -> bool) -> Option<(Vec<Span>, Vec<u32>)> {
        let (levels, order) = self.sorted(goes_on)?;
        let start = Span {
            length: 0,
            link: NONE,
            first: 0,
            last: u32::MAX,
            node: NONE,
        };
        let (mut spans, mut reached) = (vec![start], vec![0; order.len()]);
        // The spans that are still open are this one and its links.
        let mut open = 0;
        for (place, &node) in (0u32..).zip(&order) {
            let shared = place.checked_sub(1).map_or(0, |before| {
                self.shared_length(&levels, order[before as usize] as usize, node as usize)
            });
            while spans[open].length > shared {
                let (closed, link) = (open, spans[open].link as usize);
                open = link;
                if spans[link].length < shared {
                    // The two nodes part in the middle of the closed span's lengths.
                    open = spans.len();
                    spans.push(Span {
                        length: shared,
                        ..spans[closed]
                    });
                }
                (spans[closed].link, spans[closed].last) = (open as u32, place - 1);
            }
            if self.depths[node as usize] > shared {
                spans.push(Span {
                    length: self.depths[node as usize],
                    link: open as u32,
                    first: place,
                    last: u32::MAX,
                    node,
                });
                open = spans.len() - 1;
            }
            reached[node as usize] = open as u32;
        }
        Some(by_length(&spans, &reached))
    }
}

/// Numbers the states anew, so that each comes after the one whose path it continues.
fn by_length(spans: &[Span], reached: &[u32]) -> (Vec<Span>, Vec<u32>) {
    let (_, order) = ranked(spans.iter().map(|span| span.length.into()));
    let mut numbers = vec![0; spans.len()];
    for (number, &old) in (0..).zip(&order) {
        numbers[old as usize] = number;
    }
    let number_of = |&old: &u32| *numbers.get(old as usize).unwrap_or(&NONE);
    let renumbered = |&old: &u32| Span {
        link: number_of(&spans[old as usize].link),
        ..spans[old as usize]
    };
    (
        order.iter().map(renumbered).collect(),
        reached.iter().map(number_of).collect(),
    )
}

/// The transitions, which are found by a binary search.
pub(super) struct Implied {
    spans: Vec<Span>,
    /// Each state by its label, and by the first node and the length of the state that it continues.
    targets: Vec<([u32; 3], u32)>,
}

impl Implied {
    /// `continued` has (previous state, label) for each state after the start.
    pub(super) fn new(spans: Vec<Span>, continued: impl Iterator<Item = (u32, u32)>) -> Self {
        let key = |(previous, label): (u32, u32)| {
            let Span { first, length, .. } = spans[previous as usize];
            [label, first, length]
        };
        let mut targets = Vec::from_iter(continued.map(key).zip(1..));
        targets.sort_unstable();
        Self { spans, targets }
    }

    pub(super) fn next(&self, state: u32, label: u32) -> u32 {
        let span = &self.spans[state as usize];
        let least = [label, span.first, span.length];
        match self
            .targets
            .get(self.targets.partition_point(|(key, _)| *key < least))
        {
            Some(&([own, first, _], target)) if own == label && first <= span.last => target,
            _ => NONE,
        }
    }
}
