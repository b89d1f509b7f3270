//! The command, run as users run it.

mod commands;
mod copies;
mod docs;
mod failures;
mod large_trees;
mod shell;
mod views;
