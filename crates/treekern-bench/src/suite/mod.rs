//! The benchmarks, a file each.

pub mod copies;
pub mod formats;
pub mod gram;
pub mod growth;
pub mod latency;
pub mod paper;
pub mod predict;
pub mod scale;
pub mod search;
