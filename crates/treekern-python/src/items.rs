//! Makes a corpus of the items that the Python package has converted users' objects to.

use pyo3::exceptions::{PyTypeError, PyValueError};
use pyo3::prelude::*;
use pyo3::pybacked::PyBackedStr;
use pyo3::types::{PyDict, PyString, PyTuple};
use treekern::internal::without_edits;
use treekern::{Format, Reader, Record, Tree, TreeBuilder, Vector};

use crate::corpus::{Corpus, VectorItem};
use crate::errors::raise;
use crate::kernel::Kernel;
use crate::notices::{told, warn};
use crate::options;
use crate::running::Job;

/// Past this many different notices, one collection has said enough.
const MOST_NOTICES: usize = 20;
/// No text of this size takes long to parse.
const QUICK_BYTES: usize = 1 << 14;

/// Each item is a corpus, a tree's text, its events (a label opens a node, and `None` closes
/// one), or a dict of the parts of a record. `kernel` is what the trees are for. If there is a
/// function `skip`, it is given the error of each item that cannot be read.
#[pyfunction]
#[pyo3(signature = (items, views, kernel=None, skip=None))]
pub fn corpus_of(
    items: &Bound<'_, PyAny>,
    views: &Bound<'_, PyDict>,
    kernel: Option<&Kernel>,
    skip: Option<&Bound<'_, PyAny>>,
) -> PyResult<Corpus> {
    let views = options::reading(views)?;
    // The edits are made once, at the end.
    let mut reading = views.clone();
    reading.views = without_edits(&views.views);
    let mut corpus = Corpus(treekern::Corpus::new());
    // But text is unrooted as it is read, which spares a second pass and does no harm if one is made.
    let mut only_unrooted = reading.views.clone();
    only_unrooted.unrooted = true;
    let mut are_all_unrooted = views.views == only_unrooted;
    reading.views.unrooted = are_all_unrooted;
    let (mut reader, mut notices) = (Reader::new(reading), Vec::new());
    if let Some(kernel) = kernel.filter(|kernel| kernel.0.terms.is_empty()) {
        reader.read_for(&kernel.0);
    }
    for item in items.try_iter()? {
        items.py().check_signals()?;
        let item = item?;
        are_all_unrooted &= item.is_instance_of::<PyString>();
        if let Err(error) = corpus.push(&item, &mut reader) {
            let is_of_item = error.is_instance_of::<PyValueError>(items.py())
                || error.is_instance_of::<PyTypeError>(items.py());
            match skip {
                Some(skip) if is_of_item => skip.call1((error,))?,
                _ => return Err(error),
            };
        }
        for notice in reader.drain_notices() {
            if notices.len() < MOST_NOTICES && !notices.contains(&notice) {
                notices.push(notice);
            }
        }
    }
    if views.views.taxa {
        notices.retain(|notice| !matches!(notice, treekern::Notice::SupportValues(_)));
    }
    if are_all_unrooted {
        let mut unrooted = treekern::Corpus::new()
            .viewed(&views.views)
            .map_err(raise)?;
        unrooted.append(&corpus.0).map_err(raise)?;
        corpus.0 = unrooted;
    }
    notices.extend(corpus.0.notice_of_edits(&views.views));
    warn(items.py(), &notices)?;
    corpus.0.viewed(&views.views).map(Corpus).map_err(raise)
}

/// Each item has its place, its source code, and any name of its language.
#[pyfunction]
pub fn corpus_of_code(
    items: Vec<(u64, PyBackedStr, Option<PyBackedStr>)>,
    views: &Bound<'_, PyDict>,
    job: Job,
) -> PyResult<Corpus> {
    let options = options::reading(views)?;
    let items = items
        .iter()
        .map(|(place, code, language)| (*place, &**code, language.as_deref()));
    let read = job.run(views.py(), || {
        treekern::Corpus::of_code_items(items, &options)
    })?;
    told(views.py(), read).map(Corpus)
}

/// The trees with the `places` of their items as their origins, or else with no origins.
#[pyfunction]
pub fn with_places(corpus: &Corpus, places: Option<Vec<u64>>) -> Corpus {
    Corpus(corpus.0.with_places(places.as_deref()))
}

#[pyfunction]
pub fn is_whole_page(cell: &str) -> bool {
    Format::is_whole_page(cell)
}

/// A tree from a corpus of one, from its text, or from its events.
fn tree_of(item: &Bound<'_, PyAny>, reader: &mut Reader) -> PyResult<Tree> {
    let tree = if let Ok(corpus) = item.cast::<Corpus>() {
        corpus.get().0.tree(0)
    } else if let Ok(text) = item.cast::<PyString>() {
        let text = text.to_str()?;
        // A web page can take long to parse, so Ctrl-C must reach it.
        if text.len() > QUICK_BYTES && text.contains('<') {
            return Job::ONE_THREAD.run(item.py(), || reader.tree(text));
        }
        reader.tree(text)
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
    tree.map_err(raise)
}

fn record_of(parts: &Bound<'_, PyDict>, reader: &mut Reader) -> PyResult<Record> {
    let mut record = Record::default();
    for (name, part) in parts {
        let name = name.to_string();
        if part.is_instance_of::<PyTuple>() {
            let vector = match part.extract()? {
                VectorItem::Dense((values,)) => Vector::Dense(values),
                VectorItem::Sparse((entries,)) => Vector::Sparse(entries),
            };
            record.vectors.push((name, vector));
            continue;
        }
        let in_part = |error: PyErr| {
            PyValueError::new_err(format!("under {name:?}: {}", error.value(parts.py())))
        };
        let tree = tree_of(&part, reader).map_err(in_part)?;
        record.trees.push((name, tree));
    }
    Ok(record)
}

impl Corpus {
    fn push(&mut self, item: &Bound<'_, PyAny>, reader: &mut Reader) -> PyResult<()> {
        if let Ok(other) = item.cast::<Self>() {
            let other = &other.get().0;
            if self.0.is_empty() {
                self.0 = other.clone();
                return Ok(());
            }
            if other.views() == self.0.views() {
                return self.0.append(other).map_err(raise);
            }
            let (own, other) = self.0.alike(other).map_err(raise)?;
            self.0 = own;
            return self.0.append(&other).map_err(raise);
        }
        if let Ok(parts) = item.cast::<PyDict>() {
            return self
                .0
                .push_record(&record_of(parts, reader)?, None)
                .map_err(raise);
        }
        let tree = tree_of(item, reader)?;
        match *self.0.views() == Default::default() {
            true => self.0.push(&tree, None),
            false => treekern::Corpus::from_trees([&tree])
                .and_then(|one| one.viewed(self.0.views()))
                .and_then(|one| self.0.append(&one)),
        }
        .map_err(raise)
    }
}
