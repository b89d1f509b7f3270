//! Whether phylogenies have the same tips.

use std::collections::BTreeSet;
use std::hash::BuildHasher;

use hashbrown::DefaultHashBuilder;

use super::{Corpus, Dag};
use crate::Notice;

impl Corpus {
    /// A notice that names a tip which only some of the trees of `corpora` have.
    pub(crate) fn unshared_tip(corpora: &[&Self]) -> Option<Notice> {
        let hasher = DefaultHashBuilder::default();
        let mut trees = corpora.iter().flat_map(|&corpus| {
            let hashes = corpus.hashes_of_tips(&hasher).into_iter();
            (0..)
                .zip(hashes)
                .map(move |(tree, hash)| (corpus, tree, hash))
        });
        let (corpus, first, hash) = trees.next()?;
        let (other_corpus, other, _) = trees.find(|&(.., other_hash)| other_hash != hash)?;
        let (tips, other_tips) = (corpus.tips(first), other_corpus.tips(other));
        let tip = tips.symmetric_difference(&other_tips).next()?;
        Some(Notice::UnsharedTip {
            tip: tip.to_string(),
            trees: [corpus.describe(first), other_corpus.describe(other)],
        })
    }

    /// For each tree, a hash of its leaves in any order.
    fn hashes_of_tips(&self, hasher: &DefaultHashBuilder) -> Vec<u64> {
        let mut hashes: Vec<u64> = Vec::with_capacity(self.arena.len());
        for state in 0..self.arena.len() as u32 {
            let children = self.arena.children(state).iter();
            let below = children.map(|&child| hashes[child as usize]);
            let hash = below.reduce(u64::wrapping_add);
            hashes.push(hash.unwrap_or_else(|| hasher.hash_one(self.arena.name(state))));
        }
        let of_tree = |tree| hashes.get(self.root(tree) as usize).copied().unwrap_or(0);
        (0..self.len()).map(of_tree).collect()
    }

    fn tips(&self, tree: usize) -> BTreeSet<&str> {
        let states = Dag::of(&self.arena, &[self.root(tree)]).states;
        let leaves = states.iter().filter(|&&state| self.arena.is_leaf(state));
        leaves.map(|&leaf| self.arena.name(leaf)).collect()
    }
}
