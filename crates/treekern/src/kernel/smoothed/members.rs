//! A shard's subtrees by label, and the way from their vectors to the trees that hold them.
//!
//! The vectors of a row are summed by member first. Four rows then go through the lists of trees
//! together: their sums are transposed, so that one quad has a member's sum in each of the four.

use std::ops::Range;

use hashbrown::HashMap;
use multiversion::multiversion;

use crate::base::lists::{Lists, ListsBuilder};
use crate::corpus::{Dag, NONE};
use crate::kernel::index::{
    Groups, Keyed, LANES, Occurrence, Quad, Vectors, occurrences, scatter, transposed,
};

/// A run of trees, with their distinct subtrees in groups and the trees that hold each.
pub(super) struct Members {
    pub trees: Range<usize>,
    /// By label.
    groups: HashMap<u32, Group>,
    /// The quads that all groups take.
    quads: usize,
    /// By group: for each member, the first tree that holds it.
    firsts: Lists<(), [u32; LANES]>,
    /// By group: each other node. A subtree that a tree holds many times is in `repeats` instead,
    /// with its count.
    others: Lists<(), Node>,
    repeats: Lists<(), (Node, i32)>,
}

/// A member of a group, in a tree.
#[derive(Clone, Copy, Default)]
struct Node {
    rank: u32,
    tree: u32,
}

#[derive(Clone, Copy)]
pub(super) struct Group {
    pub id: u32,
    pub size: u32,
    /// Its first quad among those of all groups.
    start: u32,
}

/// A subtree that a tree holds up to so many times is listed as often.
const LISTED_REPEATS: i32 = 3;

/// The working memory for a few rows, a lane each, which go through the lists of nodes together.
pub(super) struct Sums {
    vectors: Vectors<Quad>,
    /// For each member, `Σ Δ(s, member)` over the nodes `s` of the row.
    by_member: [Vec<Quad>; LANES],
    zeros: Vec<Quad>,
    /// The sums of one group, with a quad for each member.
    by_rank: Vec<[Quad; LANES]>,
    /// One more than there are trees, for the lanes past a group's last member.
    by_tree: Vec<Quad>,
    /// For each group, a bit for each lane that has sums for it.
    lanes_of_group: Vec<u8>,
    touched: Vec<u32>,
}

impl Sums {
    pub(super) fn new() -> Self {
        let (by_member, zeros, by_rank, by_tree, lanes_of_group, touched) = Default::default();
        Self {
            vectors: Vectors::new(),
            by_member,
            zeros,
            by_rank,
            by_tree,
            lanes_of_group,
            touched,
        }
    }
}

impl Members {
    pub(super) fn new(trees: Range<usize>, dag: &Dag<'_>, groups: &Groups) -> Self {
        let holders = occurrences(dag)
            .into_iter()
            .map(|held| (held.subtree, held));
        let holders: Lists<(), _> = ListsBuilder::by_id(dag.len(), holders.collect());
        let (mut firsts, mut others, mut repeats) = (Vec::new(), Vec::new(), Vec::new());
        let (lists, mut by_label) = (groups.members.len(), HashMap::new());
        for id in 0..lists as u32 {
            let (members, start) = (groups.members.list(id), firsts.len());
            let group = Group {
                id,
                size: members.len() as u32,
                start: start as u32,
            };
            by_label.insert(dag.labels[members[0] as usize], group);
            firsts.resize(
                start + members.len().div_ceil(LANES),
                (id, [trees.len() as u32; LANES]),
            );
            for (rank, &member) in (0..).zip(members) {
                for (nth, &Occurrence { tree, count, .. }) in
                    holders.list(member).iter().enumerate()
                {
                    if nth == 0 {
                        firsts[start + rank as usize / LANES].1[rank as usize % LANES] = tree;
                    }
                    match count - i32::from(nth == 0) {
                        count @ ..=LISTED_REPEATS => {
                            others.extend((0..count).map(|_| (id, Node { rank, tree })))
                        }
                        count => repeats.push((id, (Node { rank, tree }, count))),
                    }
                }
            }
        }
        Self {
            trees,
            groups: by_label,
            quads: firsts.len(),
            firsts: ListsBuilder::by_id(lists, firsts),
            others: ListsBuilder::by_id(lists, others),
            repeats: ListsBuilder::by_id(lists, repeats),
        }
    }

    /// Sums up `row` in `lane`. For each of its subtrees that has a group, `fill` gets the subtree's
    /// number, the group, and the empty vector to make `Δ(s, ·)`.
    #[inline(always)]
    pub(super) fn sweep(
        &self,
        lane: usize,
        row: &Keyed<'_>,
        sums: &mut Sums,
        mut fill: impl FnMut(usize, Group, &Vectors<Quad>, &mut Vec<Quad>),
    ) {
        let Sums {
            vectors,
            by_member,
            lanes_of_group,
            touched,
            ..
        } = sums;
        let by_member = &mut by_member[lane];
        by_member.resize(by_member.len().max(self.quads), Quad::ZERO);
        lanes_of_group.resize(lanes_of_group.len().max(self.groups.len()), 0);
        vectors.sweep(
            row,
            #[inline(always)]
            |index, label, vectors| {
                let Some(&group @ Group { id, size, start }) = self.groups.get(&label) else {
                    return (NONE, Vec::new());
                };
                let mut vector = vectors.spares.take(size as usize / LANES + 1);
                fill(index, group, vectors, &mut vector);
                let count = Quad::splat(row.dag.counts[index] as f64);
                let lanes = &mut lanes_of_group[id as usize];
                let sums = &mut by_member[start as usize..][..(size as usize).div_ceil(LANES)];
                add_scaled(sums, *lanes >> lane & 1 == 0, count, &vector);
                touched.extend((*lanes == 0).then_some(id));
                *lanes |= 1 << lane;
                (id, vector)
            },
        );
    }

    /// Sets the shard's columns of `rows`, one for each lane that was swept, and clears `sums`.
    pub(super) fn collect<'a>(&self, sums: &mut Sums, rows: impl Iterator<Item = &'a mut [f64]>) {
        let Sums {
            by_member,
            zeros,
            by_rank,
            by_tree,
            lanes_of_group,
            touched,
            ..
        } = sums;
        by_tree.clear();
        by_tree.resize(self.trees.len() + 1, Quad::ZERO);
        // In a fixed order, a row's sums do not depend on the rows beside it.
        touched.sort_unstable();
        for group in touched.drain(..) {
            let (lanes, span) = (
                std::mem::take(&mut lanes_of_group[group as usize]),
                self.firsts.span(group),
            );
            let (firsts, others) = (self.firsts.list(group), self.others.list(group));
            zeros.resize(zeros.len().max(span.len()), Quad::ZERO);
            by_rank.resize(by_rank.len().max(span.len()), [Quad::ZERO; LANES]);
            let sums = std::array::from_fn(|lane| match lanes >> lane & 1 {
                1 => &by_member[lane][span.clone()],
                _ => &zeros[..span.len()],
            });
            add_to_trees(sums, firsts, others, by_rank, by_tree);
            for &(Node { rank, tree }, count) in self.repeats.list(group) {
                let sums = by_rank.as_flattened()[rank as usize];
                by_tree[tree as usize] += sums * Quad::splat(count.into());
            }
        }
        for (lane, row) in (0..LANES).zip(rows) {
            let columns = row[self.trees.clone()].iter_mut();
            columns
                .zip(&*by_tree)
                .for_each(|(out, sums)| *out = sums.0[lane]);
        }
    }
}

#[inline(always)]
fn add_scaled(sums: &mut [Quad], are_stale: bool, scale: Quad, vector: &[Quad]) {
    let both = sums.iter_mut().zip(vector);
    match are_stale {
        true => both.for_each(|(sum, &deltas)| *sum = scale * deltas),
        false => both.for_each(|(sum, &deltas)| *sum += scale * deltas),
    }
}

/// Turns the `sums` of each lane into a quad for each member, in `by_rank`, and adds those to the trees.
#[multiversion(targets("x86_64+avx2"))]
fn add_to_trees(
    sums: [&[Quad]; LANES],
    firsts: &[[u32; LANES]],
    others: &[Node],
    by_rank: &mut [[Quad; LANES]],
    by_tree: &mut [Quad],
) {
    let quads = firsts.len();
    let [a, b, c, d] = sums;
    let (a, b, c, d, by_rank) = (
        &a[..quads],
        &b[..quads],
        &c[..quads],
        &d[..quads],
        &mut by_rank[..quads],
    );
    for at in 0..quads {
        let by_lane = transposed([a[at], b[at], c[at], d[at]]);
        by_rank[at] = by_lane;
        for (tree, sums) in firsts[at].into_iter().zip(by_lane) {
            by_tree[tree as usize] += sums;
        }
    }
    let by_rank = by_rank.as_flattened();
    scatter(
        others,
        |Node { rank, tree }| (tree, by_rank[rank as usize]),
        |tree, sums| by_tree[tree] += sums,
    );
}
