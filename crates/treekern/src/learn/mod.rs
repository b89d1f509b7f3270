//! Support vector machines and online learning, built on kernel rows and weighted automata.

mod cache;
mod calibration;
mod cross_validation;
mod decomposition;
mod folds;
mod heaviest;
mod linear;
mod model;
mod online;
mod predictions;
mod problem;
mod rank;
mod rating;
mod scorer;
mod smo;
mod solver;
mod targets;
mod train;
mod training;

pub(crate) use calibration::Sigmoid;
pub use cross_validation::CrossValidation;
pub use model::Model;
pub use predictions::Predictions;
pub use rating::{RankingScores, Rating};
pub use training::Training;
