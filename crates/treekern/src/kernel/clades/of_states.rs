//! The set of tips below each state of an arena.
//!
//! The trees of a sample share most of their subtrees, and where they differ they mostly join the
//! same two sets. So each state's set is found once, and so is the union of each two sets.

use hashbrown::HashMap;

use super::sets::TipSets;
use crate::corpus::{Arena, NONE};
use crate::{Progress, Result};

pub(super) struct StateSets<'a> {
    arena: &'a Arena,
    pub sets: TipSets<'static>,
    /// One more than each state's set. Zero means "not yet", so that untouched pages cost nothing.
    successors: Vec<u32>,
    unions: HashMap<[u32; 2], u32>,
    /// For each set, how it was last met as a clade.
    met: Vec<Met>,
    trees: u32,
}

#[derive(Clone, Copy)]
struct Met {
    tree: u32,
    /// The set of all tips of that tree, and the split that the two make.
    all: u32,
    split: u32,
}

const NEVER: Met = Met {
    tree: NONE,
    all: NONE,
    split: NONE,
};

impl<'a> StateSets<'a> {
    pub(super) fn new(arena: &'a Arena) -> Self {
        Self {
            arena,
            sets: TipSets::default(),
            successors: vec![0; arena.len()],
            unions: HashMap::new(),
            met: Vec::new(),
            trees: 0,
        }
    }

    /// Replaces the `states` of one tree, children first, by its clades or splits, each once.
    pub(super) fn turn_into_clades(&mut self, states: &mut Vec<u32>, are_splits: bool) {
        states.iter_mut().for_each(|state| *state = self.of(*state));
        let all = states.last().copied().unwrap_or_default();
        self.met.resize(self.sets.len(), NEVER);
        self.trees += 1;
        states.retain_mut(|set| {
            let met = &mut self.met[*set as usize];
            if *set == all || met.tree == self.trees || self.sets.has_one(*set) {
                return false;
            }
            met.tree = self.trees;
            if are_splits {
                if met.all != all {
                    (met.all, met.split) = (all, self.sets.split(*set, all));
                }
                *set = met.split;
            }
            true
        });
    }

    /// The set of `state`. Its children must have been asked for before.
    #[inline]
    fn of(&mut self, state: u32) -> u32 {
        if let Some(known) = self.successors[state as usize].checked_sub(1) {
            return known;
        }
        let children = self.arena.children(state).iter();
        let below = children.map(|&child| self.successors[child as usize] - 1);
        let set = below.reduce(|a, b| {
            let known = self.unions.entry([a.min(b), a.max(b)]);
            *known.or_insert_with(|| self.sets.union(a, b))
        });
        let set = set.unwrap_or_else(|| self.sets.of_one(self.arena.label(state)));
        self.successors[state as usize] = set + 1;
        set
    }
}

/// A number for each state. Two states have the same if and only if they have the same set of tips.
pub(crate) fn tip_sets_of_states(arena: &Arena) -> Result<Vec<u32>> {
    let (mut sets, progress) = (StateSets::new(arena), Progress::current());
    let states = 0..arena.len() as u32;
    states
        .map(|state| progress.check().map(|()| sets.of(state)))
        .collect()
}
