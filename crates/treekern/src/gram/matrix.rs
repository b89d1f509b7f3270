//! `Gram`: describes a matrix of kernels or distances, and computes it on request.

use std::fmt;
use std::ops::Range;

use super::kernel_entries::KernelEntries;
use super::{Components, Index, Matrix, Worker};
use crate::edit::EditMatrix;
use crate::{Corpus, EditDistance, Element, Error, Notice, Progress, Result};

/// A Gram matrix, or one of distances, ready to be computed into memory or a file. Where the
/// measure is symmetric, the square matrix is exactly so.
pub struct Gram<'a>(Entries<'a>);

enum Entries<'a> {
    Kernels(Box<KernelEntries<'a>>),
    Edits(Box<EditMatrix>),
}

impl Index {
    /// The square matrix of the corpus with itself.
    pub fn gram(&self) -> Gram<'_> {
        Gram(Entries::Kernels(Box::new(KernelEntries::new(self, None))))
    }

    /// The matrix with a row for each tree of `rows`, and a column for each of the corpus.
    pub fn gram_of(&self, rows: &Corpus) -> Result<Gram<'_>> {
        let entries = KernelEntries::new(self, Some(self.side(rows)?));
        Ok(Gram(Entries::Kernels(Box::new(entries))))
    }
}

impl EditDistance {
    /// The matrix of distances from each tree of `x` to each of `y`, or else to each of `x`. A pair
    /// that is past the limits is refused here, before any other is computed.
    ///
    /// With `normalize`, an entry is 1 minus the *edit similarity*: the distance divided by the
    /// number of nodes of the larger tree, and at most 1.
    ///
    /// ```
    /// use treekern::{Corpus, EditDistance, Input};
    ///
    /// let corpus = Corpus::read(Input::Bytes(b"f(a,b)\nf(a,g(c))\n"))?;
    /// let gram = EditDistance::default().gram(&corpus, None, false)?;
    /// assert_eq!(*gram.to_matrix::<f64>()?, [0.0, 2.0, 2.0, 0.0]);
    /// # Ok::<(), treekern::Error>(())
    /// ```
    pub fn gram(&self, x: &Corpus, y: Option<&Corpus>, normalize: bool) -> Result<Gram<'static>> {
        let matrix = EditMatrix::new(self, y.and(Some(x)), y.unwrap_or(x), normalize)?;
        Ok(Gram(Entries::Edits(Box::new(matrix))))
    }
}

impl<'a> Gram<'a> {
    /// The numbers of rows and of columns.
    pub fn shape(&self) -> (usize, usize) {
        (self.rows().len(), self.columns().len())
    }

    /// What the user should hear of the trees that it compares.
    pub fn notices(&self) -> Vec<Notice> {
        match &self.0 {
            Entries::Kernels(kernels) => kernels.notices(),
            Entries::Edits(_) => Vec::from_iter(self.columns().notice_of_order()),
        }
    }

    /// The matrix of `K(x,x) + K(y,y) − 2·K(x,y)`: the squares of the distances between the trees'
    /// features. With the clades kernel, that is the Robinson–Foulds distance.
    pub fn distances(mut self) -> Result<Self> {
        self.kernels()?.use_distances().map(|()| self)
    }

    /// The matrix of Robinson–Foulds distances, where each pair is first pruned to the tips that both
    /// trees have. The kernel must be `clades`. If it normalizes, a distance is divided by the number
    /// of clades or splits of both pruned trees, so that it lies from 0 to 1.
    pub fn distances_on_shared_tips(mut self) -> Result<Self> {
        self.kernels()?.use_shared_tips().map(|()| self)
    }

    fn kernels(&mut self) -> Result<&mut KernelEntries<'a>> {
        match &mut self.0 {
            Entries::Kernels(kernels) => Ok(kernels),
            Entries::Edits(_) => Err(Error::Invalid(
                "this matrix has edit distances, and no kernel".into(),
            )),
        }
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
        match &self.0 {
            Entries::Kernels(kernels) => kernels.fill_rows(rows, from, out, worker, progress),
            Entries::Edits(edits) => edits.fill_rows(rows, from, out),
        }
    }

    /// The trees of the rows, if they are not those of the columns.
    fn other_rows(&self) -> Option<&Corpus> {
        match &self.0 {
            Entries::Kernels(kernels) => kernels.other_rows(),
            Entries::Edits(edits) => edits.rows.as_ref(),
        }
    }

    pub(crate) fn rows(&self) -> &Corpus {
        self.other_rows().unwrap_or(self.columns())
    }

    pub(crate) fn columns(&self) -> &Corpus {
        match &self.0 {
            Entries::Kernels(kernels) => kernels.index.corpus(),
            Entries::Edits(edits) => &edits.columns.corpus,
        }
    }

    /// The trees of both sides, and where they lie on a map.
    pub(crate) fn components(&self) -> Result<(Corpus, Components)> {
        let mut trees = self.columns().clone();
        self.other_rows()
            .map(|rows| trees.append(rows))
            .transpose()?;
        let components = match &self.0 {
            Entries::Kernels(kernels) if kernels.shared_tips.is_some() => {
                Components::on_shared_tips(&kernels.index.kernel, &trees)?
            }
            Entries::Kernels(kernels) => Components::new(&kernels.index.kernel, &trees)?,
            Entries::Edits(edits) => {
                edits.distance.require_symmetric("a map")?;
                let distances = |x: &Corpus, y: Option<&Corpus>| {
                    edits.distance.gram(x, y, edits.normalize)?.to_matrix()
                };
                Components::of_distances(&trees, distances)?
            }
        };
        Ok((trees, components))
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

    /// As `Rows::prefers_full_rows`.
    pub(super) fn prefers_full_rows(&self) -> bool {
        matches!(&self.0, Entries::Kernels(kernels)
            if kernels.shared_tips.is_none() && kernels.index.prefers_full_rows())
    }

    /// Whether only the upper triangle is computed, and the lower copied from it.
    pub(crate) fn is_mirrored(&self) -> bool {
        let is_symmetric = match &self.0 {
            Entries::Kernels(kernels) => kernels.index.kernel.kind.definition().is_symmetric,
            Entries::Edits(edits) => edits.distance.is_symmetric(),
        };
        self.other_rows().is_none() && is_symmetric && !self.prefers_full_rows()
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
        write!(f, "Gram of {rows} × {columns} for the ")?;
        match &self.0 {
            Entries::Kernels(kernels) => write!(f, "{} kernel", kernels.index.kernel.kind),
            Entries::Edits(_) => f.write_str("edit distance"),
        }
    }
}
