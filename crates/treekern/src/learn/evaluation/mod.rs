//! How good a model is: on trees with known classes, and by cross-validation.

mod choice;
mod cross_validation;
mod rating;

pub use choice::Trial;
pub use cross_validation::CrossValidation;
pub use rating::{RankingScores, Rating};
