//! Rows of the partial kernel.
//!
//! `S(i, j)` is the sum of the *terms*, pairs of child subsequences, that end in child `i` of the
//! row's subtree `a` and child `j` of a column's subtree `b`:
//!
//! ```text
//! S(i, j) = Δ(a_i, b_j)·(1 + Σ λ^gaps·S(i', j'))   over i' < i and j' < j
//! Δ(a, b) = μ·(λ² + Σ S(i, j))
//! ```
//!
//! The kernel is `μλ²` for each two nodes with one label, which the postings give (`labels`), and
//! `μ` times all `S`. So `Δ` is needed only where the two parents have one label too, and the work
//! goes by *edges* and not by nodes. An edge's *key* is its two labels. A shard has a *list* of the
//! edges with each key, and each edge of the row gets a *vector* over its list:
//!
//! 1. It starts as `Δ` of the children: `μλ²`, and the terms of the edges below. *Links* lead from
//!    those edges up to this one.
//! 2. The terms of earlier children extend it. *Siblings* lead from their edges to this one. A *wide*
//!    parent has too many pairs of children to list, and is scanned instead (`wide`).
//! 3. It is summed with the row's other edges of that key, and then added to the trees.
//!
//! ```text
//! f(a,b) against itself, with d = Δ of two equal leaves
//!
//! the edge (f, a)   S = [d]
//! the edge (f, b)   S = [d·(1 + d)], through the siblings ((f, a), (f, b))
//! ```

use super::edge_index::EdgeIndex;
use super::labels::EqualLabels;
use super::pair::Partial;
use super::plan::Plan;
use super::sweep::Sweep;
use crate::corpus::Dag;
use crate::kernel::index::{ShardSize, cut_into_shards};
use crate::kernel::method::Rows;
use crate::kernel::number::{Number, Wide};
use crate::{Corpus, Progress, Result};

const SHARD_SIZE: ShardSize = ShardSize {
    nodes: 1 << 17,
    least_shards: 2,
    is_backwards: true,
};

pub(super) struct PartialRows {
    kernel: Partial,
    labels: EqualLabels,
    shards: Vec<EdgeIndex>,
}

impl PartialRows {
    pub(super) fn new(kernel: Partial, corpus: &Corpus, progress: &Progress) -> Result<Self> {
        let (labels, shards) = rayon::join(
            || EqualLabels::new(kernel, corpus, &progress.silent()),
            || cut_into_shards(corpus, SHARD_SIZE, progress, EdgeIndex::new),
        );
        Ok(Self {
            kernel,
            labels: labels?,
            shards: shards?,
        })
    }
}

impl Rows for PartialRows {
    fn fill(&self, corpus: &Corpus, rows: &[Dag<'_>], from: usize, out: &mut [f64]) {
        self.labels.fill(rows, from, out);
        let plans = Vec::from_iter(rows.iter().map(Plan::new));
        let mut sweep = Sweep::new(self.kernel);
        for shard in self.shards.iter().filter(|shard| shard.trees.end > from) {
            for (plan, out) in plans.iter().zip(out.chunks_mut(corpus.len())) {
                let wanted = shard.trees.start.max(from)..shard.trees.end;
                sweep.add(shard, plan, &mut out[wanted]);
            }
        }
    }

    fn widen(&self, row: &Dag<'_>, from: usize, values: &mut [Wide]) {
        let mut labels = vec![0.0; values.len()];
        self.labels
            .fill(std::slice::from_ref(row), from, &mut labels);
        let (plan, mut sweep) = (Plan::new(row), Sweep::new(self.kernel));
        for shard in self.shards.iter().filter(|shard| shard.trees.end > from) {
            let wanted = shard.trees.start.max(from)..shard.trees.end;
            Wide::mend(&mut values[wanted.clone()], || {
                let mut sums = Vec::from_iter(wanted.map(|at| labels[at].into()));
                sweep.add(shard, &plan, &mut sums);
                sums
            });
        }
    }
}

/// `K(x, x)` as a row against `x` alone, which for a large tree is quicker than pair by pair.
pub(super) fn with_itself<N: Number>(kernel: Partial, x: &Dag<'_>) -> N {
    let mut value = [EqualLabels::with_itself(kernel, x)];
    Sweep::new(kernel).add(&EdgeIndex::new(0..1, x), &Plan::new(x), &mut value);
    value[0]
}
