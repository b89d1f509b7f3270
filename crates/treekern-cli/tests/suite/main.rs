//! The command, run as users run it.

mod commands;
mod copies;
mod docs;
mod failures;
mod field;
mod index;
mod large_trees;
mod outputs;
mod peers;
mod ranking;
mod records;
mod shell;
mod views;
mod word_vectors;
