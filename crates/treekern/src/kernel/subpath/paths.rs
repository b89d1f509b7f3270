//! The suffix automaton of a forest's downward label paths.
//!
//! A state stands for the paths that end at the same nodes: the suffixes of one path, down to some
//! length. There are two states for each node at most, however deep the trees.
//!
//! A state's *link* is the state of the longest suffix that ends at more nodes. A node is counted in
//! the state of its path from the root, and the counts are then summed along the links:
//!
//! ```text
//! n(state) = the nodes counted there + Σ n(s) over the states s that link to it
//!
//! f(f(a))   state  paths              link   n
//!             1    f                  start  2
//!             2    f/f                1      1
//!             3    a, f/a and f/f/a   start  1
//! ```
//!
//! `build` makes it, and `held` counts the paths of a tree in it.

use std::ops::RangeInclusive;

use hashbrown::HashMap;

use super::sorted::Implied;
use crate::corpus::NONE;

/// The state of the empty path.
pub(super) const START: u32 = 0;

pub(super) struct Paths {
    pub states: Vec<State>,
    /// The transitions of the start state, by label, which are most of those in use.
    pub from_start: Vec<u32>,
    /// The transitions past each state's first.
    pub further: HashMap<(u32, u32), u32>,
    /// For copying a state: the labels of those transitions, as linked lists of (label, next).
    pub further_labels: Vec<(u32, u32)>,
    /// How many more transitions may be set before building node by node is given up.
    pub steps_left: u64,
    /// Takes the place of all stored transitions, if the automaton was built by sorting.
    pub implied: Option<Implied>,
}

#[derive(Clone, Copy)]
pub(super) struct State {
    /// That of the longest path.
    pub length: u32,
    /// The state of the longest suffix that is not in this one.
    pub link: u32,
    /// A state further up the links, for skipping in O(log n) steps.
    pub jump: u32,
    /// The longest path is that of `previous`, then `label`.
    pub previous: u32,
    pub label: u32,
    /// The first transition, as (label, target).
    pub first: (u32, u32),
    pub further: u32,
}

impl Paths {
    pub(super) fn len(&self) -> usize {
        self.states.len()
    }

    /// The lengths of the paths of `state`.
    #[inline]
    pub(super) fn lengths(&self, state: u32) -> RangeInclusive<u32> {
        let state = &self.states[state as usize];
        self.states
            .get(state.link as usize)
            .map_or(1, |link| link.length + 1)..=state.length
    }

    /// The state of the suffix of `state`'s paths that has `length` nodes, which is 1 or more.
    pub(super) fn suffix_of_length(&self, mut state: u32, length: u32) -> u32 {
        while *self.lengths(state).start() > length {
            let State { link, jump, .. } = self.states[state as usize];
            state = if self.states[jump as usize].length >= length {
                jump
            } else {
                link
            };
        }
        state
    }

    /// Extends `suffixes` to have, for each state, the longest suffix of its longest path that `other`
    /// knows: its state there and its length. `label_there` renumbers a label.
    pub(super) fn longest_suffixes_in(
        &self,
        other: &Self,
        label_there: impl Fn(u32) -> u32,
        suffixes: &mut Vec<(u32, u32)>,
    ) {
        if suffixes.is_empty() {
            suffixes.push((START, 0));
        }
        for state in &self.states[suffixes.len()..] {
            let (there, length) = suffixes[state.previous as usize];
            suffixes.push(other.step(there, length, label_there(state.label)));
        }
    }

    /// The labels of the paths of `state`, from the last up.
    pub(super) fn labels_upward(&self, state: u32) -> impl Iterator<Item = u32> {
        let states = std::iter::successors(Some(&self.states[state as usize]), |state| {
            self.states.get(state.previous as usize)
        });
        states
            .take_while(|state| state.length > 0)
            .map(|state| state.label)
    }

    /// The longest known path that ends in `label`, after the one of `length` in `state`.
    #[inline]
    pub(super) fn step(&self, mut state: u32, mut length: u32, label: u32) -> (u32, u32) {
        loop {
            match self.next(state, label) {
                NONE if state == START => return (START, 0),
                NONE => {
                    let State { link, jump, .. } = self.states[state as usize];
                    state = if self.next(jump, label) == NONE {
                        jump
                    } else {
                        link
                    };
                    length = self.states[state as usize].length;
                }
                target => return (target, length + 1),
            }
        }
    }

    #[inline]
    pub(super) fn next(&self, state: u32, label: u32) -> u32 {
        if let Some(implied) = &self.implied {
            return implied.next(state, label);
        }
        if let (START, Some(&target)) = (state, self.from_start.get(label as usize)) {
            return target;
        }
        match self.states[state as usize] {
            State {
                first: (first, target),
                ..
            } if first == label => target,
            State { further: NONE, .. } => NONE,
            _ => *self.further.get(&(state, label)).unwrap_or(&NONE),
        }
    }
}
