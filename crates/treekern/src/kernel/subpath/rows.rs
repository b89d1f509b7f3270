//! Rows of the subpath kernel. A feature of the postings is a state of the corpus's paths: a tree of
//! the corpus holds all paths of one state equally often.

use super::held::PathCounter;
use super::weighting::{Subpath, WeightedPaths};
use crate::corpus::Dag;
use crate::kernel::index::{Postings, RowFeature};
use crate::kernel::method::Rows;
use crate::{Corpus, Progress, Result};

pub(super) struct SubpathRows {
    weighted: WeightedPaths,
    postings: Postings,
}

impl SubpathRows {
    pub(super) fn new(kernel: &Subpath, corpus: &Corpus, progress: &Progress) -> Result<Self> {
        let (weighted, counts) = WeightedPaths::counted(kernel, corpus, progress)?;
        let postings = Postings::new(counts, weighted.paths.len(), || weighted.of_each_state());
        Ok(Self { weighted, postings })
    }
}

impl Rows for SubpathRows {
    fn fill(&self, _: &Corpus, rows: &[Dag<'_>], from: usize, out: &mut [f64]) {
        let mut counter = PathCounter::default();
        let terms_of = |row: &Dag<'_>| {
            let mut terms = Vec::with_capacity(2 * row.len());
            self.weighted.for_each_held(row, &mut counter, |held| {
                terms.push(RowFeature {
                    feature: held.state,
                    count: held.count as u32,
                    weight: self.weighted.weight_up_to(held.state, held.longest),
                });
            });
            terms
        };
        self.postings.fill(rows.iter().map(terms_of), from, out);
    }

    fn fill_own(&self, rows: &[usize], from: usize, out: &mut [f64]) -> bool {
        self.postings.fill_own(rows, from, out)
    }

    fn stay_finite(&self) -> bool {
        self.postings.stay_finite()
    }
}
