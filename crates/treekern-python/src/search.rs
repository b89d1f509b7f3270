//! The join, and the stored index.

use std::path::PathBuf;

use pyo3::prelude::*;
use pyo3::types::PyDict;
use treekern::internal::views_or;
use treekern::{IndexWriter, Measure, Reader};

use crate::corpus::Corpus;
use crate::errors::raise;
use crate::options;
use crate::running::Job;

pub type Pair = (usize, usize, f64);
type Keep<'a> = &'a mut dyn FnMut(usize, usize, f64) -> treekern::Result<()>;

pub fn collected(
    list: impl FnOnce(Keep<'_>) -> treekern::Result<()>,
) -> treekern::Result<Vec<Pair>> {
    let mut pairs = Vec::new();
    list(&mut |i, j, score| {
        pairs.push((i, j, score));
        Ok(())
    })?;
    Ok(pairs)
}

fn measure_named(name: Option<&str>) -> treekern::Result<Measure> {
    name.map_or(Ok(Measure::default()), str::parse)
}

#[pyclass(frozen, module = "treekern._native")]
pub struct Pairs(treekern::Pairs);

#[pymethods]
impl Pairs {
    /// `trees` are the two collections, or one, and those that any weights are learned from.
    #[new]
    fn new(
        options: &Bound<'_, PyDict>,
        trees: (
            PyRef<'_, Corpus>,
            Option<PyRef<'_, Corpus>>,
            PyRef<'_, Corpus>,
        ),
        measure: Option<&str>,
        min: f64,
        job: Job,
    ) -> PyResult<Self> {
        let kernel = options::kernel(options)?;
        let (x, y, training) = (&trees.0.0, trees.1.as_ref().map(|y| &y.0), &trees.2.0);
        job.run(options.py(), || {
            let (kernel, measure) = (kernel.fit(training)?, measure_named(measure)?);
            match y {
                Some(y) => treekern::Pairs::between(&kernel, x, y, measure, min).map(Self),
                None => treekern::Pairs::within(&kernel, x, measure, min).map(Self),
            }
        })
    }

    fn pairs(&self, py: Python<'_>, job: Job) -> PyResult<Vec<Pair>> {
        job.run(py, || collected(|keep| self.0.for_each(keep)))
    }

    fn groups(&self, py: Python<'_>, job: Job) -> PyResult<Vec<Vec<usize>>> {
        job.run(py, || self.0.groups())
    }
}

#[pyclass(frozen, module = "treekern._native")]
pub struct StoredIndex(treekern::StoredIndex);

#[derive(FromPyObject)]
enum Added<'py> {
    Trees(PyRef<'py, Corpus>),
    Path(PathBuf),
}

#[pymethods]
impl StoredIndex {
    #[new]
    fn new(py: Python<'_>, path: PathBuf) -> PyResult<Self> {
        py.detach(|| treekern::StoredIndex::open(path))
            .map(Self)
            .map_err(raise)
    }

    /// Makes an index with `kernel`, or with none adds to one. Returns the notices of reading.
    #[staticmethod]
    fn write(
        path: PathBuf,
        added: Added<'_>,
        kernel: Option<&Bound<'_, PyDict>>,
        reading: &Bound<'_, PyDict>,
        memory: usize,
        job: Job,
    ) -> PyResult<Vec<String>> {
        let (py, kernel) = (reading.py(), kernel.map(options::kernel).transpose()?);
        let mut reading = options::reading(reading)?;
        let (trees, input) = match &added {
            Added::Trees(trees) => (Some(&trees.0), None),
            Added::Path(input) => (None, Some(input)),
        };
        job.run(py, || {
            let writer = match &kernel {
                Some(kernel) => IndexWriter::create(&path, kernel)?,
                None => IndexWriter::open(&path)?,
            };
            reading.views = views_or(&reading.views, writer.views());
            let (mut writer, mut reader) = (writer.with_memory(memory), Reader::new(reading));
            writer = trees
                .into_iter()
                .try_fold(writer, IndexWriter::add_corpus)?;
            writer = input
                .into_iter()
                .try_fold(writer, |writer, input| writer.add_from(&mut reader, input))?;
            writer.commit().map(|()| reader.take_notices())
        })
    }

    fn __len__(&self) -> usize {
        self.0.len()
    }

    fn select(&self, py: Python<'_>, indices: Vec<usize>, job: Job) -> PyResult<Corpus> {
        job.run(py, || self.0.select(indices).map(Corpus))
    }

    fn search(
        &self,
        py: Python<'_>,
        query: &Corpus,
        count: usize,
        measure: Option<&str>,
        job: Job,
    ) -> PyResult<Vec<(usize, f64)>> {
        job.run(py, || {
            let query = query.0.viewed(self.0.views())?.tree(0)?;
            let hits = self.0.search_by(measure_named(measure)?, &query, count)?;
            Ok(hits.into_iter().map(|hit| (hit.index, hit.score)).collect())
        })
    }

    fn containing(
        &self,
        py: Python<'_>,
        fragment: &Corpus,
        job: Job,
    ) -> PyResult<Vec<(usize, u64)>> {
        job.run(py, || {
            self.0
                .containing(&fragment.0.viewed(self.0.views())?.tree(0)?)
        })
    }
}
