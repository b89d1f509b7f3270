//! The subpath kernel: `Σ λ^|p|·n_x(p)·n_y(p)` over downward paths, a state of paths at a time.

mod features;
mod pair;
mod paths;
mod rows;

use features::PathFeatures;
use pair::Subpath;
use rows::SubpathRows;

use super::definition::{Definition, FeatureSpace, Match};
use super::method::{Features, Method, Rows};
use super::number::Wide;
use super::parts::Parts;
use crate::automaton::Dag;
use crate::{Corpus, Progress, Result};

pub(super) const DEFINITION: Definition = Definition {
    names: &["subpath"],
    options: &["decay", "unordered"],
    sees_order: false,
    matches: Match::Label,
    feature_space: FeatureSpace::Large,
    build: |kernel| {
        Box::new(Subpath {
            decay: kernel.decay.unwrap_or(0.4),
        })
    },
};

impl Method for Subpath {
    fn pair(&self, x: &Dag<'_>, y: &Dag<'_>) -> f64 {
        self.sum(x, y, None)
    }

    fn wide_pair(&self, x: &Dag<'_>, y: &Dag<'_>, parts: &mut Parts) -> Wide {
        self.sum(x, y, Some(parts))
    }

    fn prepare(&self, corpus: &Corpus, progress: &Progress) -> Result<Box<dyn Rows>> {
        Ok(Box::new(SubpathRows::new(self, corpus, progress)?))
    }

    fn features(&self, corpus: &Corpus) -> Result<Option<Box<dyn Features>>> {
        Ok(Some(Box::new(PathFeatures::new(self, corpus)?)))
    }

    fn sums_over_sets(&self) -> bool {
        true
    }
}
