//! Trees side by side, as one list of nodes in postorder. Every method of this folder reads that.
//!
//! The subtree of a node is the `size` nodes that end with it. So the children of a node, and any
//! run of siblings, are again a forest: a slice of the list.

use std::ops::Range;

use crate::base::limits::TREE_NODES;
use crate::corpus::{Arena, NONE};
use crate::{Result, Tree};

#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Node {
    pub label: u32,
    /// The number of nodes of its subtree.
    pub size: u32,
    /// Two nodes have one state exactly if their subtrees are equal.
    pub state: u32,
}

/// Pairs of a node of one forest and a node of another, by their places in postorder.
pub(crate) type Mapping = Vec<(u32, u32)>;

/// Where the subtree of `node` starts.
#[inline]
pub(super) fn start(forest: &[Node], node: usize) -> usize {
    node + 1 - forest[node].size as usize
}

/// The roots of `forest`, from the last back.
pub(super) fn roots_backward(forest: &[Node]) -> impl Iterator<Item = usize> {
    let before = |&root: &usize| start(forest, root).checked_sub(1);
    std::iter::successors(forest.len().checked_sub(1), before)
}

/// The nodes of `tree`, with the labels and states that they get in `arena`.
pub(super) fn of_tree(tree: &Tree, arena: &mut Arena) -> Result<Vec<Node>> {
    let mut states = Vec::with_capacity(tree.len());
    arena.add(tree, |state| states.push(state))?;
    let node = |(size, state)| Node {
        label: arena.label(state),
        size,
        state,
    };
    let sizes = tree.subtree_sizes().into_iter();
    Ok(sizes.zip(states).map(node).collect())
}

/// Sets `forest` to the tree at `root`. It returns false for a tree past the limit on nodes, which
/// a stored automaton can stand for.
pub(super) fn load(arena: &Arena, root: u32, forest: &mut Vec<Node>) -> bool {
    forest.clear();
    let mut pending = Vec::with_capacity(64);
    pending.extend((root != NONE).then_some(root));
    // This gives the postorder backward, with each node's number of children in place of its size.
    while let Some(state) = pending.pop() {
        let children = arena.children(state);
        forest.push(Node {
            label: arena.label(state),
            size: children.len() as u32,
            state,
        });
        children.iter().for_each(|&child| pending.push(child));
        if forest.len() > TREE_NODES {
            return false;
        }
    }
    forest.reverse();
    for node in 0..forest.len() {
        let first = (0..forest[node].size).fold(node, |end, _| end - forest[end - 1].size as usize);
        forest[node].size = (node + 1 - first) as u32;
    }
    true
}

/// Gives a tree of the arena `from` the labels and states of the arena `to`. Those that are not
/// there come after all that are.
pub(super) fn translate(forest: &mut [Node], from: &Arena, to: &Arena) {
    if std::ptr::eq(from, to) {
        return;
    }
    let mut children = Vec::new();
    for node in 0..forest.len() {
        let (below, Node { label, state, .. }) = (&forest[start(forest, node)..node], forest[node]);
        children.clear();
        children.extend(roots_backward(below).map(|child| below[child].state));
        children.reverse();
        let known_label = to.labels.find(from.labels.name(label));
        let known_state = known_label.map_or(NONE, |label| to.find(label, &mut children));
        forest[node].label = known_label.unwrap_or(to.labels.len() as u32 + label);
        forest[node].state = if known_state == NONE {
            to.len() as u32 + state
        } else {
            known_state
        };
    }
}

/// For each node, its number in preorder.
pub(super) fn preorder(forest: &[Node]) -> Vec<u32> {
    // For each leaf, how many nodes start with it, and then the next number for one of those.
    let mut starting = vec![0; forest.len()];
    (0..forest.len()).for_each(|node| starting[start(forest, node)] += 1);
    let mut so_far = 0;
    for count in &mut starting {
        so_far += *count;
        *count = so_far;
    }
    // Of the nodes that start with one leaf, the lowest comes first here and last in preorder.
    let number = |node| {
        let next = &mut starting[start(forest, node)];
        *next -= 1;
        *next
    };
    (0..forest.len()).map(number).collect()
}

/// The mirror image of `forest`. Its postorder is the preorder of `forest`, backward.
pub(super) fn mirrored(forest: &[Node]) -> Vec<Node> {
    let mut image = vec![Node::default(); forest.len()];
    for (&node, number) in forest.iter().zip(preorder(forest)) {
        image[forest.len() - 1 - number as usize] = node;
    }
    image
}

/// How many subforests Zhang and Shasha's method visits in `forest` and in its mirror image, if no
/// subtree repeats. Those are the sizes of all children but the first, or of all but the last.
pub(super) fn subforests(forest: &[Node]) -> [f64; 2] {
    // For each leaf, the size of the highest subtree that starts with it.
    let mut from_leaf = vec![0; forest.len()];
    let mut before_sibling = 0;
    for (place, node) in forest.iter().enumerate() {
        from_leaf[start(forest, place)] = node.size;
        // A node that is not a last child is followed by a leaf.
        let is_last = forest.get(place + 1).is_none_or(|next| next.size > 1);
        before_sibling += if is_last { 0 } else { u64::from(node.size) };
    }
    let after_sibling: u64 = from_leaf.iter().skip(1).map(|&size| u64::from(size)).sum();
    [after_sibling, before_sibling].map(|count| (count + forest.len() as u64) as f64)
}

/// What is left of two forests without the equal trees at their ends, and without equal roots above
/// all the rest. Some best mapping keeps those. Both ranges have one start.
pub(super) fn differing(x: &[Node], y: &[Node]) -> [Range<usize>; 2] {
    let (mut first, mut x_end, mut y_end) = (0, x.len(), y.len());
    loop {
        while x_end.min(y_end) > first && x[x_end - 1].state == y[y_end - 1].state {
            let size = x[x_end - 1].size as usize;
            (x_end, y_end) = (x_end - size, y_end - size);
        }
        first += equal_first_trees(&x[first..x_end], &y[first..y_end]);
        let is_one_tree =
            |forest: &[Node], end: usize| end > first && start(forest, end - 1) == first;
        if !is_one_tree(x, x_end)
            || !is_one_tree(y, y_end)
            || x[x_end - 1].label != y[y_end - 1].label
        {
            return [first..x_end, first..y_end];
        }
        (x_end, y_end) = (x_end - 1, y_end - 1);
    }
}

/// The number of nodes in the equal trees with which both forests begin.
fn equal_first_trees(x: &[Node], y: &[Node]) -> usize {
    let (mut x_roots, mut y_roots) = (roots_backward(x).peekable(), roots_backward(y).peekable());
    let mut equal = 0;
    // Going backward, any tree that has no equal at its place spoils those after it.
    while let (Some(&in_x), Some(&in_y)) = (x_roots.peek(), y_roots.peek()) {
        equal = match in_x == in_y && x[in_x].state == y[in_y].state {
            true => equal.max(in_x + 1),
            false => 0,
        };
        x_roots.next_if(|_| in_x >= in_y);
        y_roots.next_if(|_| in_y >= in_x);
    }
    equal
}

/// The mapping of two whole forests, from that of the parts that [`differing`] left of them.
pub(super) fn widened(mapping: Mapping, [x, y]: &[Range<usize>; 2], x_nodes: usize) -> Mapping {
    let first = x.start as u32;
    let before = (0..first).map(|node| (node, node));
    let within = mapping.into_iter().map(|(a, b)| (first + a, first + b));
    let after = (x.end as u32..x_nodes as u32).zip(y.end as u32..);
    before.chain(within).chain(after).collect()
}
