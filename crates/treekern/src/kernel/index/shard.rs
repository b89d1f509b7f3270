//! Splits the columns into shards: runs of trees so small that their index stays in the processor's
//! cache.

use std::ops::Range;

use rayon::prelude::*;

use crate::corpus::{Dag, DagLoader};
use crate::{Corpus, Progress, Result};

const LEAST_NODES: usize = 1 << 12;

/// How large a kernel wants its shards.
pub(crate) struct ShardSize {
    pub nodes: usize,
    /// A square matrix computes a whole shard where it needs half, so a small corpus gets smaller
    /// shards, to have this many.
    pub least_shards: usize,
    /// Whether a shard has its trees last first. The subtrees of the columns from any one on are
    /// then the first, and a square matrix can stop there.
    pub is_backwards: bool,
}

/// Cuts `corpus` into runs of trees, and makes something of each. `make` gets the run and its
/// subtrees.
pub(crate) fn cut_into_shards<T: Send>(
    corpus: &Corpus,
    ShardSize {
        nodes,
        least_shards,
        is_backwards,
    }: ShardSize,
    progress: &Progress,
    make: impl Fn(Range<usize>, &Dag<'_>) -> T + Sync,
) -> Result<Vec<T>> {
    let (roots, sizes) = (corpus.roots(), corpus.arena.sizes());
    let size = |&root: &u32| *sizes.get(root as usize).unwrap_or(&1) as usize;
    let nodes = nodes
        .min(roots.iter().map(size).sum::<usize>() / least_shards)
        .max(LEAST_NODES);
    let (mut runs, mut start, mut filled) = (Vec::new(), 0, 0);
    for (tree, root) in roots.iter().enumerate() {
        filled += size(root);
        if filled >= nodes || tree + 1 == roots.len() {
            runs.push(start..tree + 1);
            (start, filled) = (tree + 1, 0);
        }
    }
    let shard_of = |loader: &mut DagLoader, run: Range<usize>| {
        let mut dag = Dag::new(&corpus.arena);
        let mut roots = roots[run.clone()].to_vec();
        if is_backwards {
            roots.reverse();
        }
        loader.load(&roots, &mut dag);
        progress.advance(run.len() as u64).map(|()| make(run, &dag))
    };
    runs.into_par_iter()
        .map_init(DagLoader::default, shard_of)
        .collect()
}

/// A distinct subtree of a shard in one of its trees.
#[derive(Clone, Copy, Default)]
pub(crate) struct Occurrence {
    pub subtree: u32,
    /// From the shard's first.
    pub tree: u32,
    pub count: i32,
}

/// The occurrences in `shard`, tree by tree, and children first.
pub(crate) fn occurrences(shard: &Dag<'_>) -> Vec<Occurrence> {
    let (mut occurrences, mut counts) = (Vec::with_capacity(2 * shard.len()), vec![0; shard.len()]);
    let mut distinct = Vec::new();
    for (tree, nodes) in (0..).zip(shard.trees()) {
        distinct.resize(distinct.len().max(nodes.len()), 0);
        let mut found = 0;
        for &subtree in nodes.iter().rev() {
            distinct[found] = subtree;
            found += usize::from(counts[subtree as usize] == 0);
            counts[subtree as usize] += 1;
        }
        occurrences.extend(distinct[..found].iter().map(|&subtree| Occurrence {
            subtree,
            tree,
            count: std::mem::take(&mut counts[subtree as usize]),
        }));
    }
    occurrences
}
