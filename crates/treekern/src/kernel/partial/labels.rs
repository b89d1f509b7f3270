//! What equal labels add to the partial kernel, whatever is below them: `μλ²` for each two nodes,
//! times the leaf weight if either is a leaf. That is a product of explicit features.

use super::pair::Partial;
use crate::corpus::{Dag, NodeCounter};
use crate::kernel::index::{FeatureCounts, Postings, RowFeature};
use crate::kernel::number::Number;
use crate::{Corpus, Progress, Result};

pub(super) struct EqualLabels {
    kernel: Partial,
    /// For each feature, whether any column has it.
    is_held: Vec<bool>,
    postings: Postings,
}

/// A label has a feature for its parents, and the next for its leaves.
fn feature(label: u32, is_leaf: bool) -> u32 {
    2 * label + u32::from(is_leaf)
}

/// For each label of `tree`, how many parents and how many leaves have it.
fn census(tree: &Dag<'_>) -> Vec<(u32, u32, u32)> {
    let of_subtree = |(index, (&label, &count)): (usize, (&u32, &u64))| {
        let leaves = count as u32 * u32::from(tree.children(index).is_empty());
        (label, count as u32 - leaves, leaves)
    };
    let subtrees = tree.labels.iter().zip(&tree.counts).enumerate();
    let mut census = Vec::from_iter(subtrees.map(of_subtree));
    census.sort_unstable_by_key(|&(label, ..)| label);
    census.dedup_by(|(label, parents, leaves), kept| {
        if *label == kept.0 {
            (kept.1, kept.2) = (kept.1 + *parents, kept.2 + *leaves);
        }
        *label == kept.0
    });
    census
}

impl EqualLabels {
    pub(super) fn new(kernel: Partial, corpus: &Corpus, progress: &Progress) -> Result<Self> {
        let arena = &*corpus.arena;
        let features = 2 * arena.labels.len();
        let extract = |root, counter: &mut NodeCounter, counts: &mut Vec<_>| {
            let feature_of = |state| feature(arena.label(state), arena.is_leaf(state));
            counter.count(arena, root, features, feature_of, counts);
        };
        let counts = FeatureCounts::new(corpus, progress, extract)?;
        let holders = counts.holders(features);
        Ok(Self {
            kernel,
            is_held: holders.into_iter().map(|holders| holders > 0).collect(),
            postings: Postings::transpose(&counts, features),
        })
    }

    /// As `Rows::fill`, for this part.
    pub(super) fn fill(&self, rows: &[Dag<'_>], from: usize, out: &mut [f64]) {
        self.postings
            .fill(rows.iter().map(|row| self.terms_of(row)), from, out);
    }

    fn terms_of(&self, row: &Dag<'_>) -> Vec<RowFeature> {
        let (base, of_leaf) = (self.kernel.base(), self.kernel.of_leaf());
        let mut terms = Vec::with_capacity(row.len());
        for (label, parents, leaves) in census(row) {
            let matches = [
                (feature(label, false), parents, base),
                (feature(label, false), leaves, of_leaf),
                (feature(label, true), parents + leaves, of_leaf),
            ];
            for (feature, count, weight) in matches {
                if count > 0 && self.is_held.get(feature as usize) == Some(&true) {
                    terms.push(RowFeature {
                        feature,
                        count,
                        weight,
                    });
                }
            }
        }
        terms
    }

    /// This part of `K(x, x)`.
    pub(super) fn with_itself<N: Number>(kernel: Partial, x: &Dag<'_>) -> N {
        let (mut of_parents, mut all) = (0, 0);
        for (_, parents, leaves) in census(x) {
            of_parents += u64::from(parents).pow(2);
            all += u64::from(parents + leaves).pow(2);
        }
        kernel.base::<N>() * N::count(of_parents)
            + kernel.of_leaf::<N>() * N::count(all - of_parents)
    }
}
