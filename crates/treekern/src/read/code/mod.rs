//! Source code. A file is parsed whole, and what one tree is may be a part of it or many files.

mod file;
mod language;
mod notebook;
mod tree;
mod units;

pub(crate) use file::SourceFile;
pub(super) use language::{is_source_ending, language_names};
pub(crate) use tree::Piece;
pub use tree::{Lines, SourceTree};
pub(crate) use units::for_each_source_tree;
pub(super) use units::trees_of_file;
