//! The edits of a diff as people read them: in the order of the trees, with whole subtrees as one.

use crate::base::printable::{clipped, counted, printable};
use crate::corpus::Arena;
use crate::tree::term_label;
use crate::{Diff, Edit, EditedNode, Tree};

const TERM_CHARACTERS: usize = 100;

pub(super) struct Change {
    pub verb: &'static str,
    pub place: String,
    pub what: String,
    /// Which tree its node is in, and the node's number there.
    pub node: (usize, usize),
    /// The node of the first tree at which it is made.
    order: usize,
}

/// A tree's nodes in preorder: each one's size, and its state in the arena.
struct Subtrees {
    arena: Arena,
    nodes: Vec<(usize, u32)>,
}

impl Subtrees {
    fn of(tree: &Tree) -> Self {
        let (mut arena, mut states, sizes) = (Arena::new(false), Vec::new(), tree.subtree_sizes());
        arena
            .add(tree, |state| states.push(state))
            .expect("a diff has had the tree in an arena");
        let entered = tree
            .walk()
            .filter(|visit| visit.entering)
            .map(|visit| visit.node);
        let nodes = entered
            .map(|node| (sizes[node] as usize, states[node]))
            .collect();
        Self { arena, nodes }
    }
}

impl Diff {
    pub(super) fn changes(&self) -> Vec<Change> {
        let subtrees = self.trees.each_ref().map(Subtrees::of);
        // The end of the last subtree of each tree that is a change as a whole.
        let (mut covered, mut changes) = ([0, 0], Vec::new());
        for edit in &self.edits {
            let (verb, side, node) = match edit {
                Edit::Rename(node, _) => ("rename", 0, node),
                Edit::Delete(node) => ("delete", 0, node),
                Edit::Insert(node, _) => ("insert", 1, node),
            };
            if node.index < covered[side] {
                continue;
            }
            let (size, state) = subtrees[side].nodes[node.index];
            let in_side = |pair: &(usize, usize)| [pair.0, pair.1][side];
            let next_mapped = self.mapping.get(
                self.mapping
                    .partition_point(|pair| in_side(pair) < node.index),
            );
            let is_whole = next_mapped.is_none_or(|pair| in_side(pair) >= node.index + size);
            let what = match edit {
                Edit::Rename(from, to) => format!("{} → {}", label_of(from), label_of(to)),
                _ if size == 1 => label_of(node),
                _ if is_whole => {
                    covered[side] = node.index + size;
                    format!(
                        "{}, {size} nodes",
                        subtrees[side].arena.abridged(state, TERM_CHARACTERS)
                    )
                }
                Edit::Insert(_, insertion) => format!(
                    "{}, above {}",
                    label_of(node),
                    counted(insertion.children, "node")
                ),
                Edit::Delete(_) => format!("{}, but not all below it", label_of(node)),
            };
            let order = match side {
                0 => node.index,
                _ => next_mapped.map_or(usize::MAX, |pair| pair.0),
            };
            changes.push(Change {
                verb,
                place: place_of(node),
                what,
                node: (side, node.index),
                order,
            });
        }
        // What is inserted before a node comes before that node's own change.
        changes.sort_by_key(|change| (change.order, change.node.0 == 0));
        changes
    }
}

fn label_of(node: &EditedNode) -> String {
    term_label(&clipped(&node.label, TERM_CHARACTERS)).into_owned()
}

fn place_of(node: &EditedNode) -> String {
    match (&node.source, node.line) {
        (Some(source), Some(line)) => format!("{}:{line}", printable(source)),
        (None, Some(line)) => format!("line {line}"),
        _ if node.path.is_empty() => "the root".into(),
        _ => node.path.clone(),
    }
}
