//! The trained model behind the three learning estimators.

use std::path::PathBuf;

use numpy::{IntoPyArray, PyArray1};
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use pyo3::types::PyDict;

use crate::corpus::{Corpus, Source};
use crate::errors::raise;
use crate::kernel::Kernel;
use crate::notices::{told, warn};
use crate::running::Job;
use crate::{options, vectors};

#[pyclass(module = "treekern._native")]
pub struct Model(treekern::Model);

/// (part, value, share, count, sentences)
type Reason = (String, f64, f64, u64, Vec<usize>);
/// (class, score, bias, reasons, how many others there are, their value)
type Explained = (Option<String>, f64, f64, Vec<Reason>, usize, f64);

/// It takes examples, in which any documents have been joined.
#[pymethods]
impl Model {
    #[new]
    fn new(py: Python<'_>, source: Source) -> PyResult<Self> {
        let load = || match &source {
            Source::Bytes(bytes) => treekern::Model::from_bytes(bytes),
            Source::Path(path) => treekern::Model::load(path),
        };
        py.detach(load).map(Self).map_err(raise)
    }

    fn __getnewargs__(&self, py: Python<'_>) -> PyResult<(Vec<u8>,)> {
        Ok((py.detach(|| self.0.to_bytes()).map_err(raise)?,))
    }

    #[staticmethod]
    fn train(
        kernel: &Kernel,
        corpus: &Corpus,
        training: &Bound<'_, PyDict>,
        job: Job,
    ) -> PyResult<Self> {
        let (py, training): (_, treekern::Training) =
            (training.py(), options::from_keywords(training)?);
        warn(py, &training.advice(&kernel.0, &corpus.0))?;
        let model = job.run(py, || {
            treekern::Model::train_examples(&kernel.0, &corpus.0, &training)
        })?;
        warn(py, &model.notices()).map(|()| Self(model))
    }

    fn update(&mut self, corpus: &Corpus, training: &Bound<'_, PyDict>, job: Job) -> PyResult<()> {
        let (py, training) = (training.py(), options::from_keywords(training)?);
        job.run(py, || self.0.update(&corpus.0, &training))?;
        warn(py, &self.0.notices())
    }

    fn add_classes(&mut self, classes: Vec<String>) -> PyResult<()> {
        self.0.add_classes(classes).map_err(raise)
    }

    /// Tree after tree, one for each of `classes`, or one value if there are none. A class that the
    /// model lacks has minus infinity, or the probability 0.
    fn scores<'py>(
        &self,
        py: Python<'py>,
        trees: &Corpus,
        classes: Vec<String>,
        as_probabilities: bool,
        job: Job,
    ) -> PyResult<Bound<'py, PyArray1<f64>>> {
        let predictions = job.run(py, || self.0.predict_examples(&trees.0))?;
        warn(py, predictions.notices())?;
        let places = if classes.is_empty() {
            vec![Some(0)]
        } else {
            classes
                .iter()
                .map(|class| predictions.place_of(class))
                .collect()
        };
        let mut scores = Vec::new();
        for tree in 0..trees.0.len() {
            let probabilities = as_probabilities.then(|| predictions.probabilities(tree));
            let (all, lacking) = match &probabilities {
                Some(Some(probabilities)) => (&probabilities[..], 0.0),
                Some(None) => {
                    return Err(PyValueError::new_err(
                        "the model was fitted without probability=True",
                    ));
                }
                None => (predictions.scores(tree), f64::NEG_INFINITY),
            };
            scores.extend(
                places
                    .iter()
                    .map(|place| place.map_or(lacking, |place| all[place])),
            );
        }
        Ok(scores.into_pyarray(py))
    }

    fn mean_average_precision(
        &self,
        py: Python<'_>,
        trees: &Corpus,
        job: Job,
    ) -> PyResult<Option<f64>> {
        let predictions = job.run(py, || self.0.predict_examples(&trees.0))?;
        warn(py, predictions.notices())?;
        let rating = treekern::Rating::new(&predictions, &trees.0, 0..trees.0.len());
        Ok(rating.and_then(|rating| Some(rating.ranking()?.map)))
    }

    fn accuracy_so_far(&self) -> Option<f64> {
        self.0.accuracy_so_far()
    }

    fn rmse_so_far(&self) -> Option<f64> {
        self.0.rmse_so_far()
    }

    /// `trees` is one tree, or the sentences of one document.
    fn explain(
        &self,
        py: Python<'_>,
        trees: &Corpus,
        count: usize,
        job: Job,
    ) -> PyResult<Explained> {
        let members = Vec::from_iter(0..trees.0.len());
        let explained = job.run(py, || self.0.explain_members(&trees.0, &members, count))?;
        let explained = told(py, explained)?;
        let reason =
            |own: treekern::Reason| (own.part, own.value, own.share, own.count, own.sentences);
        Ok((
            explained.class,
            explained.score,
            explained.bias,
            explained.reasons.into_iter().map(reason).collect(),
            explained.other_reasons,
            explained.other_value,
        ))
    }

    fn use_vectors(&mut self, source: &Bound<'_, PyAny>) -> PyResult<()> {
        self.0
            .use_vectors(&vectors::from_object(source)?)
            .map_err(raise)
    }

    fn kernel(&self) -> Kernel {
        Kernel(self.0.kernel().clone())
    }

    fn training<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyDict>> {
        options::to_keywords(py, self.0.training())
    }

    fn save(&self, py: Python<'_>, path: PathBuf) -> PyResult<()> {
        py.detach(|| self.0.save(path)).map_err(raise)
    }

    fn options<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyDict>> {
        options::to_keywords(py, self.0.kernel())
    }

    fn classes(&self) -> Vec<String> {
        self.0.classes().to_vec()
    }

    fn support_trees(&self) -> Corpus {
        Corpus(self.0.support_trees().clone())
    }

    fn coefficients<'py>(&self, py: Python<'py>) -> Bound<'py, PyArray1<f64>> {
        PyArray1::from_slice(py, self.0.coefficients())
    }

    fn heaviest_subtrees(
        &self,
        py: Python<'_>,
        count: usize,
        job: Job,
    ) -> PyResult<Vec<Vec<(String, f64)>>> {
        job.run(py, || self.0.heaviest_subtrees(count))
    }
}
