//! Searching an index by its kernel's bound.
//!
//! The lists give the query's bound with every tree. Trees are then read and scored from the
//! highest bound down, until no bound that is left could beat the hits so far.

use std::sync::atomic::Ordering::Relaxed;

use rayon::prelude::*;

use super::listed::Contents;
use super::search::StoredIndex;
use crate::corpus::{Dag, DagLoader};
use crate::kernel::Method;
use crate::search::{Hit, Measure, best};
use crate::{Corpus, Progress, Result, Tree};

/// A bound is rounded, so it is taken to be this much higher.
const LENIENCE: f64 = 1e-9;
/// So many trees are scored before the hits are looked at again.
const TREES_PER_ROUND: usize = 64;
/// Reading a tree here costs about as much as preparing so many in memory.
const TREES_PER_CANDIDATE: usize = 8;
/// So many trees may be scored whatever the size of the index.
const FREE_CANDIDATES: usize = 1024;

impl StoredIndex {
    pub(crate) fn has_bound(&self) -> bool {
        self.listed.bounded.is_some() && self.file.catalog.is_bounded()
    }

    /// Whether searches go by the bound. Once they have cost as much as preparing all trees in memory
    /// would, that is done, and later ones are faster.
    pub(crate) fn searches_by_bound(&self) -> bool {
        self.has_bound()
            && self.in_memory.get().is_none()
            && self.scored.load(Relaxed) < 4 * self.most_candidates()
    }

    fn most_candidates(&self) -> usize {
        FREE_CANDIDATES + self.len() / TREES_PER_CANDIDATE
    }

    /// The `count` best trees that reach `min`. `None` if the bound leaves too many to score.
    pub(super) fn search_by_bound(
        &self,
        query: &Tree,
        count: usize,
        min: f64,
    ) -> Result<Option<Vec<Hit>>> {
        let query = self.corpus_of(query)?;
        let bound = self
            .listed
            .bound_of(&query, &Progress::current().silent())?;
        let (Some(bound), Some(method)) = (bound, &self.listed.bounded) else {
            return Ok(None);
        };
        let candidates = self.highest_bounds(&bound, min)?;
        let (mut hits, mut left) = (Vec::<Hit>::new(), &candidates[..]);
        loop {
            let floor = hits
                .get(count.saturating_sub(1))
                .map_or(0.0, |last| last.score);
            let open = left.partition_point(|candidate| candidate.score >= floor);
            if open == 0 {
                return Ok(Some(hits));
            }
            // The list of candidates was cut short, and its last one is still in the running.
            let tried = candidates.len() - left.len();
            let is_hopeless = tried >= count.saturating_add(2 * TREES_PER_ROUND)
                || count >= self.most_candidates()
                || left.len() <= TREES_PER_ROUND;
            if candidates.len() == self.most_candidates() && open == left.len() && is_hopeless {
                return Ok(None);
            }
            let round;
            (round, left) = left.split_at(open.min(TREES_PER_ROUND));
            self.scored.fetch_add(round.len(), Relaxed);
            let progress = Progress::current();
            let score = |some: &[Hit]| {
                progress.watch(|| self.scores(&**method, &query, bound.own[0], some))
            };
            let tasks = round.par_chunks(round.len().div_ceil(rayon::current_num_threads()));
            let mut scored = tasks.map(score).collect::<Result<Vec<_>>>()?.concat();
            scored.extend(hits.iter().map(|hit| (hit.index, hit.score)));
            scored.sort_unstable_by_key(|&(index, _)| index);
            hits = best(scored.into_iter(), count);
        }
    }

    /// The trees whose bound with the query reaches `min`, with that for a score, highest first.
    fn highest_bounds(&self, query: &Contents, min: f64) -> Result<Vec<Hit>> {
        let (features, own) = (&query.features, query.norms[0]);
        let mut values = vec![0.0; features.arena.len()];
        for (state, count) in features.counts.all() {
            values[state as usize] = features.weights[state as usize] * f64::from(count);
        }
        let (found, progress) = (self.find(&features.arena)?, Progress::current());
        let segments = self.file.ranges().into_par_iter().zip(&found).enumerate();
        let highest = segments.map(|(segment, (range, found))| {
            progress.check()?;
            let products = self.kernels(segment, range.len(), found, &values)?;
            let both = products
                .into_iter()
                .zip(self.file.segment(segment).norms()?);
            // Trees that share no feature of the bound share nothing.
            let bounds = both.map(|(product, other)| {
                if product > 0.0 {
                    own.bound(&other, product) * (1.0 + LENIENCE)
                } else {
                    0.0
                }
            });
            Ok(best(
                range.zip(bounds).filter(|&(_, bound)| bound >= min),
                self.most_candidates(),
            ))
        });
        let highest: Vec<Vec<Hit>> = highest.collect::<Result<_>>()?;
        Ok(best(
            highest
                .into_iter()
                .flatten()
                .map(|hit| (hit.index, hit.score)),
            self.most_candidates(),
        ))
    }

    /// The score of each of `candidates` with the one tree of `query`, whose own kernel is `own`.
    fn scores(
        &self,
        method: &dyn Method,
        query: &Corpus,
        own: f64,
        candidates: &[Hit],
    ) -> Result<Vec<(usize, f64)>> {
        let mut indices = Vec::from_iter(candidates.iter().map(|candidate| candidate.index));
        indices.sort_unstable();
        let trees = self.select(indices.iter().copied())?;
        let mut query = Dag::of(&query.arena, &[query.root(0)]);
        query.use_labels_of(&trees.arena);
        let (mut loader, mut tree) = (DagLoader::default(), Dag::new(&trees.arena));
        let score = |(place, index): (usize, usize)| {
            loader.load(&[trees.root(place)], &mut tree);
            let (between, other) = (method.value(&query, &tree), method.own_value(&tree));
            Progress::current().check()?;
            Ok((
                index,
                Measure::Cosine.score(between.to_f64(), [own, other.to_f64()]),
            ))
        };
        indices.into_iter().enumerate().map(score).collect()
    }
}
