//! A kernel with its options, and the vocabulary behind `SubtreeVectorizer`.

use numpy::{IntoPyArray, PyArray1};
use pyo3::IntoPyObjectExt;
use pyo3::prelude::*;
use pyo3::types::PyDict;
use treekern::Value;

use crate::corpus::Corpus;
use crate::notices::told;
use crate::options;
use crate::running::Job;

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
        match told(py, job.run(py, || self.0.between_corpora(&x.0, &y.0))?)? {
            Value::Exact(count) => count.into_py_any(py),
            other => other.to_f64().into_py_any(py),
        }
    }

    fn paired(&self, py: Python<'_>, x: &Corpus, y: &Corpus, job: Job) -> PyResult<Vec<f64>> {
        told(py, job.run(py, || self.0.paired(&x.0, &y.0))?)
    }

    fn is_symmetric(&self) -> bool {
        treekern::internal::is_symmetric(self.0.kind)
    }

    fn parts(&self) -> Vec<&str> {
        self.0.parts()
    }

    fn learns_weights(&self) -> bool {
        self.0.learns_weights()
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
        let all = told(
            py,
            job.run(py, || self.0.explain_in((&x.0, 0), (&y.0, 0), count))?,
        )?;
        job.run(py, || {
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
    fn new(
        py: Python<'_>,
        kernel: &Kernel,
        corpus: &Corpus,
        per: Option<&str>,
        job: Job,
    ) -> PyResult<Self> {
        let new = || match per {
            Some(per) => treekern::Vocabulary::of_documents(&kernel.0, &corpus.0, per.parse()?),
            None => treekern::Vocabulary::new(&kernel.0, &corpus.0),
        };
        job.run(py, new).map(Self)
    }

    fn names(&self, py: Python<'_>) -> Vec<String> {
        py.detach(|| self.0.names().collect())
    }

    fn features<'py>(&self, py: Python<'py>, trees: &Corpus, job: Job) -> PyResult<Sparse<'py>> {
        let matrix = job.run(py, || self.0.rows(&trees.0))?;
        Ok((
            matrix.values.into_pyarray(py),
            matrix.columns.into_pyarray(py),
            matrix.row_starts.into_pyarray(py),
            matrix.width,
        ))
    }
}
