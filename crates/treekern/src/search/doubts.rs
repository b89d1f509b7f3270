//! Reasons to doubt that the pairs which were found are near-duplicates.

use hashbrown::HashMap;

use crate::base::union_find::UnionFind;
use crate::{Corpus, Kernel, Notice};

/// So many pairs are explained.
const SAMPLED_PAIRS: usize = 24;
/// The scores are doubted if so few repeated subtrees make so much of a typical one. Among
/// near-duplicate sentences, the commonest words make well under half.
const FEW_SUBTREES: usize = 3;
const MOST_OF_A_SCORE: f64 = 0.75;
/// A subtree is repeated if its occurrences in the two trees make so many matches.
const LEAST_MATCHES: u64 = 25;
/// A group is doubted if it has so many distinct trees, and a quarter of all.
const LEAST_LARGE_GROUP: usize = 20;

/// What is remembered of the pairs of distinct trees as they are found.
pub(super) struct Findings {
    pub connected: UnionFind,
    /// Evenly spaced among all so far.
    sample: Vec<(usize, usize)>,
    pairs: u64,
    spacing: u64,
}

impl Findings {
    pub(super) fn new(trees: usize) -> Self {
        Self {
            connected: UnionFind::new(trees),
            sample: Vec::new(),
            pairs: 0,
            spacing: 1,
        }
    }

    pub(super) fn add(&mut self, first: usize, second: usize) {
        self.connected.join(first, second);
        if self.pairs.is_multiple_of(self.spacing) {
            if self.sample.len() == SAMPLED_PAIRS {
                self.sample = self.sample.iter().copied().step_by(2).collect();
                self.spacing *= 2;
            }
            self.sample.push((first, second));
        }
        self.pairs += 1;
    }

    /// Says so if one group has much of the `trees`.
    pub(super) fn large_group(&mut self, trees: usize) -> Option<Notice> {
        let mut sizes = vec![0; trees];
        (0..trees).for_each(|tree| sizes[self.connected.leader(tree)] += 1);
        let largest = sizes.into_iter().max()?;
        (largest >= LEAST_LARGE_GROUP && 4 * largest >= trees).then_some(Notice::LargeGroup {
            trees: largest,
            all: trees,
        })
    }

    /// Says so if the pairs among `trees` match mostly by a few subtrees that they repeat.
    pub(super) fn repeated_subtrees(&self, kernel: &Kernel, trees: &Corpus) -> Option<Notice> {
        if !kernel.terms.is_empty()
            || !kernel.kind.definition().has_option("counts")
            || kernel.counts_presence()
        {
            return None;
        }
        let (mut shares, mut sums) = (Vec::new(), HashMap::<String, f64>::new());
        for &(first, second) in &self.sample {
            let explained = kernel
                .explain(
                    &trees.tree(first).ok()?,
                    &trees.tree(second).ok()?,
                    FEW_SUBTREES,
                )
                .ok()?;
            let repeated = explained
                .parts
                .iter()
                .filter(|part| part.counts[0] * part.counts[1] >= LEAST_MATCHES);
            let mut share = 0.0;
            for part in repeated {
                share += part.value / explained.value;
                *sums.entry_ref(&part.terms[0]).or_default() += part.value / explained.value;
            }
            shares.push(share);
        }
        shares.sort_by(f64::total_cmp);
        let share = *shares
            .get(shares.len() / 2)
            .filter(|&&median| median >= MOST_OF_A_SCORE)?;
        let (subtree, _) = sums
            .into_iter()
            .max_by(|a, b| a.1.total_cmp(&b.1).then(b.0.cmp(&a.0)))?;
        Some(Notice::RepeatedSubtrees { subtree, share })
    }
}
