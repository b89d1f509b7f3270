//! Subtrees grouped by what must be equal for them to match, and the vectors `Δ(s, ·)` over groups.

use super::Number;
use super::lists::{Lists, ListsBuilder};
use super::spares::Spares;
use crate::automaton::{Dag, NONE};

/// The group of a column's subtree that has none. A row's has [`NONE`], so the two never match.
const NO_GROUP: u32 = NONE - 1;

/// Where a subtree stands among the [`Groups`].
#[derive(Clone, Copy, Default)]
pub(super) struct Member {
    pub group: u32,
    pub rank: u32,
}

/// The subtrees of a dag by key, but for those whose key is [`NONE`].
pub(super) struct Groups {
    pub members: Lists<u32, u32>,
    pub of: Vec<Member>,
}

impl Groups {
    pub(super) fn new(keys: &[u32]) -> Self {
        Self::in_order(0..keys.len(), keys)
    }

    /// With the members of each group in `order`.
    pub(super) fn in_order(order: impl Iterator<Item = usize>, keys: &[u32]) -> Self {
        let mut members = ListsBuilder::with_capacity(keys.len());
        let mut of = vec![Member { group: NO_GROUP, rank: 0 }; keys.len()];
        for index in order.filter(|&index| keys[index] != NONE) {
            let (group, rank) = members.push(keys[index], index as u32);
            of[index] = Member { group, rank };
        }
        Self { members: members.finish(), of }
    }

    /// `Σ (Σ weight of each member)²` over the groups.
    pub(super) fn squares(&self, weight: impl Fn(usize) -> usize) -> u64 {
        let total = |group| {
            self.members
                .list(group)
                .iter()
                .map(|&member| weight(member as usize) as u64)
                .sum::<u64>()
        };
        (0..self.members.len() as u32).map(|group| total(group).pow(2)).sum()
    }
}

/// A row's tree, ready to be swept against any number of [`Groups`].
pub(super) struct Keyed<'a> {
    pub dag: &'a Dag<'a>,
    /// The subtrees that have a key: (number, key, end in `dead`).
    steps: Vec<(u32, u32, u32)>,
    /// After each step, the subtrees whose vectors are no longer needed.
    dead: Vec<u32>,
}

impl<'a> Keyed<'a> {
    pub(super) fn new(dag: &'a Dag<'a>, keys: &[u32]) -> Self {
        let mut is_needed_later = vec![false; dag.len()];
        let (mut steps, mut dead) = (Vec::with_capacity(dag.len()), Vec::with_capacity(dag.len()));
        // Backwards, a subtree's first use is its last.
        for index in (0..dag.len() as u32).rev().filter(|&index| keys[index as usize] != NONE) {
            steps.push((index, keys[index as usize], dead.len() as u32));
            for &used in dag.children(index as usize).iter().chain([&index]) {
                if keys[used as usize] != NONE
                    && !std::mem::replace(&mut is_needed_later[used as usize], true)
                {
                    dead.push(used);
                }
            }
        }
        steps.reverse();
        dead.reverse();
        steps.iter_mut().for_each(|(_, _, end)| *end = dead.len() as u32 - *end);
        Self { dag, steps, dead }
    }
}

/// For each subtree `s` of the row that is still needed, `Δ(s, ·)` over its group.
pub(super) struct Vectors<N> {
    groups: Vec<u32>,
    vectors: Vec<Vec<N>>,
    pub spares: Spares<N>,
}

impl<N: Copy> Vectors<N> {
    pub(super) fn new() -> Self {
        Self { groups: Vec::new(), vectors: Vec::new(), spares: Spares::new() }
    }

    /// The group of the row's subtree `index`, or [`NONE`].
    #[inline]
    pub(super) fn group(&self, index: u32) -> u32 {
        self.groups[index as usize]
    }

    #[inline]
    pub(super) fn vector(&self, index: u32) -> &[N] {
        &self.vectors[index as usize]
    }

    /// `Δ` between the row's subtree `index` and `member`, if they are of one group.
    #[inline]
    pub(super) fn delta(&self, index: u32, member: Member) -> Option<N> {
        (self.group(index) == member.group).then(|| self.vector(index)[member.rank as usize])
    }

    /// Goes up `row`. For each subtree that has a key, `make` gets its number and the key, and gives
    /// its group and its vector. Other subtrees have an empty one.
    #[inline(always)]
    pub(super) fn sweep(
        &mut self,
        row: &Keyed<'_>,
        mut make: impl FnMut(usize, u32, &mut Self) -> (u32, Vec<N>),
    ) {
        self.groups.clear();
        self.groups.resize(row.dag.len(), NONE);
        self.vectors.resize_with(self.vectors.len().max(row.dag.len()), Vec::new);
        let mut released = 0;
        for &(index, key, dead) in &row.steps {
            (self.groups[index as usize], self.vectors[index as usize]) =
                make(index as usize, key, self);
            for &used in &row.dead[released..dead as usize] {
                self.spares.give(std::mem::take(&mut self.vectors[used as usize]));
            }
            released = dead as usize;
        }
    }
}

/// `Σ Δ` over the pairs of subtrees with equal keys, one pair at a time. `delta` gets the two
/// subtrees and `Δ` of any two below them; `term` is shown each term of the sum.
pub(super) fn sum_over_matches<N: Number>(
    x: &Keyed<'_>,
    y: &Dag<'_>,
    groups: &Groups,
    mut delta: impl FnMut(usize, usize, &Vectors<N>) -> N,
    mut term: impl FnMut(usize, usize, N),
) -> N {
    let mut sum = N::ZERO;
    Vectors::new().sweep(x, |a, key, vectors| {
        let Some((group, members)) = groups.members.find(&key) else { return (NONE, Vec::new()) };
        let mut vector = vectors.spares.take(members.len());
        // Summing a vector apart keeps the rounding error down on large trees.
        let mut own = N::ZERO;
        for b in members.iter().map(|&b| b as usize) {
            let delta = delta(a, b, vectors);
            let value = delta * N::from(x.dag.counts[a] as f64 * y.counts[b] as f64);
            vector.push(delta);
            term(a, b, value);
            own += value;
        }
        sum += own;
        (group, vector)
    });
    sum
}
