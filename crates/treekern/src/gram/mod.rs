//! Blocks, threads, normalization and progress, written once for all kernels.

mod dense;
mod features;
mod fill;
mod index;
mod matrix;
mod save;
mod sets;
mod stream;

pub use dense::Matrix;
pub use features::Vocabulary;
pub(crate) use fill::{in_order, narrow};
pub use index::Index;
pub(crate) use index::{Side, Worker};
pub use matrix::Gram;
