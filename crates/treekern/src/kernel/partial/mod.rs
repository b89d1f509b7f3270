//! The partial kernel: `Δ(a,b) = μ·(λ² + Σ λ^gaps·Π Δ(a_i, b_j))` where the labels are equal.
//!
//! `smoothed` has the same recurrence and an engine of its own. This one is faster, because it
//! never forms `Δ` for two subtrees whose parents cannot match: it adds up terms edge by edge.
//! That works only while labels are either equal or not, so `smoothed` cannot use it.

mod edge_index;
mod labels;
mod loops;
mod pair;
mod places;
mod plan;
mod rows;
mod sweep;
mod wide;

pub(super) use pair::Partial;
use rows::PartialRows;

use super::bound::{Bound, Bounded, Numbering, Profile, for_each_tree};
use super::definition::{Definition, FeatureSpace, Match};
use super::index::Groups;
use super::method::{Method, Rows};
use super::number::Wide;
use super::pairwise::CHILD_PAIRS_PER_PAIR;
use super::subpath::Subpath;
use super::summands::Summands;
use crate::corpus::Dag;
use crate::{Corpus, Kernel, Progress, Result};

pub(super) const DEFINITION: Definition = Definition {
    names: &["partial", "pt", "ptk"],
    options: &["decay", "leaf_weight", "mu", "max_children", "max_pairs"],
    sees_order: true,
    is_symmetric: true,
    matches: Match::Subsequence,
    feature_space: FeatureSpace::Implicit,
    build: |kernel| Box::new(Partial::new(kernel)),
};

impl Partial {
    pub(super) fn new(kernel: &Kernel) -> Self {
        Self {
            decay: kernel.decay.unwrap_or(0.4),
            mu: kernel.mu.unwrap_or(0.4),
            leaf_weight: kernel.leaf_weight.unwrap_or(1.0),
            max_children: kernel.max_children.unwrap_or(usize::MAX),
        }
    }

    /// The part of the kernel that its fragments without a branch make. At leaf weight 1, that is
    /// `λ²` times the subpath kernel with the decay `μ`.
    fn paths(&self) -> Option<Subpath> {
        let factor = self.decay.powi(2);
        let holds = self.leaf_weight == 1.0 && (1e-50..1e50).contains(&factor);
        holds.then(|| Subpath::scaled(self.mu, factor))
    }
}

impl Bounded for Partial {
    fn bound(
        &self,
        corpus: &Corpus,
        numbering: Numbering,
        progress: &Progress,
    ) -> Result<Option<Bound>> {
        let Some(paths) = self.paths() else {
            return Ok(None);
        };
        let own = |tree: &Dag<'_>| (self as &dyn Method).own_value(tree).to_f64();
        paths.bound_as_part(corpus, numbering, progress, || match self.max_children {
            1 => Ok(None),
            _ => for_each_tree(corpus, progress, own).map(Some),
        })
    }

    fn profile(&self) -> Profile {
        match self.paths().filter(|_| self.max_children == 1) {
            Some(paths) => paths.profile(),
            None => Profile {
                is_dense: true,
                bound_cost: 6.0,
                pair_cost: Some(300.0),
            },
        }
    }
}

/// As `Method::pairs_needed`, where the subtrees in each of `groups` can match.
pub(super) fn pairs_needed(x: &Dag<'_>, groups: &Groups) -> u64 {
    let child_pairs = groups.squares(|index| x.children(index).len());
    groups
        .squares(|_| 1)
        .max(child_pairs / CHILD_PAIRS_PER_PAIR)
}

impl Method for Partial {
    fn pair(&self, x: &Dag<'_>, y: &Dag<'_>) -> f64 {
        self.quick_sum(x, y)
    }

    fn with_itself(&self, x: &Dag<'_>) -> Option<Wide> {
        /// Up to this many subtrees, going pair by pair takes less than indexing.
        const FEW_SUBTREES: usize = 127;
        (x.len() > FEW_SUBTREES)
            .then(|| Wide::or_else(rows::with_itself(*self, x), || rows::with_itself(*self, x)))
    }

    fn wide_pair(&self, x: &Dag<'_>, y: &Dag<'_>, parts: &mut Summands) -> Wide {
        self.sum(x, y, parts.of_subtrees(x, y))
    }

    fn pairs_needed(&self, x: &Dag<'_>) -> u64 {
        pairs_needed(x, &Groups::new(&x.labels))
    }

    fn prepare(&self, corpus: &Corpus, progress: &Progress) -> Result<Box<dyn Rows>> {
        match self.paths().filter(|_| self.max_children == 1) {
            Some(paths) => paths.prepare(corpus, progress),
            None => Ok(Box::new(PartialRows::new(*self, corpus, progress)?)),
        }
    }

    fn as_bounded(&self) -> Option<&dyn Bounded> {
        self.paths().map(|_| self as _)
    }

    fn counts_leaves(&self) -> bool {
        self.leaf_weight > 0.0
    }
}
