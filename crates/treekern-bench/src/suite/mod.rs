//! The benchmarks, a file each.

pub mod formats;
pub mod gram;
pub mod latency;
pub mod paper;
pub mod predict;
pub mod scale;
pub mod search;
