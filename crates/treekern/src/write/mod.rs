//! Trees and matrices as files and text, in each format that they can take.

mod blocks;
mod dot;
mod features;
mod gram;
#[cfg(feature = "pictures")]
mod heatmap;
mod libsvm;
mod map;
mod matrix;
mod npy;
mod outline;
mod rows;
mod tree_file;
mod trees;

pub(crate) use map::map_svg;
pub(crate) use trees::phylogeny_as_newick;
