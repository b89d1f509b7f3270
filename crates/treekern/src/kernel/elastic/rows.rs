//! Rows of the elastic kernel: a sweep of each shard.

use std::ops::Range;

use super::columns::Columns;
use super::sweep::{Row, Sweep, fill_columns};
use crate::automaton::Dag;
use crate::kernel::index::{ShardSize, cut_into_shards};
use crate::kernel::method::Rows;
use crate::{Corpus, Progress, Result};

const SHARD_SIZE: ShardSize = ShardSize {
    nodes: 1 << 16,
    least_shards: 24,
};

pub(super) struct ElasticRows {
    decay: f64,
    /// The trees of each shard, and their subtrees.
    shards: Vec<(Range<usize>, Columns)>,
}

impl ElasticRows {
    pub(super) fn new(decay: f64, corpus: &Corpus, progress: &Progress) -> Result<Self> {
        let shards = cut_into_shards(corpus, SHARD_SIZE, progress, |trees, dag| {
            (trees, Columns::new(dag))
        })?;
        Ok(Self { decay, shards })
    }
}

impl Rows for ElasticRows {
    fn fill(&self, corpus: &Corpus, rows: &[Dag<'_>], from: usize, out: &mut [f64]) {
        let mut sweep = Sweep::new();
        for (row, out) in rows.iter().zip(out.chunks_mut(corpus.len())) {
            let row = Row::new(row);
            for (trees, columns) in self.shards.iter().filter(|(trees, _)| trees.end > from) {
                fill_columns(
                    self.decay,
                    &row,
                    columns,
                    &mut sweep,
                    &mut out[trees.clone()],
                );
            }
        }
    }
}
