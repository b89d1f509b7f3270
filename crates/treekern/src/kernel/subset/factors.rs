//! What the factors `1 + Δ(a_j, b_j)` that are not 1 add to the subset kernel.
//!
//! Multiplying a value `v` by one adds `v·Δ`. An index lists exactly those factors, so nothing else
//! is touched.

use std::cell::Cell;
use std::ops::Range;

use multiversion::multiversion;

use super::row::Row;
use crate::automaton::{Dag, NONE};
use crate::kernel::groups::Groups;
use crate::kernel::lists::{Lists, ListsBuilder};
use crate::kernel::scatter::scatter_back;
use crate::kernel::shard::{self, Occurrence};
use crate::kernel::spares::Spares;

/// Holders are listed so many at a time. Most lists then have one length, which is predictable.
const HOLDERS: usize = 4;

pub(super) struct Shard {
    pub trees: Range<usize>,
    /// In nodes.
    pub largest_tree: usize,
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
    /// For each link of `row`, the factors with its key and their parents' group. In two short loops,
    /// many reads miss the cache at the same time.
    fn lists_of(&self, row: &Row) -> Vec<(&[Factor], Group)> {
        let mut found = Vec::with_capacity(row.links.len());
        for link in &row.links {
            found.push(self.factors.find(&link.key).unwrap_or_default());
        }
        let with_group = |(id, factors): (u32, _)| {
            (factors, self.groups.get(id as usize).cloned().unwrap_or_default())
        };
        found.into_iter().map(with_group).collect()
    }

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
        let largest_tree = dag.trees().map(<[u32]>::len).max().unwrap_or(0);
        Self { trees, largest_tree, factors: factors.finish(), groups: groups_of_lists, repeated }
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

/// One thread's working memory.
pub(super) struct Accounts {
    decay: f64,
    /// For each step of the row, `Δ` over its group. An empty vector stands for λ everywhere.
    vectors: Vec<Vec<f64>>,
    spares: Spares<f64>,
    /// For each tree of a shard, then each repeated subtree. All zeros between rows.
    sums: Vec<f64>,
    owing: Vec<u32>,
}

impl Accounts {
    pub(super) fn new(decay: f64) -> Self {
        Self {
            decay,
            vectors: Vec::new(),
            spares: Spares::new(),
            sums: Vec::new(),
            owing: Vec::new(),
        }
    }

    /// Adds to the shard's columns of `out`, or at least to those from `from` on.
    pub(super) fn add(&mut self, shard: &Shard, row: &Row, from: usize, out: &mut [f64]) {
        self.sums.resize(self.sums.len().max(shard.trees.len() + shard.repeated.len()), 0.0);
        self.owing.resize(self.owing.len().max(shard.repeated.len()), 0);
        self.vectors.resize(self.vectors.len().max(row.steps.len()), Vec::new());
        let from = from.saturating_sub(shard.trees.start) as u32;
        add_shard(self, shard, row, from, &mut out[shard.trees.clone()]);
    }
}

#[multiversion(targets("x86_64+avx2"))]
fn add_shard(accounts: &mut Accounts, shard: &Shard, row: &Row, from: u32, out: &mut [f64]) {
    let Accounts { decay, vectors, spares, sums, owing } = accounts;
    let (decay, accounts) = (*decay, &mut sums[..]);
    let lists = shard.lists_of(row);
    let mut links = lists.iter().zip(&row.links);
    for (index, step) in row.steps.iter().enumerate() {
        let (mut vector, mut repeated) = (Vec::new(), 0..0);
        for ((factors, group), link) in links.by_ref().take(step.links as usize) {
            if !factors.is_empty() {
                let (factors, deltas) = ((*factors, from), vectors.get(link.step as usize));
                let deltas = deltas.map(Vec::as_slice).filter(|deltas| !deltas.is_empty());
                repeated = group.repeated.clone();
                // Nothing would read this vector.
                if step.links == 1 && index + 1 == row.steps.len() {
                    let delta = |child: u32| deltas.map_or(decay, |deltas| deltas[child as usize]);
                    let read =
                        |factor: Factor| (factor.account, step.count * decay * delta(factor.child));
                    scatter_back(factors.0, from, read, |account, term| accounts[account] += term);
                } else {
                    if vector.is_empty() {
                        vector = spares.take(group.size as usize);
                        vector.resize(group.size as usize, decay);
                    }
                    multiply(factors, deltas, decay, step.count, &mut vector, accounts);
                }
            }
            if link.is_last_use {
                spares.give(std::mem::take(&mut vectors[link.step as usize]));
            }
        }
        pay_out(shard, repeated, from, accounts, owing);
        vectors[index] = vector;
    }
    vectors[..row.steps.len()].iter_mut().for_each(|vector| spares.give(std::mem::take(vector)));
    let (unwanted, wanted) = accounts.split_at_mut(from as usize);
    unwanted.fill(0.0);
    for (out, account) in out[from as usize..].iter_mut().zip(wanted) {
        *out += std::mem::take(account);
    }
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

/// Multiplies `values` by the factors, whose children have `deltas` or else all `least`. Those of one list
/// have different parents, so their values can be read ahead.
#[multiversion(targets("x86_64+avx2"))]
#[inline(never)]
fn multiply(
    wanted: (&[Factor], u32),
    deltas: Option<&[f64]>,
    least: f64,
    count: f64,
    values: &mut [f64],
    accounts: &mut [f64],
) {
    let (factors, from) = wanted;
    let values = Cell::from_mut(values).as_slice_of_cells();
    let parent = |factor: Factor| &values[factor.parent as usize];
    let Some(deltas) = deltas else {
        let (factor_value, gain) = (1.0 + least, count * least);
        let read = |factor: Factor| (factor.account, (parent(factor), parent(factor).get()));
        return scatter_back(factors, from, read, |account, (value, old)| {
            value.set(old * factor_value);
            accounts[account] += old * gain;
        });
    };
    let read = |factor: Factor| {
        let (value, delta) = (parent(factor), deltas[factor.child as usize]);
        (factor.account, (value, value.get(), delta))
    };
    scatter_back(factors, from, read, |account, (value, old, delta)| {
        value.set(old + old * delta);
        accounts[account] += count * (old * delta);
    });
}
