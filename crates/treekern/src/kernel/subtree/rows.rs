//! Rows of the subtree kernel. A feature of the postings is a state of the corpus's automaton.

use std::hint::select_unpredictable;
use std::ops::Range;

use super::weighting::Weighting;
use crate::automaton::{Dag, DagLoader, NONE, NodeCounter, States};
use crate::kernel::index::{Postings, Term};
use crate::kernel::method::Rows;
use crate::{Corpus, Progress, Result};

pub(super) struct SubtreeRows {
    weighting: Weighting,
    postings: Postings,
}

impl SubtreeRows {
    pub(super) fn new(weighting: &Weighting, corpus: &Corpus, progress: &Progress) -> Result<Self> {
        let (arena, with_leaves) = (&*corpus.arena, !weighting.ignores_leaves());
        let extract = |root, counter: &mut NodeCounter, counts: &mut Vec<(u32, u32)>| {
            let if_inner = |state| select_unpredictable(arena.is_leaf(state), NONE, state);
            match with_leaves {
                true => counter.count(arena, root, arena.len(), |state| state, counts),
                false => counter.count(arena, root, arena.len(), if_inner, counts),
            }
        };
        let weights = || weighting.all(arena);
        let postings = Postings::new(corpus, arena.len(), progress, extract, weights)?;
        Ok(Self {
            weighting: weighting.clone(),
            postings,
        })
    }
}

impl Rows for SubtreeRows {
    fn fill(&self, corpus: &Corpus, rows: &[Dag<'_>], from: usize, out: &mut [f64]) {
        let mut found = Vec::new();
        let terms_of = |row: &Dag<'_>| {
            let mut terms = Vec::with_capacity(row.len());
            row.find_in(&corpus.arena, &mut found);
            self.weighting.each(row, |index, weight| {
                if found[index] != NONE && weight != 0.0 {
                    terms.push(Term {
                        feature: found[index],
                        count: row.counts[index] as u32,
                        weight,
                    });
                }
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

    fn prefers_full_rows(&self) -> bool {
        true
    }
}
