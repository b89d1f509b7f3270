//! Bounds on a normalized kernel, by which joins and searches skip most pairs and stay exact.
//!
//! A bound gives each tree counts of explicit features, a *scale* and a *remainder*, such that
//!
//! ```text
//! k(x, y) ≤ scale(x)·scale(y)·Σ weight(f)·n_x(f)·n_y(f) + remainder(x)·remainder(y)
//! ```
//!
//! For a tree with itself, both sides are 1 up to rounding.

use std::sync::Arc;

use rayon::prelude::*;

use super::index::FeatureCounts;
use crate::corpus::{Arena, Dag, DagLoader};
use crate::{Corpus, Progress, Result};

/// A bound is not used for trees whose kernels with themselves leave this range.
const MODERATE: std::ops::Range<f64> = 1e-100..1e100;

/// A kernel that has a bound.
pub(crate) trait Bounded: Sync {
    /// `None` if it does not hold for these trees, because their numbers are too large or small.
    fn bound(
        &self,
        corpus: &Corpus,
        numbering: Numbering,
        progress: &Progress,
    ) -> Result<Option<Bound>>;

    fn profile(&self) -> Profile;
}

/// How the features of a bound are told apart.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Numbering {
    /// By numbers for this corpus alone.
    Own,
    /// As trees, by which they are known in any corpus. Their counts may be coarser.
    Trees,
}

/// What a join must know to choose its way.
#[derive(Clone, Copy)]
pub(crate) struct Profile {
    /// Whether most of a tree's weight is in features that many trees have.
    pub is_dense: bool,
    /// The bound of one pair takes about as long as so many entries of a row.
    pub bound_cost: f64,
    /// The same for the kernel of one pair. `None` if the bound is the kernel.
    pub pair_cost: Option<f64>,
}

/// What a kernel's bound needs of a corpus: each tree's features and norms, and the features'
/// weights.
pub(crate) struct Bound {
    pub counts: FeatureCounts,
    pub weights: Vec<f64>,
    pub norms: Vec<Norms>,
    /// With [`Numbering::Trees`], the features are its states. It starts with those of the corpus.
    pub arena: Option<Arc<Arena>>,
}

/// A tree's kernel with itself, and its scale and remainder in the bound.
#[derive(Clone, Copy, Default)]
pub(crate) struct Norms {
    /// The tree's kernel with itself.
    pub own: f64,
    pub scale: f64,
    pub remainder: f64,
}

impl Norms {
    /// The bound for two trees whose weighted counts have this `product`.
    #[inline(always)]
    pub(crate) fn bound(&self, other: &Self, product: f64) -> f64 {
        product * (self.scale * other.scale) + self.remainder * other.remainder
    }
}

pub(super) fn is_moderate(own: f64) -> bool {
    own == 0.0 || MODERATE.contains(&own)
}

impl Bound {
    /// The bound of a kernel whose features make a part of it, where the rest is a kernel too. By
    /// Cauchy and Schwarz, that rest is at most the product of its two roots.
    ///
    /// `own` has each tree's kernel with itself. With `None`, the features are all of it.
    pub(super) fn of_part(
        counts: FeatureCounts,
        weights: Vec<f64>,
        arena: Option<Arc<Arena>>,
        own: Option<Vec<f64>>,
    ) -> Option<Self> {
        /// Subtracting loses digits, so a remainder's square is taken to be this much more.
        const ROUNDING: f64 = 1e-12;
        let norms_of = |tree: usize| {
            let term = |&(feature, count): &(u32, u32)| {
                weights[feature as usize] * f64::from(count).powi(2)
            };
            let part: f64 = counts.of(tree).iter().map(term).sum();
            let (own, rounding) = own
                .as_ref()
                .map_or((part, 0.0), |own| (own[tree], ROUNDING));
            is_moderate(own).then(|| match own > 0.0 {
                true => Norms {
                    own,
                    scale: own.sqrt().recip(),
                    remainder: ((1.0 - part / own).max(0.0) + rounding).sqrt(),
                },
                false => Norms::default(),
            })
        };
        let norms = (0..counts.len())
            .into_par_iter()
            .map(norms_of)
            .collect::<Option<_>>()?;
        Some(Self {
            counts,
            weights,
            norms,
            arena,
        })
    }
}

/// What `work` gives for each tree of `corpus`, on all threads.
pub(crate) fn for_each_tree<T: Send>(
    corpus: &Corpus,
    progress: &Progress,
    work: impl Fn(&Dag<'_>) -> T + Sync,
) -> Result<Vec<T>> {
    let start = || (DagLoader::default(), Dag::new(&corpus.arena));
    let of_tree = |(loader, dag): &mut (DagLoader, Dag<'_>), root: u32| {
        loader.load(&[root], dag);
        let value = progress.watch(|| work(dag));
        progress.check().map(|()| value)
    };
    // A task's working memory is as large as the arena, so tasks are few.
    let trees_per_task = corpus.len() / (32 * rayon::current_num_threads());
    corpus
        .roots()
        .into_par_iter()
        .with_min_len(trees_per_task.max(1))
        .map_init(start, of_tree)
        .collect()
}
