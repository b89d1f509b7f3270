//! Adding many trees to an arena that is larger than the processor's cache.
//!
//! Looking up one key reads up to four distant places, each of which tells where the next one is.
//! [`Arena::add`] waits for every such read. The keys of different trees do not depend on each other,
//! so here trees wait in a *backlog*, and the reads for many keys are under way at once.
//!
//! 1. Leaves and the tags above them are found as their tree comes. Any other node is *open*.
//! 2. An open node is *ready* once all its children are found. All ready nodes are looked up together,
//!    one read at a time, and those that are found may make their parents ready. This changes nothing
//!    in the arena.
//! 3. The nodes that are still open are interned one by one, in the order of the input. So states get
//!    the numbers that [`Arena::add`] would give them, and what step 2 missed is found after all.
//!
//! ```text
//! the arena has f(a,b)     node               step 1   step 2      step 3
//! g(f(a,b),h(a,b)) comes   a, b               found
//!                          f(a,b)             ready    found
//!                          h(a,b)             ready    not there   made
//!                          g(f(a,b),h(a,b))   open                 made
//! ```

use std::hint::black_box;
use std::ops::Range;

use super::{Arena, NO_LEAF, NONE};
use crate::Result;
use crate::tree::{BottomUp, NumberedNode};

/// A smaller arena mostly stays in the cache, where the extra steps cost more than they save.
const LEAST_STATES: usize = 1 << 20;
/// What so many nodes read still fits in the cache when step 3 needs it again.
const MOST_NODES: usize = 1 << 12;
/// A tree past this size is added on its own, which needs no memory for each node.
const LARGEST_TREE: usize = 1 << 16;

/// Added to the number of an open node where it stands for its state. No state is this large.
const OPEN: u32 = 1 << 31;

/// Trees that wait to be added to one arena, which must not change in the meantime.
#[derive(Default)]
pub(crate) struct Backlog {
    /// The states of the nodes that were found in step 1.
    found: Vec<u32>,
    /// In the order of the input.
    open: Vec<OpenNode>,
    /// The children of the open nodes. Like `roots` and `stack`, it has states and open nodes.
    children: Vec<u32>,
    roots: Vec<u32>,
    stack: Vec<u32>,
    ready: Vec<u32>,
    lookups: Vec<Lookup>,
}

struct OpenNode {
    label: u32,
    children: Range<u32>,
    /// How many of its children have not been found.
    open_children: u32,
    /// Among the open nodes, or [`NONE`].
    parent: u32,
    /// [`NONE`] until it is known.
    state: u32,
}

/// A ready node on its way to the one state that is likely to have its key.
struct Lookup {
    node: u32,
    youngest_child: u32,
    hash: u32,
    candidate: u32,
}

impl Backlog {
    /// Whether a tree of so many `nodes` gets into `arena` sooner by way of a backlog.
    pub(crate) fn suits(arena: &Arena, nodes: usize) -> bool {
        arena.len() >= LEAST_STATES && nodes <= LARGEST_TREE
    }

    pub(crate) fn trees(&self) -> usize {
        self.roots.len()
    }

    pub(crate) fn nodes(&self) -> usize {
        self.found.len() + self.open.len()
    }

    pub(crate) fn is_full(&self) -> bool {
        self.nodes().max(self.trees()) >= MOST_NODES
    }

    /// Step 1. It gives `arena` the labels of `tree`, but no states.
    pub(crate) fn push(&mut self, mut tree: impl BottomUp, arena: &mut Arena) -> Result<()> {
        arena.make_room(self.nodes() + tree.nodes())?;
        let mut leaf_before = None;
        for node in 0..tree.nodes() {
            let NumberedNode { label, arity } = tree.node(node, &mut arena.labels);
            let first_child = self.stack.len() - arity as usize;
            let mut state = match (arity, leaf_before) {
                (0, _) => arena.leaf(label),
                (1, Some(word)) => arena.find_tag(label, word),
                _ => NONE,
            };
            leaf_before = (arity == 0).then_some(label);
            match state {
                NONE => state = OPEN + self.open_node(label, first_child),
                _ => self.found.push(state),
            }
            self.stack.truncate(first_child);
            self.stack.push(state);
        }
        self.roots.push(self.stack.pop().unwrap_or(NONE));
        Ok(())
    }

    /// Makes an open node over the stack from `first_child` on, and returns its number.
    #[inline(always)]
    fn open_node(&mut self, label: u32, first_child: usize) -> u32 {
        let (node, start) = (self.open.len() as u32, self.children.len() as u32);
        let mut open_children = 0;
        for &child in &self.stack[first_child..] {
            self.children.push(child);
            if child >= OPEN {
                self.open[(child - OPEN) as usize].parent = node;
                open_children += 1;
            }
        }
        let children = start..self.children.len() as u32;
        if open_children == 0 && !children.is_empty() {
            self.ready.push(node);
        }
        self.open.push(OpenNode {
            label,
            children,
            open_children,
            parent: NONE,
            state: NONE,
        });
        node
    }

    /// Steps 2 and 3, which empty the backlog. `reached` gets the state of every node, with new states
    /// in their order, and the state of each tree is returned.
    pub(crate) fn add_to(&mut self, arena: &mut Arena, mut reached: impl FnMut(u32)) -> Vec<u32> {
        while !self.ready.is_empty() {
            self.look_up_ready(arena);
        }
        for node in 0..self.open.len() {
            if self.open[node].state == NONE {
                let (label, children) = self.key(node as u32);
                self.open[node].state = arena.intern_unrolled(label, children);
            }
        }
        self.found.drain(..).for_each(&mut reached);
        self.open.iter().for_each(|node| reached(node.state));
        let roots = Vec::from_iter(self.roots.drain(..).map(|root| state_of(root, &self.open)));
        self.open.clear();
        self.children.clear();
        roots
    }

    /// The label and the children's states of an open node whose children are all known.
    #[inline(always)]
    fn key(&mut self, node: u32) -> (u32, &mut [u32]) {
        let node = &self.open[node as usize];
        let children = &mut self.children[node.span()];
        for child in &mut *children {
            *child = state_of(*child, &self.open);
        }
        (node.label, children)
    }

    fn look_up_ready(&mut self, arena: &Arena) {
        self.lookups.clear();
        while let Some(node) = self.ready.pop() {
            let (label, children) = self.key(node);
            if arena.unordered {
                children.sort_unstable();
            }
            let lookup = Lookup {
                node,
                youngest_child: children.iter().copied().fold(0, u32::max),
                hash: arena.hash(label, children),
                candidate: NONE,
            };
            self.lookups.push(lookup);
        }
        choose_candidates(&mut self.lookups, arena);
        for lookup in &self.lookups {
            let node = &mut self.open[lookup.node as usize];
            if !arena.has_key(lookup.candidate, node.label, &self.children[node.span()]) {
                continue;
            }
            node.state = lookup.candidate;
            let parent_number = node.parent;
            if let Some(parent) = self.open.get_mut(parent_number as usize) {
                parent.open_children -= 1;
                if parent.open_children == 0 {
                    self.ready.push(parent_number);
                }
            }
        }
    }
}

impl OpenNode {
    fn span(&self) -> Range<usize> {
        self.children.start as usize..self.children.end as usize
    }
}

/// The state that `child` is or stands for. The root of the empty tree stays [`NONE`].
#[inline(always)]
fn state_of(child: u32, open: &[OpenNode]) -> u32 {
    let node = open.get(child.wrapping_sub(OPEN) as usize);
    node.map_or(child, |node| node.state)
}

/// Gives each lookup its candidate, whose key is then in the cache, or drops it if it has none.
fn choose_candidates(lookups: &mut Vec<Lookup>, arena: &Arena) {
    for lookup in lookups.iter_mut() {
        lookup.candidate = arena.states[lookup.youngest_child as usize].first_parent;
    }
    lookups.retain(|lookup| lookup.candidate != NONE);
    fetch(lookups, |lookup| arena.table.state_at_home(lookup.hash));
    for lookup in lookups.iter_mut() {
        let hashed = arena.table.find(lookup.hash, |_| true);
        lookup.candidate = hashed.unwrap_or(lookup.candidate);
    }
    let start = |lookup: &Lookup| arena.states[lookup.candidate as usize].children_start;
    fetch(lookups, start);
    fetch(lookups, |lookup| arena.children[start(lookup) as usize]);
}

/// Brings what `read` reads into the cache. No branch depends on it, so the processor does not wait
/// for one read before it starts the next.
#[inline(always)]
fn fetch(lookups: &[Lookup], read: impl Fn(&Lookup) -> u32) {
    black_box(lookups.iter().fold(0, |any, lookup| any | read(lookup)));
}

impl Arena {
    #[inline(always)]
    fn leaf(&self, label: u32) -> u32 {
        let leaf = self.leaf_by_label.get(label as usize);
        leaf.unwrap_or(&NO_LEAF).state
    }

    /// As [`Arena::intern_tag`], but a state that is not there is [`NONE`].
    #[inline(always)]
    fn find_tag(&mut self, label: u32, word: u32) -> u32 {
        let leaf = *self.leaf_by_label.get(word as usize).unwrap_or(&NO_LEAF);
        if leaf.tag_label == label {
            return leaf.tag;
        }
        let tag = self.find(label, &mut [leaf.state]);
        if tag != NONE {
            let leaf = &mut self.leaf_by_label[word as usize];
            (leaf.tag_label, leaf.tag) = (label, tag);
        }
        tag
    }
}

#[cfg(test)]
mod tests {
    use super::{Arena, Backlog};
    use crate::{RandomTrees, Tree};

    /// Few labels, so that subtrees repeat within a backlog and from one to the next.
    fn trees() -> Vec<Tree> {
        let of_seed = |seed: u64| {
            let recipe = RandomTrees {
                size: 1 + seed as usize % 12,
                arity: 1 + seed as usize % 6,
                alphabet: 2 + seed as usize / 20,
                seed,
                ..RandomTrees::default()
            };
            Vec::from_iter(recipe.generate().unwrap().take(3).chain([Tree::default()]))
        };
        (0..80).chain(30..100).flat_map(of_seed).collect()
    }

    #[test]
    fn a_backlog_gives_the_states_of_adding_tree_by_tree() {
        for (unordered, at_once) in [(false, 1), (false, 7), (true, 7), (false, 150), (true, 150)] {
            let (mut plain, mut arena) = (Arena::new(unordered), Arena::new(unordered));
            let mut backlog = Backlog::default();
            for some in trees().chunks(at_once) {
                let (mut expected, mut reached) = (Vec::new(), Vec::new());
                let add = |tree| plain.add(tree, |state| expected.push(state)).unwrap();
                let roots = Vec::from_iter(some.iter().map(add));
                for tree in some {
                    backlog.push(tree, &mut arena).unwrap();
                }
                assert_eq!(
                    backlog.add_to(&mut arena, |state| reached.push(state)),
                    roots
                );
                expected.sort_unstable();
                reached.sort_unstable();
                assert_eq!(reached, expected);
            }
            for state in 0..plain.len() as u32 {
                assert_eq!(arena.name(state), plain.name(state));
                assert_eq!(arena.children(state), plain.children(state));
            }
        }
    }

    #[test]
    fn a_known_tree_is_found_before_anything_is_interned() {
        let (mut arena, mut backlog) = (Arena::new(false), Backlog::default());
        let tree: Tree = "g(f(a,b),h(c,d(e)))".parse().unwrap();
        let root = arena.add(&tree, |_| ()).unwrap();
        backlog.push(&tree, &mut arena).unwrap();
        while !backlog.ready.is_empty() {
            backlog.look_up_ready(&arena);
        }
        assert_eq!(backlog.open.last().unwrap().state, root);
    }
}
