//! Trees, matrices and pictures for people and for other programs.

mod blocks;
mod dot;
mod features;
mod gram;
mod heatmap;
mod libsvm;
mod map;
mod npy;
mod outline;
mod rows;
mod svg;
mod trees;
