//! Subtrees as the columns of a matrix, in the order of their states.

use std::sync::Arc;

use super::numbering::Numbering;
use super::weighting::{Feature, Weighting};
use crate::Corpus;
use crate::corpus::{Arena, Dag, NONE};
use crate::kernel::method::{Entries, Entry, Features};
use crate::kernel::number::Wide;

pub(super) struct SubtreeFeatures {
    weighting: Weighting,
    arena: Arc<Arena>,
    /// The states that are columns, in order. `None` if all are.
    columns: Option<Vec<u32>>,
}

impl SubtreeFeatures {
    pub(super) fn new(weighting: &Weighting, corpus: &Corpus) -> Self {
        let Numbering {
            arena,
            cuts: mut columns,
        } = Numbering::new(corpus, weighting.max_height);
        if let Some(cuts) = &mut columns {
            cuts.sort_unstable();
            cuts.dedup();
        }
        Self {
            weighting: weighting.clone(),
            arena,
            columns,
        }
    }

    fn column_of(&self, state: u32) -> Option<u32> {
        match &self.columns {
            Some(states) => states
                .binary_search(&state)
                .ok()
                .map(|column| column as u32),
            None => (state != NONE).then_some(state),
        }
    }
}

impl Features for SubtreeFeatures {
    fn width(&self) -> u64 {
        self.columns.as_ref().map_or(self.arena.len(), Vec::len) as u64
    }

    fn names(&self, characters: usize) -> Box<dyn Iterator<Item = String> + Send + Sync + '_> {
        let states = (0..self.arena.len() as u32).filter(|&state| self.column_of(state).is_some());
        Box::new(states.map(move |state| self.arena.abridged(state, characters)))
    }

    fn extractor(&self) -> Box<dyn FnMut(&mut Dag<'_>) -> Entries + '_> {
        let mut found = Vec::new();
        Box::new(move |tree| {
            let mut entries = Vec::with_capacity(tree.len());
            self.weighting
                .features(tree, &self.arena, &mut found, |feature: Feature<Wide>| {
                    if let Some(column) = self.column_of(feature.state) {
                        entries.push(Entry {
                            column,
                            count: feature.count,
                            root: feature.weight.root(),
                        });
                    }
                });
            entries
        })
    }
}
