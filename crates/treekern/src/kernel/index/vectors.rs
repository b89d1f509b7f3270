//! The vectors `Δ(s, ·)` of a row's subtrees `s`, each over the group that `s` matches.

use super::groups::Member;
use super::spares::Spares;
use crate::corpus::{Dag, NONE};

/// A row's tree, ready to be swept against any number of [`Groups`].
pub(crate) struct Keyed<'a> {
    pub dag: &'a Dag<'a>,
    /// The subtrees that have a key, children first.
    steps: Vec<Step>,
    /// For each step in turn, the subtrees whose vectors are not needed after it.
    last_used: Vec<u32>,
}

#[derive(Clone, Copy)]
struct Step {
    subtree: u32,
    key: u32,
    /// Where its part of [`Keyed::last_used`] ends.
    last_used_end: u32,
}

impl<'a> Keyed<'a> {
    pub(crate) fn new(dag: &'a Dag<'a>, keys: &[u32]) -> Self {
        let mut is_needed_later = vec![false; dag.len()];
        let mut steps = Vec::with_capacity(dag.len());
        let mut last_used = Vec::with_capacity(dag.len());
        let has_key = |subtree: u32| keys[subtree as usize] != NONE;
        // Backwards, a subtree's first use is its last.
        for subtree in (0..dag.len() as u32)
            .rev()
            .filter(|&subtree| has_key(subtree))
        {
            steps.push(Step {
                subtree,
                key: keys[subtree as usize],
                last_used_end: last_used.len() as u32,
            });
            for &used in dag.children(subtree as usize).iter().chain([&subtree]) {
                if has_key(used) && !std::mem::replace(&mut is_needed_later[used as usize], true) {
                    last_used.push(used);
                }
            }
        }
        steps.reverse();
        last_used.reverse();
        for step in &mut steps {
            step.last_used_end = last_used.len() as u32 - step.last_used_end;
        }
        Self {
            dag,
            steps,
            last_used,
        }
    }
}

/// For each subtree `s` of the row that is still needed, `Δ(s, ·)` over its group.
pub(crate) struct Vectors<N> {
    groups: Vec<u32>,
    vectors: Vec<Vec<N>>,
    pub spares: Spares<N>,
}

impl<N: Copy> Vectors<N> {
    pub(crate) fn new() -> Self {
        Self {
            groups: Vec::new(),
            vectors: Vec::new(),
            spares: Spares::new(),
        }
    }

    /// The group of the row's subtree `index`, or [`NONE`].
    #[inline]
    pub(crate) fn group(&self, index: u32) -> u32 {
        self.groups[index as usize]
    }

    #[inline]
    pub(crate) fn vector(&self, index: u32) -> &[N] {
        &self.vectors[index as usize]
    }

    /// `Δ` between the row's subtree `index` and `member`, if they are of one group.
    #[inline]
    pub(crate) fn delta(&self, index: u32, member: Member) -> Option<N> {
        (self.group(index) == member.group).then(|| self.vector(index)[member.rank as usize])
    }

    /// Goes up `row`. For each subtree that has a key, `make` gets its number and the key, and gives
    /// its group and its vector. Other subtrees have an empty one.
    #[inline(always)]
    pub(crate) fn sweep(
        &mut self,
        row: &Keyed<'_>,
        mut make: impl FnMut(usize, u32, &mut Self) -> (u32, Vec<N>),
    ) {
        self.groups.clear();
        self.groups.resize(row.dag.len(), NONE);
        self.vectors
            .resize_with(self.vectors.len().max(row.dag.len()), Vec::new);
        let mut released = 0;
        for (number, step) in row.steps.iter().enumerate() {
            if crate::Progress::gives_up_at(number) {
                break;
            }
            let (subtree, end) = (step.subtree as usize, step.last_used_end as usize);
            (self.groups[subtree], self.vectors[subtree]) = make(subtree, step.key, self);
            for &used in &row.last_used[released..end] {
                self.spares
                    .give(std::mem::take(&mut self.vectors[used as usize]));
            }
            released = end;
        }
    }
}
