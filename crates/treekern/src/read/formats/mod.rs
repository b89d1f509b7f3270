//! The formats, a file each.

pub(super) mod braces;
pub(super) mod brackets;
pub(super) mod code;
pub(super) mod conllu;
mod first_tree;
pub(super) mod headings;
pub(super) mod html;
pub(super) mod json;
pub(super) mod newick;
pub(super) mod nexus;
pub(super) mod phyloxml;
pub(super) mod rna;
pub(super) mod sexp;
pub(super) mod square;
pub(super) mod svmlight;
pub(super) mod table;
pub(super) mod terms;
pub(super) mod xml;
