//! Rows of the subtree kernel. A feature of the postings is a state of the [`Numbering`].

use std::sync::Arc;

use super::numbering::Numbering;
use super::weighting::{Feature, Weighting};
use crate::corpus::{Arena, Dag, NONE};
use crate::kernel::index::{Postings, RowFeature};
use crate::kernel::method::Rows;
use crate::{Corpus, Progress, Result};

pub(super) struct SubtreeRows {
    weighting: Weighting,
    features: Arc<Arena>,
    postings: Postings,
}

impl SubtreeRows {
    pub(super) fn new(weighting: &Weighting, corpus: &Corpus, progress: &Progress) -> Result<Self> {
        let numbering = Numbering::new(corpus, weighting.max_height);
        let with_leaves = !weighting.ignores_leaves();
        let counts = weighting.counts(corpus, &numbering, with_leaves, progress)?;
        let weights = || weighting.all(&*numbering.arena);
        let postings = Postings::new(counts, numbering.arena.len(), weights);
        Ok(Self {
            weighting: weighting.clone(),
            features: numbering.arena,
            postings,
        })
    }
}

impl Rows for SubtreeRows {
    fn fill(&self, _: &Corpus, rows: &[Dag<'_>], from: usize, out: &mut [f64]) {
        let mut found = Vec::new();
        let terms_of = |row: &Dag<'_>| {
            let mut terms = Vec::with_capacity(row.len());
            self.weighting
                .features(row, &self.features, &mut found, |feature| {
                    let Feature {
                        state,
                        count,
                        weight,
                        ..
                    } = feature;
                    if state != NONE && weight != 0.0 {
                        terms.push(RowFeature {
                            feature: state,
                            count: count as u32,
                            weight,
                        });
                    }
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

    fn prefers_full_rows(&self) -> bool {
        true
    }
}
