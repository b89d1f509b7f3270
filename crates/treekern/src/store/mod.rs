//! Stored files: their envelope, the layout of each kind, and writes that are whole or not at all.
//! `docs/files.md` describes the layouts.

mod atomic;
mod corpus;
mod envelope;
mod extras;
pub(crate) mod index;
mod model;
mod rwta;

pub use atomic::write_file;
pub(crate) use atomic::{Output, ending, folder_of, require_space};
pub(crate) use rwta::{RWTA_FILE, Stored};
