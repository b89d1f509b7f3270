//! The subtree kernel: `Σ w(s)·n_x(s)·n_y(s)` over the states of the automaton.

use std::hint::select_unpredictable;
use std::ops::Range;

use hashbrown::HashMap;

use super::postings::{Postings, Term};
use super::{Method, Number, Parts, Rows, Weighting, Wide};
use crate::automaton::{Census, Dag, DagLoader, NONE, States};
use crate::{Corpus, Progress, Result};

impl Weighting {
    /// Sums the terms, and shows `term` each with its subtree's numbers in `x` and `y`.
    fn sum<N: Number>(&self, x: &Dag<'_>, y: &Dag<'_>, mut term: impl FnMut(usize, usize, N)) -> N {
        let mut partners = Vec::new();
        if !std::ptr::eq(x, y) {
            let index_in_y: HashMap<u32, u32> = y.states.iter().copied().zip(0..).collect();
            x.find_in(y.arena(), &mut partners);
            partners.iter_mut().for_each(|state| *state = *index_in_y.get(state).unwrap_or(&NONE));
        }
        let mut sum = N::ZERO;
        self.each(x, |index, weight: N| {
            let partner = partners.get(index).map_or(index, |&partner| partner as usize);
            if let Some(&count) = y.counts.get(partner) {
                let value = weight * N::from(x.counts[index] as f64 * count as f64);
                term(index, partner, value);
                sum += value;
            }
        });
        sum
    }
}

impl Method for Weighting {
    fn pair(&self, x: &Dag<'_>, y: &Dag<'_>) -> f64 {
        self.sum(x, y, |_, _, _| ())
    }

    fn wide_pair(&self, x: &Dag<'_>, y: &Dag<'_>, parts: &mut Parts) -> Wide {
        self.sum(x, y, parts.of_subtrees(x, y))
    }

    fn prepare(&self, corpus: &Corpus, progress: &Progress) -> Result<Box<dyn Rows>> {
        let (arena, with_leaves) = (&*corpus.arena, !self.ignores_leaves());
        let extract = |root, census: &mut Census, counts: &mut Vec<(u32, u32)>| {
            let if_inner = |state| select_unpredictable(arena.is_leaf(state), NONE, state);
            match with_leaves {
                true => census.count((arena, root), arena.len(), |state| state, counts),
                false => census.count((arena, root), arena.len(), if_inner, counts),
            }
        };
        let weights = || self.all(arena);
        let postings = Postings::new(corpus, arena.len(), progress, extract, weights)?;
        Ok(Box::new(SubtreeRows { weighting: self.clone(), postings }))
    }
}

struct SubtreeRows {
    weighting: Weighting,
    postings: Postings,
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
        _: (&Corpus, &mut DagLoader),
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
