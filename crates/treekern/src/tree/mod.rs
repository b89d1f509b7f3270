//! One tree, stored flat with children before parents, and what builds, edits and prints it.

mod builder;
mod edit;
mod labels;
mod notices;
mod numbered;
mod random;
mod record;
mod relate;
mod spans;
mod spelling;
mod unrooted;
mod views;

use std::fmt;
use std::hash::{Hash, Hasher};

pub use builder::TreeBuilder;
pub(crate) use edit::{is_support_value, with_blank_words};
pub(crate) use labels::Labels;
pub(crate) use notices::notice_of_edits;
pub(crate) use numbered::{BottomUp, Dictionary, NumberedNode, NumberedTree};
pub use random::RandomTrees;
pub use record::{Record, Vector};
pub(crate) use spans::{Spans, Steps};
pub(crate) use spelling::{abridged_path, quoted, term_label, write_abridged};
pub use views::{Shape, Unit, Views};

use crate::base::limits::{RECORD_BYTES, TREE_NODES};
use crate::{Error, Result};

/// A label and an ordered list of child trees, or the empty tree, whose kernels are all 0.
///
/// A tree is stored flat, so nothing recurses on it. Parse one from text, or build one with a
/// [`TreeBuilder`]. It displays as a term.
///
/// ```
/// let tree: treekern::Tree = "(S (NP we) (VP eat))".parse()?;
/// assert_eq!(tree.to_string(), "S(NP(we),VP(eat))");
/// assert_eq!(tree.len(), 5);
/// # Ok::<(), treekern::Error>(())
/// ```
#[derive(Clone, Default)]
pub struct Tree {
    /// Holds the labels, and perhaps text between them.
    text: String,
    /// Children come before their parent.
    nodes: Vec<Node>,
}

#[derive(Clone, Copy)]
struct Node {
    label_start: u32,
    label_end: u32,
    arity: u32,
}

/// One step of a walk through a tree.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Event<'a> {
    /// A node with this label begins. Its children follow.
    Open(&'a str),
    /// The innermost open node ends.
    Close,
}

/// A node as a walk enters or leaves it.
#[derive(Clone, Copy)]
pub(crate) struct Visit<'a> {
    /// The node's place in [`Tree::bottom_up`].
    pub node: usize,
    pub label: &'a str,
    pub entering: bool,
    pub is_leaf: bool,
    /// Whether the node is the first among its siblings.
    pub is_first: bool,
    pub is_last: bool,
}

impl Tree {
    /// The number of nodes.
    pub fn len(&self) -> usize {
        self.nodes.len()
    }

    /// Whether this is the empty tree.
    pub fn is_empty(&self) -> bool {
        self.nodes.is_empty()
    }

    /// The events that build this tree, from the root down and from left to right.
    pub fn events(&self) -> impl Iterator<Item = Event<'_>> {
        self.walk().map(|visit| match visit.entering {
            true => Event::Open(visit.label),
            false => Event::Close,
        })
    }

    /// The tree that [`Tree::bottom_up`] would give `nodes` for.
    pub(crate) fn from_bottom_up<'a>(nodes: impl Iterator<Item = (&'a str, u32)>) -> Result<Self> {
        let mut tree = Self::default();
        for (label, arity) in nodes {
            if tree.len() == TREE_NODES || tree.text.len() > RECORD_BYTES {
                return Err(Error::Limit(
                    "a tree passes the limit on nodes or labels".into(),
                ));
            }
            let label_start = tree.text.len() as u32;
            tree.text.push_str(label);
            tree.nodes.push(Node {
                label_start,
                label_end: tree.text.len() as u32,
                arity,
            });
        }
        Ok(tree)
    }

    /// Each node's label and number of children, children before parents.
    pub(crate) fn bottom_up(&self) -> impl Iterator<Item = (&str, usize)> {
        (0..self.len()).map(|node| (self.label(node), self.arity(node)))
    }

    /// The label and the number of children of each inner node that has a label.
    pub(crate) fn named_inner_nodes(&self) -> impl Iterator<Item = (&str, usize)> {
        // One branch for both tests, which in a phylogeny is hardly ever taken.
        let is_named = |node: &Node| node.arity.min(node.label_end - node.label_start) > 0;
        let named = (0..self.len()).filter(move |&node| is_named(&self.nodes[node]));
        named.map(|node| (self.label(node), self.arity(node)))
    }

    #[inline]
    pub(crate) fn arity(&self, node: usize) -> usize {
        self.nodes[node].arity as usize
    }

    /// A short label as one number.
    #[inline(always)]
    pub(crate) fn packed_label(&self, node: usize) -> Option<u64> {
        let Node {
            label_start,
            label_end,
            ..
        } = self.nodes[node];
        let onward = &self.text.as_bytes()[label_start as usize..];
        labels::packed(onward, (label_end - label_start) as usize)
    }

    #[inline]
    pub(crate) fn label(&self, node: usize) -> &str {
        let node = self.nodes[node];
        &self.text[node.label_start as usize..node.label_end as usize]
    }

    /// For each node, where its subtree starts in [`Tree::bottom_up`].
    pub(crate) fn subtree_starts(&self) -> Vec<u32> {
        let mut starts: Vec<u32> = Vec::with_capacity(self.len());
        for (index, node) in self.nodes.iter().enumerate() {
            let start = (0..node.arity).fold(index as u32, |start, _| starts[start as usize - 1]);
            starts.push(start);
        }
        starts
    }

    /// For each node in [`Tree::bottom_up`], the number of nodes in its subtree.
    pub(crate) fn subtree_sizes(&self) -> Vec<u32> {
        let starts = self.subtree_starts().into_iter();
        starts.zip(1..).map(|(start, end)| end - start).collect()
    }

    /// The places of the children of `node`, from the last back. `starts` are the subtrees'.
    pub(crate) fn children_backward(
        &self,
        node: usize,
        starts: &[u32],
    ) -> impl Iterator<Item = usize> {
        let before = |&child: &usize| (starts[child] as usize).checked_sub(1);
        std::iter::successors(node.checked_sub(1), before).take(self.arity(node))
    }

    /// For each node, its parent's place in [`Tree::bottom_up`]. The root has `u32::MAX`.
    pub(crate) fn parents(&self) -> Vec<u32> {
        let (mut parents, mut orphans) = (vec![u32::MAX; self.len()], Vec::new());
        for (index, node) in self.nodes.iter().enumerate() {
            orphans
                .drain(orphans.len() - node.arity as usize..)
                .for_each(|child: usize| parents[child] = index as u32);
            orphans.push(index);
        }
        parents
    }

    pub(crate) fn walk(&self) -> impl Iterator<Item = Visit<'_>> {
        let starts = self.subtree_starts();
        let enter = |node: usize, is_first, is_last| Visit {
            node,
            label: self.label(node),
            entering: true,
            is_leaf: self.nodes[node].arity == 0,
            is_first,
            is_last,
        };
        let root = self.len().checked_sub(1);
        let mut pending = Vec::from_iter(root.map(|root| enter(root, true, true)));
        std::iter::from_fn(move || {
            let visit = pending.pop()?;
            if visit.entering {
                pending.push(Visit {
                    entering: false,
                    ..visit
                });
                let arity = self.nodes[visit.node].arity;
                let mut end = visit.node;
                for from_right in 1..=arity {
                    pending.push(enter(end - 1, from_right == arity, from_right == 1));
                    end = starts[end - 1] as usize;
                }
            }
            Some(visit)
        })
    }
}

impl PartialEq for Tree {
    fn eq(&self, other: &Self) -> bool {
        self.bottom_up().eq(other.bottom_up())
    }
}

impl Eq for Tree {}

impl Hash for Tree {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.bottom_up().for_each(|node| node.hash(state));
    }
}

impl fmt::Debug for Tree {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}
