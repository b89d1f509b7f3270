//! The scores of the training examples under a ranker that is being learned.

use super::cache::{ROWS_AT_ONCE, RowCache};
use crate::{Progress, Result, SparseMatrix};

pub(super) enum Scores<'a> {
    /// With a weight for each feature. A change costs as much as its example has features.
    Features(&'a SparseMatrix, Vec<f64>),
    /// With each example's score. A change costs a whole row.
    Rows(&'a RowCache, Vec<f64>),
}

impl<'a> Scores<'a> {
    pub(super) fn of_features(features: &'a SparseMatrix) -> Self {
        Self::Features(features, vec![0.0; features.width])
    }

    pub(super) fn of_rows(rows: &'a RowCache, examples: usize) -> Self {
        Self::Rows(rows, vec![0.0; examples])
    }

    pub(super) fn of(&self, example: usize) -> f64 {
        match self {
            Self::Features(features, weights) => features
                .row(example)
                .map(|(column, value)| weights[column] * value)
                .sum(),
            Self::Rows(_, scores) => scores[example],
        }
    }

    /// Takes in a change in the coefficient of each of some examples.
    pub(super) fn add(&mut self, changes: &[(usize, f64)], progress: &Progress) -> Result<()> {
        match self {
            Self::Features(features, weights) => {
                for &(example, change) in changes {
                    features
                        .row(example)
                        .for_each(|(column, value)| weights[column] += change * value);
                }
            }
            Self::Rows(rows, scores) => {
                for batch in changes.chunks(ROWS_AT_ONCE) {
                    let examples = Vec::from_iter(batch.iter().map(|&(example, _)| example));
                    for (row, (_, change)) in rows.rows(&examples, progress)?.iter().zip(batch) {
                        let both = scores.iter_mut().zip(&**row);
                        both.for_each(|(score, &kernel)| *score += change * f64::from(kernel));
                    }
                }
            }
        }
        Ok(())
    }

    /// The matrix of `members`, row after row. No change may have been taken in yet.
    pub(super) fn kernels_among(
        &mut self,
        members: &[usize],
        progress: &Progress,
    ) -> Result<Vec<f32>> {
        let mut kernels = Vec::new();
        if let Self::Rows(rows, _) = self {
            for batch in members.chunks(ROWS_AT_ONCE) {
                for row in rows.rows(batch, progress)? {
                    kernels.extend(members.iter().map(|&other| row[other]));
                }
            }
            return Ok(kernels);
        }
        for &member in members {
            progress.check()?;
            self.add(&[(member, 1.0)], progress)?;
            kernels.extend(members.iter().map(|&other| self.of(other) as f32));
            self.add(&[(member, -1.0)], progress)?;
        }
        match kernels.iter().all(|kernel| kernel.is_finite()) {
            true => Ok(kernels),
            false => Err(crate::Error::Overflow(
                "the kernels are too large to rank by; normalize them".into(),
            )),
        }
    }
}
