//! A row's tree, cut down to the subtrees that have factors.

use super::factor_index::FactorKey;
use crate::automaton::{Dag, NONE};

pub(super) struct Row {
    /// Children first.
    pub parents: Vec<Parent>,
    /// Those of each parent in turn.
    pub edges: Vec<Edge>,
}

/// A subtree with a child that is no leaf.
pub(super) struct Parent {
    /// How often the row's tree holds it.
    pub count: f64,
    /// The number of such children.
    pub edges: u32,
}

/// From a parent to such a child.
#[derive(Clone, Copy)]
pub(super) struct Edge {
    pub key: FactorKey,
    /// The child's own place among the parents, or [`NONE`].
    pub child: u32,
    /// Whether it has one, and no later edge leads there.
    pub is_last_use: bool,
}

impl Row {
    /// `productions` has each subtree's, or [`NONE`] if it matches nothing.
    pub(super) fn new(dag: &Dag<'_>, productions: &[u32]) -> Self {
        let mut parents = Vec::with_capacity(dag.len());
        let mut edges = Vec::with_capacity(dag.len());
        // For each subtree: whether it is a leaf, and its place among the parents.
        let mut below = Vec::with_capacity(dag.len());
        for (index, &production) in productions.iter().enumerate() {
            let (children, first_edge) = (dag.children(index), edges.len());
            for (position, &child) in (0..).zip(children).filter(|_| production != NONE) {
                if let (false, place) = below[child as usize] {
                    let key = (production, position, productions[child as usize]);
                    edges.push(Edge {
                        key,
                        child: place,
                        is_last_use: false,
                    });
                }
            }
            let own_edges = (edges.len() - first_edge) as u32;
            let place = if own_edges > 0 {
                parents.len() as u32
            } else {
                NONE
            };
            below.push((children.is_empty(), place));
            parents.extend((own_edges > 0).then(|| Parent {
                count: dag.counts[index] as f64,
                edges: own_edges,
            }));
        }
        // The last place is for the children that are no parents.
        let mut is_used = vec![false; parents.len() + 1];
        is_used[parents.len()] = true;
        for edge in edges.iter_mut().rev() {
            let is_used = &mut is_used[(edge.child as usize).min(parents.len())];
            edge.is_last_use = !std::mem::replace(is_used, true);
        }
        Self { parents, edges }
    }
}
