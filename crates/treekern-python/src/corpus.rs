//! The native side of `treekern.Tree` and `treekern.Trees`, which both hold a corpus.

use std::path::PathBuf;

use pyo3::prelude::*;
use pyo3::types::PyDict;
use treekern::internal::{choices_for_one_tree, note_parses};
use treekern::{Event, Input, Reader, Training, Vector};

use crate::errors::raise;
use crate::notices::warn;
use crate::options;
use crate::running::Job;

#[pyclass(frozen, module = "treekern._native")]
pub struct Corpus(pub treekern::Corpus);

/// A path, or the content of a file.
#[derive(FromPyObject)]
pub enum Source {
    Bytes(pyo3::pybacked::PyBackedBytes),
    Path(PathBuf),
}

impl Source {
    pub fn read<T: Send>(
        &self,
        options: &Bound<'_, PyDict>,
        job: &Job,
        read: impl FnOnce(&mut Reader, Input<'_>) -> treekern::Result<T> + Send,
    ) -> PyResult<T> {
        let input = match self {
            Self::Bytes(bytes) => Input::Bytes(bytes),
            Self::Path(path) => Input::Path(path),
        };
        with_reader(options, job, |reader| read(reader, input))
    }
}

/// Runs `read` as a job, and gives the notices, also before a failure.
pub fn with_reader<T: Send>(
    options: &Bound<'_, PyDict>,
    job: &Job,
    read: impl FnOnce(&mut Reader) -> treekern::Result<T> + Send,
) -> PyResult<T> {
    let mut reader = Reader::new(options::reading(options)?);
    let result = job.run(options.py(), || read(&mut reader));
    warn(options.py(), &reader.drain_notices()).and(result)
}

/// A vector is a tuple of one item: its numbers, or its pairs of a name and a number.
#[derive(FromPyObject, IntoPyObject)]
pub enum VectorItem {
    Dense((Vec<f64>,)),
    Sparse((Vec<(String, f64)>,)),
}

#[pymethods]
impl Corpus {
    #[staticmethod]
    #[pyo3(signature = (source, options, job, kernel=None))]
    fn read(
        source: Source,
        options: &Bound<'_, PyDict>,
        job: Job,
        kernel: Option<&str>,
    ) -> PyResult<Self> {
        source.read(options, &job, |reader, input| {
            if let Some(name) = kernel {
                reader.read_for(&treekern::Kernel::new(name.parse()?));
            }
            reader.corpus(input).map(Self)
        })
    }

    fn to_bytes(&self, py: Python<'_>) -> PyResult<Vec<u8>> {
        py.detach(|| self.0.to_bytes()).map_err(raise)
    }

    fn save(&self, py: Python<'_>, path: PathBuf) -> PyResult<()> {
        py.detach(|| self.0.save(path)).map_err(raise)
    }

    fn write(&self, py: Python<'_>, path: PathBuf, format: Option<&str>, job: Job) -> PyResult<()> {
        let write = || self.0.write_file(path, format.map(str::parse).transpose()?);
        warn(py, &job.run(py, write)?)
    }

    fn __len__(&self) -> usize {
        self.0.len()
    }

    fn select(&self, indices: Vec<usize>) -> PyResult<Self> {
        self.0.select(indices).map(Self).map_err(raise)
    }

    fn alike(&self, other: &Self) -> PyResult<(Self, Self)> {
        let (own, other) = self.0.alike(&other.0).map_err(raise)?;
        Ok((Self(own), Self(other)))
    }

    fn viewed_like(&self, other: &Self) -> PyResult<Self> {
        self.0.viewed(other.0.views()).map(Self).map_err(raise)
    }

    /// The keywords by which further objects become trees like these.
    fn choices<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyDict>> {
        options::to_keywords(py, &choices_for_one_tree(self.0.views()))
    }

    fn of_parses(&self) -> Self {
        let mut corpus = self.0.clone();
        note_parses(&mut corpus);
        Self(corpus)
    }

    /// With `needs_one_class`, a document whose trees have different classes is refused.
    fn joined(&self, per: &str, needs_one_class: bool) -> PyResult<Self> {
        let mut training = Training::default();
        training.per = Some(per.parse().map_err(raise)?);
        let joined = match needs_one_class {
            true => training.examples_to_learn(&self.0),
            false => training.examples(&self.0),
        };
        joined.map(Self).map_err(raise)
    }

    fn classes(&self) -> Vec<Option<&str>> {
        (0..self.0.len()).map(|index| self.0.class(index)).collect()
    }

    fn with_classes(&self, classes: Vec<Option<String>>) -> PyResult<Self> {
        let mut corpus = self.0.clone();
        classes
            .iter()
            .enumerate()
            .try_for_each(|(index, class)| corpus.set_class(index, class.as_deref()))
            .map_err(raise)?;
        Ok(Self(corpus))
    }

    fn groups(&self) -> Vec<Option<&str>> {
        (0..self.0.len()).map(|index| self.0.group(index)).collect()
    }

    fn with_groups(&self, groups: Vec<Option<String>>) -> PyResult<Self> {
        let mut corpus = self.0.clone();
        for (index, group) in groups.iter().enumerate() {
            corpus.set_group(index, group.as_deref()).map_err(raise)?;
        }
        Ok(Self(corpus))
    }

    fn ids(&self) -> Vec<Option<&str>> {
        (0..self.0.len()).map(|index| self.0.id(index)).collect()
    }

    fn with_ids(&self, ids: Vec<Option<String>>) -> PyResult<Self> {
        let mut corpus = self.0.clone();
        for (index, id) in ids.iter().enumerate() {
            corpus.set_id(index, id.as_deref()).map_err(raise)?;
        }
        Ok(Self(corpus))
    }

    /// Each item has a tree's index, and then its id, text and document.
    fn with_comments(&self, comments: Vec<(usize, [Option<String>; 3])>) -> PyResult<Self> {
        let mut corpus = self.0.clone();
        for (index, own) in &comments {
            let own = own.each_ref().map(Option::as_deref);
            corpus.set_comments(*index, own).map_err(raise)?;
        }
        Ok(Self(corpus))
    }

    fn texts(&self) -> Vec<Option<&str>> {
        (0..self.0.len()).map(|index| self.0.text(index)).collect()
    }

    fn with_weights(&self, weights: Vec<f64>) -> PyResult<Self> {
        let mut corpus = self.0.clone();
        for (index, weight) in weights.into_iter().enumerate() {
            corpus.set_weight(index, Some(weight)).map_err(raise)?;
        }
        Ok(Self(corpus))
    }

    fn parts(&self) -> Vec<&str> {
        self.0.parts().collect()
    }

    /// The parts of one example, as `corpus_of` takes them.
    fn record<'py>(&self, py: Python<'py>, index: usize) -> PyResult<Bound<'py, PyDict>> {
        let (record, parts) = (self.0.record(index).map_err(raise)?, PyDict::new(py));
        for (name, tree) in &record.trees {
            let tree = Self(treekern::Corpus::from_trees([tree]).map_err(raise)?);
            parts.set_item(if name.is_empty() { "tree" } else { name }, tree)?;
        }
        for (name, vector) in record.vectors {
            match vector {
                Vector::Dense(values) => parts.set_item(name, VectorItem::Dense((values,)))?,
                Vector::Sparse(entries) => parts.set_item(name, VectorItem::Sparse((entries,)))?,
                _ => {}
            }
        }
        Ok(parts)
    }

    fn words(&self, py: Python<'_>) -> Vec<String> {
        py.detach(|| self.0.words())
    }

    fn origins(&self) -> Vec<Option<(&str, u64)>> {
        (0..self.0.len())
            .map(|index| {
                self.0
                    .origin(index)
                    .map(|origin| (origin.source, origin.line))
            })
            .collect()
    }

    fn term(&self, index: usize, characters: usize) -> PyResult<String> {
        self.0.abridged(index, characters).map_err(raise)
    }

    fn events(&self, index: usize) -> PyResult<Vec<Option<String>>> {
        let label = |event: Event<'_>| {
            if let Event::Open(label) = event {
                Some(label.to_owned())
            } else {
                None
            }
        };
        Ok(self
            .0
            .tree(index)
            .map_err(raise)?
            .events()
            .map(label)
            .collect())
    }

    fn svg(&self, index: usize) -> PyResult<String> {
        Ok(self.0.tree(index).map_err(raise)?.to_svg())
    }
}
