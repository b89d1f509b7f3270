//! Sums a kernel over sets of trees by computing its rows, a strip at a time. This serves the
//! kernels that have no explicit features; `vectors` serves the others.

use crate::base::threads::in_order;
use crate::gram::Worker;
use crate::{Corpus, Index, Kernel, Matrix, Progress, Result};

/// For each set of `rows` and each of `columns`, the sum of `kernel` over all pairs of their trees.
/// Both number the trees of `corpus`.
pub(super) fn sums_by_rows(
    kernel: &Kernel,
    corpus: &Corpus,
    rows: &[Vec<usize>],
    columns: &[Vec<usize>],
) -> Result<Matrix> {
    let trees_of = |sets: &[Vec<usize>]| corpus.select(sets.concat())?.trimmed();
    let index = Index::new(kernel, &trees_of(columns)?)?;
    let other_side = (rows != columns)
        .then(|| index.side(&trees_of(rows)?))
        .transpose()?;
    let side = other_side.as_ref().unwrap_or(index.columns());
    let (width, progress) = (index.corpus().len(), Progress::current());
    // For each tree of the rows, its sum with each set. Sets are added up afterwards, in one order.
    let mut of_trees = Matrix::<f64>::zeros((side.corpus.len(), columns.len()))?;
    let height = index.gram().strip_height(side.corpus.len());
    progress.begin(side.corpus.len() as u64);
    let strips = (0..)
        .step_by(height)
        .zip(of_trees.chunks_mut(height * columns.len()));
    in_order(
        strips,
        |(worker, values): &mut (Worker, Vec<f64>), (first, sums)| {
            let trees = Vec::from_iter(first..first + sums.len() / columns.len());
            values.resize(trees.len() * width, 0.0);
            index.fill_rows(side, &trees, 0, values, worker, &progress)?;
            let mut rest = &values[..];
            for (sum, set) in sums.iter_mut().zip(columns.iter().cycle()) {
                *sum = rest.split_off(..set.len()).unwrap_or_default().iter().sum();
            }
            progress.advance(trees.len() as u64)
        },
    )?;
    let (mut sums, mut of_trees) = (
        Matrix::<f64>::zeros((rows.len(), columns.len()))?,
        of_trees.rows(),
    );
    for (sums, set) in sums.chunks_mut(columns.len()).zip(rows) {
        for of_tree in of_trees.by_ref().take(set.len()) {
            sums.iter_mut()
                .zip(of_tree)
                .for_each(|(sum, value)| *sum += value);
        }
    }
    Ok(sums)
}

/// For each of `sets`, the sum of `kernel` of each of its trees with itself.
pub(super) fn own_sums_by_rows(
    kernel: &Kernel,
    corpus: &Corpus,
    sets: &[Vec<usize>],
) -> Result<Vec<f64>> {
    let mut own = Index::new(kernel, &corpus.select(sets.concat())?.trimmed()?)?
        .diagonal()?
        .into_iter();
    Ok(sets
        .iter()
        .map(|set| own.by_ref().take(set.len()).sum())
        .collect())
}

/// At most so many of `trees`, drawn at random, in order.
pub(crate) fn sample_of(trees: &[usize], most: usize, seed: u64) -> Vec<usize> {
    let mut sample = fastrand::Rng::with_seed(seed)
        .choose_multiple(trees.iter().copied(), most.min(trees.len()));
    sample.sort_unstable();
    sample
}
