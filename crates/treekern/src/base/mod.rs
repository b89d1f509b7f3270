//! What every other folder builds on. Nothing here knows what a tree is.

pub(crate) mod decimal;
pub(crate) mod error;
pub(crate) mod files;
pub(crate) mod gzip;
pub(crate) mod limits;
pub(crate) mod lists;
pub(crate) mod notice;
pub(crate) mod option;
pub(crate) mod printable;
pub(crate) mod progress;
pub(crate) mod threads;
pub(crate) mod unfinished;
pub(crate) mod union_find;
