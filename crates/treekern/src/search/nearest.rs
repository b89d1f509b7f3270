//! Exact search by rows. No more than a few rows are ever held.

use super::Measure;
use crate::gram::{Worker, in_order};
use crate::option::option;
use crate::{Corpus, Error, Index, Progress, Result, Tree};

/// Pairs are found for this many strips at a time, and then handed over in order.
const STRIPS_PER_ROUND: usize = 64;
/// So that rounding does not lose a pair that is exactly at the threshold.
const SLACK: f64 = 1e-12;

/// A tree that a search found.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Hit {
    /// Its number in the corpus.
    pub index: usize,
    /// Its kernel with the query.
    pub score: f64,
}

impl Index {
    /// The `count` trees with the highest kernel to `query`, best first, and the earlier of equals.
    /// Trees that share nothing with it are left out. A normalized kernel is the usual choice.
    pub fn search(&self, query: &Tree, count: usize) -> Result<Vec<Hit>> {
        self.best_hits(None, query, count)
    }

    /// As [`Index::search`], by `measure`. The kernel must be normalized.
    pub fn search_by(&self, measure: Measure, query: &Tree, count: usize) -> Result<Vec<Hit>> {
        self.require_measure(measure)?;
        self.best_hits(Some(measure), query, count)
    }

    fn best_hits(&self, measure: Option<Measure>, query: &Tree, count: usize) -> Result<Vec<Hit>> {
        let side = self.side(&Corpus::from_trees([query])?)?;
        let mut scores = self.first_row_of(&side)?;
        self.apply_measure(measure, &side, 0, 0, &mut scores);
        let trim = |hits: &mut Vec<Hit>| {
            hits.sort_by(|a, b| b.score.total_cmp(&a.score));
            hits.truncate(count);
        };
        let (mut hits, mut floor) = (Vec::new(), 0.0);
        for (index, score) in scores.into_iter().enumerate() {
            if score > floor {
                hits.push(Hit { index, score });
                if hits.len() / 2 > count {
                    trim(&mut hits);
                    floor = hits.last().map_or(f64::INFINITY, |hit| hit.score);
                }
            }
        }
        trim(&mut hits);
        Ok(hits)
    }

    /// Calls `each` with every `i < j` whose kernel is `min` or more, and that kernel, in order.
    pub fn for_each_pair(
        &self,
        min: f64,
        each: impl FnMut(usize, usize, f64) -> Result<()>,
    ) -> Result<()> {
        self.pairs_reaching(None, min, each)
    }

    /// As [`Index::for_each_pair`], by `measure`. The kernel must be normalized.
    pub fn for_each_pair_by(
        &self,
        measure: Measure,
        min: f64,
        each: impl FnMut(usize, usize, f64) -> Result<()>,
    ) -> Result<()> {
        self.require_measure(measure)?;
        self.pairs_reaching(Some(measure), min, each)
    }

    fn pairs_reaching(
        &self,
        measure: Option<Measure>,
        min: f64,
        mut each: impl FnMut(usize, usize, f64) -> Result<()>,
    ) -> Result<()> {
        if !(min.is_finite()
            && min > 0.0
            && (min <= 1.0 || !self.kernel.normalize || !self.kernel.terms.is_empty()))
        {
            return Err(Error::Invalid(format!(
                "{} must be above 0, and at most 1 for a normalized kernel",
                option("min")
            )));
        }
        let (trees, progress) = (self.corpus().len(), Progress::current());
        let height = self.gram().strip_height(trees);
        progress.begin(trees as u64 * trees as u64 / 2);
        let firsts: Vec<usize> = (0..trees).step_by(height).collect();
        for firsts in firsts.chunks(STRIPS_PER_ROUND * rayon::current_num_threads()) {
            let mut found = vec![Vec::new(); firsts.len()];
            in_order(
                firsts.iter().zip(&mut found),
                |(worker, rows): &mut (Worker, Vec<f64>), (&first, found)| {
                    let strip = first..trees.min(first + height);
                    rows.resize(height * trees, 0.0);
                    self.fill_rows(
                        self.columns(),
                        strip.clone(),
                        first,
                        rows,
                        worker,
                        &progress,
                    )?;
                    for (i, row) in strip.clone().zip(rows.chunks_mut(trees)) {
                        self.apply_measure(measure, self.columns(), i, i + 1, &mut row[i + 1..]);
                        let later = (i + 1..).zip(&row[i + 1..]);
                        found.extend(
                            later
                                .filter(|(_, score)| **score >= min * (1.0 - SLACK))
                                .map(|(j, &score)| (i, j, score)),
                        );
                    }
                    progress.advance((strip.len() * (trees - first)) as u64)
                },
            )?;
            found
                .into_iter()
                .flatten()
                .try_for_each(|(i, j, score)| each(i, j, score))?;
        }
        Ok(())
    }
}
