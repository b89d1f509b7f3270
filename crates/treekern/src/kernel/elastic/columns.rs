//! The columns of the elastic kernel: some trees' distinct subtrees, in the order of a sweep.

use hashbrown::HashMap;

use crate::corpus::{Dag, NONE};

/// Some trees' distinct subtrees, each with a slot for its vector that is reused once it is dead.
pub(super) struct Columns {
    pub subtrees: Vec<Column>,
    pub children: Vec<u32>,
    pub slots: usize,
    pub roots: Vec<u32>,
    /// Each root with the number of its tree, in the order of the subtrees.
    pub roots_in_order: Vec<(u32, usize)>,
    /// The labels get small numbers here, so that a sweep looks none up.
    pub labels: HashMap<u32, u32>,
}

#[derive(Clone, Copy)]
pub(super) struct Column {
    pub label: u32,
    pub children_end: u32,
    pub slot: u32,
}

/// The slot that always holds zeros.
pub(super) const ZEROS: u32 = 0;

impl Columns {
    pub(super) fn new(dag: &Dag<'_>) -> Self {
        let mut columns = Self {
            subtrees: Vec::new(),
            children: Vec::new(),
            slots: 1,
            roots: dag.roots.clone(),
            roots_in_order: dag.roots.iter().copied().zip(0..).collect(),
            labels: HashMap::new(),
        };
        columns.roots_in_order.sort_unstable();
        let (mut last_use, mut free) = (dag.last_uses(), Vec::new());
        for index in 0..dag.len() {
            let unused = columns.labels.len() as u32;
            let label = *columns.labels.entry(dag.labels[index]).or_insert(unused);
            let slot = free.pop().unwrap_or(columns.slots as u32);
            columns.slots = columns.slots.max(slot as usize + 1);
            columns.children.extend(dag.children(index));
            columns.subtrees.push(Column {
                label,
                children_end: columns.children.len() as u32,
                slot,
            });
            for &used in dag.children(index).iter().chain([&(index as u32)]) {
                if last_use[used as usize] == index as u32 {
                    last_use[used as usize] = NONE;
                    free.push(columns.subtrees[used as usize].slot);
                }
            }
        }
        columns
    }
}
