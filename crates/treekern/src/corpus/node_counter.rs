//! Counting the nodes of a tree by their states, where its shape is not needed.
//!
//! ```text
//! n(root) = 1,    n(s) = Σ n(p) over the edges from a state p down to s
//! ```
//!
//! A small tree is *listed*: a queue gets the state of each node, level by level. A large one would
//! open the same subtree many times, so there the recurrence runs once over all earlier states.
//!
//! ```text
//! f(a,a)    listing nodes: queue = [f(a,a), a, a], and each counts 1
//!           listing states: queue = [f(a,a), a], inherited = [1, 2]
//! ```
//!
//! Either way the counts are then summed by *key*, which is whatever the caller makes of a state.

use super::{Arena, NONE};

/// Children are copied so many at a time, whatever their number, to save a branch.
const COPIED: usize = 8;

/// Passing over so many states that a tree lacks takes as long as listing a few nodes.
const STATES_PER_NODE: usize = 32;
/// A tree up to this size is always listed.
const FEW_NODES: usize = 256;

/// The working memory for counting many trees.
#[derive(Default)]
pub(crate) struct NodeCounter {
    queue: Vec<u32>,
    /// For each key from 1, and at 0 for [`NONE`]. All zeros between trees.
    counts: Vec<u32>,
    /// For each state. All zeros between trees.
    inherited: Vec<u32>,
}

impl NodeCounter {
    /// Appends each key of the tree at `root` once, with the number of nodes that have it. `key_of`
    /// gives a state's key, which is below `keys`, or [`NONE`] to leave it out.
    #[inline(always)]
    pub(crate) fn count(
        &mut self,
        arena: &Arena,
        root: u32,
        keys: usize,
        key_of: impl Fn(u32) -> u32,
        counted: &mut Vec<(u32, u32)>,
    ) {
        if self.counts.len() <= keys {
            // Fresh zeros: the system maps only the pages that get used.
            self.counts = vec![0; keys + 1];
        }
        self.counts[0] = 1;
        let listed = self.list_nodes(arena, root, FEW_NODES + root as usize / STATES_PER_NODE);
        let states = listed.unwrap_or_else(|| self.list_states(arena, root));
        let (queue, counts) = (&mut self.queue[..states], &mut self.counts[..]);
        let mut distinct = 0;
        for place in 0..states {
            let state = queue[place];
            let key = key_of(state);
            let count = &mut counts[key.wrapping_add(1) as usize];
            queue[distinct] = key;
            distinct += usize::from(*count == 0);
            *count += match listed {
                Some(_) => 1,
                None => std::mem::take(&mut self.inherited[state as usize]),
            };
        }
        let with_count = |&key: &u32| (key, std::mem::take(&mut counts[key as usize + 1]));
        counted.extend(queue[..distinct].iter().map(with_count));
    }

    /// Puts the state of each node in the queue, and returns their number unless it passes `most`.
    /// Going level by level, no read of the arena waits for the one before.
    fn list_nodes(&mut self, arena: &Arena, root: u32, most: usize) -> Option<usize> {
        if root == NONE {
            return Some(0);
        }
        if self.queue.len() < most + COPIED {
            self.queue = vec![0; 2 * most + COPIED];
        }
        let queue = &mut self.queue[..most + COPIED];
        queue[0] = root;
        let (mut next, mut end) = (0, 1);
        while next < end {
            let (onward, arity) = arena.children_onward(queue[next]);
            if end + arity > most {
                return None;
            }
            match onward.first_chunk::<COPIED>() {
                Some(some) if arity <= COPIED => queue[end..][..COPIED].copy_from_slice(some),
                _ => copy_exactly(&onward[..arity], &mut queue[end..]),
            }
            (next, end) = (next + 1, end + arity);
        }
        Some(end)
    }

    /// Puts each state of the tree in the queue once and its count in `inherited`, and returns their
    /// number. Going down all earlier states, a subtree that repeats is opened only once.
    fn list_states(&mut self, arena: &Arena, root: u32) -> usize {
        const RUN: usize = 16;
        if self.inherited.len() < arena.len() + RUN {
            self.inherited = vec![0; arena.len() + RUN];
        }
        let counts = &mut self.inherited[..];
        counts[root as usize] = 1;
        self.queue.clear();
        for first in (0..root as usize + 1).step_by(RUN).rev() {
            if counts[first..][..RUN]
                .iter()
                .fold(0, |any, count| any | count)
                == 0
            {
                continue;
            }
            for state in (first as u32..(first + RUN) as u32).rev() {
                let count = counts[state as usize];
                if count > 0 {
                    arena
                        .children(state)
                        .iter()
                        .for_each(|&child| counts[child as usize] += count);
                    self.queue.push(state);
                }
            }
        }
        self.queue.len()
    }
}

/// Apart, so that the compiler does not join it with the copy of fixed size.
#[inline(never)]
fn copy_exactly(from: &[u32], to: &mut [u32]) {
    to[..from.len()].copy_from_slice(from);
}

#[cfg(test)]
mod tests {
    use std::collections::BTreeMap;

    use super::{Arena, FEW_NODES, NONE, NodeCounter};
    use crate::RandomTrees;

    #[test]
    fn small_and_large_trees_by_turns_are_counted_as_node_by_node() {
        let (mut arena, mut census) = (Arena::new(false), NodeCounter::default());
        let key_of = |state: u32| if state % 7 == 3 { NONE } else { state / 2 };
        for (seed, size) in (0..).zip([3, FEW_NODES, 40, 8 * FEW_NODES].repeat(8)) {
            let recipe = RandomTrees {
                arity: 12,
                size,
                seed,
                ..RandomTrees::default()
            };
            let (tree, mut expected) =
                (recipe.generate().unwrap().next().unwrap(), BTreeMap::new());
            let root = arena.add(&tree, |state| {
                *expected.entry(key_of(state)).or_insert(0) += 1
            });
            expected.remove(&NONE);
            let mut counted = Vec::new();
            census.count(&arena, root.unwrap(), arena.len(), key_of, &mut counted);
            counted.sort_unstable();
            assert_eq!(counted, Vec::from_iter(expected));
        }
    }
}
