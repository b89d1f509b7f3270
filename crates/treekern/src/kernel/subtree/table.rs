//! The subtrees of a model's support trees, numbered by their states.

use std::sync::Arc;

use super::numbering::Numbering;
use super::weighting::{Feature, Weighting};
use crate::corpus::{Arena, Dag, States};
use crate::kernel::index::FeatureCounts;
use crate::kernel::method::{Added, FeatureTable};
use crate::kernel::number::{Number, Wide};
use crate::{Corpus, Progress, Result};

pub(super) struct SubtreeTable {
    weighting: Weighting,
    /// With `max_height`, the cut subtrees. Whole ones are states of the support's own arena.
    cuts: Option<Arena>,
}

impl SubtreeTable {
    pub(super) fn new(weighting: &Weighting, support: &Corpus) -> Result<(Self, FeatureCounts)> {
        let numbering = Numbering::new(support, weighting.max_height);
        let counts = weighting.counts(support, &numbering, true, &Progress::current())?;
        let table = Self {
            weighting: weighting.clone(),
            cuts: numbering
                .cuts
                .map(|_| Arc::unwrap_or_clone(numbering.arena)),
        };
        Ok((table, counts))
    }
}

impl FeatureTable for SubtreeTable {
    fn add(&mut self, trees: &Corpus, support: &Arena) -> Result<Option<Added>> {
        let numbering = Numbering::new(trees, self.weighting.max_height);
        let mut counts = self
            .weighting
            .counts(trees, &numbering, true, &Progress::current())?;
        let mut states = Vec::from_iter(0..numbering.arena.len() as u32);
        match &mut self.cuts {
            Some(cuts) => cuts.import(&numbering.arena, &mut states)?,
            None => numbering.arena.find_in(support, &mut states),
        }
        counts.renumber(&states);
        Ok(Some(Added {
            counts,
            splits: Vec::new(),
        }))
    }

    fn find(&self, tree: &mut Dag<'_>, support: &Arena, take: &mut dyn FnMut(u32, Wide)) {
        let arena = self.cuts.as_ref().unwrap_or(support);
        let mut found = Vec::with_capacity(tree.len());
        self.weighting
            .features(tree, arena, &mut found, |feature: Feature<Wide>| {
                take(feature.state, feature.weight * Wide::count(feature.count));
            });
    }
}
