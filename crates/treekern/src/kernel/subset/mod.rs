//! The subset kernel: `Δ(a,b) = λ·Π (1 + Δ(a_j, b_j))` where the productions are equal.

mod bound;
mod factor_index;
mod own;
mod pair;
mod productions;
mod row;
mod rows;
mod sweep;

use pair::Subset;
use rows::SubsetRows;

use super::bound::Bounded;
use super::definition::{Definition, FeatureSpace, Match};
use super::method::{Method, Rows};
use super::number::Wide;
use super::summands::Summands;
use crate::corpus::Dag;
use crate::{Corpus, Progress, Result};

pub(super) const DEFINITION: Definition = Definition {
    names: &["subset", "sst"],
    options: &["decay", "leaf_weight", "max_pairs"],
    sees_order: true,
    is_symmetric: true,
    matches: Match::Production,
    feature_space: FeatureSpace::Implicit,
    build: |kernel| {
        Box::new(Subset {
            decay: kernel.decay.unwrap_or(0.4),
            leaf_weight: kernel.leaf_weight.unwrap_or(0.0),
        })
    },
};

impl Method for Subset {
    fn pair(&self, x: &Dag<'_>, y: &Dag<'_>) -> f64 {
        self.quick_sum(x, y)
    }

    fn with_itself(&self, x: &Dag<'_>) -> Option<Wide> {
        self.own_sum(x)
    }

    fn as_bounded(&self) -> Option<&dyn Bounded> {
        Some(self)
    }

    fn wide_pair(&self, x: &Dag<'_>, y: &Dag<'_>, parts: &mut Summands) -> Wide {
        self.sum(x, y, parts.of_subtrees(x, y))
    }

    fn pairs_needed(&self, x: &Dag<'_>) -> u64 {
        let (_, groups) = self.group(x);
        groups.squares(|_| 1)
    }

    fn prepare(&self, corpus: &Corpus, progress: &Progress) -> Result<Box<dyn Rows>> {
        Ok(Box::new(SubsetRows::new(*self, corpus, progress)?))
    }

    fn counts_leaves(&self) -> bool {
        self.leaf_weight > 0.0
    }
}
