//! Counting subtrees, comparing sets of trees, and summing up phylogenies.

use std::fmt::{self, Write};
use std::path::PathBuf;

use numpy::PyArray1;
use pyo3::prelude::*;
use pyo3::types::{PyDict, PyList};
use treekern::Input;

use crate::corpus::{Corpus, Source, with_reader};
use crate::errors::raise;
use crate::kernel::Kernel;
use crate::notices::told;
use crate::options;
use crate::running::Job;

/// (subtree, count, trees, size, support, example, origin, lines)
type Counted = (
    String,
    u64,
    usize,
    usize,
    f64,
    usize,
    Option<(String, u64)>,
    Vec<(String, u32, u32)>,
);
/// (subtree, first, second, log-likelihood, log ratio, support in the first, support in the second)
type Key = (String, u64, u64, f64, f64, Option<f64>, Option<f64>);
/// (first, second, similarity, MMD, p, key)
type Pair = (usize, usize, f64, f64, Option<f64>, Vec<Key>);

#[derive(FromPyObject)]
pub enum Trees<'py> {
    InMemory(PyRef<'py, Corpus>),
    Unread(Source),
}

#[pyfunction]
pub fn count(
    trees: Trees<'_>,
    kernel: &Kernel,
    counting: &Bound<'_, PyDict>,
    reading: &Bound<'_, PyDict>,
    job: Job,
) -> PyResult<Vec<Counted>> {
    let (py, counting) = (counting.py(), options::from_keywords(counting)?);
    let counted = match &trees {
        Trees::InMemory(corpus) => {
            let corpus = &corpus.0;
            job.run(py, || corpus.count(&kernel.0, &counting))?
        }
        Trees::Unread(source) => source.read(reading, &job, |reader, input| {
            reader.count(input, &kernel.0, &counting)
        })?,
    };
    let row = |row: treekern::CountedSubtree| {
        let lines = row
            .lines
            .into_iter()
            .map(|lines| (lines.path, lines.first, lines.last));
        (
            row.subtree,
            row.count,
            row.trees,
            row.size,
            row.support,
            row.index,
            row.origin,
            lines.collect(),
        )
    };
    Ok(told(py, counted)?.into_iter().map(row).collect())
}

#[derive(FromPyObject)]
pub enum Runs<'py> {
    InMemory(Vec<PyRef<'py, Corpus>>),
    Unread(Vec<PathBuf>),
}

/// As Newick.
#[pyfunction]
pub fn consensus(
    runs: Runs<'_>,
    choosing: &Bound<'_, PyDict>,
    reading: &Bound<'_, PyDict>,
    job: Job,
) -> PyResult<String> {
    let (py, choosing) = (choosing.py(), options::from_keywords(choosing)?);
    let consensus = match &runs {
        Runs::InMemory(corpora) => {
            let corpora = Vec::from_iter(corpora.iter().map(|corpus| &corpus.0));
            job.run(py, || {
                treekern::Corpus::joined(&corpora)?.consensus(&choosing)
            })?
        }
        Runs::Unread(paths) => {
            let inputs = Vec::from_iter(paths.iter().map(|path| Input::Path(path)));
            with_reader(reading, &job, |reader| reader.consensus(&inputs, &choosing))?
        }
    };
    Ok(told(py, consensus)?.to_string())
}

/// (index, distance, tips, origin, id)
type Outlier = (
    usize,
    Option<f64>,
    usize,
    Option<(String, u64)>,
    Option<String>,
);

#[pyfunction]
pub fn outliers(py: Python<'_>, corpus: &Corpus, job: Job) -> PyResult<Vec<Outlier>> {
    let corpus = &corpus.0;
    let row = |tree: treekern::Outlier| {
        let origin = corpus.origin(tree.index);
        let origin = origin.map(|origin| (origin.source.to_owned(), origin.line));
        let id = corpus.id(tree.index).map(String::from);
        (tree.index, tree.distance, tree.tips, origin, id)
    };
    let listed = told(py, job.run(py, || corpus.outliers())?)?;
    Ok(listed.into_iter().map(row).collect())
}

#[pyclass(frozen, module = "treekern._native")]
pub struct Sets(treekern::Sets);

#[pymethods]
impl Sets {
    #[new]
    fn new(py: Python<'_>, named: Vec<(String, PyRef<'_, Corpus>)>) -> PyResult<Self> {
        let named = Vec::from_iter(named.iter().map(|(name, corpus)| (name.clone(), &corpus.0)));
        Job::ONE_THREAD.run(py, || treekern::Sets::new(named).map(Self))
    }

    #[staticmethod]
    fn per(corpus: &Corpus, per: &str) -> PyResult<Self> {
        per.parse()
            .and_then(|per| treekern::Sets::per(&corpus.0, per))
            .map(Self)
            .map_err(raise)
    }

    #[staticmethod]
    fn within(corpus: &Corpus, kernel: &Kernel) -> PyResult<Self> {
        let sets = treekern::Sets::within(&corpus.0, Some(&kernel.0));
        sets.map(Self).map_err(raise)
    }

    fn joined(&self, needs_one_class: bool) -> PyResult<Corpus> {
        self.0.documents(needs_one_class).map(Corpus).map_err(raise)
    }

    fn named(&self) -> Vec<(String, Corpus)> {
        let names = self.0.names().iter().enumerate();
        names
            .filter_map(|(set, name)| Some((name.clone(), Corpus(self.0.trees(set)?))))
            .collect()
    }

    /// Row after row.
    fn gram<'py>(
        &self,
        py: Python<'py>,
        columns: Option<&Self>,
        kernel: &Kernel,
        matching: &str,
        job: Job,
    ) -> PyResult<Bound<'py, PyArray1<f64>>> {
        let gram = || {
            self.0.gram(
                columns.map(|columns| &columns.0),
                &kernel.0,
                matching.parse()?,
            )
        };
        Ok(PyArray1::from_slice(py, &told(py, job.run(py, gram)?)?))
    }

    fn compare(
        &self,
        kernel: &Kernel,
        comparing: &Bound<'_, PyDict>,
        asks_for_p: bool,
        job: Job,
    ) -> PyResult<Comparison> {
        let py = comparing.py();
        let mut comparing: treekern::CompareOptions = options::from_keywords(comparing)?;
        comparing.asks_for_p = asks_for_p;
        told(py, job.run(py, || self.0.compare(&kernel.0, &comparing))?).map(Comparison)
    }
}

#[pyclass(frozen, module = "treekern._native")]
pub struct Comparison(treekern::Comparison);

#[pymethods]
impl Comparison {
    fn sets(&self) -> Vec<(&str, usize, f64, Option<f64>)> {
        self.0
            .sets
            .iter()
            .map(|set| (set.name.as_str(), set.trees, set.diversity, set.ess))
            .collect()
    }

    fn pairs<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyList>> {
        let key = |key: &treekern::KeySubtree| {
            (
                key.subtree.clone(),
                key.first,
                key.second,
                key.log_likelihood,
                key.log_ratio,
                key.support.map(|[first, _]| first),
                key.support.map(|[_, second]| second),
            )
        };
        let as_tuple = |pair: &treekern::ComparedPair| -> Pair {
            (
                pair.first,
                pair.second,
                pair.similarity,
                pair.mmd,
                pair.p,
                pair.key.iter().map(key).collect(),
            )
        };
        let pairs = PyList::empty(py);
        for pair in &self.0.pairs {
            py.check_signals()?;
            pairs.append(as_tuple(pair))?;
        }
        Ok(pairs)
    }

    fn asdsf(&self) -> Option<f64> {
        self.0.asdsf
    }

    fn long_enough(&self) -> Option<bool> {
        self.0.long_enough
    }

    fn text(&self, py: Python<'_>) -> PyResult<String> {
        let mut text = Interruptible {
            py,
            text: String::new(),
            interruption: None,
        };
        match write!(text, "{}", self.0) {
            Ok(()) => Ok(text.text),
            Err(_) => Err(text.interruption.expect("nothing else fails")),
        }
    }

    fn html(&self, py: Python<'_>, job: Job) -> PyResult<String> {
        job.run(py, || self.0.to_html())
    }
}

/// A text that stops growing on Ctrl-C.
struct Interruptible<'py> {
    py: Python<'py>,
    text: String,
    interruption: Option<PyErr>,
}

impl Write for Interruptible<'_> {
    fn write_str(&mut self, piece: &str) -> fmt::Result {
        if piece.ends_with('\n') {
            self.interruption = self.py.check_signals().err();
        }
        self.text += piece;
        self.interruption
            .as_ref()
            .map_or(Ok(()), |_| Err(fmt::Error))
    }
}
