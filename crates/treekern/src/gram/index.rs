//! `Index`: a corpus prepared so that any tree's kernel with all of it is quick to compute.

use std::fmt;

use super::side::Side;
use super::terms::TermIndex;
use super::tree_index::{TreeIndex, Worker};
use crate::{Corpus, Kernel, Progress, Result, Tree};

/// A corpus prepared for one kernel. Its trees are the columns of every row and matrix.
///
/// Work runs on the current [rayon](https://docs.rs/rayon) pool, and its results do not depend on
/// the number of threads.
///
/// ```
/// use treekern::{Corpus, Index, Input, Kernel};
///
/// let corpus = Corpus::read(Input::Bytes(b"f(a,b)\nf(a,a)\n"))?;
/// let index = Index::new(&Kernel::default(), &corpus)?;
/// assert_eq!(*index.gram().to_matrix::<f64>()?, [3.0, 2.0, 2.0, 5.0]);
/// assert_eq!(index.row(&"g(b)".parse()?)?, [1.0, 0.0]);
/// # Ok::<(), treekern::Error>(())
/// ```
pub struct Index {
    pub(crate) kernel: Kernel,
    engine: Engine,
}

/// Computes the rows: for one kernel on plain trees, or for a sum or product of terms.
enum Engine {
    Trees(Box<TreeIndex>),
    Terms(Box<TermIndex>),
}

impl Index {
    /// Prepares `corpus` for `kernel`, in time and memory linear in the corpus.
    pub fn new(kernel: &Kernel, corpus: &Corpus) -> Result<Self> {
        let kernel = kernel.fit(corpus)?;
        let engine = match kernel.terms.is_empty() {
            true => Engine::Trees(Box::new(TreeIndex::new(&kernel, corpus)?)),
            false => Engine::Terms(Box::new(TermIndex::new(&kernel, corpus)?)),
        };
        Ok(Self { kernel, engine })
    }

    /// The trees that were prepared.
    pub fn corpus(&self) -> &Corpus {
        &self.columns().corpus
    }

    /// The kernel between `tree` and each tree of the corpus.
    pub fn row(&self, tree: &Tree) -> Result<Vec<f64>> {
        self.row_of(&self.side(&Corpus::from_trees([tree])?)?, 0)
    }

    pub(crate) fn row_of(&self, side: &Side, tree: usize) -> Result<Vec<f64>> {
        let mut row = vec![0.0; self.corpus().len()];
        self.fill_rows(
            side,
            &[tree],
            0,
            &mut row,
            &mut Worker::default(),
            &Progress::current(),
        )?;
        Ok(row)
    }

    pub(crate) fn columns(&self) -> &Side {
        match &self.engine {
            Engine::Trees(index) => &index.columns,
            Engine::Terms(index) => &index.columns,
        }
    }

    pub(crate) fn side(&self, rows: &Corpus) -> Result<Side> {
        match &self.engine {
            Engine::Trees(index) => index.side(rows),
            Engine::Terms(index) => index.side(rows),
        }
    }

    /// `K(x, x)` for each tree of the corpus.
    pub(crate) fn diagonal(&self) -> Result<Vec<f64>> {
        if let (Engine::Trees(index), false) = (&self.engine, self.kernel.normalize)
            && let Some(kept) = index.rows.diagonal()
        {
            return Ok(kept.to_vec());
        }
        let worker = &mut Worker::default();
        let own = |tree| match &self.engine {
            Engine::Trees(index) => index.between(tree, tree, worker),
            Engine::Terms(index) => index.with_itself(tree, worker),
        };
        (0..self.corpus().len()).map(own).collect()
    }

    /// Sets the columns from `from` on of `out`, which has a full row for each tree in `rows` of
    /// `side`. Every value is final: finite, and normalized if the kernel is.
    pub(crate) fn fill_rows(
        &self,
        side: &Side,
        rows: &[usize],
        from: usize,
        out: &mut [f64],
        worker: &mut Worker,
        progress: &Progress,
    ) -> Result<()> {
        match &self.engine {
            Engine::Trees(index) => index.fill_rows(side, rows, from, out, worker, progress),
            Engine::Terms(index) => index.fill_rows(side, rows, from, out, worker, progress),
        }
    }

    /// As `Rows::prefers_full_rows`.
    pub(crate) fn prefers_full_rows(&self) -> bool {
        matches!(&self.engine, Engine::Trees(index) if index.rows.prefers_full_rows())
    }
}

impl fmt::Debug for Index {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let trees = self.corpus().len();
        match self.kernel.terms.len() {
            0 => write!(
                f,
                "Index of {trees} trees for the {} kernel",
                self.kernel.kind
            ),
            terms => write!(f, "Index of {trees} records for {terms} terms"),
        }
    }
}
