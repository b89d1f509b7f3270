//! Whether trees are phylogenies, whether they have the same tips, whether they look unrooted, and
//! which runs of a sampler they are from.

use std::collections::BTreeSet;
use std::hash::BuildHasher;

use hashbrown::{DefaultHashBuilder, HashMap};

use super::{Arena, Corpus, Dag, NONE};
use crate::Notice;
use crate::tree::is_support_value;

/// So many of the first trees decide what kind of trees a corpus has.
const SAMPLED_TREES: usize = 16;
/// Of a larger tree, so many nodes from the top tell its kind.
const SAMPLED_NODES: usize = 256;

impl Corpus {
    /// Whether the views say so, or most inner nodes have no name and no two tips have the same.
    pub(crate) fn are_phylogenies(&self) -> bool {
        if self.views.taxa || self.views.unrooted {
            return true;
        }
        let is_phylogeny = |states: Vec<u32>| {
            let (tips, inner): (Vec<u32>, Vec<u32>) = states
                .into_iter()
                .partition(|&state| self.arena.is_leaf(state));
            let names = inner.iter().map(|&state| self.arena.name(state));
            let unnamed = names
                .filter(|name| name.is_empty() || is_support_value(name))
                .count();
            let is_number = |&tip: &u32| is_support_value(self.arena.name(tip));
            // Trees of numbers, such as sentiment treebanks and generated data, are none.
            let has_blank = inner.iter().any(|&state| self.arena.name(state).is_empty());
            2 * unnamed > inner.len()
                && (has_blank
                    || !tips.iter().any(is_number)
                        && inner
                            .iter()
                            .all(|&state| self.arena.children(state).len() > 1))
                && BTreeSet::from_iter(&tips).len() == tips.len()
        };
        !self.views.unlabelled && !self.is_empty() && self.sampled_tops().all(is_phylogeny)
    }

    /// Whether most trees have three children at the root, and no more than two elsewhere.
    pub(crate) fn look_unrooted(&self) -> bool {
        let looks_unrooted = |states: &Vec<u32>| {
            let mut arities = states.iter().map(|&state| self.arena.children(state).len());
            arities.next() == Some(3) && states.len() > 4 && arities.all(|arity| arity <= 2)
        };
        let unrooted = self.sampled_tops().filter(looks_unrooted).count();
        !self.views.unrooted && 2 * unrooted > self.len().min(SAMPLED_TREES)
    }

    /// For each of the first trees, the states of its highest nodes, from the root on.
    fn sampled_tops(&self) -> impl Iterator<Item = Vec<u32>> {
        (0..self.len().min(SAMPLED_TREES)).map(|tree| {
            let mut states = Vec::from_iter(Some(self.root(tree)).filter(|&root| root != NONE));
            let mut next = 0;
            while next < states.len() && states.len() < SAMPLED_NODES {
                states.extend(self.arena.children(states[next]).iter().take(SAMPLED_NODES));
                next += 1;
            }
            states
        })
    }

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

    /// `trees` by the file and the run that they are from, each run with its name.
    pub(crate) fn runs_among(&self, trees: &[usize]) -> Vec<(String, Vec<usize>)> {
        let (mut runs, mut places) = (Vec::new(), HashMap::new());
        for &tree in trees {
            let file = self.origin(tree).map_or("input 1", |origin| origin.source);
            let run = self.identity(tree).and_then(|own| own.run.as_deref());
            let place = *places.entry((file, run)).or_insert_with(|| {
                let name = run.map_or(file.into(), |run| format!("{file}, run {run}"));
                runs.push((name, Vec::new()));
                runs.len() - 1
            });
            runs[place].1.push(tree);
        }
        runs
    }

    pub(crate) fn tips(&self, tree: usize) -> BTreeSet<&str> {
        let states = Dag::of(&self.arena, &[self.root(tree)]).states;
        let leaves = states.iter().filter(|&&state| self.arena.is_leaf(state));
        leaves.map(|&leaf| self.arena.name(leaf)).collect()
    }
}

impl Arena {
    /// The number of leaves of each state's subtree, saturating.
    pub(crate) fn leaves(&self) -> Vec<u32> {
        let mut leaves: Vec<u32> = Vec::with_capacity(self.len());
        for state in 0..self.len() as u32 {
            let below = (self.children(state).iter()).map(|&child| leaves[child as usize]);
            leaves.push(below.fold(0, u32::saturating_add).max(1));
        }
        leaves
    }
}
