//! Rows of the subpath kernel. A feature of the postings is a state of the corpus's paths: a tree of
//! the corpus holds all paths of one state equally often.

use std::ops::Range;

use super::paths::PathCounter;
use super::weighting::{Subpath, WeightedPaths};
use crate::automaton::{Dag, DagLoader};
use crate::kernel::index::{Postings, Term};
use crate::kernel::method::Rows;
use crate::{Corpus, Progress, Result};

pub(super) struct SubpathRows {
    weighted: WeightedPaths,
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
        let weighted = WeightedPaths::of_corpus(kernel, corpus, progress)?;
        let extract = |root, scratch: &mut Scratch<'a>, counts: &mut Vec<_>| {
            let tree = scratch.tree.get_or_insert_with(|| Dag::new(&corpus.arena));
            scratch.loader.load(&[root], tree);
            weighted.for_each_held(tree, &mut scratch.counter, |held| {
                counts.push((held.state, held.count as u32))
            });
        };
        let states = weighted.paths.len();
        let whole = |state| weighted.weight_up_to(state, *weighted.lengths(state).end());
        let weights = || (0..states as u32).map(whole).collect();
        let postings = Postings::new(corpus, states, progress, extract, weights)?;
        Ok(Self { weighted, postings })
    }
}

impl Rows for SubpathRows {
    fn fill(&self, _: &Corpus, rows: &[Dag<'_>], from: usize, out: &mut [f64]) {
        let mut counter = PathCounter::default();
        let terms_of = |row: &Dag<'_>| {
            let mut terms = Vec::with_capacity(2 * row.len());
            self.weighted.for_each_held(row, &mut counter, |held| {
                terms.push(Term {
                    feature: held.state,
                    count: held.count as u32,
                    weight: self.weighted.weight_up_to(held.state, held.longest),
                });
            });
            terms
        };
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
