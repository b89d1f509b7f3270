//! Rows of the subset kernel.
//!
//! Two nodes with one production add λ at least, and that part is a product of explicit features.
//! The rest comes from the factors `1 + Δ(a_j, b_j)` that are not 1: multiplying a value `v` by one
//! adds `v·Δ` to the kernel. An index lists exactly those factors, so nothing else is touched.

use std::cell::Cell;
use std::ops::Range;

use hashbrown::HashMap;
use multiversion::multiversion;

use super::{Productions, Subset};
use crate::automaton::{Census, Dag, DagLoader, NONE};
use crate::kernel::Rows;
use crate::kernel::groups::{Groups, Keyed, Vectors};
use crate::kernel::lists::{Lists, ListsBuilder};
use crate::kernel::postings::{Postings, Term};
use crate::kernel::scatter::scatter_back;
use crate::kernel::shard::{self, Occurrence};
use crate::{Corpus, Progress, Result};

const NODES_PER_SHARD: usize = 3 << 16;
const LEAST_SHARDS: usize = 2;

pub(super) struct SubsetRows {
    kernel: Subset,
    productions: Productions,
    key_of_state: Vec<u32>,
    /// For each production, the least that a match adds.
    weights: Vec<f64>,
    postings: Postings,
    shards: Vec<Shard>,
}

struct Shard {
    trees: Range<usize>,
    /// By (production, child position, child's production), and within that by account.
    factors: Lists<(u32, u32, u32), Factor>,
    /// For each list of factors, its parents' group.
    groups: Vec<Group>,
    /// For each subtree that occurs more than once, its (tree, count).
    repeated: Lists<(), (u32, i32)>,
}

#[derive(Clone, Default)]
struct Group {
    size: u32,
    /// Its members among the repeated.
    repeated: Range<u32>,
}

#[derive(Clone, Copy, Default)]
struct Factor {
    parent: u32,
    child: u32,
    /// Where the parent's sum goes: its tree, or past the trees if it is repeated.
    account: u32,
}

impl Shard {
    fn new(trees: Range<usize>, dag: &Dag<'_>, keys: &[u32]) -> Self {
        let groups = Groups::new(keys);
        let has_factors = |index: usize| {
            dag.children(index).iter().any(|&child| !dag.children(child as usize).is_empty())
        };
        let (mut accounts, mut by_group, mut next) = (vec![NONE; dag.len()], Vec::new(), 0);
        for group in 0..groups.members.len() as u32 {
            let (members, first) = (groups.members.list(group), next);
            for member in members
                .iter()
                .map(|&member| member as usize)
                .filter(|&member| dag.counts[member] > 1 && has_factors(member))
            {
                accounts[member] = trees.len() as u32 + next;
                next += 1;
            }
            by_group.push(Group { size: members.len() as u32, repeated: first..next });
        }
        let mut repeated = Vec::new();
        for Occurrence { subtree, tree, count } in shard::occurrences(dag) {
            match accounts[subtree as usize] {
                NONE => {
                    accounts[subtree as usize] =
                        if dag.counts[subtree as usize] == 1 { tree } else { NONE }
                }
                account => repeated.push((account - trees.len() as u32, (tree, count))),
            }
        }
        let (mut factors, mut groups_of_lists) =
            (ListsBuilder::with_capacity(dag.len()), Vec::new());
        // Subtrees come tree by tree, so this lists them by account as far as the trees go.
        let (single, others): (Vec<usize>, Vec<usize>) =
            (0..dag.len()).partition(|&index| dag.counts[index] == 1);
        for (index, parent) in
            single.into_iter().chain(others).map(|index| (index, groups.of[index]))
        {
            for (position, child) in
                (0..).zip(dag.children(index)).map(|(position, &child)| (position, child as usize))
            {
                if !dag.children(child).is_empty() {
                    let factor = Factor {
                        parent: parent.rank,
                        child: groups.of[child].rank,
                        account: accounts[index],
                    };
                    let (_, place) = factors.push((keys[index], position, keys[child]), factor);
                    groups_of_lists
                        .extend((place == 0).then(|| by_group[parent.group as usize].clone()));
                }
            }
        }
        let repeated = ListsBuilder::by_id(next as usize, repeated);
        Self { trees, factors: factors.finish(), groups: groups_of_lists, repeated }
    }
}

impl SubsetRows {
    pub(super) fn new(kernel: Subset, corpus: &Corpus, progress: &Progress) -> Result<Self> {
        let (arena, mut productions) = (&*corpus.arena, Productions::default());
        let mut weights = Vec::new();
        let number = |production: &[u32]| {
            let key = productions.intern(production);
            if key as usize == weights.len() {
                weights.extend(kernel.least(production.len() == 1));
            }
            key
        };
        let key_of_state = kernel.keys(arena, |state| arena.label(state as u32), number);
        let extract = |root, census: &mut Census, counts: &mut Vec<_>| {
            let key_of = |state: u32| key_of_state[state as usize];
            census.count((arena, root), productions.len(), key_of, counts);
        };
        let postings =
            Postings::new(corpus, productions.len(), progress, extract, || weights.clone())?;
        let shards =
            shard::cut(corpus, (NODES_PER_SHARD, LEAST_SHARDS), progress, |trees, dag| {
                Shard::new(trees, dag, &keys_of(dag, &key_of_state))
            })?;
        Ok(Self { kernel, productions, key_of_state, weights, postings, shards })
    }
}

fn keys_of(dag: &Dag<'_>, key_of_state: &[u32]) -> Vec<u32> {
    dag.states.iter().map(|&state| key_of_state[state as usize]).collect()
}

/// Each key of `dag` once, with the number of nodes that have it.
fn count_keys<'a>(
    dag: &Dag<'_>,
    keys: &[u32],
    totals: &'a mut HashMap<u32, u32>,
) -> impl Iterator<Item = (u32, u32)> + use<'a> {
    totals.shrink_to(4 * keys.len().max(64));
    for (&key, &count) in keys.iter().zip(&dag.counts).filter(|(key, _)| **key != NONE) {
        *totals.entry(key).or_default() += count as u32;
    }
    totals.drain()
}

/// A row's tree, cut down to the subtrees that have factors.
struct Row<'a> {
    keyed: Keyed<'a>,
    /// For each subtree, its span of `factors`.
    spans: Vec<Range<u32>>,
    /// The key of a list of factors, and the child that it is about.
    factors: Vec<((u32, u32, u32), u32)>,
}

impl<'a> Row<'a> {
    fn new(dag: &'a Dag<'a>, keys: &[u32]) -> Self {
        let (mut spans, mut factors, mut with_factors) =
            (Vec::with_capacity(dag.len()), Vec::with_capacity(dag.len()), keys.to_vec());
        for (index, &key) in keys.iter().enumerate() {
            let start = factors.len() as u32;
            let inner = (0..)
                .zip(dag.children(index))
                .filter(|(_, child)| key != NONE && !dag.children(**child as usize).is_empty());
            factors.extend(
                inner.map(|(position, &child)| ((key, position, keys[child as usize]), child)),
            );
            spans.push(start..factors.len() as u32);
            if spans[index].is_empty() {
                with_factors[index] = NONE;
            }
        }
        Self { keyed: Keyed::new(dag, &with_factors), spans, factors }
    }
}

impl Rows for SubsetRows {
    fn fill(&self, _: &Corpus, rows: &[Dag<'_>], from: usize, out: &mut [f64]) {
        let keys: Vec<Vec<u32>> =
            rows.iter().map(|row| self.kernel.known_keys(row, &self.productions)).collect();
        let mut totals = HashMap::new();
        let terms_of = |(row, keys): (&Dag<'_>, &Vec<u32>)| {
            let term =
                |(feature, count)| Term { feature, count, weight: self.weights[feature as usize] };
            count_keys(row, keys, &mut totals).map(term).collect()
        };
        self.postings.fill(rows.iter().zip(&keys).map(terms_of), from, out);

        self.add_factors(rows, &keys, from, out);
    }

    fn fill_own(
        &self,
        (corpus, loader): (&Corpus, &mut DagLoader),
        rows: Range<usize>,
        from: usize,
        out: &mut [f64],
    ) -> bool {
        if !self.postings.fill_own(rows.clone(), from, out) {
            return false;
        }
        let mut dags = vec![Dag::new(&corpus.arena); rows.len()];
        rows.zip(&mut dags).for_each(|(row, dag)| loader.load(&[corpus.root(row)], dag));
        let keys = |dag| keys_of(dag, &self.key_of_state);
        self.add_factors(&dags, &Vec::from_iter(dags.iter().map(keys)), from, out);
        true
    }
}

impl SubsetRows {
    fn add_factors(&self, rows: &[Dag<'_>], keys: &[Vec<u32>], from: usize, out: &mut [f64]) {
        let width = self.shards.last().map_or(1, |shard| shard.trees.end);
        let rows: Vec<Row<'_>> =
            rows.iter().zip(keys).map(|(row, keys)| Row::new(row, keys)).collect();
        let (mut vectors, mut accounts) = (Vectors::new(), Vec::new());
        for shard in self.shards.iter().filter(|shard| shard.trees.end > from) {
            accounts.resize(accounts.len().max(shard.trees.len() + shard.repeated.len()), 0.0);
            let wanted = (shard, from.saturating_sub(shard.trees.start) as u32);
            for (row, out) in rows.iter().zip(out.chunks_mut(width)) {
                add_shard(
                    self.kernel.decay,
                    wanted,
                    row,
                    &mut vectors,
                    &mut accounts,
                    &mut out[shard.trees.clone()],
                );
            }
        }
    }
}

/// `wanted` is a shard, and the first of its trees that counts. `accounts` is all zeros before and
/// after.
#[multiversion(targets("x86_64+avx2"))]
fn add_shard(
    decay: f64,
    wanted: (&Shard, u32),
    row: &Row<'_>,
    vectors: &mut Vectors<f64>,
    accounts: &mut [f64],
    out: &mut [f64],
) {
    let (shard, from) = wanted;
    // Looked up together, the lists miss the cache at the same time.
    let lists: Vec<_> = row.factors.iter().map(|(key, _)| shard.factors.find(key)).collect();
    let lists: Vec<_> = lists
        .into_iter()
        .map(|list| list.map(|(id, factors)| (shard.groups[id as usize].clone(), factors)))
        .collect();
    // A vector that no factor has touched is left empty, and stands for λ everywhere.
    vectors.sweep(
        &row.keyed,
        #[inline(always)]
        |index, _, vectors| {
            let (span, count) = (&row.spans[index], row.keyed.dag.counts[index] as f64);
            let (mut vector, mut repeated) = (Vec::new(), 0..0);
            let span = span.start as usize..span.end as usize;
            for (list, (_, child)) in lists[span.clone()].iter().zip(&row.factors[span]) {
                let Some((group, factors)) = list else { continue };
                if vector.is_empty() {
                    (vector, repeated) =
                        (vectors.take(group.size as usize), group.repeated.clone());
                    vector.resize(group.size as usize, decay);
                }
                let (factors, deltas) = ((*factors, from), vectors.vector(*child));
                if deltas.is_empty() {
                    multiply(factors, |_| decay, count, &mut vector, accounts);
                } else {
                    multiply(factors, |child| deltas[child], count, &mut vector, accounts);
                }
            }
            for member in repeated {
                let sum = std::mem::take(&mut accounts[out.len() + member as usize]);
                if sum != 0.0 {
                    let read = |(tree, count): (u32, i32)| (tree, sum * f64::from(count));
                    scatter_back(shard.repeated.list(member), from, read, |tree, value| {
                        accounts[tree] += value
                    });
                }
            }
            (NONE, vector)
        },
    );
    out.iter_mut().zip(accounts).for_each(|(out, account)| *out += std::mem::take(account));
}

/// The factors of one list have different parents, so their values can be read ahead.
#[inline(always)]
fn multiply(
    (factors, from): (&[Factor], u32),
    delta: impl Fn(usize) -> f64,
    count: f64,
    values: &mut [f64],
    accounts: &mut [f64],
) {
    let values = Cell::from_mut(values).as_slice_of_cells();
    let read = |factor: Factor| {
        let value = &values[factor.parent as usize];
        (factor.account, (value, value.get(), delta(factor.child as usize)))
    };
    scatter_back(factors, from, read, |account, (value, old, delta)| {
        value.set(old + old * delta);
        accounts[account] += count * (old * delta);
    });
}
