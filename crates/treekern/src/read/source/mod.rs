//! Files, folders and streams, and their bytes as lines of text.

pub(super) mod decode;
pub(super) mod input;
pub(super) mod text;

/// What messages call a tree that was given as a string.
pub(super) const TYPED: &str = "<text>";
