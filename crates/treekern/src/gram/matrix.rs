//! `Gram`: describes a matrix of kernels, and computes it on request.

use std::fmt;
use std::ops::Range;

use super::shared_tips::SharedTips;
use super::tree_index::are_finite;
use super::{Index, Matrix, Side, Worker};
use crate::{Corpus, Element, Error, Notice, Progress, Result};

/// A Gram matrix, ready to be computed into memory or a file. The square one is exactly symmetric.
pub struct Gram<'a> {
    pub(crate) index: &'a Index,
    /// `None` if they are the columns.
    rows: Option<Side>,
    /// For distances: the kernels of the rows with themselves, and those of the columns.
    own_kernels: Option<[Vec<f64>; 2]>,
    shared_tips: Option<SharedTips>,
}

impl Index {
    /// The square matrix of the corpus with itself.
    pub fn gram(&self) -> Gram<'_> {
        Gram {
            index: self,
            rows: None,
            own_kernels: None,
            shared_tips: None,
        }
    }

    /// The matrix with a row for each tree of `rows`, and a column for each of the corpus.
    pub fn gram_of(&self, rows: &Corpus) -> Result<Gram<'_>> {
        Ok(Gram {
            index: self,
            rows: Some(self.side(rows)?),
            own_kernels: None,
            shared_tips: None,
        })
    }
}

impl Gram<'_> {
    /// The numbers of rows and of columns.
    pub fn shape(&self) -> (usize, usize) {
        (self.side().corpus.len(), self.index.corpus().len())
    }

    /// What the user should hear of the trees that it compares.
    pub fn notices(&self) -> Vec<Notice> {
        let sides = self.other_rows().into_iter().chain([self.index.corpus()]);
        let mut notices = self.index.kernel.notices_on(&Vec::from_iter(sides));
        if let Some(shared_tips) = &self.shared_tips {
            notices.retain(|notice| !matches!(notice, Notice::UnsharedTip { .. }));
            notices.extend(shared_tips.notice());
        }
        notices
    }

    /// The matrix of `K(x,x) + K(y,y) − 2·K(x,y)`: the squares of the distances between the trees'
    /// features. With the clades kernel, that is the Robinson–Foulds distance.
    pub fn distances(mut self) -> Result<Self> {
        self.index.kernel.require_symmetric("distances")?;
        let of_columns = self.index.diagonal()?;
        let of_rows = match &self.rows {
            Some(rows) => Index::new(&self.index.kernel, &rows.corpus)?.diagonal()?,
            None => of_columns.clone(),
        };
        self.own_kernels = Some([of_rows, of_columns]);
        Ok(self)
    }

    /// The matrix of Robinson–Foulds distances, where each pair is first pruned to the tips that both
    /// trees have. The kernel must be `clades`. If it normalizes, a distance is divided by the number
    /// of clades or splits of both pruned trees, so that it lies from 0 to 1.
    pub fn distances_on_shared_tips(mut self) -> Result<Self> {
        self.shared_tips = Some(SharedTips::new(
            &self.index.kernel,
            self.other_rows(),
            self.index.corpus(),
        )?);
        Ok(self)
    }

    pub(crate) fn is_on_shared_tips(&self) -> bool {
        self.shared_tips.is_some()
    }

    /// As `Index::fill_rows`, with the entries of this matrix.
    pub(super) fn fill_rows(
        &self,
        rows: Range<usize>,
        from: usize,
        out: &mut [f64],
        worker: &mut Worker,
        progress: &Progress,
    ) -> Result<()> {
        if let Some(shared_tips) = &self.shared_tips {
            return shared_tips.fill_rows(rows, from, out, progress);
        }
        self.index.fill_rows(
            self.side(),
            &Vec::from_iter(rows.clone()),
            from,
            out,
            worker,
            progress,
        )?;
        let Some([of_rows, of_columns]) = &self.own_kernels else {
            return Ok(());
        };
        for (&own, row) in of_rows[rows].iter().zip(out.chunks_mut(of_columns.len())) {
            for (entry, &other) in row[from..].iter_mut().zip(&of_columns[from..]) {
                let distance = (own - *entry) + (other - *entry);
                // What is left of equal trees is only rounding.
                *entry = if distance.abs() <= 1e-13 * own.max(other) {
                    0.0
                } else {
                    distance
                };
            }
            if !are_finite(&row[from..]) {
                return Err(Error::Overflow(
                    "a distance is too large for a 64-bit float".into(),
                ));
            }
        }
        Ok(())
    }

    /// The trees of the rows, if they are not those of the columns.
    pub(crate) fn other_rows(&self) -> Option<&Corpus> {
        self.rows.as_ref().map(|side| &side.corpus)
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
        let is_symmetric = self.index.kernel.kind.definition().is_symmetric;
        self.rows.is_none() && is_symmetric && !self.index.prefers_full_rows()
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
