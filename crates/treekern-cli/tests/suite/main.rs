//! The command, run as users run it.

mod code_datasets;
mod commands;
mod copies;
mod corpora;
mod docs;
mod documents;
mod edit_distance;
mod failures;
mod field;
mod index;
mod input_options;
mod large_trees;
#[cfg(target_os = "linux")]
mod linux_only;
mod misreads;
mod originals;
mod outputs;
mod peers;
mod phylogenies;
mod platforms;
mod ranking;
mod records;
mod runs;
mod scores;
mod shell;
mod views;
mod word_vectors;
