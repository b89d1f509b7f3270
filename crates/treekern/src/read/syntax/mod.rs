//! The parsers of one tree that several formats share.

pub(super) mod bracket_tree;
pub(super) mod newick_tree;
mod plain;
pub(super) mod plain_json;
mod plain_newick;
pub(super) mod quoting;
pub(super) mod term;
#[cfg(test)]
mod tests;
pub(super) mod tree_sitter;
pub(super) mod vector;
pub(super) mod xml_document;
