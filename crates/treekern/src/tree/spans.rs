//! Building a tree whose labels are spans of one text, with no branch on what comes next.

use super::{Node, Tree};

/// The steps that one call of [`Spans::room`] allows.
const STEPS: usize = 64;
const BLANK: Node = Node { label_start: 0, label_end: 0, arity: 0 };

/// A tree under way, in the memory of a [`TreeBuilder`](super::TreeBuilder).
pub(crate) struct Spans<'a> {
    tree: &'a mut Tree,
    /// From 1 on, the open nodes. The entry at 0 stands above the root.
    open: &'a mut Vec<Node>,
    closed: usize,
    depth: usize,
}

/// The part of a [`Spans`] that some steps can touch.
pub(crate) struct Room<'a> {
    nodes: &'a mut [Node],
    open: &'a mut [Node],
    closed: usize,
    depth: usize,
}

impl<'a> Spans<'a> {
    pub(super) fn new(tree: &'a mut Tree, open: &'a mut Vec<Node>) -> Self {
        Self { tree, open, closed: 0, depth: 0 }
    }

    /// Lets `work` take up to 64 steps.
    #[inline(always)]
    pub(crate) fn room<T>(&mut self, work: impl FnOnce(&mut Room<'_>) -> T) -> T {
        let (closed, depth) = (self.closed, self.depth);
        for (nodes, used) in [(&mut self.tree.nodes, closed), (&mut *self.open, depth + 1)] {
            if nodes.len() <= used + STEPS {
                nodes.resize(used + used / 4 + STEPS + STEPS / 2, BLANK);
            }
        }
        let mut room = Room { nodes: &mut self.tree.nodes, open: self.open, closed, depth };
        let outcome = work(&mut room);
        (self.closed, self.depth) = (room.closed, room.depth);
        outcome
    }

    /// Ends the tree, whose spans are those of `text`.
    pub(super) fn finish(self, text: &str) {
        self.tree.text.push_str(text);
        self.tree.nodes.truncate(self.closed);
        self.open.clear();
    }
}

impl Room<'_> {
    /// Opens a node with the label `start..end` if `opens`, then closes a node if `closes`. Says
    /// whether none is left open.
    #[inline(always)]
    pub(crate) fn step(&mut self, (start, end): (usize, usize), opens: bool, closes: bool) -> bool {
        // Both writes are always made, and are overwritten later if they were not wanted.
        self.open[self.depth + 1] =
            Node { label_start: start as u32, label_end: end as u32, arity: 0 };
        self.open[self.depth].arity += u32::from(opens);
        self.depth += usize::from(opens);
        let Node { label_start, label_end, arity } = self.open[self.depth];
        self.nodes[self.closed] = Node { label_start, label_end, arity };
        self.closed += usize::from(closes);
        self.depth -= usize::from(closes);
        self.depth == 0
    }
}
