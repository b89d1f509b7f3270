//! The library through its public surface. One binary, so that it links once.

mod automata;
mod brute_force;
mod code;
mod common;
mod copies;
mod counting;
mod expected;
mod field_formats;
mod formats;
mod general_automata;
mod hostile_input;
mod kernels;
mod label_kernel;
mod large_trees;
mod learning;
mod near_duplicates;
mod phylogenies;
mod printed_queries;
mod round_trips;
mod search;
mod sets;
mod stored_files;
mod stored_index;
mod structure;
mod terms;
mod weights;
