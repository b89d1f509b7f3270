//! The parts of the sums over one pair of trees that several kernels share.

mod matches;
mod subsequences;
mod table;

pub(super) use matches::sum_over_matches;
pub(super) use subsequences::{CHILD_PAIRS_PER_PAIR, Subsequences};
pub(super) use table::{Table, sum_if_small};
