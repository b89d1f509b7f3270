//! A Gram matrix that is yet to be computed.

use std::fmt;

use super::{Index, Matrix, Side};
use crate::{Corpus, Element, Error, Progress, Result};

/// A Gram matrix, ready to be computed into memory or a file. The square one is exactly symmetric.
pub struct Gram<'a> {
    pub(crate) index: &'a Index,
    /// `None` if they are the columns.
    rows: Option<Side>,
}

impl Index {
    /// The square matrix of the corpus with itself.
    pub fn gram(&self) -> Gram<'_> {
        Gram {
            index: self,
            rows: None,
        }
    }

    /// The matrix with a row for each tree of `rows`, and a column for each of the corpus.
    pub fn gram_of(&self, rows: &Corpus) -> Result<Gram<'_>> {
        Ok(Gram {
            index: self,
            rows: Some(self.side(rows)?),
        })
    }
}

impl Gram<'_> {
    /// The numbers of rows and of columns.
    pub fn shape(&self) -> (usize, usize) {
        (self.side().corpus.len(), self.index.corpus().len())
    }

    /// Computes the matrix in memory.
    pub fn to_matrix<T: Element>(&self) -> Result<Matrix<T>> {
        let mut matrix = Matrix::zeros(self.shape())?;
        self.fill(&mut matrix).map(|()| matrix)
    }

    /// Computes the matrix into `out`, row after row.
    pub fn fill<T: Element>(&self, out: &mut [T]) -> Result<()> {
        let (rows, columns) = self.shape();
        if Some(out.len()) != rows.checked_mul(columns) {
            return Err(Error::Invalid(format!(
                "the matrix is {rows} × {columns}, and the output has {} entries",
                out.len()
            )));
        }
        self.fill_block(0, out, &self.begin())
    }

    pub(crate) fn side(&self) -> &Side {
        self.rows.as_ref().unwrap_or(self.index.columns())
    }

    /// Whether only the upper triangle is computed, and the lower copied from it.
    pub(crate) fn is_mirrored(&self) -> bool {
        self.rows.is_none() && !self.index.prefers_full_rows()
    }

    pub(crate) fn begin(&self) -> Progress {
        let (progress, (rows, columns)) = (Progress::current(), self.shape());
        progress.begin(rows as u64 * columns as u64 / if self.is_mirrored() { 2 } else { 1 });
        progress
    }
}

impl fmt::Debug for Gram<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (rows, columns) = self.shape();
        write!(
            f,
            "Gram of {rows} × {columns} for the {} kernel",
            self.index.kernel.kind
        )
    }
}
