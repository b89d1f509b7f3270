//! The paper's root-weighted tree automata: the general kind, the subtree automaton, and their
//! unions, products and series.

mod algebra;
mod determinize;
mod general;
mod hadamard;
mod series;
mod subtree;
mod weight;

pub use general::Rwta;
pub use subtree::SubtreeAutomaton;
pub use weight::{Monoid, Semiring};

/// A state of one automaton. It means nothing to any other.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct StateId(u32);

impl StateId {
    /// The state's number. States are numbered from 0 in the order they were made.
    pub fn index(self) -> usize {
        self.0 as usize
    }
}
