use std::path::PathBuf;

use pyo3::prelude::*;
use pyo3::types::PyDict;
use treekern::internal::CODE_OPTIONS;
use treekern::{CopiedPair, CopyOptions, SourceTree};

use crate::notices::warn;
use crate::options;
use crate::running::Job;

#[pyclass(frozen, module = "treekern._native")]
pub struct Copies(treekern::Copies);

/// (path, first line, function)
type Source<'a> = (&'a str, u64, Option<&'a str>);
/// (path, first line, last line)
type Lines<'a> = (&'a str, u32, u32);
/// (first, second, score, standing, group, shared runs with their nodes)
type Pair<'a> = (
    Source<'a>,
    Source<'a>,
    f64,
    Option<f64>,
    Option<usize>,
    Vec<(Lines<'a>, Lines<'a>, usize)>,
);

fn source(tree: &SourceTree) -> Source<'_> {
    (tree.origin().source, tree.origin().line, tree.function())
}

fn lines(lines: &treekern::Lines) -> Lines<'_> {
    (&lines.path, lines.first, lines.last)
}

fn pair(pair: &CopiedPair) -> Pair<'_> {
    let shared = pair
        .shared
        .iter()
        .map(|run| (lines(&run.first), lines(&run.second), run.nodes));
    (
        source(&pair.first),
        source(&pair.second),
        pair.score,
        pair.standing,
        pair.group,
        shared.collect(),
    )
}

#[pymethods]
impl Copies {
    #[new]
    fn new(
        paths: Vec<PathBuf>,
        template: Vec<PathBuf>,
        against: Vec<PathBuf>,
        keywords: &Bound<'_, PyDict>,
        job: Job,
    ) -> PyResult<Self> {
        let mut options: CopyOptions =
            options::some_of(keywords, |name| CODE_OPTIONS.contains(&name))?;
        options.reading = options::some_of(keywords, |_| true)?;
        options.reading.views = options::some_of(keywords, |_| true)?;
        (options.template, options.against) = (template, against);
        let copies = job.run(keywords.py(), || treekern::Copies::find(&paths, &options))?;
        warn(keywords.py(), copies.notices()).map(|()| Self(copies))
    }

    fn pairs(&self) -> Vec<Pair<'_>> {
        self.0.pairs.iter().map(pair).collect()
    }

    fn groups(&self) -> Vec<Vec<Source<'_>>> {
        self.0
            .groups
            .iter()
            .map(|group| group.iter().map(source).collect())
            .collect()
    }

    fn summary(&self) -> String {
        self.0.summary()
    }

    fn html(&self, py: Python<'_>) -> String {
        py.detach(|| self.0.to_html())
    }

    fn save(&self, py: Python<'_>, path: PathBuf) -> PyResult<()> {
        let write = |out: &mut dyn std::io::Write| Ok(out.write_all(self.0.to_html().as_bytes())?);
        py.detach(|| treekern::write_file(path, write))
            .map_err(crate::errors::raise)
    }
}
