//! Root-weighted tree automata: the general kind, the subtree automaton, and the corpus.

mod algebra;
mod arena;
mod classes;
mod corpus;
mod cut;
mod dag;
mod determinize;
mod extras;
mod general;
mod hadamard;
mod node_counter;
mod parts;
mod series;
mod subtree;
mod tips;
mod weight;

pub(crate) use arena::{Arena, NONE};
pub(crate) use classes::{find_class, require_two, sorted};
pub use corpus::{Corpus, Origin};
pub(crate) use corpus::{Entry, mixed_order};
pub(crate) use cut::Cut;
pub(crate) use dag::{Dag, DagLoader, States};
pub(crate) use extras::{Cell, Extras, Main, Part};
pub use general::Rwta;
pub(crate) use node_counter::NodeCounter;
pub(crate) use parts::MAIN_TREE;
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
