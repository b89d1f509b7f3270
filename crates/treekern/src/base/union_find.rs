//! Union-find, which tells which items are connected by a chain of pairs.

use std::sync::atomic::{AtomicU32, Ordering::Relaxed};

/// The numbers below some count, in disjoint sets. A set's *leader* is its lowest number.
///
/// Threads may share it. Sets only grow, so what one thread has seen to be joined stays joined.
pub(crate) struct UnionFind {
    /// For each number, a lower one of its set, or itself if it leads.
    parents: Vec<AtomicU32>,
}

impl UnionFind {
    /// Each number starts in a set of its own.
    pub(crate) fn new(count: usize) -> Self {
        Self {
            parents: (0..count as u32).map(AtomicU32::new).collect(),
        }
    }

    #[inline]
    pub(crate) fn leader(&self, mut member: usize) -> usize {
        loop {
            let parent = self.parents[member].load(Relaxed);
            let grandparent = self.parents[parent as usize].load(Relaxed);
            if parent == grandparent {
                return parent as usize;
            }
            // Halving the path keeps later searches short.
            self.parents[member].store(grandparent, Relaxed);
            member = grandparent as usize;
        }
    }

    /// It may miss a join that another thread is making.
    #[inline]
    pub(crate) fn are_joined(&self, a: usize, b: usize) -> bool {
        self.leader(a) == self.leader(b)
    }

    pub(crate) fn join(&self, a: usize, b: usize) {
        loop {
            let (a, b) = (self.leader(a), self.leader(b));
            let (low, high) = (a.min(b) as u32, a.max(b) as u32);
            // This fails if another thread has just given `high` a parent.
            if low == high
                || self.parents[high as usize]
                    .compare_exchange(high, low, Relaxed, Relaxed)
                    .is_ok()
            {
                return;
            }
        }
    }

    /// For each number that leads, the size of its set; for any other, 0.
    pub(crate) fn sizes(&self) -> Vec<usize> {
        let mut sizes = vec![0; self.parents.len()];
        (0..sizes.len()).for_each(|member| sizes[self.leader(member)] += 1);
        sizes
    }
}
