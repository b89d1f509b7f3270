//! Support vector machines and online learning, built on kernel rows and weighted automata.

mod cache;
mod cross_validation;
mod heaviest;
mod linear;
mod model;
mod online;
mod problem;
mod scorer;
mod smo;
mod train;

pub use cross_validation::CrossValidation;
pub use model::{Model, Predictions};
pub use train::Training;
