//! Finding a model's coefficients.
//!
//! `targets` says what is to be learned of each example, and `problem` states that as a dual
//! problem. `prepared` hands it to the method that suits: `linear` on explicit features, `smo` or
//! `decomposition` on kernel rows from the `cache`, or `rank` for a ranking, on the pairs
//! that `blocks` chooses.

mod blocks;
mod cache;
mod decomposition;
mod features;
mod linear;
mod prepared;
mod problem;
mod rank;
mod scores;
mod smo;
mod targets;

pub(super) use blocks::{LONGEST_WHOLE_LIST, has_pairs_left_out};
pub(super) use prepared::Solver;
pub(super) use problem::Solution;
pub(super) use targets::{Targets, labels_of, value_of, values, weights};
