//! The trees most like a given one, and near-duplicates.

mod nearest;

pub use nearest::Hit;
