//! The native side of `pairs`, `Index` and `StoredIndex`.

use std::path::{Path, PathBuf};

use numpy::{IntoPyArray, PyArray1};
use pyo3::prelude::*;
use pyo3::types::PyDict;
use treekern::internal::{LockWait, WriteLock};
use treekern::{IndexWriter, Notice, Reader, SearchOptions};

use crate::corpus::Corpus;
use crate::edit::EditDistance;
use crate::errors::raise;
use crate::kernel::Kernel;
use crate::matrix::Output;
use crate::notices::{told, warn};
use crate::options;
use crate::pairs::{Pair, collected};
use crate::running::Job;

/// Whether the entries are distances, and whether those are on shared tips.
type Distance = (bool, bool);
/// The most hits of a query, then `min` and `measure` for a kernel, then `edit` and `within`.
type Wanted<'py> = (
    usize,
    Option<f64>,
    Option<String>,
    Option<PyRef<'py, EditDistance>>,
    Option<f64>,
);
/// How many hits each query has. Then the index and the score of every hit, and any edit distances.
type Hits<'py> = (
    Vec<usize>,
    Bound<'py, PyArray1<i64>>,
    Bound<'py, PyArray1<f64>>,
    Bound<'py, PyArray1<f64>>,
);

#[derive(FromPyObject)]
pub enum Added<'py> {
    Trees(PyRef<'py, Corpus>),
    Path(PathBuf),
}

/// Waits on the caller's own thread. Waiters on the shared pool could fill it, and so keep the
/// writer that has the lock from ever finishing.
fn wait_for_lock(py: Python<'_>, path: &Path) -> PyResult<WriteLock> {
    let mut wait = LockWait::new(path);
    loop {
        if let Some(lock) = py.detach(|| wait.try_once()).map_err(raise)? {
            return Ok(lock);
        }
        warn(py, wait.notice().as_slice())?;
        py.check_signals()?;
    }
}

/// Makes a stored index with `kernel`, or with none adds to one.
#[pyfunction]
pub fn write_index(
    path: PathBuf,
    added: Added<'_>,
    kernel: Option<&Bound<'_, PyDict>>,
    reading: &Bound<'_, PyDict>,
    memory: usize,
    job: Job,
) -> PyResult<()> {
    let (py, kernel) = (reading.py(), kernel.map(options::kernel).transpose()?);
    let lock = wait_for_lock(py, &path)?;
    let writer = job.run(py, || match &kernel {
        Some(kernel) => IndexWriter::create_under(lock, kernel),
        None => IndexWriter::open_under(lock),
    })?;

    let (writer, mut reader) = (
        writer.with_memory(memory),
        Reader::new(options::reading(reading)?),
    );
    let writer = match &added {
        Added::Trees(trees) => {
            let trees = &trees.0;
            job.run(py, || writer.add_corpus(trees))
        }
        Added::Path(input) => job.run(py, || writer.add_from(&mut reader, input)),
    };
    let writer = warn(py, &reader.drain_notices()).and(writer)?;
    warn(py, &writer.notices())?;
    job.run(py, || writer.commit())
}

#[pyclass(frozen, module = "treekern._native")]
pub struct Searcher(treekern::Searcher);

#[pymethods]
impl Searcher {
    #[new]
    fn new(kernel: &Kernel, corpus: &Corpus) -> Self {
        Self(treekern::Searcher::new(&kernel.0, &corpus.0))
    }

    #[staticmethod]
    fn open(py: Python<'_>, path: PathBuf) -> PyResult<Self> {
        let index = py.detach(|| treekern::StoredIndex::open(path));
        Ok(Self(index.map_err(raise)?.into()))
    }

    fn prepare(&self, py: Python<'_>, job: Job) -> PyResult<()> {
        job.run(py, || self.0.index().map(drop))
    }

    fn __len__(&self) -> usize {
        self.0.len()
    }

    fn select(&self, py: Python<'_>, indices: Vec<usize>, job: Job) -> PyResult<Corpus> {
        job.run(py, || self.0.select(indices).map(Corpus))
    }

    fn fill(
        &self,
        py: Python<'_>,
        rows: Option<&Corpus>,
        distance: Distance,
        out: Output<'_>,
        job: Job,
    ) -> PyResult<()> {
        out.fill(py, &job, || {
            let index = self.0.index()?;
            let gram = rows.map_or(Ok(index.gram()), |rows| index.gram_of(&rows.0))?;
            match distance {
                (_, true) => gram.distances_on_shared_tips(),
                (true, _) => gram.distances(),
                _ => Ok(gram),
            }
        })
    }

    fn search<'py>(
        &self,
        py: Python<'py>,
        queries: &Corpus,
        wanted: Wanted<'py>,
        job: Job,
    ) -> PyResult<Hits<'py>> {
        let (top, min, measure, edit, within) = wanted;
        let mut options = SearchOptions::default();
        (options.top, options.min, options.within) = (top, min, within);
        options.measure = options::measure(measure.as_deref()).map_err(raise)?;
        options.edit = edit.map(|edit| edit.0);
        let (mut counts, mut indices) = (Vec::new(), Vec::new());
        let (mut scores, mut distances) = (Vec::new(), Vec::new());
        let mut notices = job.run(py, || {
            self.0.for_each(&queries.0, &options, |_, hits| {
                counts.push(hits.len());
                indices.extend(hits.iter().map(|hit| hit.index as i64));
                scores.extend(hits.iter().map(|hit| hit.score));
                distances.extend(hits.iter().filter_map(|hit| hit.distance));
                Ok(())
            })
        })?;
        // Of many queries, Python counts those without a hit in one warning.
        notices.retain(|notice| counts.len() == 1 || !matches!(notice, Notice::NoHits { .. }));
        warn(py, &notices)?;
        Ok((
            counts,
            indices.into_pyarray(py),
            scores.into_pyarray(py),
            distances.into_pyarray(py),
        ))
    }

    fn containing(
        &self,
        py: Python<'_>,
        fragment: &Corpus,
        job: Job,
    ) -> PyResult<Vec<(usize, u64)>> {
        told(py, job.run(py, || self.0.containing(&fragment.0))?)
    }

    /// By the kernel as it is, which need not be normalized.
    fn pairs(&self, py: Python<'_>, min: f64, job: Job) -> PyResult<Vec<Pair>> {
        job.run(py, || {
            collected(|keep| self.0.index()?.for_each_pair(min, keep))
        })
    }
}
