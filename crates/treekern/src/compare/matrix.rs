//! A matrix with a row and a column for each set of trees.

use rayon::prelude::*;

use super::Sets;
use super::assignment::best_sum;
use super::means::sums_by_rows;
use super::vectors::Vectors;
use crate::base::lists::{Lists, ListsBuilder};
use crate::base::option::{named_enum, option};
use crate::kernel::normalized;
use crate::{Error, Index, Kernel, Matrix, Noticed, Progress, Result};

/// A best match takes cubic time, so it is refused between two sets with more pairs of trees.
const MOST_MATCHED_PAIRS: usize = 100_000_000;

named_enum! {
    /// How the kernels between the trees of two sets become one number.
    #[derive(Default)]
    pub enum SetMatch as "way to match" {
        /// Their mean, which is a kernel too.
        #[default]
        Mean = "mean",
        /// The greatest sum over a one-to-one assignment, divided by the size of the larger set.
        Best = "best",
    }
}

impl Sets {
    /// The matrix with a row for each of these sets, and a column for each of `columns` or else of
    /// these. The kernel is normalized in any case, and learns any weights from the columns.
    pub fn gram(
        &self,
        columns: Option<&Self>,
        kernel: &Kernel,
        matching: SetMatch,
    ) -> Result<Noticed<Matrix>> {
        let (both, of_columns) = match columns {
            None => (self.clone(), self.members.clone()),
            Some(columns) => {
                let (mut corpus, later) = self.corpus.alike(&columns.corpus)?;
                corpus.append(&later)?;
                let moved = |trees: &Vec<usize>| {
                    trees.iter().map(|tree| self.corpus.len() + tree).collect()
                };
                (
                    Self {
                        corpus,
                        ..self.clone()
                    },
                    columns.members.iter().map(moved).collect(),
                )
            }
        };
        let kernel = Kernel {
            normalize: true,
            ..kernel.clone()
        }
        .fit(&both.corpus.select(of_columns.concat())?)?;
        let both = Self {
            corpus: kernel.arrange(&both.corpus)?,
            ..both
        };
        let mut matrix = match matching {
            SetMatch::Best => both.best_sums(&kernel, &of_columns)?,
            // A list of paths has the idf of its own trees, not that of the columns.
            SetMatch::Mean => match (columns.is_none() || kernel.weights.is_none())
                .then(|| both.vectors(&kernel))
                .transpose()?
                .flatten()
            {
                Some(vectors) => products(&vectors, &both.members, &of_columns)?,
                None => sums_by_rows(&kernel, &both.corpus, &both.members, &of_columns)?,
            },
        };
        for (row, values) in both.members.iter().zip(matrix.chunks_mut(of_columns.len())) {
            for (value, column) in values.iter_mut().zip(&of_columns) {
                let pairs = match matching {
                    SetMatch::Mean => row.len() * column.len(),
                    SetMatch::Best => row.len().max(column.len()),
                };
                *value = normalized(*value / pairs as f64);
            }
        }
        Ok(Noticed {
            value: matrix,
            notices: kernel.notices_on(&[&both.corpus]),
        })
    }

    fn best_sums(&self, kernel: &Kernel, columns: &[Vec<usize>]) -> Result<Matrix> {
        let largest = |sets: &[Vec<usize>]| sets.iter().map(Vec::len).max().unwrap_or(0);
        if largest(&self.members) * largest(columns) > MOST_MATCHED_PAIRS {
            return Err(Error::Limit(format!(
                "{} takes two sets with {MOST_MATCHED_PAIRS} pairs of trees at most",
                option("match").set_to("best")
            )));
        }
        let index = Index::new(kernel, &self.corpus.select(columns.concat())?)?;
        let (mut sums, progress) = (
            Matrix::<f64>::zeros((self.members.len(), columns.len()))?,
            Progress::current(),
        );
        let spans = Vec::from_iter(columns.iter().scan(0, |end, set| {
            Some(std::mem::replace(end, *end + set.len())..*end)
        }));
        progress.begin(self.members.iter().map(|trees| trees.len() as u64).sum());
        for (trees, sums) in self.members.iter().zip(sums.chunks_mut(columns.len())) {
            let rows = progress.silent().watch(|| {
                index
                    .gram_of(&self.corpus.select(trees.iter().copied())?)?
                    .to_matrix::<f64>()
            })?;
            sums.par_iter_mut()
                .zip(&spans)
                .try_for_each(|(sum, span)| {
                    // The smaller set gives the rows.
                    let (block, width): (Vec<f64>, _) = match trees.len() <= span.len() {
                        true => (
                            rows.rows()
                                .flat_map(|row| &row[span.clone()])
                                .copied()
                                .collect(),
                            span.len(),
                        ),
                        false => (
                            span.clone()
                                .flat_map(|column| rows.rows().map(move |row| row[column]))
                                .collect(),
                            trees.len(),
                        ),
                    };
                    best_sum(&block, width, &progress).map(|best| *sum = best)
                })?;
            progress.advance(trees.len() as u64)?;
        }
        Ok(sums)
    }
}

/// The product of the automata of each of `rows` and each of `columns`.
fn products(vectors: &Vectors, rows: &[Vec<usize>], columns: &[Vec<usize>]) -> Result<Matrix> {
    let (weights, of_columns) = (&vectors.listing.weights, vectors.of_sets(columns)?);
    let of_rows = (rows != columns)
        .then(|| vectors.of_sets(rows))
        .transpose()?;
    let held = (0..).zip(&of_columns).flat_map(|(column, entries)| {
        entries
            .iter()
            .map(move |entry| (entry.feature, (column, entry.value)))
    });
    let holders: Lists<(), (u32, f64)> = ListsBuilder::by_id(weights.len(), held.collect());
    let (mut sums, progress) = (
        Matrix::<f64>::zeros((rows.len(), columns.len()))?,
        Progress::current(),
    );
    progress.begin(rows.len() as u64);
    let of_rows = of_rows.as_ref().unwrap_or(&of_columns);
    sums.par_chunks_mut(columns.len())
        .zip(of_rows)
        .try_for_each(|(sums, entries)| {
            for entry in entries {
                for &(column, value) in holders.list(entry.feature) {
                    sums[column as usize] +=
                        weights[entry.feature as usize] * (entry.value * value);
                }
            }
            progress.advance(1)
        })?;
    Ok(sums)
}
