//! Stored files: their envelope, and the layout of each kind.
//! `docs/files.md` describes the layouts.

mod corpus;
mod envelope;
mod extras;
mod identities;
pub(crate) mod index;
mod model;
mod rwta;

pub use index::{IndexWriter, StoredIndex};
pub(crate) use model::MODEL_FILE;
pub(crate) use rwta::{RWTA_FILE, Stored};
