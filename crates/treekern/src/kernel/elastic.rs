//! The elastic kernel.
//!
//! With `D(a,b) = Σ Δ(a',b')` over all nodes at or below `a` and `b`, the kernel is `D` of the roots,
//! and `Δ(a,b) = λ·(1 + Σ Π D(a_i, b_j))` over pairs of child subsequences where the labels are equal.
//! One sweep up the columns' subtrees `b` holds `D(·,b)` as a vector over the row's subtrees.

use std::ops::Range;

use multiversion::multiversion;

use super::groups::Groups;
use super::subsequences::{CHILD_PAIRS_PER_PAIR, Subsequences};
use super::{Kernel, Method, Number, Parts, Rows, Wide, shard};
use crate::automaton::{Dag, NONE};
use crate::{Corpus, Progress, Result};

const NODES_PER_SHARD: usize = 1 << 16;
/// Vectors are padded to whole registers.
const LANES: usize = 8;
/// Up to this many subtrees, a row keeps tables that are quadratic in them.
const SMALL_ROW: usize = 320;

#[derive(Clone, Copy)]
pub(super) struct Elastic {
    decay: f64,
}

/// Some trees' distinct subtrees, each with a slot for its vector that is reused once it is dead.
struct Columns {
    subtrees: Vec<Column>,
    children: Vec<u32>,
    slots: usize,
    roots: Vec<u32>,
}

#[derive(Clone, Copy)]
struct Column {
    label: u32,
    children_end: u32,
    slot: u32,
}

/// The slot that always holds zeros.
const ZEROS: u32 = 0;

impl Columns {
    fn new(dag: &Dag<'_>) -> Self {
        let mut columns =
            Self { subtrees: Vec::new(), children: Vec::new(), slots: 1, roots: dag.roots.clone() };
        let (mut last_use, mut free) = (dag.last_uses(), Vec::new());
        for index in 0..dag.len() {
            let slot = free.pop().unwrap_or(columns.slots as u32);
            columns.slots = columns.slots.max(slot as usize + 1);
            columns.children.extend(dag.children(index));
            columns.subtrees.push(Column {
                label: dag.labels[index],
                children_end: columns.children.len() as u32,
                slot,
            });
            for &used in dag.children(index).iter().chain([&(index as u32)]) {
                if last_use[used as usize] == index as u32 {
                    last_use[used as usize] = NONE;
                    free.push(columns.subtrees[used as usize].slot);
                }
            }
        }
        columns
    }
}

struct Row<'a, N> {
    dag: &'a Dag<'a>,
    groups: Groups,
    width: usize,
    /// For a small row: for each subtree `a`, how often it occurs in each subtree.
    occurrences: Vec<N>,
}

impl<'a, N: Number> Row<'a, N> {
    fn new(dag: &'a Dag<'a>) -> Self {
        let width = dag.len().next_multiple_of(LANES);
        let mut occurrences =
            vec![N::ZERO; if dag.len() <= SMALL_ROW { dag.len() * width } else { 0 }];
        for parent in (0..dag.len()).rev().filter(|_| dag.len() <= SMALL_ROW) {
            let (below, own) = occurrences.split_at_mut(parent * width);
            own[parent] = N::ONE;
            for &child in dag.children(parent) {
                add_scaled(&mut below[child as usize * width..][..width], N::ONE, &own[..width]);
            }
        }
        Self { dag, groups: Groups::new(dag, &dag.labels), width, occurrences }
    }
}

#[inline(always)]
fn add_scaled<N: Number>(sums: &mut [N], scale: N, vector: &[N]) {
    for (sums, vector) in
        sums.as_chunks_mut::<LANES>().0.iter_mut().zip(vector.as_chunks::<LANES>().0)
    {
        *sums = std::array::from_fn(|lane| sums[lane] + scale * vector[lane]);
    }
}

struct Sweep<N> {
    slots: Vec<N>,
    /// For each of the columns' subtrees, where its vector starts, and `D` with the row's root.
    starts: Vec<usize>,
    totals: Vec<N>,
    /// For each label of a small row, where the vector of a subtree is that shares nothing else.
    bare: Vec<Option<usize>>,
    below: Vec<usize>,
    current: Vec<N>,
    subsequences: Subsequences<N>,
}

impl<N: Number> Sweep<N> {
    fn new() -> Self {
        let (slots, starts, totals, bare, below, current) = Default::default();
        Self { slots, starts, totals, bare, below, current, subsequences: Subsequences::new() }
    }

    /// Returns the kernel with each of the columns' trees, and shows `term` each `Δ(a,b)`.
    #[inline(always)]
    fn run(
        &mut self,
        decay: N,
        row: &Row<'_, N>,
        columns: &Columns,
        mut term: impl FnMut(usize, usize, N),
    ) -> impl Iterator<Item = N> {
        let (width, is_small) = (row.width, !row.occurrences.is_empty());
        self.slots.truncate(columns.slots * width);
        self.slots.resize(columns.slots * width, N::ZERO);
        self.slots[..width].fill(N::ZERO);
        self.current.resize(width, N::ZERO);
        self.bare.clear();
        self.bare.resize(row.groups.members.len(), None);
        self.starts.clear();
        self.totals.clear();
        let mut children_start = 0;
        for (b, column) in columns.subtrees.iter().enumerate().filter(|_| width > 0) {
            let children = &columns.children[children_start..column.children_end as usize];
            children_start = column.children_end as usize;
            // A child that shares nothing with the row is in no subsequence.
            self.below.clear();
            self.below.extend(
                children
                    .iter()
                    .map(|&child| self.starts[child as usize])
                    .filter(|&start| start != ZEROS as usize),
            );
            let group = row.groups.members.id(&column.label);
            let matches = group.map_or(&[][..], |group| row.groups.members.list(group));
            let start = match group {
                None if self.below.is_empty() => ZEROS as usize,
                Some(group) if self.below.is_empty() && is_small => {
                    matches.iter().for_each(|&a| term(a as usize, b, decay));
                    self.bare[group as usize].unwrap_or_else(|| {
                        self.compute(decay, row, matches, |_, _| ());
                        self.slots.extend_from_slice(&self.current);
                        *self.bare[group as usize].insert(self.slots.len() - width)
                    })
                }
                _ => {
                    self.compute(decay, row, matches, |a, delta| term(a, b, delta));
                    let start = column.slot as usize * width;
                    self.slots[start..][..width].copy_from_slice(&self.current);
                    start
                }
            };
            self.starts.push(start);
            self.totals.push(self.slots[start + row.dag.len() - 1]);
        }
        columns.roots.iter().map(|&root| *self.totals.get(root as usize).unwrap_or(&N::ZERO))
    }

    /// Sets `current` to `D(·,b)` for the `b` whose children are `below`.
    #[inline(always)]
    fn compute(
        &mut self,
        decay: N,
        row: &Row<'_, N>,
        matches: &[u32],
        mut term: impl FnMut(usize, N),
    ) {
        let Self { slots, below, current, subsequences, .. } = self;
        current.fill(N::ZERO);
        for a in matches.iter().map(|&a| a as usize) {
            let own = row.dag.children(a);
            let stretched = |i: usize, j: usize| Some(slots[below[j] + own[i] as usize]);
            let delta = decay
                * (N::ONE
                    + subsequences.sum((own.len(), below.len()), N::ONE, usize::MAX, stretched));
            term(a, delta);
            match row.occurrences.get(a * row.width..(a + 1) * row.width) {
                Some(occurrences) => add_scaled(current, delta, occurrences),
                None => current[a] = delta,
            }
        }
        if let (Some(&first), true) = (matches.iter().min(), row.occurrences.is_empty()) {
            for a in first as usize + 1..row.dag.len() {
                current[a] = row
                    .dag
                    .children(a)
                    .iter()
                    .fold(current[a], |sum, &child| sum + current[child as usize]);
            }
        }
        for &start in &*below {
            add_scaled(current, N::ONE, &slots[start..][..row.width]);
        }
    }
}

impl Elastic {
    pub(super) fn new(kernel: &Kernel) -> Self {
        Self { decay: kernel.lambda() }
    }
}

impl Method for Elastic {
    fn pair(&self, x: &Dag<'_>, y: &Dag<'_>) -> f64 {
        let mut value = [0.0];
        fill_columns(self.decay, &Row::new(x), &Columns::new(y), &mut Sweep::new(), &mut value);
        value[0]
    }

    fn wide_pair(&self, x: &Dag<'_>, y: &Dag<'_>, parts: &mut Parts) -> Wide {
        let mut offer = parts.of_subtrees(x, y);
        let term =
            |a: usize, b: usize, delta| offer(a, b, delta * Wide::count(x.counts[a] * y.counts[b]));
        Sweep::new()
            .run(self.decay.into(), &Row::new(x), &Columns::new(y), term)
            .next()
            .unwrap_or(Wide::ZERO)
    }

    fn pairs_needed(&self, x: &Dag<'_>) -> u64 {
        (x.len() as u64).pow(2).max((x.edges() as u64).pow(2) / CHILD_PAIRS_PER_PAIR)
    }

    fn prepare(&self, corpus: &Corpus, progress: &Progress) -> Result<Box<dyn Rows>> {
        let shards = shard::cut(corpus, NODES_PER_SHARD, progress, |trees, dag, _| {
            (trees, Columns::new(dag))
        })?;
        Ok(Box::new(ElasticRows { decay: self.decay, shards }))
    }
}

struct ElasticRows {
    decay: f64,
    shards: Vec<(Range<usize>, Columns)>,
}

impl Rows for ElasticRows {
    fn fill(&self, corpus: &Corpus, rows: &[Dag<'_>], from: usize, out: &mut [f64]) {
        let mut sweep = Sweep::new();
        for (row, out) in rows.iter().zip(out.chunks_mut(corpus.len())) {
            let row = Row::new(row);
            for (trees, columns) in self.shards.iter().filter(|(trees, _)| trees.end > from) {
                fill_columns(self.decay, &row, columns, &mut sweep, &mut out[trees.clone()]);
            }
        }
    }
}

#[multiversion(targets("x86_64+avx512f+avx512dq+avx512vl", "x86_64+avx2"))]
fn fill_columns(
    decay: f64,
    row: &Row<'_, f64>,
    columns: &Columns,
    sweep: &mut Sweep<f64>,
    out: &mut [f64],
) {
    out.iter_mut()
        .zip(sweep.run(decay, row, columns, |_, _, _| ()))
        .for_each(|(out, value)| *out = value);
}
