//! Paths as the columns of a matrix. The paths of one state lie side by side, the shortest first.

use std::sync::Arc;

use super::held::PathCounter;
use super::weighting::{Subpath, WeightedPaths};
use crate::base::option::option;
use crate::corpus::{Arena, Dag};
use crate::kernel::method::{Entries, Entry, Features};
use crate::kernel::number::Wide;
use crate::tree::abridged_path;
use crate::{Corpus, Error, Progress, Result};

/// The limit on [`Subpath::deep_paths`]. So many take about 2 GB.
const MOST_DEEP_PATHS: u64 = 1 << 25;

pub(super) struct PathFeatures {
    arena: Arc<Arena>,
    weighted: WeightedPaths,
    /// For each state.
    first_columns: Vec<u32>,
    width: u64,
}

impl PathFeatures {
    pub(super) fn new(kernel: &Subpath, corpus: &Corpus) -> Result<Self> {
        if kernel.deep_paths(corpus) > MOST_DEEP_PATHS {
            return Err(Error::Limit(format!(
                "these trees are so deep that they have over {MOST_DEEP_PATHS} paths, the limit \
                 where each is a column; give a {}",
                option("max_height")
            )));
        }
        let weighted = WeightedPaths::of_corpus(kernel, corpus, &Progress::current(), None)?;
        let (mut first_columns, mut width) = (Vec::new(), 0);
        for state in 0..weighted.paths.len() as u32 {
            first_columns.push(width as u32);
            width += weighted.lengths(state).count() as u64;
        }
        Ok(Self {
            arena: corpus.arena.clone(),
            weighted,
            first_columns,
            width,
        })
    }
}

impl Features for PathFeatures {
    fn width(&self) -> u64 {
        self.width
    }

    fn names(&self, characters: usize) -> Box<dyn Iterator<Item = String> + Send + Sync + '_> {
        let name = move |state: u32, length: u32| {
            let upward = self
                .weighted
                .paths
                .labels_upward(state)
                .take(length as usize);
            abridged_path(
                upward.map(|label| self.arena.labels.name(label)),
                characters,
            )
        };
        let of_state = move |state| {
            self.weighted
                .lengths(state)
                .map(move |length| name(state, length))
        };
        Box::new((0..self.first_columns.len() as u32).flat_map(of_state))
    }

    fn extractor(&self) -> Box<dyn FnMut(&mut Dag<'_>) -> Entries + '_> {
        let mut counter = PathCounter::default();
        Box::new(move |tree| {
            let mut entries = Vec::with_capacity(tree.len());
            tree.use_labels_of(&self.arena);
            for run in self.weighted.runs(tree, &mut counter) {
                let first = self.first_columns[run.state as usize];
                let shortest = *self.weighted.lengths(run.state).start();
                for length in run.lengths {
                    let weight: Wide = self.weighted.weight(run.state, length, length);
                    entries.push(Entry {
                        column: first + (length - shortest),
                        count: run.count,
                        root: weight.root(),
                    });
                }
            }
            entries
        })
    }
}
