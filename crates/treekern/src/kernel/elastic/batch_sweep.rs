//! A batch of rows against many columns. `sweep` has the recurrence, and `batch` the layout.

use std::ops::Range;

use multiversion::multiversion;

use super::batch::{Ancestor, Batch, QUADS_AT_ONCE};
use super::columns::Columns;
use super::zones::zones_in;
use crate::Progress;
use crate::corpus::NONE;
use crate::kernel::index::{LANES, Quad, flat, flat_mut};

const ZERO: Quad = Quad::ZERO;
/// Where the vector of zeros starts.
const ZEROS: usize = 0;

/// One thread's working memory.
#[derive(Default)]
pub(super) struct BatchSweep {
    /// All vectors. They are known by where they start.
    memory: Vec<Quad>,
    /// For each group, the vector of a subtree that shares nothing but its label, once that is made.
    label_only: Vec<usize>,
    /// For each of the columns' slots, its vector, once that is needed.
    of_slot: Vec<usize>,
    /// For each of the columns' subtrees.
    of_subtree: Vec<usize>,
    /// For each of the columns' labels, the batch's group.
    groups: Vec<u32>,
    /// Those of the current subtree's children that are not all zeros.
    below: Vec<usize>,
    /// Those of the current group, starting with `Δ` of its members.
    sums: Vec<Quad>,
    before: Vec<Quad>,
}

impl BatchSweep {
    /// Forgets the last batch.
    pub(super) fn begin(&mut self, batch: &Batch) {
        self.memory.clear();
        self.new_vector(batch);
        self.of_slot.clear();
        self.label_only.clear();
        self.label_only.resize(batch.groups.len(), ZEROS);
        self.sums.resize(batch.most_sums.div_ceil(LANES), ZERO);
    }

    /// Gives `take` the number of each of the columns' trees, with its kernel with each row.
    pub(super) fn run(
        &mut self,
        decay: f64,
        batch: &Batch,
        columns: &Columns,
        needed_zones: &[u8],
        take: impl FnMut(usize, &[f64]),
    ) {
        self.groups.clear();
        self.groups.resize(columns.labels.len(), NONE);
        for (number, group) in (0..).zip(&batch.groups) {
            if let Some(&label) = columns.labels.get(&group.label) {
                self.groups[label as usize] = number;
            }
        }
        let slots = self.of_slot.len().max(columns.slots);
        self.of_slot.resize(slots, ZEROS);
        self.of_subtree.clear();
        sweep(self, decay, batch, columns, needed_zones, take);
    }

    fn new_vector(&mut self, batch: &Batch) -> usize {
        let start = self.memory.len();
        self.memory.resize(start + batch.width, ZERO);
        start
    }

    /// Adds `Δ(a,b)` to the places at and above each member `a` of the group, in the vector at `start`.
    #[inline(always)]
    fn add_matches(&mut self, decay: f64, batch: &Batch, number: u32, zones: u8, start: usize) {
        let Some(group) = batch.groups.get(number as usize) else {
            return;
        };
        let (arities, memory) = (
            &batch.arities[group.quads.clone()],
            &self.memory[group.children..],
        );
        let (below, deltas) = (&self.below[..], &mut self.sums[..]);
        // A few columns fit in registers, and each of these calls is compiled for its number.
        match below.len() {
            1 => set_deltas(decay, arities, memory, below, &mut [ZERO; 1], deltas),
            2 => set_deltas(decay, arities, memory, below, &mut [ZERO; 2], deltas),
            3 => set_deltas(decay, arities, memory, below, &mut [ZERO; 3], deltas),
            count => {
                self.before.resize(count, ZERO);
                set_deltas(decay, arities, memory, below, &mut self.before, deltas);
            }
        }
        let (sums, vector) = (flat_mut(deltas), flat_mut(&mut self.memory[start..]));
        merge(
            &batch.merges[group.merges.clone()],
            arities.len() * LANES,
            sums,
        );
        for zone in zones_in(zones & group.zones) {
            add_upwards(
                &batch.ancestors[group.ancestors[zone].clone()],
                sums,
                vector,
            );
        }
    }

    /// Sets these `quads` of the vector at `start` to the sum of those `below`.
    #[inline(always)]
    fn sum_children(&mut self, quads: Range<usize>, start: usize) {
        let memory = &mut self.memory[..];
        for at in quads.step_by(QUADS_AT_ONCE) {
            let mut sums = [ZERO; QUADS_AT_ONCE];
            for child in &self.below {
                for (sum, quad) in sums.iter_mut().zip(&memory[child + at..][..QUADS_AT_ONCE]) {
                    *sum += *quad;
                }
            }
            memory[start + at..][..QUADS_AT_ONCE].copy_from_slice(&sums);
        }
    }
}

#[multiversion(targets("x86_64+avx2"))]
fn sweep<F: FnMut(usize, &[f64])>(
    own: &mut BatchSweep,
    decay: f64,
    batch: &Batch,
    columns: &Columns,
    needed_zones: &[u8],
    mut take: F,
) {
    let (mut children_start, mut roots) = (0, columns.roots_in_order.iter().peekable());
    for (subtree, column) in columns.subtrees.iter().enumerate() {
        if Progress::gives_up_at(subtree) {
            break;
        }
        own.below.clear();
        for &child in &columns.children[children_start..column.children_end as usize] {
            let start = own.of_subtree[child as usize];
            own.below.extend((start != ZEROS).then_some(start));
        }
        children_start = column.children_end as usize;
        let group = own.groups[column.label as usize];
        let start = if !own.below.is_empty() {
            if own.of_slot[column.slot as usize] == ZEROS {
                own.of_slot[column.slot as usize] = own.new_vector(batch);
            }
            let start = own.of_slot[column.slot as usize];
            for zone in zones_in(needed_zones[subtree]) {
                own.sum_children(batch.zones[zone].clone(), start);
            }
            own.add_matches(decay, batch, group, needed_zones[subtree], start);
            start
        } else if group == NONE {
            ZEROS
        } else {
            if own.label_only[group as usize] == ZEROS {
                let start = own.new_vector(batch);
                own.add_matches(decay, batch, group, u8::MAX, start);
                own.label_only[group as usize] = start;
            }
            own.label_only[group as usize]
        };
        own.of_subtree.push(start);
        while let Some(&(_, tree)) = roots.next_if(|(root, _)| *root as usize == subtree) {
            take(tree, &flat(&own.memory[start..])[..batch.rows]);
        }
    }
}

/// `Δ` for each quad of a group, as in `pairwise::subsequences`. `before` has an entry for each of `below`.
#[inline(always)]
fn set_deltas(
    decay: f64,
    arities: &[u32],
    memory: &[Quad],
    below: &[usize],
    before: &mut [Quad],
    deltas: &mut [Quad],
) {
    let (below, mut place) = (&below[..before.len()], 0);
    for (&arity, delta) in arities.iter().zip(deltas) {
        before.fill(Quad::splat(1.0));
        let mut sum = Quad::splat(1.0);
        for _ in 0..arity {
            let mut in_row = ZERO;
            for (before, start) in before.iter_mut().zip(below) {
                let ending_here = memory[start + place] * *before;
                *before += in_row;
                in_row += ending_here;
            }
            sum += in_row;
            place += 1;
        }
        *delta = Quad::splat(decay) * sum;
    }
}

/// Sets the `sums` from `first` on.
#[inline(never)]
fn merge(merges: &[[u32; 2]], first: usize, sums: &mut [f64]) {
    for (merged, &[one, other]) in (first..).zip(merges) {
        sums[merged] = sums[one as usize] + sums[other as usize];
    }
}

#[inline(never)]
fn add_upwards(ancestors: &[Ancestor], sums: &[f64], vector: &mut [f64]) {
    for ancestor in ancestors {
        vector[ancestor.place as usize] += sums[ancestor.sum as usize];
    }
}
