//! The trees most like a given one, and near-duplicates.

mod measure;
mod nearest;

pub use measure::Measure;
pub use nearest::Hit;
