//! Rows of the partial kernel.
//!
//! `S(i, j)`, the terms that end in child `i` of the row's subtree and child `j` of a member, is zero
//! unless the two children have one label. So each child of the row goes through one list of the
//! members' edges, and each two children through one list of pairs of edges.

use multiversion::multiversion;

use super::Partial;
use crate::automaton::{Dag, NONE};
use crate::kernel::groups::{Groups, Keyed, Lists, ListsBuilder, Member, Vectors};
use crate::kernel::shard::{self, Edge, Shard, Sums};
use crate::kernel::subsequences::Subsequences;
use crate::kernel::{Number, Rows};
use crate::{Corpus, Progress, Result};

const NODES_PER_SHARD: usize = 1 << 15;
/// A member with more children has too many pairs of them to list, and is compared on its own.
const NARROW: usize = 10;

pub(super) struct PartialRows {
    kernel: Partial,
    shards: Vec<(Shard, Children)>,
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

/// Two edges of one member, by their places in their lists.
#[derive(Clone, Copy, Default)]
struct Siblings {
    earlier: u32,
    later: u32,
    /// λ to the power of the children between them.
    gap: f64,
}

impl Children {
    fn new(dag: &Dag<'_>, groups: &Groups, decay: f64) -> Self {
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
                    siblings.push(
                        (earlier_list, list),
                        Siblings { earlier, later, gap: decay.power(between) },
                    );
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
        let shards = shard::cut(corpus, NODES_PER_SHARD, progress, |trees, dag, numbering| {
            let groups = Groups::new(dag, &dag.labels);
            let children = Children::new(dag, &groups, kernel.decay);
            (Shard::new(corpus, trees, numbering, groups), children)
        })?;
        Ok(Self { kernel, shards })
    }
}

impl Rows for PartialRows {
    fn fill(&self, corpus: &Corpus, rows: &[Dag<'_>], from: usize, out: &mut [f64]) {
        let rows: Vec<Keyed<'_>> =
            rows.iter().map(|row| Keyed::new(row, row.labels.clone())).collect();
        let mut sums = Sums::new();
        let mut scratch = Scratch {
            ended: Vec::new(),
            terms: Vec::new(),
            current: Vec::new(),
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
    /// `S` of the current child, for each length and each edge of its list.
    current: Vec<f64>,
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
    columns: (&Shard, &Children),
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
            let size = edges.len();
            // First the terms of the earlier children that this one extends; then all times Δ.
            self.current.clear();
            self.current.resize(size, kernel.mu);
            self.current.resize(size * lengths, 0.0);
            for ended in &self.ended {
                let siblings = children.siblings.get(&(ended.list, list));
                let decay = kernel.decay.power(position - ended.position - 1);
                let earlier =
                    self.terms[ended.start..].chunks(children.edges.list(ended.list).len());
                for (later, earlier) in
                    self.current.chunks_mut(size).skip(usize::from(is_capped)).zip(earlier)
                {
                    for pair in siblings {
                        later[pair.later as usize] +=
                            decay * pair.gap * earlier[pair.earlier as usize];
                    }
                }
            }
            for terms in self.current.chunks_mut(size) {
                for (edge, term) in edges.iter().zip(terms) {
                    *term *= deltas[edge.child as usize];
                    vector[edge.parent as usize] += *term;
                }
            }
            if position as usize + 1 < own.len() {
                self.remember(list, position, kernel.decay);
            }
        }
    }

    #[inline(always)]
    fn remember(&mut self, list: u32, position: u32, decay: f64) {
        if let Some(ended) = self.ended.iter_mut().find(|ended| ended.list == list) {
            let decay = decay.power(position - std::mem::replace(&mut ended.position, position));
            let terms = self.terms[ended.start..].iter_mut();
            terms.zip(&self.current).for_each(|(term, current)| *term = decay * *term + current);
        } else {
            self.ended.push(Ended { list, position, start: self.terms.len() });
            self.terms.extend_from_slice(&self.current);
        }
    }
}
