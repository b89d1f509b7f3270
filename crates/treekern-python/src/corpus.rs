use std::path::PathBuf;

use pyo3::prelude::*;
use pyo3::types::{PyDict, PyString};
use treekern::internal::{abridged, without_edits};
use treekern::{Event, Input, ReadOptions, Reader, Tree, TreeBuilder};

use crate::errors::raise;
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
    /// Runs `read` as a job, and returns its result with the notices.
    pub fn read<T: Send>(
        &self,
        options: &Bound<'_, PyDict>,
        job: &Job,
        read: impl FnOnce(&mut Reader, Input<'_>) -> treekern::Result<T> + Send,
    ) -> PyResult<(T, Vec<String>)> {
        let input = match self {
            Self::Bytes(bytes) => Input::Bytes(bytes),
            Self::Path(path) => Input::Path(path),
        };
        let mut reader = Reader::new(options::reading(options)?);
        let result = job.run(options.py(), || read(&mut reader, input))?;
        Ok((result, reader.take_notices()))
    }
}

impl Corpus {
    fn push(&mut self, item: &Bound<'_, PyAny>, reading: &ReadOptions) -> PyResult<()> {
        if let Ok(other) = item.cast::<Self>() {
            let other = &other.get().0;
            if self.0.is_empty() {
                self.0 = other.clone();
                return Ok(());
            }
            return other
                .viewed(self.0.views())
                .and_then(|other| self.0.append(&other))
                .map_err(raise);
        }
        let tree = if let Ok(text) = item.cast::<PyString>() {
            Tree::parse_with(text.to_str()?, reading)
        } else {
            let mut builder = TreeBuilder::new();
            for event in item.try_iter()? {
                match event? {
                    event if event.is_none() => builder.close(),
                    event => builder.open(event.cast::<PyString>()?.to_str()?),
                }
            }
            builder.finish()
        };
        let tree = tree.map_err(raise)?;
        match *self.0.views() == Default::default() {
            true => self.0.push(&tree, None),
            false => treekern::Corpus::from_trees([&tree])
                .and_then(|one| one.viewed(self.0.views()))
                .and_then(|one| self.0.append(&one)),
        }
        .map_err(raise)
    }
}

#[pymethods]
impl Corpus {
    /// Each item is a corpus, a tree's text, or its events: a label opens a node, and `None` closes one.
    #[new]
    fn new(items: &Bound<'_, PyAny>, views: &Bound<'_, PyDict>) -> PyResult<Self> {
        let views = options::reading(views)?;
        // The edits are made once, at the end.
        let mut reading = views.clone();
        reading.views = without_edits(&views.views);
        let mut corpus = Self(treekern::Corpus::new());
        for item in items.try_iter()? {
            items.py().check_signals()?;
            corpus.push(&item?, &reading)?;
        }
        corpus.0.viewed(&views.views).map(Self).map_err(raise)
    }

    #[staticmethod]
    fn read(
        source: Source,
        options: &Bound<'_, PyDict>,
        job: Job,
    ) -> PyResult<(Self, Vec<String>)> {
        source.read(options, &job, |reader, input| {
            reader.corpus(input).map(Self)
        })
    }

    fn to_bytes(&self, py: Python<'_>) -> PyResult<Vec<u8>> {
        py.detach(|| self.0.to_bytes()).map_err(raise)
    }

    fn save(&self, py: Python<'_>, path: PathBuf) -> PyResult<()> {
        py.detach(|| self.0.save(path)).map_err(raise)
    }

    fn __len__(&self) -> usize {
        self.0.len()
    }

    fn select(&self, indices: Vec<usize>) -> PyResult<Self> {
        self.0.select(indices).map(Self).map_err(raise)
    }

    fn viewed_like(&self, other: &Self) -> PyResult<Self> {
        self.0.viewed(other.0.views()).map(Self).map_err(raise)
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
        abridged(&self.0, index, characters).map_err(raise)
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
