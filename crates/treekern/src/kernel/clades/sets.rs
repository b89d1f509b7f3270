//! Sets of labels, each with one number however it was put together.
//!
//! A set is a Patricia trie over blocks of 64 labels, which has one shape for one set. Equal parts
//! are stored once, so equal sets get equal numbers, and a union costs about as much as the smaller.
//!
//! ```text
//! {1, 2}       Block(0, 0b110)
//! {1, 2, 64}   Fork(at the bit 1) of Block(0, 0b110) and Block(1, 0b1)
//! ```
//!
//! As in the arena, a new node mostly has a half that was made just before and has no parent yet. So
//! each node remembers the first that has it as the younger half, and only later ones are hashed.

use hashbrown::HashMap;

use crate::corpus::NONE;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Node {
    /// A bit for each of the labels from `64 × number` on.
    Block { number: u32, bits: u64 },
    /// The blocks whose numbers are as `prefix` above `bit`: those without that bit, and those with.
    Fork {
        prefix: u32,
        bit: u32,
        halves: [u32; 2],
    },
    /// One side of a split, and all labels of its tree.
    Split([u32; 2]),
}

/// It numbers new sets after those of `base`, which it leaves as they are.
#[derive(Default)]
pub(super) struct TipSets<'a> {
    base: Option<&'a TipSets<'static>>,
    nodes: Vec<Node>,
    /// For each of those, its first parent or [`NONE`].
    first_parents: Vec<u32>,
    /// The nodes that are no first parent.
    numbers: HashMap<Node, u32>,
}

impl<'a> TipSets<'a> {
    pub(super) fn beyond(base: &'a TipSets<'static>) -> Self {
        Self {
            base: Some(base),
            ..Self::default()
        }
    }

    pub(super) fn len(&self) -> usize {
        self.base.map_or(0, TipSets::len) + self.nodes.len()
    }

    pub(super) fn node(&self, set: u32) -> Node {
        let known = self.base.map_or(&[][..], |base| &base.nodes);
        *known
            .get(set as usize)
            .unwrap_or_else(|| &self.nodes[set as usize - known.len()])
    }

    /// The place of the younger half of `node`, if it has halves and that one is not of the base.
    fn younger_half(&self, node: Node) -> Option<usize> {
        let (Node::Fork { halves: [a, b], .. } | Node::Split([a, b])) = node else {
            return None;
        };
        (a.max(b) as usize).checked_sub(self.base.map_or(0, TipSets::len))
    }

    fn find(&self, node: Node) -> Option<u32> {
        match self.younger_half(node).map(|half| self.first_parents[half]) {
            Some(NONE) => None,
            Some(first) if self.node(first) == node => Some(first),
            Some(_) => self.numbers.get(&node).copied(),
            None => (self.base.and_then(|base| base.find(node)))
                .or_else(|| self.numbers.get(&node).copied()),
        }
    }

    fn number(&mut self, node: Node) -> u32 {
        if let Some(known) = self.find(node) {
            return known;
        }
        let next = self.len() as u32;
        match self.younger_half(node) {
            Some(half) if self.first_parents[half] == NONE => self.first_parents[half] = next,
            _ => self.numbers.extend([(node, next)]),
        }
        self.nodes.push(node);
        self.first_parents.push(NONE);
        next
    }

    pub(super) fn of_one(&mut self, label: u32) -> u32 {
        self.number(Node::Block {
            number: label / 64,
            bits: 1 << (label % 64),
        })
    }

    pub(super) fn has_one(&self, set: u32) -> bool {
        matches!(self.node(set), Node::Block { bits, .. } if bits.is_power_of_two())
    }

    pub(super) fn split(&mut self, side: u32, all: u32) -> u32 {
        self.number(Node::Split([side, all]))
    }

    /// For each set, how many labels it has; for a split, its smaller side. It must have no base.
    pub(super) fn sizes(&self) -> Vec<u32> {
        let mut sizes: Vec<u32> = Vec::with_capacity(self.nodes.len());
        for node in &self.nodes {
            let size = |set: u32| sizes[set as usize];
            sizes.push(match *node {
                Node::Block { bits, .. } => bits.count_ones(),
                Node::Fork { halves, .. } => size(halves[0]) + size(halves[1]),
                Node::Split([side, all]) => size(side).min(size(all) - size(side)),
            });
        }
        sizes
    }

    /// What the numbers of its blocks share, and the highest bit in which they differ, or 0.
    pub(super) fn prefix_and_bit(&self, set: u32) -> (u32, u32) {
        match self.node(set) {
            Node::Block { number, .. } => (number, 0),
            Node::Fork { prefix, bit, .. } => (prefix, bit),
            Node::Split(_) => unreachable!("a split is in no union"),
        }
    }

    /// It recurses on the bits of a label, not on a tree.
    pub(super) fn union(&mut self, a: u32, b: u32) -> u32 {
        if a == b {
            return a;
        }
        let ((of_a, bit_of_a), (of_b, bit_of_b)) = (self.prefix_and_bit(a), self.prefix_and_bit(b));
        if bit_of_a < bit_of_b {
            return self.union(b, a);
        }
        let differing = (of_a ^ of_b)
            .checked_ilog2()
            .map_or(0, |highest| 1 << highest);
        let node = match (self.node(a), self.node(b)) {
            _ if differing > bit_of_a => {
                let halves = if of_a & differing == 0 {
                    [a, b]
                } else {
                    [b, a]
                };
                Node::Fork {
                    prefix: of_a & !(2 * differing - 1),
                    bit: differing,
                    halves,
                }
            }
            (
                Node::Fork {
                    prefix,
                    bit,
                    halves,
                },
                Node::Fork { halves: others, .. },
            ) if bit == bit_of_b => Node::Fork {
                prefix,
                bit,
                halves: [0, 1].map(|half| self.union(halves[half], others[half])),
            },
            (
                Node::Fork {
                    prefix,
                    bit,
                    mut halves,
                },
                _,
            ) => {
                let half = &mut halves[usize::from(of_b & bit != 0)];
                *half = self.union(*half, b);
                Node::Fork {
                    prefix,
                    bit,
                    halves,
                }
            }
            (Node::Block { number, bits }, Node::Block { bits: others, .. }) => Node::Block {
                number,
                bits: bits | others,
            },
            _ => unreachable!("a block differs in no bit, so it is not the wider of the two"),
        };
        self.number(node)
    }
}

#[cfg(test)]
mod tests {
    use std::collections::{BTreeSet, HashMap};

    use super::TipSets;

    #[test]
    fn sets_have_one_number_if_and_only_if_they_are_equal() {
        let (mut sets, mut rng) = (TipSets::default(), fastrand::Rng::with_seed(1));
        let labels = [0, 1, 63, 64, 130, 200, 1000, u32::MAX - 1];
        let mut made = Vec::from(labels.map(|label| (sets.of_one(label), BTreeSet::from([label]))));
        let (mut numbers, mut contents) = (HashMap::new(), HashMap::new());
        for _ in 0..5000 {
            let [a, b] = [made.len(), made.len().min(30)].map(|end| &made[rng.usize(..end)]);
            let (number, content) = (sets.union(a.0, b.0), &a.1 | &b.1);
            assert_eq!(*numbers.entry(content.clone()).or_insert(number), number);
            assert_eq!(*contents.entry(number).or_insert(content.clone()), content);
            made.extend((content.len() < 5).then_some((number, content)));
        }
        assert!(numbers.len() > 100);
    }
}
