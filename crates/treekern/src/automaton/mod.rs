//! Root-weighted tree automata: the general kind, the subtree automaton, and their stored form.

mod algebra;
mod arena;
mod census;
mod classes;
mod container;
mod corpus;
mod dag;
mod determinize;
mod dot;
mod general;
mod hadamard;
mod series;
mod stored;
mod subtree;
mod weight;

pub(crate) use arena::{Arena, NONE};
pub(crate) use census::Census;
pub(crate) use classes::{find_class, require_two};
pub(crate) use container::{Container, Damage, Decoder, Encoder};
pub(crate) use corpus::mixed_order;
pub use corpus::{Corpus, Origin};
pub(crate) use dag::{Dag, DagLoader, States};
pub use general::Rwta;
pub(crate) use stored::{RWTA_FILE, Stored};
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
