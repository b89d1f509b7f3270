//! The features that a stored index lists.
//!
//! Lists hold true counts, and weights before any idf. So presence and idf are applied by the
//! search, and one state's list also says how often each tree holds that subtree.

use crate::base::option::option;
use crate::kernel::{Explicit, FeatureTrees, Method};
use crate::{Corpus, Error, Kernel, Progress, Result, Weights};

/// Whether an index holds what a search with `kernel` needs. Otherwise it lists plain subtrees.
pub(crate) fn is_listed(kernel: &Kernel) -> bool {
    kernel.kind.definition().has_explicit_features()
        && kernel.weights.as_ref().is_none_or(Weights::is_idf)
}

pub(super) struct Listed {
    method: Box<dyn Method>,
    presence: bool,
}

impl Listed {
    pub(super) fn new(kernel: &Kernel) -> Result<Self> {
        let plain = match is_listed(kernel) {
            true => Kernel {
                counts: None,
                weights: None,
                ..kernel.clone()
            },
            false => Kernel::default(),
        };
        Ok(Self {
            method: plain.method()?,
            presence: kernel.counts_presence(),
        })
    }

    pub(super) fn explicit(&self) -> &dyn Explicit {
        self.method
            .as_explicit()
            .expect("only kernels with explicit features are listed")
    }

    /// Whether every complete subtree has a list.
    pub(super) fn has_subtrees(&self) -> bool {
        self.method.as_automaton_product().is_some()
    }

    /// What `count` occurrences count for.
    #[inline(always)]
    pub(super) fn counted(&self, count: u32) -> f64 {
        f64::from(count.min(if self.presence { 1 } else { i32::MAX as u32 }) as i32)
    }

    /// What a feature adds to a tree's kernel with itself.
    #[inline(always)]
    pub(super) fn term(&self, weight: f64, count: u32) -> f64 {
        weight * (self.counted(count) * self.counted(count))
    }

    /// The features of `trees`, and each tree's kernel with itself.
    pub(super) fn of(
        &self,
        trees: &Corpus,
        progress: &Progress,
    ) -> Result<(FeatureTrees, Vec<f64>)> {
        let features = self.explicit().feature_trees(trees, progress)?;
        let mut terms = Vec::new();
        let own = |(tree, counts): (usize, &[(u32, u32)])| {
            terms.clear();
            let term =
                |&(state, count): &(u32, u32)| self.term(features.weights[state as usize], count);
            terms.extend(counts.iter().map(term));
            // The sum must not depend on how states are numbered, or equal trees would not tie.
            if !terms.iter().all(|&term| term == f64::from(term as i32)) {
                terms.sort_unstable_by_key(|term| term.to_bits());
            }
            match terms.iter().fold(0.0, |sum, term| sum + term) {
                own if own < 1e150 => Ok(own),
                _ => Err(Error::Overflow(format!(
                    "the kernel of {} with itself is too large for a stored index; use a smaller {}",
                    trees.describe(tree),
                    option("decay")
                ))),
            }
        };
        let own = features
            .counts
            .trees()
            .enumerate()
            .map(own)
            .collect::<Result<_>>()?;
        Ok((features, own))
    }
}
