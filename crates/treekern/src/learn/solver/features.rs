//! The training trees as rows of explicit features, for the linear solvers.

use rayon::prelude::*;

use crate::corpus::NONE;
use crate::{Corpus, Kernel, Progress, Result, SparseMatrix, Vocabulary};

/// Up to this many trees, the rows of a kernel with many features are done as soon.
const FEW_TREES: usize = 1 << 11;

/// `None` if the kernel is better learned from its rows. The columns of a row may be in any order.
pub(super) fn features_of(kernel: &Kernel, corpus: &Corpus) -> Result<Option<SparseMatrix>> {
    if !kernel.terms.is_empty() {
        return Ok(None);
    }
    if kernel.kind.definition().has_few_features() {
        return Vocabulary::new(kernel, corpus)?.features(corpus).map(Some);
    }
    // Coordinate descent is slow on long rows of very different lengths.
    let method = kernel.method()?;
    let Some(explicit) = method
        .as_explicit()
        .filter(|_| kernel.normalize && corpus.len() > FEW_TREES)
    else {
        return Ok(None);
    };
    let progress = Progress::current();
    progress.begin(corpus.len() as u64);
    let (counts, weights) = explicit.counted(corpus, &progress)?;
    // Most features are in one tree alone. Those of each tree become one column, which keeps every product.
    let (mut columns, mut shared) = (counts.holders(weights.len()), 0);
    for column in &mut columns {
        *column = if *column > 1 { shared } else { NONE };
        shared += u32::from(*column != NONE);
    }
    let is_shared = |&&(feature, _): &&(u32, u32)| columns[feature as usize] != NONE;
    let lengths: Vec<usize> = (0..corpus.len())
        .into_par_iter()
        .map(|tree| counts.of(tree).iter().filter(is_shared).count() + 1)
        .collect();
    let entries = lengths.iter().sum();
    let mut matrix = SparseMatrix {
        width: shared as usize + corpus.len(),
        row_starts: vec![0],
        columns: vec![0; entries],
        values: vec![0.0; entries],
    };
    let (mut all_columns, mut all_values, mut rows) =
        (&mut matrix.columns[..], &mut matrix.values[..], Vec::new());
    for length in lengths {
        rows.extend(
            all_columns
                .split_off_mut(..length)
                .zip(all_values.split_off_mut(..length)),
        );
        matrix.row_starts.push((entries - all_columns.len()) as u64);
    }
    let fill = |(tree, (own_columns, values)): (usize, (&mut [u32], &mut [f64]))| {
        let square =
            |&(feature, count): &(u32, u32)| weights[feature as usize] * f64::from(count).powi(2);
        let own: f64 = counts.of(tree).iter().map(square).sum();
        let alone: f64 = counts
            .of(tree)
            .iter()
            .filter(|entry| !is_shared(entry))
            .map(square)
            .sum();
        let in_column = |entry: &(u32, u32)| (columns[entry.0 as usize], square(entry));
        let squares = counts.of(tree).iter().filter(is_shared).map(in_column);
        for (at, (column, square)) in squares.chain([(shared + tree as u32, alone)]).enumerate() {
            (own_columns[at], values[at]) = (
                column,
                if own > 0.0 {
                    (square / own).sqrt()
                } else {
                    0.0
                },
            );
        }
        own == 0.0 || (1e-100..1e100).contains(&own)
    };
    let are_moderate = rows.into_par_iter().enumerate().all(fill);
    Ok(are_moderate.then_some(matrix))
}
