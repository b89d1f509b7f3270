//! Sets that grow by being joined, for the groups that pairs connect.

/// The numbers below some count, in disjoint sets. A set's *leader* is its lowest number.
pub(crate) struct UnionFind {
    /// For each number, a lower one of its set, or itself if it leads.
    parents: Vec<usize>,
}

impl UnionFind {
    /// Each number starts in a set of its own.
    pub(crate) fn new(count: usize) -> Self {
        Self {
            parents: (0..count).collect(),
        }
    }

    pub(crate) fn leader(&mut self, mut member: usize) -> usize {
        while self.parents[member] != member {
            // Halving the path keeps later searches short.
            self.parents[member] = self.parents[self.parents[member]];
            member = self.parents[member];
        }
        member
    }

    pub(crate) fn join(&mut self, a: usize, b: usize) {
        let (a, b) = (self.leader(a), self.leader(b));
        self.parents[a.max(b)] = a.min(b);
    }
}
