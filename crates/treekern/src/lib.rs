//! Exact, fast tree kernels for parse trees, syntax trees, XML and phylogenies.
//!
//! Every distinct subtree of a [`Corpus`] is one state of one root-weighted tree automaton. Kernels,
//! Gram matrices, search and models all read that automaton.
//!
//! ```
#![doc = include_str!("../examples/front_page.rs")]
//! ```
//!
//! | to | use |
//! |---|---|
//! | read trees | [`Corpus::read`], [`Reader`], [`Tree`], [`TreeBuilder`] |
//! | compare two trees or sets | [`Kernel`] |
//! | get matrices, rows and nearest trees | [`Index`], [`Gram`], [`Vocabulary`] |
//! | classify or regress | [`Model`] |
//! | work with the paper's automata | [`SubtreeAutomaton`], [`Rwta`] |
//! | watch or stop long work | [`Progress`] |
//!
//! Nothing recurses on a tree, so depth is no limit.

#![warn(missing_docs, missing_debug_implementations)]

mod automaton;
mod error;
mod format;
mod gram;
mod kernel;
mod learn;
mod limits;
mod named;
mod output;
mod printable;
mod progress;
mod search;
mod tree;

pub use automaton::{Corpus, Monoid, Origin, Rwta, Semiring, StateId, SubtreeAutomaton};
pub use error::{Error, Result, SyntaxError};
pub use format::{ClassFrom, Element, Format, Input, ReadOptions, Reader, SparseMatrix};
pub use gram::{Gram, Index, Matrix, Vocabulary};
pub use kernel::{DecayBy, Kernel, KernelKind, Subtree, Value, Weights};
pub use learn::{CrossValidation, Model, Predictions, Training};
#[doc(hidden)]
pub use output::write_file;
#[doc(hidden)]
pub use printable::printable;
pub use progress::Progress;
pub use search::{Explanation, Hit, SharedPart};
pub use tree::{Event, RandomTrees, Shape, Tree, TreeBuilder, Views};
