//! Bounds far above real use. `docs/formats.md` lists them for users.

/// Bytes in one label.
pub(crate) const LABEL_BYTES: usize = 1 << 24;
/// Nodes in one tree.
pub(crate) const TREE_NODES: usize = 1 << 27;
/// Bytes of text in one tree or record, and in a document that is read whole.
pub(crate) const RECORD_BYTES: usize = 1 << 30;
/// Trees in one corpus.
pub(crate) const TREES: usize = 1 << 28;
/// How many times its own size a gzip file may unpack to, once past [`UNPACKED_FREELY`].
pub(crate) const UNPACK_RATIO: u64 = 200;
/// Bytes that any gzip file may unpack to.
pub(crate) const UNPACKED_FREELY: u64 = 1 << 30;
