//! The subtree kernel: `Σ w(s)·n_x(s)·n_y(s)` over the states of the automaton.

mod explicit;
mod features;
mod numbering;
mod pair;
mod rows;
mod table;
mod weighting;

use std::any::Any;
use std::sync::Arc;

use features::SubtreeFeatures;
use numbering::Numbering;
use rows::SubtreeRows;
use table::SubtreeTable;
use weighting::{Frequencies, Weighting};

use super::definition::{Definition, FeatureSpace, Match};
use super::listing::{Listing, Roots};
use super::method::{AutomatonProduct, CountedTable, Explicit, Features, Method, Rows};
use super::number::Wide;
use super::summands::Summands;
use crate::corpus::{Arena, Dag};
use crate::{Corpus, Progress, Result};

pub(super) const DEFINITION: Definition = Definition {
    names: &["subtree", "st"],
    options: &[
        "decay",
        "decay_by",
        "leaf_weight",
        "unordered",
        "counts",
        "max_height",
        "weights",
    ],
    sees_order: true,
    is_symmetric: true,
    matches: Match::Subtree,
    feature_space: FeatureSpace::OnePerNode,
    build: |kernel| {
        let weights = kernel.weights.as_ref();
        Box::new(Weighting {
            decay: kernel.decay.unwrap_or(1.0),
            by: kernel.decay_by.unwrap_or_default(),
            leaf: kernel.leaf_weight.unwrap_or(1.0),
            source: weights
                .filter(|weights| !weights.is_idf())
                .map(|weights| weights.0.clone()),
            idf: weights.and_then(|weights| weights.idf_table()),
            presence: kernel.counts_presence(),
            max_height: kernel.max_height,
        })
    },
};

impl Method for Weighting {
    fn pair(&self, x: &Dag<'_>, y: &Dag<'_>) -> f64 {
        self.sum(x, y, |_, _, _| ())
    }

    fn wide_pair(&self, x: &Dag<'_>, y: &Dag<'_>, parts: &mut Summands) -> Wide {
        self.sum(x, y, |value, counts, shared| {
            parts.offer(value, counts, || shared);
        })
    }

    fn prepare(&self, corpus: &Corpus, progress: &Progress) -> Result<Box<dyn Rows>> {
        Ok(Box::new(SubtreeRows::new(self, corpus, progress)?))
    }

    fn features(&self, corpus: &Corpus) -> Result<Option<Box<dyn Features>>> {
        Ok(Some(Box::new(SubtreeFeatures::new(self, corpus))))
    }

    fn listing(
        &self,
        corpus: &Corpus,
        roots: Roots,
        progress: &Progress,
    ) -> Result<Option<Listing>> {
        let mut numbering = Numbering::new(corpus, self.max_height);
        if roots == Roots::Merged {
            numbering = numbering.with_merged_roots(corpus.arena.len())?;
        }
        Ok(Some(Listing {
            counts: self.counts(corpus, &numbering, !self.ignores_leaves(), progress)?,
            weights: self.all(&*numbering.arena),
            names: Arc::new(numbering.arena),
        }))
    }

    fn as_explicit(&self) -> Option<&dyn Explicit> {
        Some(self)
    }

    fn feature_table(&self, support: &Corpus) -> Result<Option<CountedTable>> {
        let (table, counts) = SubtreeTable::new(self, support)?;
        Ok(Some((Box::new(table), counts)))
    }

    fn inverse_frequencies(&self, corpus: &Corpus) -> Result<Arc<dyn Any + Send + Sync>> {
        Ok(Arc::new(Frequencies::new(corpus, self.max_height)?))
    }

    fn as_automaton_product(&self) -> Option<&dyn AutomatonProduct> {
        (!self.presence && self.max_height.is_none()).then_some(self)
    }

    fn counts_leaves(&self) -> bool {
        !self.ignores_leaves()
    }
}

impl AutomatonProduct for Weighting {
    fn weigh_states(&self, arena: &Arena, take: &mut dyn FnMut(usize, Wide)) {
        self.each(arena, take);
    }

    fn is_count(&self) -> bool {
        let is_plain = self.source.is_none() && self.idf.is_none();
        is_plain && self.decay == 1.0 && [0.0, 1.0].contains(&self.leaf)
    }
}
