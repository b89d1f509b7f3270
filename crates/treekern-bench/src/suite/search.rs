//! Queries on a million trees.

use std::path::Path;

use treekern::{Corpus, Index, Kernel, Result};

use crate::baseline::{Flat, Interner, Pairwise};
use crate::data::{Reworder, trees_of};
use crate::measure::{best_of, duration, header, mebibytes, require_close, timed, with_peak};

const TREES: usize = 1_000_000;
const QUERIES: usize = 50;
/// The baseline scores every so-manyth tree, so that its trees fit in memory.
const BASELINE_STEP: usize = 10;

pub fn run(path: &Path) -> Result<()> {
    let mut reworder = Reworder::new(&Corpus::read(path)?)?;
    let queries = trees_of(&reworder.corpus(QUERIES)?)?;
    let file = tempfile::NamedTempFile::new()?;
    reworder.corpus(TREES)?.save(file.path())?;
    let mut kernel = Kernel::default();
    kernel.normalize = true;

    let (loaded, peak) = with_peak(|| {
        let (index, loading) = timed(|| Index::new(&kernel, &Corpus::read(file.path())?));
        let index = index?;
        let querying = best_of(3, || {
            queries
                .iter()
                .try_for_each(|query| index.search(query, 10).map(drop))
        });
        querying.map(|seconds| (index, loading, seconds / QUERIES as f64))
    });
    let (index, loading, query) = loaded?;

    let (mut interner, mut pairwise) = (Interner::default(), Pairwise::new(&kernel));
    let flatten = |tree| Ok(interner.flatten(&index.corpus().tree(tree)?, &kernel));
    let flats = (0..TREES)
        .step_by(BASELINE_STEP)
        .map(flatten)
        .collect::<Result<Vec<Flat>>>()?;
    let norms: Vec<f64> = flats
        .iter()
        .map(|flat| pairwise.value(flat, flat).sqrt())
        .collect();
    let mut baseline = 0.0;
    for query in &queries {
        let flat = interner.flatten(query, &kernel);
        let norm = pairwise.value(&flat, &flat).sqrt();
        let (scores, seconds) = timed(|| {
            flats
                .iter()
                .zip(&norms)
                .map(|(other, own)| pairwise.value(&flat, other) / (norm * own))
                .collect::<Vec<_>>()
        });
        index
            .row(query)?
            .into_iter()
            .step_by(BASELINE_STEP)
            .zip(scores)
            .for_each(|(ours, theirs)| require_close(ours, theirs));
        baseline += seconds * BASELINE_STEP as f64 / QUERIES as f64;
    }
    header(&[
        "trees",
        "loading and indexing",
        "peak memory",
        "one query",
        "pair by pair",
        "ratio",
    ]);
    println!(
        "| {TREES} | {} | {} | {} | {} | {:.0}× |",
        duration(loading),
        mebibytes(peak),
        duration(query),
        duration(baseline),
        baseline / query
    );
    Ok(())
}
