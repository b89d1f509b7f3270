//! A row's tree, cut down to the subtrees that have factors.

use crate::automaton::{Dag, NONE};

pub(super) struct Row {
    /// Children first.
    pub steps: Vec<Step>,
    /// Those of each step in turn.
    pub links: Vec<Link>,
}

/// A subtree with a child that is no leaf.
pub(super) struct Step {
    pub count: f64,
    pub links: u32,
}

/// Such a child.
#[derive(Clone, Copy)]
pub(super) struct Link {
    /// (production, child position, child's production).
    pub key: (u32, u32, u32),
    /// The child's own step, or [`NONE`].
    pub step: u32,
    /// Whether it has one, and no later link does.
    pub is_last_use: bool,
}

impl Row {
    /// `keys` has each subtree's production, or [`NONE`] if it matches nothing.
    pub(super) fn new(dag: &Dag<'_>, keys: &[u32]) -> Self {
        let (mut steps, mut links) = (Vec::with_capacity(dag.len()), Vec::with_capacity(dag.len()));
        // For each subtree: whether it is a leaf, and its step.
        let mut below = Vec::with_capacity(dag.len());
        for (index, &key) in keys.iter().enumerate() {
            let (children, first) = (dag.children(index), links.len());
            for (position, &child) in (0..).zip(children).filter(|_| key != NONE) {
                if let (false, step) = below[child as usize] {
                    let key = (key, position, keys[child as usize]);
                    links.push(Link { key, step, is_last_use: false });
                }
            }
            let own = (links.len() - first) as u32;
            below.push((children.is_empty(), if own > 0 { steps.len() as u32 } else { NONE }));
            steps.extend((own > 0).then(|| Step { count: dag.counts[index] as f64, links: own }));
        }
        // The last place is for the links that have no step.
        let mut is_used = vec![false; steps.len() + 1];
        is_used[steps.len()] = true;
        for link in links.iter_mut().rev() {
            let is_used = &mut is_used[(link.step as usize).min(steps.len())];
            link.is_last_use = !std::mem::replace(is_used, true);
        }
        Self { steps, links }
    }
}
