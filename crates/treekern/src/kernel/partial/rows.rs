//! Rows of the partial kernel.
//!
//! `S(i, j)`, the terms that end in child `i` of the row's subtree and child `j` of a member, is zero
//! unless the two children have one label. So each child of the row goes through one list of the
//! members' edges, and each two children through one list of pairs of edges.

use multiversion::multiversion;

use super::Partial;
use super::members::{Members, Sums};
use crate::automaton::{Dag, NONE};
use crate::kernel::groups::{Groups, Keyed, Lists, ListsBuilder, Member, Vectors};
use crate::kernel::scatter::{scatter, scatter_along};
use crate::kernel::shard;
use crate::kernel::subsequences::Subsequences;
use crate::kernel::{Number, Rows};
use crate::{Corpus, Progress, Result};

const NODES_PER_SHARD: usize = 1 << 15;
const LEAST_SHARDS: usize = 12;
/// A member with more children has too many pairs of them to list, and is compared on its own.
const NARROW: usize = 16;

pub(super) struct PartialRows {
    kernel: Partial,
    shards: Vec<(Members, Children)>,
}

/// The children of a shard's members.
struct Children {
    /// By (group, child's group).
    edges: Lists<(u32, u32), Edge>,
    /// By (list of the earlier edge, list of the later).
    siblings: Lists<(u32, u32), Siblings>,
    /// By group: (rank, start and end in `wide_children`).
    wide: Lists<u32, (u32, u32, u32)>,
    wide_children: Vec<Member>,
    /// For each group, whether its first member is a leaf.
    has_leaf: Vec<bool>,
}

/// A member of a group, and one of its children in the child's group.
#[derive(Clone, Copy, Default)]
struct Edge {
    parent: u32,
    child: u32,
}

/// Two edges of one member, by their places in their lists.
#[derive(Clone, Copy, Default)]
struct Siblings {
    earlier: u32,
    later: u32,
    /// The number of children between them.
    between: u8,
}

impl Children {
    fn new(dag: &Dag<'_>, groups: &Groups) -> Self {
        let mut edges = ListsBuilder::with_capacity(dag.edges());
        let mut siblings = ListsBuilder::with_capacity(dag.edges());
        let (mut wide, mut wide_children) = (ListsBuilder::with_capacity(0), Vec::new());
        let mut has_leaf = vec![false; groups.members.len()];
        let mut listed: Vec<(u32, u32)> = Vec::new();
        for (index, parent) in groups.of.iter().enumerate() {
            let children = dag.children(index).iter().map(|&child| groups.of[child as usize]);
            has_leaf[parent.group as usize] |= children.len() == 0;
            if children.len() > NARROW {
                let start = wide_children.len() as u32;
                wide_children.extend(children);
                wide.push(parent.group, (parent.rank, start, wide_children.len() as u32));
                continue;
            }
            listed.clear();
            for child in children {
                let (list, later) = edges.push(
                    (parent.group, child.group),
                    Edge { parent: parent.rank, child: child.rank },
                );
                for (between, &(earlier_list, earlier)) in (0..).zip(listed.iter().rev()) {
                    siblings.push((earlier_list, list), Siblings { earlier, later, between });
                }
                listed.push((list, later));
            }
        }
        Self {
            edges: edges.finish(),
            siblings: siblings.finish(),
            wide: wide.finish(),
            wide_children,
            has_leaf,
        }
    }
}

impl PartialRows {
    pub(super) fn new(kernel: Partial, corpus: &Corpus, progress: &Progress) -> Result<Self> {
        let shards =
            shard::cut(corpus, (NODES_PER_SHARD, LEAST_SHARDS), progress, |trees, dag| {
                let groups = Groups::new(dag, &dag.labels);
                let children = Children::new(dag, &groups);
                (Members::new(trees, dag, groups), children)
            })?;
        Ok(Self { kernel, shards })
    }
}

impl Rows for PartialRows {
    fn fill(&self, corpus: &Corpus, rows: &[Dag<'_>], from: usize, out: &mut [f64]) {
        let rows: Vec<Keyed<'_>> = rows.iter().map(|row| Keyed::new(row, &row.labels)).collect();
        let mut sums = Sums::new();
        let mut scratch = Scratch {
            ended: Vec::new(),
            terms: Vec::new(),
            gaps: std::array::from_fn(|between| self.kernel.decay.power(between as u32)),
            subsequences: Subsequences::new(),
        };
        for (shard, children) in self.shards.iter().filter(|(shard, _)| shard.trees.end > from) {
            for (row, out) in rows.iter().zip(out.chunks_mut(corpus.len())) {
                fill_shard(self.kernel, (shard, children), row, &mut sums, &mut scratch, out);
            }
        }
    }
}

struct Scratch {
    /// The lists of edges that earlier children of the row's subtree went through.
    ended: Vec<Ended>,
    terms: Vec<f64>,
    /// The powers of λ.
    gaps: [f64; NARROW],
    subsequences: Subsequences<f64>,
}

/// `terms[start..]` has, for each length and each edge of `list`, the sum of `S` over the earlier
/// children, decayed up to `position`.
struct Ended {
    list: u32,
    position: u32,
    start: usize,
}

#[multiversion(targets("x86_64+avx2"))]
fn fill_shard(
    kernel: Partial,
    columns: (&Members, &Children),
    row: &Keyed<'_>,
    sums: &mut Sums,
    scratch: &mut Scratch,
    out: &mut [f64],
) {
    let (shard, children) = columns;
    let base: f64 = kernel.base();
    shard.fill(
        row,
        sums,
        out,
        #[inline(always)]
        |index, group, below, vector| {
            let own = row.dag.children(index);
            vector.resize(
                shard.size_of(group),
                if own.is_empty() { base * kernel.leaf } else { base },
            );
            if own.is_empty() {
                return;
            }
            if children.has_leaf[group as usize] {
                vector[0] = base * kernel.leaf;
            }
            scratch.add_narrow(kernel, children, group, own, below, vector);
            for &(rank, start, end) in children.wide.get(&group) {
                let other = &children.wide_children[start as usize..end as usize];
                let delta = |i: usize, j: usize| below.delta(own[i], other[j]);
                let sum = scratch.subsequences.sum(
                    (own.len(), other.len()),
                    kernel.decay,
                    kernel.max_children,
                    delta,
                );
                vector[rank as usize] += kernel.mu * sum;
            }
        },
    );
}

impl Scratch {
    /// Adds `μ·Σ S(i, j)` to `vector` for the narrow members of `group`.
    #[inline(always)]
    fn add_narrow(
        &mut self,
        kernel: Partial,
        children: &Children,
        group: u32,
        own: &[u32],
        below: &Vectors<f64>,
        vector: &mut [f64],
    ) {
        // Lengths are kept apart only where the cap rules some out.
        let is_capped = kernel.max_children < own.len().min(NARROW);
        let lengths = if is_capped { kernel.max_children } else { 1 };
        self.ended.clear();
        self.terms.clear();
        for (position, &child) in (0..).zip(own) {
            let child_group = below.group(child);
            let Some(list) =
                (child_group != NONE).then(|| children.edges.id(&(group, child_group))).flatten()
            else {
                continue;
            };
            let (edges, deltas) = (children.edges.list(list), below.vector(child));
            let (size, start) = (edges.len(), self.terms.len());
            let is_extended = self.extend(kernel, children, (list, position), (size, lengths));
            let is_last = position as usize + 1 == own.len();
            if is_last && !is_extended {
                let read = |edge: Edge| (edge.parent, kernel.mu * deltas[edge.child as usize]);
                scatter(edges, read, |parent, term| vector[parent] += term);
                return;
            }
            let first_terms = edges.iter().map(|edge| deltas[edge.child as usize]);
            if is_extended {
                for terms in self.terms[start..].chunks_mut(size) {
                    terms
                        .iter_mut()
                        .zip(first_terms.clone())
                        .for_each(|(term, delta)| *term *= delta);
                }
            } else {
                self.terms.extend(first_terms.map(|delta| kernel.mu * delta));
                self.terms.resize(start + size * lengths, 0.0);
            }
            for terms in
                self.terms[start..].chunks(size).take(if is_extended { lengths } else { 1 })
            {
                scatter_along(
                    edges,
                    terms,
                    |edge| edge.parent,
                    |parent, term| vector[parent] += term,
                );
            }
            if !is_last {
                self.remember(Ended { list, position, start }, kernel.decay);
            }
        }
    }

    /// If the child at `position` extends terms of earlier children, appends to `terms` what its `Δ`
    /// is to be multiplied by, for each length and each edge of `list`.
    #[inline(always)]
    fn extend(
        &mut self,
        kernel: Partial,
        children: &Children,
        (list, position): (u32, u32),
        (size, lengths): (usize, usize),
    ) -> bool {
        let start = self.terms.len();
        let is_capped = lengths > 1 || kernel.max_children == 1;
        for ended in &self.ended {
            let siblings = children.siblings.get(&(ended.list, list));
            if siblings.is_empty() {
                continue;
            }
            if self.terms.len() == start {
                self.terms.resize(start + size, kernel.mu);
                self.terms.resize(start + size * lengths, 0.0);
            }
            let decay = kernel.decay.power(position - ended.position - 1);
            let gaps = self.gaps.map(|gap| decay * gap);
            let (earlier, later) = self.terms.split_at_mut(start);
            let (earlier, earlier_size) =
                (&earlier[ended.start..], children.edges.list(ended.list).len());
            for length in usize::from(is_capped)..lengths {
                let earlier = &earlier[(length - usize::from(is_capped)) * earlier_size..];
                let later = &mut later[length * size..];
                let read = |pair: Siblings| {
                    (
                        pair.later,
                        gaps[usize::from(pair.between) % NARROW] * earlier[pair.earlier as usize],
                    )
                };
                scatter(siblings, read, |edge, term| later[edge] += term);
            }
        }
        self.terms.len() > start
    }

    /// Keeps the terms at the end of `terms`, added to those of the same list if there are any.
    #[inline(always)]
    fn remember(&mut self, new: Ended, decay: f64) {
        let Some(ended) = self.ended.iter_mut().find(|ended| ended.list == new.list) else {
            return self.ended.push(new);
        };
        let decay =
            decay.power(new.position - std::mem::replace(&mut ended.position, new.position));
        let (earlier, latest) = self.terms.split_at_mut(new.start);
        earlier[ended.start..]
            .iter_mut()
            .zip(&*latest)
            .for_each(|(term, latest)| *term = decay * *term + latest);
        self.terms.truncate(new.start);
    }
}
