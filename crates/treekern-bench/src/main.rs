//! Benchmarks. Each prints a Markdown table, and compares values before it compares times.

mod baseline;
mod chart;
mod data;
mod measure;
mod suite;

use std::path::PathBuf;

use clap::Parser;
use treekern::{KernelKind, Result};

#[derive(Parser)]
enum Suite {
    /// From files to the whole matrix in memory, beside the pairwise baselines and the floors
    Gram {
        trees: PathBuf,
        /// The kernels to run [default: all]
        #[arg(long)]
        kernel: Vec<KernelKind>,
        /// For a KeLP file
        #[arg(long)]
        view: Option<String>,
        /// Normalize, as large trees need
        #[arg(long)]
        normalize: bool,
        /// Use this many reworded copies of the trees
        #[arg(long)]
        times: Option<usize>,
        /// Take the best of this many runs
        #[arg(long, default_value_t = 5)]
        runs: usize,
    },
    /// Reading, indexing and a sample of rows, at the size of the trees and at ten times that
    Growth {
        trees: PathBuf,
        /// The kernels to run [default: all]
        #[arg(long)]
        kernel: Vec<KernelKind>,
        /// For a KeLP file
        #[arg(long)]
        view: Option<String>,
    },
    /// One pair, and one row against a prepared corpus
    Latency { trees: PathBuf },
    /// Reading speed in each format that can be written
    Formats { trees: PathBuf },
    /// Time per node and memory per state from 10^5 to 10^7 nodes, and subpath on chains
    Scale { trees: PathBuf },
    /// Training and prediction from 10^3 to 10^6 training trees
    Predict { trees: PathBuf },
    /// Queries on a million trees, beside scoring them pair by pair
    Search { trees: PathBuf },
    /// Finding copies in a folder of source code, beside just parsing it
    Copies { folder: PathBuf },
    /// The paper's experiments; writes its three figures into a folder
    Paper { figures: PathBuf },
}

/// The kernels that have pairwise code here to be compared with.
const WITH_BASELINE: &[KernelKind] = &[
    KernelKind::Subtree,
    KernelKind::Subset,
    KernelKind::Partial,
    KernelKind::Subpath,
    KernelKind::Elastic,
];

fn or_all(kinds: &[KernelKind]) -> &[KernelKind] {
    if kinds.is_empty() {
        WITH_BASELINE
    } else {
        kinds
    }
}

fn main() -> Result<()> {
    let suite = Suite::parse();
    measure::on_threads(1, || match suite {
        Suite::Gram {
            trees,
            kernel,
            view,
            normalize,
            times,
            runs,
        } => suite::gram::run(
            &data::Files::new(&trees, view, times)?,
            or_all(&kernel),
            normalize,
            runs,
        ),
        Suite::Growth {
            trees,
            kernel,
            view,
        } => suite::growth::run(&trees, view, or_all(&kernel)),
        Suite::Latency { trees } => suite::latency::run(&trees),
        Suite::Formats { trees } => suite::formats::run(&trees),
        Suite::Scale { trees } => suite::scale::run(&trees),
        Suite::Predict { trees } => suite::predict::run(&trees),
        Suite::Search { trees } => suite::search::run(&trees),
        Suite::Copies { folder } => suite::copies::run(&folder),
        Suite::Paper { figures } => suite::paper::run(&figures),
    })
}
