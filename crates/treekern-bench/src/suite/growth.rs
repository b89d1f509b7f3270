//! The cost at ten times the size, where a whole matrix would take too long or not fit.

use std::path::Path;

use treekern::{Corpus, Index, KernelKind, Result};

use super::gram::benchmarked;
use crate::data::Files;
use crate::measure::{duration, header, mebibytes, require_close, timed, with_peak};

/// Batches of random rows are run until they have had this long.
const SAMPLE_SECONDS: f64 = 2.0;
const NODES_PER_BATCH: usize = 1 << 13;

pub fn run(trees: &Path, view: Option<String>, kinds: &[KernelKind]) -> Result<()> {
    header(&[
        "kernel",
        "trees",
        "reading",
        "indexing",
        "per entry",
        "peak memory",
    ]);
    // Both sizes are reworded, since new words leave fewer equal subtrees and so more work.
    for times in [1, 10] {
        let files = Files::new(trees, view.clone(), Some(times))?;
        for &kind in kinds {
            let mut kernel = benchmarked(kind);
            kernel.normalize = true;
            let (measured, peak) = with_peak(|| -> Result<_> {
                let (corpus, reading) = timed(|| files.read());
                let corpus = corpus?;
                let (index, indexing) = timed(|| Index::new(&kernel, &corpus));
                let (entry, (row, column, value)) = per_entry(&index?)?;
                require_close(
                    value,
                    kernel.between_trees(&corpus.tree(row)?, &corpus.tree(column)?)?,
                );
                Ok((
                    corpus.len(),
                    [reading, indexing, entry].map(duration).join(" | "),
                ))
            });
            let (count, durations) = measured?;
            println!("| {kind} | {count} | {durations} | {} |", mebibytes(peak));
        }
    }
    Ok(())
}

/// The seconds for an entry in a row of the mean size, and one entry to check.
fn per_entry(index: &Index) -> Result<(f64, (usize, usize, f64))> {
    let corpus: &Corpus = index.corpus();
    let size = |tree| corpus.tree(tree).map(|tree| tree.len());
    let sizes = (0..corpus.len()).map(size).collect::<Result<Vec<_>>>()?;
    let mean = sizes.iter().sum::<usize>() as f64 / sizes.len() as f64;
    let mut rows: Vec<usize> = (0..corpus.len()).collect();
    fastrand::Rng::with_seed(0).shuffle(&mut rows);
    let height = (NODES_PER_BATCH / mean as usize).clamp(4, 64);
    let (mut out, mut seconds, mut nodes) = (vec![1.0; height * corpus.len()], 0.0, 0);
    let mut first = (0, 0, 0.0);
    for batch in rows.chunks(height) {
        let gram = index.gram_of(&corpus.select(batch.iter().copied())?)?;
        let (outcome, spent) = timed(|| gram.fill(&mut out[..batch.len() * corpus.len()]));
        outcome?;
        first = (batch[0], 0, out[0]);
        seconds += spent;
        nodes += batch.iter().map(|&row| sizes[row]).sum::<usize>();
        if seconds > SAMPLE_SECONDS {
            break;
        }
    }
    Ok((seconds * mean / nodes as f64 / corpus.len() as f64, first))
}
