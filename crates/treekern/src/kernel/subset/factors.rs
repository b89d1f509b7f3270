//! What the factors `1 + Δ(a_j, b_j)` that are not 1 add to the subset kernel.
//!
//! Multiplying a value `v` by one adds `v·Δ`. An index lists exactly those factors, so nothing else
//! is touched.

use std::cell::Cell;
use std::ops::Range;

use multiversion::multiversion;

use crate::automaton::{Dag, NONE};
use crate::kernel::groups::{Groups, Keyed, Vectors};
use crate::kernel::lists::{Lists, ListsBuilder};
use crate::kernel::scatter::scatter_back;
use crate::kernel::shard::{self, Occurrence};

/// Holders are listed so many at a time. Most lists then have one length, which is predictable.
const HOLDERS: usize = 4;

pub(super) struct Shard {
    pub trees: Range<usize>,
    /// By (production, child position, child's production), and within that by account.
    factors: Lists<(u32, u32, u32), Factor>,
    /// For each list of factors, its parents' group.
    groups: Vec<Group>,
    /// For each subtree that occurs more than once, the trees that hold it, in order.
    repeated: Lists<(), [Holder; HOLDERS]>,
}

#[derive(Clone, Copy, Default)]
struct Holder {
    tree: u32,
    count: i32,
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
    pub(super) fn new(trees: Range<usize>, dag: &Dag<'_>, keys: &[u32]) -> Self {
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
                account => repeated.push((account - trees.len() as u32, Holder { tree, count })),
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
        let repeated = in_batches(&ListsBuilder::by_id(next as usize, repeated));
        Self { trees, factors: factors.finish(), groups: groups_of_lists, repeated }
    }
}

/// The same lists, the last batch of each filled up with counts of zero.
fn in_batches(holders: &Lists<(), Holder>) -> Lists<(), [Holder; HOLDERS]> {
    let batches_of = |id: u32| {
        holders.list(id).chunks(HOLDERS).map(move |batch| {
            let filler = Holder { count: 0, ..batch[0] };
            (id, std::array::from_fn(|at| *batch.get(at).unwrap_or(&filler)))
        })
    };
    ListsBuilder::by_id(holders.len(), (0..holders.len() as u32).flat_map(batches_of).collect())
}

/// A row's tree, cut down to the subtrees that have factors.
pub(super) struct Row<'a> {
    keyed: Keyed<'a>,
    /// For each subtree, its span of `factors`.
    spans: Vec<Range<u32>>,
    /// The key of a list of factors, and the child that it is about.
    factors: Vec<((u32, u32, u32), u32)>,
}

impl<'a> Row<'a> {
    pub(super) fn new(dag: &'a Dag<'a>, keys: &[u32]) -> Self {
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

/// One thread's working memory.
pub(super) struct Accounts {
    decay: f64,
    vectors: Vectors<f64>,
    /// For each tree of a shard, then each repeated subtree. All zeros between rows.
    sums: Vec<f64>,
    owing: Vec<u32>,
}

impl Accounts {
    pub(super) fn new(decay: f64) -> Self {
        Self { decay, vectors: Vectors::new(), sums: Vec::new(), owing: Vec::new() }
    }

    /// Adds to the shard's columns of `out`, or at least to those from `from` on.
    pub(super) fn add(&mut self, shard: &Shard, row: &Row<'_>, from: usize, out: &mut [f64]) {
        self.sums.resize(self.sums.len().max(shard.trees.len() + shard.repeated.len()), 0.0);
        self.owing.resize(self.owing.len().max(shard.repeated.len()), 0);
        let from = from.saturating_sub(shard.trees.start) as u32;
        add_shard(self, shard, row, from, &mut out[shard.trees.clone()]);
    }
}

#[multiversion(targets("x86_64+avx2"))]
fn add_shard(accounts: &mut Accounts, shard: &Shard, row: &Row<'_>, from: u32, out: &mut [f64]) {
    let Accounts { decay, vectors, sums, owing } = accounts;
    let (decay, accounts) = (*decay, &mut sums[..]);
    // Looked up together, the lists miss the cache at the same time.
    let with_group = |(id, factors)| (shard.groups[id as usize].clone(), factors);
    let lists: Vec<_> =
        row.factors.iter().map(|(key, _)| shard.factors.find(key).map(with_group)).collect();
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
            pay_out(shard, repeated, from, accounts, owing);
            (NONE, vector)
        },
    );
    out.iter_mut().zip(accounts).for_each(|(out, account)| *out += std::mem::take(account));
}

/// Moves the sums of the `repeated` members to the trees that hold them.
#[inline(always)]
fn pay_out(
    shard: &Shard,
    repeated: Range<u32>,
    from: u32,
    accounts: &mut [f64],
    owing: &mut [u32],
) {
    let (trees, sums) = accounts.split_at_mut(shard.trees.len());
    let mut count = 0;
    for member in repeated {
        owing[count] = member;
        count += usize::from(sums[member as usize].to_bits() != 0);
    }
    for &member in &owing[..count] {
        let sum = std::mem::take(&mut sums[member as usize]);
        for batch in shard.repeated.list(member).iter().rev() {
            batch.iter().for_each(|held| trees[held.tree as usize] += sum * f64::from(held.count));
            if batch[0].tree < from {
                break;
            }
        }
    }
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
