//! The transitions of a subtree automaton: one state for each distinct subtree.
//!
//! ```text
//! state(f(t1, …, tn)) = δ(f, state(t1), …, state(tn))
//! ```
//!
//! A state's *key* is its label with its children's states. States are numbered as they are made, so
//! children come before parents, and the *youngest* child is the one with the highest number.
//!
//! Finding δ of a key is the work of reading. Most subtrees of real data are new, and a new one
//! mostly has a child that was made just before and has no parent yet. So each state remembers its
//! *first parent*: the first state that has it as the youngest child. If there is none the key is
//! new, and no hash is taken. Only later parents go to the hash table.
//!
//! ```text
//! after f(a,b)   state  label  children  first parent
//!                  0      a       -           -
//!                  1      b       -           2
//!                  2      f      0 1          -
//! ```
//!
//! `f(a,b)` is now found through `b`. `g(a,b)` would find another key there, and go to the table.

mod backlog;
mod table;

use std::hash::{BuildHasher, Hasher};
use std::ops::Range;

use hashbrown::DefaultHashBuilder;

pub(crate) use self::backlog::Backlog;
use self::table::Table;
use crate::tree::{BottomUp, Labels, NumberedNode, write_abridged};
use crate::{Error, Result, Tree, TreeBuilder};

/// No state, no label, or the root of the empty tree.
pub(crate) const NONE: u32 = u32::MAX;

/// States in the paper's ordered list: children come before parents.
#[derive(Clone, Default)]
pub(crate) struct Arena {
    pub labels: Labels,
    /// Whether children are kept sorted, so that their order does not count.
    pub unordered: bool,
    states: Vec<State>,
    children: Vec<u32>,
    leaf_by_label: Vec<Leaf>,
    table: Table,
    hasher: DefaultHashBuilder,
}

#[derive(Clone, Copy)]
struct State {
    label: u32,
    children_start: u32,
    first_parent: u32,
}

/// A leaf, with the last node that was seen right above it alone: in a parse, the word's tag. The
/// two states lie far apart in a large arena, and here one read finds both.
#[derive(Clone, Copy)]
struct Leaf {
    state: u32,
    tag_label: u32,
    tag: u32,
}

const NO_LEAF: Leaf = Leaf {
    state: NONE,
    tag_label: NONE,
    tag: NONE,
};

/// Where a state that is not there would be found.
enum Vacancy {
    Leaf,
    FirstParentOf(u32),
    Hashed(u32),
}

impl Arena {
    pub(crate) fn new(unordered: bool) -> Self {
        Self {
            unordered,
            ..Self::default()
        }
    }

    pub(crate) fn len(&self) -> usize {
        self.states.len()
    }

    #[inline]
    pub(crate) fn label(&self, state: u32) -> u32 {
        self.states[state as usize].label
    }

    pub(crate) fn name(&self, state: u32) -> &str {
        self.labels.name(self.label(state))
    }

    #[inline]
    pub(crate) fn children(&self, state: u32) -> &[u32] {
        &self.children[self.span(state)]
    }

    #[inline(always)]
    fn span(&self, state: u32) -> Range<usize> {
        let start = self.states[state as usize].children_start as usize;
        let next = self.states.get(state as usize + 1);
        start..next.map_or(self.children.len(), |next| next.children_start as usize)
    }

    #[inline]
    pub(crate) fn is_leaf(&self, state: u32) -> bool {
        self.span(state).is_empty()
    }

    /// The children of `state` and whatever follows them in memory, and how many are its own.
    #[inline]
    pub(super) fn children_onward(&self, state: u32) -> (&[u32], usize) {
        let span = self.span(state);
        (&self.children[span.start..], span.end - span.start)
    }

    /// Refuses to grow by `nodes` states or edges if ids could run out.
    pub(crate) fn make_room(&self, nodes: usize) -> Result<()> {
        if self.len().max(self.children.len()) + nodes < (NONE / 2) as usize {
            return Ok(());
        }
        let limit = "the distinct subtrees or their edges pass the limit of 2^31";
        Err(Error::Limit(limit.into()))
    }

    pub(crate) fn edges(&self) -> usize {
        self.children.len()
    }

    /// δ, or [`NONE`]. The label and the children may be [`NONE`].
    #[inline(always)]
    pub(crate) fn find(&self, label: u32, children: &mut [u32]) -> u32 {
        self.search(label, children).unwrap_or(NONE)
    }

    /// δ, making the state if it is new.
    #[inline(always)]
    pub(crate) fn intern(&mut self, label: u32, children: &mut [u32]) -> u32 {
        let vacancy = match self.search(label, children) {
            Ok(found) => return found,
            Err(vacancy) => vacancy,
        };
        let state = self.states.len() as u32;
        let children_start = self.children.len() as u32;
        self.children.extend_from_slice(children);
        self.states.push(State {
            label,
            children_start,
            first_parent: NONE,
        });
        match vacancy {
            Vacancy::Leaf => {
                let labels = self.leaf_by_label.len().max(label as usize + 1);
                self.leaf_by_label.resize(labels, NO_LEAF);
                self.leaf_by_label[label as usize].state = state;
            }
            Vacancy::FirstParentOf(child) => self.states[child as usize].first_parent = state,
            Vacancy::Hashed(hash) => self.table.insert(hash, state),
        }
        state
    }

    /// As [`Arena::intern`], with the loops unrolled for the usual numbers of children.
    #[inline(always)]
    fn intern_unrolled(&mut self, label: u32, children: &mut [u32]) -> u32 {
        match children.len() {
            0 => self.intern(label, &mut []),
            1 => self.intern(label, &mut children[..1]),
            2 => self.intern(label, &mut children[..2]),
            3 => self.intern(label, &mut children[..3]),
            4 => self.intern(label, &mut children[..4]),
            _ => self.intern(label, children),
        }
    }

    #[inline(always)]
    fn search(&self, label: u32, children: &mut [u32]) -> Result<u32, Vacancy> {
        if self.unordered && children.len() > 1 {
            children.sort_unstable();
        }
        let Some(youngest) = children.iter().copied().reduce(u32::max) else {
            let leaf = self
                .leaf_by_label
                .get(label as usize)
                .map(|leaf| leaf.state);
            return leaf.filter(|&leaf| leaf != NONE).ok_or(Vacancy::Leaf);
        };
        let first = self
            .states
            .get(youngest as usize)
            .map_or(NONE, |child| child.first_parent);
        if first == NONE {
            return Err(Vacancy::FirstParentOf(youngest));
        }
        if self.has_key(first, label, children) {
            return Ok(first);
        }
        let hash = self.hash(label, children);
        self.table
            .find(hash, |state| self.has_key(state, label, children))
            .ok_or(Vacancy::Hashed(hash))
    }

    #[inline(always)]
    fn has_key(&self, state: u32, label: u32, children: &[u32]) -> bool {
        if self.label(state) != label {
            return false;
        }
        let (onward, arity) = self.children_onward(state);
        // Keys are short, so a loop beats a call to memcmp.
        arity == children.len()
            && onward[..children.len()]
                .iter()
                .zip(children)
                .all(|(a, b)| a == b)
    }

    #[inline(always)]
    fn hash(&self, label: u32, children: &[u32]) -> u32 {
        let mut hasher = self.hasher.build_hasher();
        hasher.write_u32(label);
        // The hasher does not tell a last zero from none.
        children.iter().for_each(|&child| hasher.write_u32(!child));
        // Unit tests make every hash collide, to show that keys decide.
        if cfg!(test) {
            0
        } else {
            // Hashes of similar keys would crowd a part of the table. The top of the product with
            // an odd number depends on every bit.
            (hasher.finish().wrapping_mul(0x9e37_79b9_7f4a_7c15) >> 32) as u32
        }
    }

    /// Adds `tree` in one bottom-up pass, and gives `reached` the state of each node.
    pub(crate) fn add(
        &mut self,
        mut tree: impl BottomUp,
        mut reached: impl FnMut(u32),
    ) -> Result<u32> {
        self.make_room(tree.nodes())?;
        let (mut states, mut leaf_before) = (Vec::with_capacity(64), None);
        for node in 0..tree.nodes() {
            let NumberedNode { label, arity } = tree.node(node, &mut self.labels);
            let first_child = states.len() - arity as usize;
            let state = match (arity, leaf_before) {
                (1, Some(word)) => self.intern_tag(label, word),
                _ => self.intern_unrolled(label, &mut states[first_child..]),
            };
            leaf_before = (arity == 0).then_some(label);
            reached(state);
            states.truncate(first_child);
            states.push(state);
        }
        Ok(states.pop().unwrap_or(NONE))
    }

    /// The state with `label` above the leaf with the label `word`.
    #[inline(always)]
    fn intern_tag(&mut self, label: u32, word: u32) -> u32 {
        let Leaf {
            state,
            tag_label,
            tag,
        } = self.leaf_by_label[word as usize];
        if tag_label == label {
            return tag;
        }
        let tag = self.intern(label, &mut [state]);
        self.leaf_by_label[word as usize] = Leaf {
            state,
            tag_label: label,
            tag,
        };
        tag
    }

    /// As [`Arena::add`], but a subtree that is not there has the state [`NONE`].
    pub(crate) fn locate(&self, tree: &Tree, mut reached: impl FnMut(u32)) -> u32 {
        run(tree, |node, children| {
            let state = self.find(self.labels.find(tree.label(node)).unwrap_or(NONE), children);
            reached(state);
            state
        })
    }

    /// Copies the subtrees at `roots` from `other`, and replaces each root by its state here.
    pub(crate) fn import(&mut self, other: &Self, roots: &mut [u32]) -> Result<()> {
        self.make_room(other.len().max(other.edges()))?;
        // Zero means "not yet", so that pages which are never touched cost nothing.
        let mut successor_of_image = vec![0; other.len()];
        let (mut pending, mut key) = (Vec::new(), Vec::new());
        for root in roots.iter_mut().filter(|root| **root != NONE) {
            pending.push((*root, false));
            while let Some((state, is_ready)) = pending.pop() {
                let children = other.children(state).iter();
                if is_ready {
                    key.clear();
                    key.extend(children.map(|&child| successor_of_image[child as usize] - 1));
                    let label = self.labels.intern(other.name(state));
                    successor_of_image[state as usize] = self.intern(label, &mut key) + 1;
                } else if successor_of_image[state as usize] == 0 {
                    pending.push((state, true));
                    pending.extend(children.rev().map(|&child| (child, false)));
                }
            }
            *root = successor_of_image[*root as usize] - 1;
        }
        Ok(())
    }

    /// The number of nodes of each state's subtree, saturating.
    pub(crate) fn sizes(&self) -> Vec<u32> {
        let mut sizes: Vec<u32> = Vec::with_capacity(self.len());
        for state in 0..self.len() as u32 {
            let below = self
                .children(state)
                .iter()
                .map(|&child| sizes[child as usize]);
            sizes.push(below.fold(1, u32::saturating_add));
        }
        sizes
    }

    /// Adds to each state's weight those of its parents, once for each edge. Weights of whole
    /// trees so become weights of subtrees.
    pub(crate) fn spread_down<W: Copy>(&self, weights: &mut [W], plus: impl Fn(W, W) -> W) {
        for state in (0..self.len()).rev() {
            for &child in self.children(state as u32) {
                weights[child as usize] = plus(weights[child as usize], weights[state]);
            }
        }
    }

    /// The subtree that `root` stands for.
    pub(crate) fn tree(&self, root: u32) -> Result<Tree> {
        let mut builder = TreeBuilder::new();
        let mut pending = Vec::from_iter((root != NONE).then_some(root));
        while let (Some(state), None) = (pending.pop(), builder.fault()) {
            if state == NONE {
                builder.close();
            } else {
                builder.open(self.name(state));
                pending.push(NONE);
                pending.extend(self.children(state).iter().rev());
            }
        }
        builder.finish()
    }

    /// The subtree at `root` as a term of about `budget` characters at most.
    pub(crate) fn abridged(&self, root: u32, budget: usize) -> String {
        if root == NONE {
            return Tree::default().to_string();
        }
        write_abridged(root, budget, |state| {
            (self.name(state), self.children(state))
        })
    }
}

/// Runs the transition function `delta` up `tree`, and returns the state of the root.
#[inline(always)]
fn run(tree: &Tree, mut delta: impl FnMut(usize, &mut [u32]) -> u32) -> u32 {
    let mut stack = Vec::with_capacity(64);
    for node in 0..tree.len() {
        let first_child = stack.len() - tree.arity(node);
        let state = delta(node, &mut stack[first_child..]);
        stack.truncate(first_child);
        stack.push(state);
    }
    stack.pop().unwrap_or(NONE)
}

#[cfg(test)]
mod tests {
    use super::Arena;

    #[test]
    fn keys_with_equal_hashes_stay_apart() {
        let mut arena = Arena::new(false);
        let leaf = arena.intern(0, &mut []);
        let keys = || (1..20).flat_map(|label| (1..4).map(move |arity| (label, vec![leaf; arity])));
        for _ in 0..2 {
            for (state, (label, mut children)) in (1..).zip(keys()) {
                assert_eq!(arena.intern(label, &mut children), state);
            }
        }
        assert_eq!(arena.table.len(), keys().count() - 1);
    }
}
