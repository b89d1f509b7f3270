//! The columns, cut into runs of trees whose index and vectors stay in the cache.

use std::ops::Range;

use rayon::prelude::*;

use super::groups::{Groups, Keyed, Lists, ListsBuilder, Vectors};
use crate::automaton::{Dag, DagLoader};
use crate::{Corpus, Progress, Result};

/// A square matrix computes a whole shard where it needs half, so it should have this many.
const LEAST_SHARDS: usize = 12;
const LEAST_NODES: usize = 1 << 12;

/// Cuts `corpus` into runs of about `nodes` nodes, and makes something of each. `make` gets the run,
/// its subtrees, and the loader that numbered them.
pub(super) fn cut<T: Send>(
    corpus: &Corpus,
    nodes: usize,
    progress: &Progress,
    make: impl Fn(Range<usize>, &Dag<'_>, &DagLoader) -> T + Sync,
) -> Result<Vec<T>> {
    let (roots, sizes) = (corpus.roots(), corpus.arena.sizes());
    let size = |&root: &u32| *sizes.get(root as usize).unwrap_or(&1) as usize;
    let nodes = nodes.min(roots.iter().map(size).sum::<usize>() / LEAST_SHARDS).max(LEAST_NODES);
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
        loader.load(&roots[run.clone()], &mut dag);
        progress.advance(run.len() as u64).map(|()| make(run, &dag, loader))
    };
    runs.into_par_iter().map_init(DagLoader::default, shard_of).collect()
}

/// A run of trees, with their distinct subtrees in groups and the trees that hold each.
pub(super) struct Shard {
    pub trees: Range<usize>,
    members: Lists<u32, u32>,
    /// With the ids of `members`.
    occurrences: Lists<u32, Occurrence>,
}

#[derive(Clone, Copy, Default)]
struct Occurrence {
    rank: u32,
    /// From the shard's first.
    tree: u32,
    count: f64,
}

/// A member of a group, and one of its children in the child's group.
#[derive(Clone, Copy, Default)]
pub(super) struct Edge {
    pub parent: u32,
    pub child: u32,
}

/// The working memory of [`Shard::fill`].
pub(super) struct Sums {
    vectors: Vectors<f64>,
    /// For each member, `Σ Δ(s, member)` over the nodes `s` of the row.
    by_member: Vec<f64>,
    is_touched: Vec<bool>,
    touched: Vec<u32>,
}

impl Sums {
    pub(super) fn new() -> Self {
        Self {
            vectors: Vectors::new(),
            by_member: Vec::new(),
            is_touched: Vec::new(),
            touched: Vec::new(),
        }
    }
}

impl Shard {
    pub(super) fn new(
        corpus: &Corpus,
        trees: Range<usize>,
        numbering: &DagLoader,
        groups: Groups,
    ) -> Self {
        let (mut loader, mut dag) = (DagLoader::default(), Dag::new(&corpus.arena));
        // By how many of its group the tree already had. Listed in these rounds, neighbours add to
        // different trees, and no addition waits for the one before.
        let mut rounds: Vec<Vec<(u32, Occurrence)>> = vec![Vec::new()];
        let mut last_seen = vec![(u32::MAX, 0); groups.members.len()];
        for (tree, index) in (0..).zip(trees.clone()) {
            loader.load(&[corpus.root(index)], &mut dag);
            for (&state, &count) in dag.states.iter().zip(&dag.counts) {
                let member = groups.of[numbering.index_of(state) as usize];
                let Some(seen) = last_seen.get_mut(member.group as usize) else { continue };
                *seen = (tree, if seen.0 == tree { seen.1 + 1 } else { 0 });
                rounds.resize_with(rounds.len().max(seen.1 + 1), Vec::new);
                rounds[seen.1].push((
                    member.group,
                    Occurrence { rank: member.rank, tree, count: count as f64 },
                ));
            }
        }
        let occurrences = ListsBuilder::by_id(groups.members.len(), rounds.concat()).finish();
        Self { trees, members: groups.members, occurrences }
    }

    #[inline]
    pub(super) fn size_of(&self, group: u32) -> usize {
        self.members.span(group).len()
    }

    /// Sets the shard's columns of `out`. `fill` makes `Δ(s, ·)` as in [`Vectors::sweep`].
    #[inline(always)]
    pub(super) fn fill(
        &self,
        row: &Keyed<'_>,
        sums: &mut Sums,
        out: &mut [f64],
        mut fill: impl FnMut(usize, u32, &Vectors<f64>, &mut Vec<f64>),
    ) {
        let Sums { vectors, by_member, is_touched, touched } = sums;
        by_member.resize(by_member.len().max(self.members.items()), 0.0);
        is_touched.resize(is_touched.len().max(self.members.len()), false);
        vectors.sweep(
            row,
            &self.members,
            #[inline(always)]
            |index, group, vectors, vector| {
                fill(index, group, vectors, vector);
                let count = row.dag.counts[index] as f64;
                let sums = by_member[self.members.span(group)].iter_mut().zip(&*vector);
                if std::mem::replace(&mut is_touched[group as usize], true) {
                    sums.for_each(|(sum, delta)| *sum += count * delta);
                } else {
                    sums.for_each(|(sum, delta)| *sum = count * delta);
                    touched.push(group);
                }
            },
        );
        let out = &mut out[self.trees.clone()];
        out.fill(0.0);
        for group in touched.drain(..) {
            is_touched[group as usize] = false;
            let sums = &by_member[self.members.span(group)];
            for occurrence in self.occurrences.list(group) {
                out[occurrence.tree as usize] += sums[occurrence.rank as usize] * occurrence.count;
            }
        }
    }
}
