//! Matrices of kernels and distances. A kernel only computes rows; sharing them among threads, normalizing them
//! and reporting progress are done here, once for all kernels.

mod components;
mod dense;
mod documents;
mod element;
mod features;
mod fill;
mod index;
mod kernel_entries;
mod matrix;
mod paired;
mod sets;
mod shared_tips;
mod side;
mod sparse;
mod strips;
mod terms;
mod tree_index;
mod vector_index;

pub(crate) use components::Components;
pub use dense::Matrix;
pub use element::Element;
pub use features::Vocabulary;
pub(crate) use fill::narrow;
pub use index::Index;
pub use matrix::Gram;
pub(crate) use shared_tips::SharedTips;
pub(crate) use side::Side;
pub use sparse::SparseMatrix;
pub(crate) use tree_index::Worker;
