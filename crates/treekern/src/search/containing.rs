//! The trees of a corpus in memory that hold a given subtree.

use crate::corpus::NONE;
use crate::{Corpus, Result, Tree};

impl Corpus {
    /// The number of each tree that has `fragment` as a complete subtree, and how often it has.
    pub fn containing(&self, fragment: &Tree) -> Result<Vec<(usize, u64)>> {
        self.require_main_tree()?;
        let wanted = self.arena.locate(fragment, |_| ());
        if wanted == NONE {
            return Ok(Vec::new());
        }
        let mut counts = vec![0u32; self.arena.len()];
        counts[wanted as usize] = 1;
        for state in wanted + 1..self.arena.len() as u32 {
            let below = self
                .arena
                .children(state)
                .iter()
                .map(|&child| counts[child as usize]);
            counts[state as usize] = below.sum();
        }
        let count_in = |tree| {
            counts
                .get(self.root(tree) as usize)
                .map_or(0, |&count| count.into())
        };
        Ok((0..self.len())
            .map(|tree| (tree, count_in(tree)))
            .filter(|&(_, count)| count > 0)
            .collect())
    }
}
