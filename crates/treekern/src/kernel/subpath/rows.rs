//! Rows of the subpath kernel. A feature of the postings is a state of the corpus's [`Paths`]: a
//! tree of the corpus holds all paths of one state equally often.

use std::ops::Range;

use super::pair::Subpath;
use super::paths::{Held, PathCounter, Paths};
use crate::automaton::{Dag, DagLoader};
use crate::kernel::index::{Postings, Term};
use crate::kernel::method::Rows;
use crate::kernel::number::Number;
use crate::{Corpus, Progress, Result};

pub(super) struct SubpathRows {
    kernel: Subpath,
    paths: Paths,
    postings: Postings,
}

/// One thread's working memory for indexing.
#[derive(Default)]
struct Scratch<'a> {
    loader: DagLoader,
    tree: Option<Dag<'a>>,
    counter: PathCounter,
}

impl SubpathRows {
    pub(super) fn new<'a>(
        kernel: &Subpath,
        corpus: &'a Corpus,
        progress: &Progress,
    ) -> Result<Self> {
        let paths = Paths::of_corpus(&corpus.arena, &corpus.roots(), progress)?;
        let extract = |root, scratch: &mut Scratch<'a>, counts: &mut Vec<_>| {
            let tree = scratch.tree.get_or_insert_with(|| Dag::new(&corpus.arena));
            scratch.loader.load(&[root], tree);
            let held = paths.held_by(tree, &mut scratch.counter);
            counts.extend(held.map(|held| (held.state, held.count as u32)));
        };
        let whole = |state| {
            let lengths = paths.lengths(state);
            kernel.decay.sum_of_powers(*lengths.start(), *lengths.end())
        };
        let weights = || (0..paths.len() as u32).map(whole).collect();
        let postings = Postings::new(corpus, paths.len(), progress, extract, weights)?;
        Ok(Self {
            kernel: *kernel,
            paths,
            postings,
        })
    }
}

impl Rows for SubpathRows {
    fn fill(&self, _: &Corpus, rows: &[Dag<'_>], from: usize, out: &mut [f64]) {
        let mut counter = PathCounter::default();
        let term = |held: Held| Term {
            feature: held.state,
            count: held.count as u32,
            weight: self.kernel.weight(&self.paths, held),
        };
        let terms_of = |row| self.paths.held_by(row, &mut counter).map(term).collect();
        self.postings.fill(rows.iter().map(terms_of), from, out);
    }

    fn fill_own(
        &self,
        _: &Corpus,
        _: &mut DagLoader,
        rows: Range<usize>,
        from: usize,
        out: &mut [f64],
    ) -> bool {
        self.postings.fill_own(rows, from, out)
    }

    fn stay_finite(&self) -> bool {
        self.postings.stay_finite()
    }
}
