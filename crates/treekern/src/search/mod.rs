//! The trees most like a given one, near-duplicates, and the reasons.

mod explain;
mod nearest;
mod report;

pub use explain::{Explanation, SharedPart};
pub use nearest::Hit;
