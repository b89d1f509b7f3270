//! The subpath kernel: `Σ λ^|p|·n_x(p)·n_y(p)` over downward paths. Paths that end at the same
//! nodes are counted together, as one state of a suffix automaton (see `paths`).

mod bound;
mod build;
mod explicit;
mod features;
mod held;
mod listing;
mod pair;
mod paths;
mod rows;
mod sorted;
mod table;
mod weighting;

use std::any::Any;
use std::sync::Arc;

use features::PathFeatures;
use rows::SubpathRows;
use table::PathTable;
use weighting::Frequencies;
pub(super) use weighting::Subpath;

use super::bound::Bounded;
use super::definition::{Definition, FeatureSpace, Match};
use super::listing::{Listing, Roots};
use super::method::{CountedTable, Explicit, Features, Method, Rows};
use super::number::Wide;
use super::summands::Summands;
use crate::corpus::Dag;
use crate::{Corpus, Progress, Result};

pub(super) const DEFINITION: Definition = Definition {
    names: &["subpath"],
    options: &["decay", "unordered", "counts", "max_height", "weights"],
    sees_order: false,
    is_symmetric: true,
    matches: Match::Label,
    feature_space: FeatureSpace::Large,
    build: |kernel| {
        Box::new(Subpath {
            decay: kernel.decay.unwrap_or(0.4),
            factor: 1.0,
            presence: kernel.counts_presence(),
            longest: kernel
                .max_height
                .map_or(u32::MAX, |height| height as u32 + 1),
            idf: kernel
                .weights
                .as_ref()
                .and_then(|weights| weights.idf_table()),
        })
    },
};

impl Method for Subpath {
    fn pair(&self, x: &Dag<'_>, y: &Dag<'_>) -> f64 {
        self.sum(x, y, None)
    }

    fn wide_pair(&self, x: &Dag<'_>, y: &Dag<'_>, parts: &mut Summands) -> Wide {
        self.sum(x, y, Some(parts))
    }

    fn prepare(&self, corpus: &Corpus, progress: &Progress) -> Result<Box<dyn Rows>> {
        Ok(Box::new(SubpathRows::new(self, corpus, progress)?))
    }

    fn features(&self, corpus: &Corpus) -> Result<Option<Box<dyn Features>>> {
        Ok(Some(Box::new(PathFeatures::new(self, corpus)?)))
    }

    fn listing(&self, corpus: &Corpus, _: Roots, progress: &Progress) -> Result<Option<Listing>> {
        self.listed_paths(corpus, progress).map(Some)
    }

    fn as_explicit(&self) -> Option<&dyn Explicit> {
        Some(self)
    }

    fn as_bounded(&self) -> Option<&dyn Bounded> {
        Some(self)
    }

    fn feature_table(&self, support: &Corpus) -> Result<Option<CountedTable>> {
        let (table, counts) = PathTable::new(self, support)?;
        Ok(Some((Box::new(table), counts)))
    }

    fn inverse_frequencies(&self, corpus: &Corpus) -> Result<Arc<dyn Any + Send + Sync>> {
        Ok(Arc::new(Frequencies::new(corpus)?))
    }

    fn sums_over_sets(&self) -> bool {
        !self.presence
    }
}
