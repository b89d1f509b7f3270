//! What two trees share, and how much of their kernel each part makes.

mod explanation;
mod fragment;

pub(crate) use explanation::LOCATED_PARTS;
pub use explanation::{Explanation, SharedPart};
