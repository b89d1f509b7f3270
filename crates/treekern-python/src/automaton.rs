//! The native side of `treekern.Automaton`.

use std::path::PathBuf;

use pyo3::prelude::*;
use pyo3::types::PyDict;
use treekern::{Result, SubtreeAutomaton};

use crate::corpus::{Corpus, Source};
use crate::errors::raise;
use crate::running::Job;

#[pyclass(module = "treekern._native")]
pub struct Automaton(SubtreeAutomaton);

#[pymethods]
impl Automaton {
    #[new]
    fn new(unordered: bool) -> Self {
        Self(if unordered {
            SubtreeAutomaton::unordered()
        } else {
            SubtreeAutomaton::new()
        })
    }

    fn read(&mut self, source: Source, options: &Bound<'_, PyDict>, job: Job) -> PyResult<()> {
        source.read(options, &job, |reader, input| {
            reader.add_to(input, &mut self.0)
        })
    }

    fn add(&mut self, py: Python<'_>, trees: &Corpus) -> PyResult<()> {
        py.detach(|| (0..trees.0.len()).try_for_each(|index| self.0.add(&trees.0.tree(index)?)))
            .map_err(raise)
    }

    fn remove(&mut self, tree: &Corpus) -> PyResult<bool> {
        Ok(self.0.remove(&tree.0.tree(0).map_err(raise)?))
    }

    fn weight(&self, tree: &Corpus) -> PyResult<u128> {
        Ok(self.0.weight(&tree.0.tree(0).map_err(raise)?))
    }

    fn union(&self, py: Python<'_>, other: &Self) -> PyResult<Self> {
        py.detach(|| self.0.clone().union(other.0.clone()))
            .map(Self)
            .map_err(raise)
    }

    fn product(&self, py: Python<'_>, other: &Self) -> PyResult<Self> {
        py.detach(|| self.0.product(&other.0))
            .map(Self)
            .map_err(raise)
    }

    fn series(&self, py: Python<'_>, count: usize) -> PyResult<(Corpus, Vec<u128>)> {
        let list = || {
            let mut trees = treekern::Corpus::new();
            let weights = self.0.series().take(count).map(|term| {
                term.and_then(|(tree, weight)| trees.push(&tree, None).map(|()| weight))
            });
            weights
                .collect::<Result<_>>()
                .map(|weights| (Corpus(trees), weights))
        };
        py.detach(list).map_err(raise)
    }

    /// (states, trees, total weight, whether it is unordered)
    fn summary(&self) -> (usize, u128, u128, bool) {
        (
            self.0.len(),
            self.0.tree_count(),
            self.0.total_weight(),
            self.0.is_unordered(),
        )
    }

    fn to_bytes(&self, py: Python<'_>) -> PyResult<Vec<u8>> {
        py.detach(|| self.0.to_bytes()).map_err(raise)
    }

    fn save(&self, py: Python<'_>, path: PathBuf) -> PyResult<()> {
        py.detach(|| self.0.save(path)).map_err(raise)
    }
}
