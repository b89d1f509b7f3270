//! Counting the nodes of a tree by their states, where its shape is not needed.

use super::{Arena, NONE};

/// Children are copied so many at a time, whatever their number, to save a branch.
const COPIED: usize = 8;

/// The working memory for counting many trees.
#[derive(Default)]
pub(crate) struct Census {
    queue: Vec<u32>,
    /// For each key from 1, and at 0 for [`NONE`]. All zeros between trees.
    counts: Vec<u32>,
}

impl Census {
    /// Appends each key of the tree at `root` once, with the number of nodes that have it. `key_of`
    /// gives a state's key, which is below `keys`, or [`NONE`] to leave it out.
    #[inline(always)]
    pub(crate) fn count(
        &mut self,
        (arena, root): (&Arena, u32),
        keys: usize,
        key_of: impl Fn(u32) -> u32,
        counted: &mut Vec<(u32, u32)>,
    ) {
        if self.counts.len() <= keys {
            // Fresh zeros: the system maps only the pages that get used.
            self.counts = vec![0; keys + 1];
        }
        let nodes = self.list_nodes(arena, root);
        let (queue, counts) = (&mut self.queue[..nodes], &mut self.counts[..]);
        counts[0] = 1;
        let mut distinct = 0;
        for node in 0..nodes {
            let key = key_of(queue[node]);
            let count = &mut counts[key.wrapping_add(1) as usize];
            queue[distinct] = key;
            distinct += usize::from(*count == 0);
            *count += 1;
        }
        let with_count = |&key: &u32| (key, std::mem::take(&mut counts[key as usize + 1]));
        counted.extend(queue[..distinct].iter().map(with_count));
    }

    /// Puts the state of each node in the queue, and returns their number. Going level by level,
    /// no read of the arena waits for the one before.
    fn list_nodes(&mut self, arena: &Arena, root: u32) -> usize {
        let queue = &mut self.queue;
        queue.resize(queue.len().max(1), NONE);
        queue[0] = root;
        let (mut next, mut end) = (0, usize::from(root != NONE));
        while next < end {
            let (onward, arity) = arena.children_onward(queue[next]);
            if queue.len() < end + arity + COPIED {
                queue.resize(2 * (end + arity + COPIED), NONE);
            }
            match onward.first_chunk::<COPIED>() {
                Some(some) if arity <= COPIED => queue[end..][..COPIED].copy_from_slice(some),
                _ => copy_exactly(&onward[..arity], &mut queue[end..]),
            }
            (next, end) = (next + 1, end + arity);
        }
        end
    }
}

/// Apart, so that the compiler does not join it with the copy of fixed size.
#[inline(never)]
fn copy_exactly(from: &[u32], to: &mut [u32]) {
    to[..from.len()].copy_from_slice(from);
}
