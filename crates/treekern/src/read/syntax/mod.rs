//! The parsers of one tree that several formats share.

pub(super) mod bracket_tree;
mod plain;
pub(super) mod quoting;
pub(super) mod term;
#[cfg(test)]
mod tests;
pub(super) mod vector;
