//! What two trees share, and how much of their kernel each part makes.

mod explanation;
mod fragment;
mod prediction;

pub(crate) use explanation::LOCATED_PARTS;
pub use explanation::{Explanation, SharedPart};
pub use prediction::{ExplainedPrediction, Reason};
