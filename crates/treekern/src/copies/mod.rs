//! Finding copied code.
//!
//! | part | does |
//! |---|---|
//! | `collection` | reads the submissions and the template into one automaton, and weighs features |
//! | `join` | scores the pairs that could be listed, and a sample of all |
//! | `ranking`, `spread` | keep the best pairs and the groups, and say what scores are usual |
//! | `shared` | finds the lines that a listed pair shares |
//! | `find` | puts those together |

mod collection;
mod find;
mod join;
mod options;
mod ranking;
mod shared;
mod spread;

pub use find::{CopiedPair, Copies};
pub use options::CopyOptions;
pub use shared::SharedLines;
pub(crate) use spread::BINS;
