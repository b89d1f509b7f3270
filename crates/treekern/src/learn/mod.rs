//! Support vector machines and online learning, built on kernel rows and weighted automata.

mod cache;
mod linear;
mod model;
mod online;
mod problem;
mod scorer;
mod smo;
mod stored;
mod train;

pub use model::{Model, Predictions};
pub use train::Training;
