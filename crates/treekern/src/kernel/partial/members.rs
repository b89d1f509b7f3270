//! A shard's subtrees by label, and the way from their vectors to the trees that hold them.

use std::ops::Range;

use crate::automaton::Dag;
use crate::kernel::groups::{Groups, Keyed, Lists, ListsBuilder, Vectors};
use crate::kernel::scatter::scatter;
use crate::kernel::shard;

/// A run of trees, with their distinct subtrees in groups and the trees that hold each.
pub(super) struct Members {
    pub trees: Range<usize>,
    members: Lists<u32, u32>,
    /// With the ids of `members`: (rank, tree) for each node. A subtree that a tree holds many
    /// times is in `repeats` instead, with its count.
    nodes: Lists<(), (u32, u32)>,
    repeats: Lists<(), (u32, u32, i32)>,
}

/// A subtree that a tree holds up to so many times is listed as often.
const LISTED_REPEATS: i32 = 3;

/// The working memory of [`Members::fill`].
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

impl Members {
    pub(super) fn new(trees: Range<usize>, dag: &Dag<'_>, groups: Groups) -> Self {
        // By how many of its group the tree already had. Listed in these rounds, neighbours add to
        // different trees, and no addition waits for the one before.
        let (mut rounds, mut repeats) = (Vec::new(), Vec::new());
        let mut last_seen = vec![(u32::MAX, 0); groups.members.len()];
        for shard::Occurrence { subtree, tree, count } in shard::occurrences(dag) {
            let member = groups.of[subtree as usize];
            if count > LISTED_REPEATS {
                repeats.push((member.group, (member.rank, tree, count)));
                continue;
            }
            for _ in 0..count {
                let seen = &mut last_seen[member.group as usize];
                *seen = (tree, if seen.0 == tree { seen.1 + 1 } else { 0 });
                rounds.resize_with(rounds.len().max(seen.1 + 1), Vec::new);
                rounds[seen.1].push((member.group, (member.rank, tree)));
            }
        }
        let lists = groups.members.len();
        let (nodes, repeats) = (
            ListsBuilder::by_id(lists, rounds.concat()).finish(),
            ListsBuilder::by_id(lists, repeats).finish(),
        );
        Self { trees, members: groups.members, nodes, repeats }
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
            let mut add = |tree: usize, value| out[tree] += value;
            scatter(self.nodes.list(group), |(rank, tree)| (tree, sums[rank as usize]), &mut add);
            scatter(
                self.repeats.list(group),
                |(rank, tree, count)| (tree, sums[rank as usize] * f64::from(count)),
                add,
            );
        }
    }
}
