use numpy::{IntoPyArray, PyArray1, PyReadwriteArray2};
use pyo3::IntoPyObjectExt;
use pyo3::prelude::*;
use pyo3::types::PyDict;
use treekern::{Element, Value};

use crate::corpus::Corpus;
use crate::options;
use crate::running::Job;
use crate::search::{Pair, collected};

#[pyclass(frozen, module = "treekern._native")]
pub struct Kernel(pub treekern::Kernel);

/// (term in x, term in y, count in x, count in y, value)
type Part = (String, String, u64, u64, f64);

/// The kernel, the parts, the number and value of the others, the similar words, and the page.
type Explained = (f64, Vec<Part>, u64, f64, Vec<([String; 2], f64)>, String);

#[pymethods]
impl Kernel {
    #[new]
    fn new(options: &Bound<'_, PyDict>) -> PyResult<Self> {
        options::kernel(options).map(Self)
    }

    fn fit(&self, py: Python<'_>, training: &Corpus, job: Job) -> PyResult<Self> {
        job.run(py, || self.0.fit(&training.0).map(Self))
    }

    fn between(&self, py: Python<'_>, x: &Corpus, y: &Corpus, job: Job) -> PyResult<Py<PyAny>> {
        match job.run(py, || self.0.between_sets(&x.0, &y.0))? {
            Value::Exact(count) => count.into_py_any(py),
            other => other.to_f64().into_py_any(py),
        }
    }

    fn parts(&self) -> Vec<&str> {
        self.0.parts()
    }

    fn learns_weights(&self) -> bool {
        treekern::internal::learns_weights(&self.0)
    }

    fn coverage(&self) -> Option<(usize, usize)> {
        self.0.vectors.as_ref().map(|vectors| vectors.coverage())
    }

    fn explain(
        &self,
        py: Python<'_>,
        x: &Corpus,
        y: &Corpus,
        count: usize,
        job: Job,
    ) -> PyResult<Explained> {
        let mut kernel = self.0.clone();
        if y.0.views().unrooted {
            kernel = job.run(py, || kernel.fit(&y.0))?;
        }
        kernel.unordered |= x.0.is_unordered() || y.0.is_unordered();
        job.run(py, || {
            let all = kernel.explain(&x.0.tree(0)?, &y.0.tree(0)?, count)?;
            let parts = all.parts.iter().map(|part| {
                (
                    part.terms[0].clone(),
                    part.terms[1].clone(),
                    part.counts[0],
                    part.counts[1],
                    part.value,
                )
            });
            Ok((
                all.value,
                parts.collect(),
                all.other_parts,
                all.other_value,
                all.similar_words
                    .iter()
                    .map(|pair| (pair.words.clone(), pair.similarity))
                    .collect(),
                all.to_html(),
            ))
        })
    }
}

#[pyclass(frozen, module = "treekern._native")]
pub struct Index(treekern::Index);

#[derive(FromPyObject)]
enum Output<'py> {
    Double(PyReadwriteArray2<'py, f64>),
    Single(PyReadwriteArray2<'py, f32>),
}

impl Index {
    fn fill_slice<T: Element>(
        &self,
        rows: Option<&Corpus>,
        distance: bool,
        out: &mut [T],
    ) -> treekern::Result<()> {
        let gram = rows.map_or(Ok(self.0.gram()), |rows| self.0.gram_of(&rows.0))?;
        if distance { gram.distances()? } else { gram }.fill(out)
    }
}

#[pymethods]
impl Index {
    #[new]
    fn new(py: Python<'_>, kernel: &Kernel, corpus: &Corpus, job: Job) -> PyResult<Self> {
        job.run(py, || treekern::Index::new(&kernel.0, &corpus.0).map(Self))
    }

    fn fill(
        &self,
        py: Python<'_>,
        rows: Option<&Corpus>,
        distance: bool,
        out: Output<'_>,
        job: Job,
    ) -> PyResult<()> {
        match out {
            Output::Double(mut out) => out
                .as_slice_mut()
                .map(|out| job.run(py, || self.fill_slice(rows, distance, out)))?,
            Output::Single(mut out) => out
                .as_slice_mut()
                .map(|out| job.run(py, || self.fill_slice(rows, distance, out)))?,
        }
    }

    fn search(
        &self,
        py: Python<'_>,
        query: &Corpus,
        count: usize,
        measure: Option<&str>,
        job: Job,
    ) -> PyResult<Vec<(usize, f64)>> {
        let hits = job.run(py, || match measure {
            Some(measure) => self.0.search_by(measure.parse()?, &query.0.tree(0)?, count),
            None => self.0.search(&query.0.tree(0)?, count),
        })?;
        Ok(hits.into_iter().map(|hit| (hit.index, hit.score)).collect())
    }

    /// By the kernel as it is, which need not be normalized.
    fn pairs(&self, py: Python<'_>, min: f64, job: Job) -> PyResult<Vec<Pair>> {
        job.run(py, || collected(|keep| self.0.for_each_pair(min, keep)))
    }
}

#[pyclass(frozen, module = "treekern._native")]
pub struct Vocabulary(treekern::Vocabulary);

/// (values, columns, row starts, width)
type Sparse<'py> = (
    Bound<'py, PyArray1<f64>>,
    Bound<'py, PyArray1<u32>>,
    Bound<'py, PyArray1<u64>>,
    usize,
);

#[pymethods]
impl Vocabulary {
    #[new]
    fn new(py: Python<'_>, kernel: &Kernel, corpus: &Corpus, job: Job) -> PyResult<Self> {
        job.run(py, || {
            treekern::Vocabulary::new(&kernel.0, &corpus.0).map(Self)
        })
    }

    fn names(&self, py: Python<'_>) -> Vec<String> {
        py.detach(|| self.0.names().collect())
    }

    fn features<'py>(&self, py: Python<'py>, trees: &Corpus, job: Job) -> PyResult<Sparse<'py>> {
        let matrix = job.run(py, || self.0.features(&trees.0))?;
        Ok((
            matrix.values.into_pyarray(py),
            matrix.columns.into_pyarray(py),
            matrix.row_starts.into_pyarray(py),
            matrix.width,
        ))
    }
}
