//! The parts of a batch's vector that a column's subtree can do without.
//!
//! `D(a,b)` is read only where `a`'s parent has the label of some node above `b`. So a vector is cut
//! into *zones* by the labels of the parents, and `b` computes only those that something above it reads.

use std::cmp::Reverse;

use crate::corpus::{Arena, Dag};

pub(super) const ZONES: usize = 8;
/// The zone of the rows' roots, which is always needed. The labels with most children come next.
pub(super) const ROOTS: usize = 0;
const OTHERS: usize = ZONES - 2;
/// That of the labels that the columns have only above leaves, whose vectors are computed in full.
const TAGS: usize = ZONES - 1;

/// For each label of the columns, the zone of the children of the rows' nodes with that label.
pub(super) struct Zones(Vec<u8>);

impl Zones {
    pub(super) fn new(columns: &Arena) -> Self {
        let mut children = vec![0; columns.labels.len()];
        for state in 0..columns.len() as u32 {
            let below = columns.children(state);
            if below.iter().any(|&child| !columns.is_leaf(child)) {
                children[columns.label(state) as usize] += below.len();
            }
        }
        let mut labels = Vec::from_iter((0..children.len()).filter(|&label| children[label] > 0));
        labels.sort_by_key(|&label| Reverse(children[label]));
        let mut zones = vec![TAGS as u8; children.len()];
        for (zone, label) in (ROOTS + 1..).zip(labels) {
            zones[label] = zone.min(OTHERS) as u8;
        }
        Self(zones)
    }

    pub(super) fn of(&self, label: u32) -> usize {
        self.0.get(label as usize).map_or(TAGS, |&zone| zone.into())
    }

    /// For each subtree of `columns`, a bit for each zone that it must compute.
    pub(super) fn needed_by(&self, columns: &Dag<'_>) -> Vec<u8> {
        let mut needed = vec![1 << ROOTS; columns.len()];
        for parent in (0..columns.len()).rev() {
            let inherited = needed[parent] | 1 << self.of(columns.labels[parent]);
            for &child in columns.children(parent) {
                needed[child as usize] |= inherited;
            }
        }
        needed
    }
}

/// The zones whose bits are set.
#[inline(always)]
pub(super) fn zones_in(mut bits: u8) -> impl Iterator<Item = usize> {
    std::iter::from_fn(move || {
        let zone = (bits != 0).then_some(bits.trailing_zeros() as usize);
        bits &= bits.wrapping_sub(1);
        zone
    })
}
