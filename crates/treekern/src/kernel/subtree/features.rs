//! Subtrees as the columns of a matrix. A column's number is that of its state.

use std::sync::Arc;

use super::weighting::Weighting;
use crate::Corpus;
use crate::automaton::{Arena, Dag, NONE, States};
use crate::kernel::method::{Entries, Features};
use crate::kernel::number::{Number, Wide};

pub(super) struct SubtreeFeatures {
    weighting: Weighting,
    arena: Arc<Arena>,
}

impl SubtreeFeatures {
    pub(super) fn new(weighting: &Weighting, corpus: &Corpus) -> Self {
        Self {
            weighting: weighting.clone(),
            arena: corpus.arena.clone(),
        }
    }
}

impl Features for SubtreeFeatures {
    fn width(&self) -> u64 {
        self.arena.len() as u64
    }

    fn names(&self, characters: usize) -> Box<dyn Iterator<Item = String> + Send + Sync + '_> {
        let states = 0..self.arena.len() as u32;
        Box::new(states.map(move |state| self.arena.abridged(state, characters)))
    }

    fn extractor(&self) -> Box<dyn FnMut(&mut Dag<'_>) -> Entries + '_> {
        let mut columns = Vec::new();
        Box::new(move |tree| {
            let mut entries = Vec::with_capacity(tree.len());
            tree.find_in(&self.arena, &mut columns);
            self.weighting.each(&*tree, |index, weight: Wide| {
                if columns[index] != NONE {
                    entries.push((
                        columns[index],
                        weight.root() * Wide::count(tree.counts[index]),
                    ));
                }
            });
            entries
        })
    }
}
