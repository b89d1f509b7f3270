//! The features that a stored index lists.
//!
//! Lists hold true counts, and weights before any idf. So presence and idf are applied by the
//! search, and one state's list also says how often each tree holds that subtree.

use crate::base::option::option;
use crate::corpus::Arena;
use crate::kernel::{Explicit, FeatureTrees, Method, Norms, Numbering};
use crate::{Corpus, Error, Kernel, KernelKind, Progress, Result, Weights};

/// Whether an index lists the features of `kernel` itself. Otherwise it lists those of the kernel's
/// bound, or else plain subtrees.
pub(crate) fn is_listed(kernel: &Kernel) -> bool {
    kernel.kind.definition().has_explicit_features()
        && kernel.weights.as_ref().is_none_or(Weights::is_idf)
}

/// A bound is stored if the mean square of the trees' remainders is below this. Source code has far
/// more, and then a search would have to check most trees.
const MOST_REMAINDER: f64 = 0.1;
const SAMPLED_TREES: usize = 64;

/// What a segment lists of its trees.
pub(crate) struct Contents {
    pub features: FeatureTrees,
    /// Each tree's kernel with itself, before any idf.
    pub own: Vec<f64>,
    /// Empty unless the features are those of a bound.
    pub norms: Vec<Norms>,
}

/// Says which features an index lists for a kernel, and how a search must weigh them.
pub(super) struct Listed {
    /// The kernel, if it has no explicit features but a bound that has.
    pub bounded: Option<Box<dyn Method>>,
    kernel: Kernel,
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
        let may_be_bounded = !kernel.kind.definition().has_explicit_features();
        let bounded = may_be_bounded.then(|| kernel.method()).transpose()?;
        Ok(Self {
            bounded: bounded.filter(|method| method.as_bounded().is_some()),
            kernel: kernel.clone(),
            method: plain.method()?,
            presence: kernel.counts_presence(),
        })
    }

    fn explicit(&self) -> &dyn Explicit {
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

    /// The features of the bound, if there is one that holds for `trees`.
    pub(super) fn bound_of(&self, trees: &Corpus, progress: &Progress) -> Result<Option<Contents>> {
        let Some(method) = &self.bounded else {
            return Ok(None);
        };
        let is_affordable = self.kernel.require_all_affordable(&**method, trees).is_ok();
        let bounded = method.as_bounded().filter(|_| is_affordable);
        let bound = bounded
            .map(|bounded| bounded.bound(trees, Numbering::Trees, progress))
            .transpose()?;
        Ok(bound.flatten().and_then(|bound| {
            Some(Contents {
                features: FeatureTrees {
                    arena: bound.arena?,
                    counts: bound.counts,
                    weights: bound.weights,
                },
                own: bound.norms.iter().map(|norms| norms.own).collect(),
                norms: bound.norms,
            })
        }))
    }

    /// What a segment of `trees` lists.
    pub(super) fn contents(&self, trees: &Corpus, progress: &Progress) -> Result<Contents> {
        let is_tight = |contents: Contents| {
            let squares = contents.norms.iter().map(|norms| norms.remainder.powi(2));
            squares.sum::<f64>() < MOST_REMAINDER * contents.norms.len() as f64
        };
        if self.bounded.is_some() {
            let sample = trees
                .select((0..trees.len()).step_by(trees.len() / SAMPLED_TREES + 1))?
                .trimmed()?;
            if self.bound_of(&sample, progress)?.is_some_and(is_tight)
                && let Some(contents) = self.bound_of(trees, progress)?
            {
                return Ok(contents);
            }
        }
        let (features, own) = self.of(trees, progress)?;
        Ok(Contents {
            features,
            own,
            norms: Vec::new(),
        })
    }

    /// For the tree at each state, about how many states its segment needs.
    pub(super) fn states_needed(&self, arena: &Arena) -> Result<Vec<u64>> {
        let has_paths = self
            .bounded
            .as_ref()
            .and_then(|method| method.as_bounded())
            .is_some_and(|bounded| bounded.profile().is_dense);
        let paths = has_paths
            .then(|| Kernel::new(KernelKind::Subpath).method())
            .transpose()?;
        let explicit = paths.as_ref().and_then(|paths| paths.as_explicit());
        Ok(explicit.unwrap_or(self.explicit()).states_needed(arena))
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
