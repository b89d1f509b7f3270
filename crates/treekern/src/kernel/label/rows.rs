//! Rows of the label kernel.
//!
//! A *skeleton* is a subtree without its leaves, and many subtrees have the same. For each subtree
//! of the row, from the bottom up, a vector holds `Δ` with every skeleton that has its label. The
//! vectors are added up for each skeleton, and those sums then from the bottom up, to each tree's root.

use crate::base::lists::{Lists, ListsBuilder};
use crate::corpus::{Arena, Dag, NONE};
use crate::kernel::index::Groups;
use crate::kernel::method::Rows;
use crate::{Corpus, Progress, Result};

pub(super) struct LabelRows {
    decay: f64,
    skeletons: Arena,
    /// The skeletons by label.
    groups: Groups,
    /// For a parent's label and a child's, the ranks of the two in their groups, by the parent's.
    edges: Lists<(u32, u32), (u32, u32)>,
    /// The skeleton of each tree.
    roots: Vec<u32>,
}

impl LabelRows {
    pub(super) fn new(decay: f64, corpus: &Corpus) -> Result<Self> {
        let (trees, mut skeletons) = (&*corpus.arena, Arena::new(false));
        skeletons.make_room(trees.len() + trees.edges())?;
        let (mut of_state, mut children) = (Vec::<u32>::with_capacity(trees.len()), Vec::new());
        for state in 0..trees.len() as u32 {
            children.clear();
            let below = trees
                .children(state)
                .iter()
                .map(|&child| of_state[child as usize]);
            children.extend(below.filter(|&skeleton| skeleton != NONE));
            of_state.push(if trees.is_leaf(state) {
                NONE
            } else {
                skeletons.intern(trees.label(state), &mut children)
            });
        }
        let all = 0..skeletons.len() as u32;
        let groups = Groups::new(&Vec::from_iter(
            all.clone().map(|skeleton| skeletons.label(skeleton)),
        ));
        let mut edges = ListsBuilder::with_capacity(skeletons.edges());
        for parent in all {
            for &child in skeletons.children(parent) {
                let ranks = (
                    groups.of[parent as usize].rank,
                    groups.of[child as usize].rank,
                );
                edges.push((skeletons.label(parent), skeletons.label(child)), ranks);
            }
        }
        let root = |root: u32| *of_state.get(root as usize).unwrap_or(&NONE);
        Ok(Self {
            decay,
            roots: corpus.roots().into_iter().map(root).collect(),
            skeletons,
            groups,
            edges: edges.finish(),
        })
    }

    /// For each skeleton, `Σ Δ` with the nodes of `row`.
    fn sums_of(&self, row: &Dag<'_>) -> Vec<f64> {
        let mut sums = vec![0.0; self.skeletons.len()];
        let (mut vectors, last_uses) = (vec![Vec::new(); row.len()], row.last_uses());
        for subtree in (0..row.len()).take_while(|&subtree| !Progress::gives_up_at(subtree)) {
            let (label, children) = (row.labels[subtree], row.children(subtree));
            let members = if children.is_empty() {
                &[]
            } else {
                self.groups.members.get(&label)
            };
            let mut vector = vec![self.decay; members.len()];
            for &child in children {
                let below = &vectors[child as usize];
                let edges = if below.is_empty() {
                    &[]
                } else {
                    self.edges.get(&(label, row.labels[child as usize]))
                };
                for of_parent in edges.chunk_by(|a, b| a.0 == b.0) {
                    let deltas = of_parent.iter().map(|&(_, rank)| below[rank as usize]);
                    vector[of_parent[0].0 as usize] *= 1.0 + deltas.sum::<f64>();
                }
            }
            for (&member, delta) in members.iter().zip(&vector) {
                sums[member as usize] += delta * row.counts[subtree] as f64;
            }
            vectors[subtree] = vector;
            for &child in children
                .iter()
                .filter(|&&child| last_uses[child as usize] as usize == subtree)
            {
                vectors[child as usize] = Vec::new();
            }
        }
        sums
    }
}

impl Rows for LabelRows {
    fn fill(&self, _: &Corpus, rows: &[Dag<'_>], _: usize, out: &mut [f64]) {
        for (row, out) in rows.iter().zip(out.chunks_mut(self.roots.len().max(1))) {
            let mut sums = self.sums_of(row);
            for skeleton in 0..sums.len() {
                let below = self
                    .skeletons
                    .children(skeleton as u32)
                    .iter()
                    .map(|&child| sums[child as usize]);
                sums[skeleton] += below.sum::<f64>();
            }
            for (out, &root) in out.iter_mut().zip(&self.roots) {
                *out = *sums.get(root as usize).unwrap_or(&0.0);
            }
        }
    }
}
