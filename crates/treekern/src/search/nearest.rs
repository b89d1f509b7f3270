//! Exact search by rows. No more than a few rows are ever held.

use std::ops::Range;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use super::Measure;
use crate::base::threads::in_order;
use crate::gram::Worker;
use crate::{Corpus, Index, Progress, Record, Result, Tree};

/// Pairs are found for this many strips at a time, and then handed over in order.
const STRIPS_PER_ROUND: usize = 64;
/// A round ends sooner once it holds so many pairs for each thread.
const PAIRS_PER_ROUND: usize = 1 << 18;
/// So that rounding does not lose a pair that is exactly at the threshold.
pub(super) const SLACK: f64 = 1e-12;

/// A tree that a search found.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Hit {
    /// Its number in the corpus.
    pub index: usize,
    /// Its kernel with the query. In a search by edit distance, this is the edit similarity.
    pub score: f64,
    /// In a search by edit distance, the distance from the query.
    pub distance: Option<f64>,
}

impl Hit {
    pub(crate) fn new(index: usize, score: f64) -> Self {
        Self {
            index,
            score,
            distance: None,
        }
    }

    pub(crate) fn reaches(&self, min: f64) -> bool {
        self.score >= min * (1.0 - SLACK)
    }
}

/// Two trees by their numbers, and their score.
pub(super) type Pair = (usize, usize, f64);

/// Which pairs are wanted: each of the first `rows` trees, with the later ones from `from` on.
#[derive(Clone, Copy)]
pub(super) struct Wanted {
    pub rows: usize,
    pub from: usize,
    pub min: f64,
}

impl Wanted {
    /// The number of those pairs among so many `trees`, or about that.
    pub(super) fn pairs(&self, trees: usize) -> usize {
        match self.from {
            0 => self.rows * trees / 2,
            from => self.rows * (trees - from),
        }
    }
}

/// The `count` highest of `scores`, best first and the earlier of equals, but none that is 0.
pub(crate) fn best(scores: impl Iterator<Item = (usize, f64)>, count: usize) -> Vec<Hit> {
    let trim = |hits: &mut Vec<Hit>| {
        hits.sort_by(|a, b| b.score.total_cmp(&a.score));
        hits.truncate(count);
    };
    let (mut hits, mut floor) = (Vec::new(), 0.0);
    for (index, score) in scores {
        if score > floor {
            hits.push(Hit::new(index, score));
            if hits.len() / 2 > count {
                trim(&mut hits);
                floor = hits.last().map_or(f64::INFINITY, |hit| hit.score);
            }
        }
    }
    trim(&mut hits);
    hits
}

/// Has `find` list the pairs of strips of `rows`, on all threads, and gives them to `each` in order.
/// A strip has `most_height` rows, or fewer where each row has many pairs among the `columns`.
pub(super) fn by_strips<State: Default>(
    mut rows: Range<usize>,
    columns: usize,
    most_height: usize,
    find: impl Fn(&mut State, Range<usize>, &mut Vec<Pair>) -> Result<()> + Sync,
    each: &mut dyn FnMut(Pair) -> Result<()>,
) -> Result<()> {
    let threads = rayon::current_num_threads();
    let mut pairs_per_row = columns;
    while !rows.is_empty() {
        let height = (PAIRS_PER_ROUND / pairs_per_row.max(1)).min(most_height);
        let (first, held) = (rows.start, AtomicUsize::new(0));
        let strips = rows.len().div_ceil(height.max(1));
        let mut found = vec![Vec::new(); strips.min(STRIPS_PER_ROUND * threads)];
        let tasks = found.iter_mut().map_while(|found| {
            if held.load(Relaxed) > PAIRS_PER_ROUND * threads {
                return None;
            }
            let strip = rows.start..rows.end.min(rows.start + height.max(1));
            rows.start = strip.end;
            Some((strip, found))
        });
        in_order(tasks, |state, (strip, found)| {
            find(state, strip, found)?;
            held.fetch_add(found.len(), Relaxed);
            Ok(())
        })?;
        pairs_per_row = held.into_inner() / (rows.start - first);
        found.into_iter().flatten().try_for_each(&mut *each)?;
    }
    Ok(())
}

impl Index {
    /// The `count` trees with the highest kernel to `query`, best first, and the earlier of equals.
    /// Trees that share nothing with it are left out. A normalized kernel is the usual choice.
    pub fn search(&self, query: &Tree, count: usize) -> Result<Vec<Hit>> {
        self.best_hits(None, query, count)
    }

    /// As [`Index::search`], by `measure`. The kernel must be normalized.
    pub fn search_by(&self, measure: Measure, query: &Tree, count: usize) -> Result<Vec<Hit>> {
        self.kernel.require_measure(measure)?;
        self.best_hits(Some(measure), query, count)
    }

    fn best_hits(&self, measure: Option<Measure>, query: &Tree, count: usize) -> Result<Vec<Hit>> {
        let side = self.side(&Corpus::from_trees([query])?)?;
        let mut scores = self.row_of(&side, 0)?;
        self.apply_measure(measure, &side, 0, 0, &mut scores);
        Ok(best(scores.into_iter().enumerate(), count))
    }

    /// Gives `each` the number and the hits of each of `queries`, none below `min`. They are
    /// prepared together, so that a file of word vectors is read once, and searched on all threads.
    pub(crate) fn search_each(
        &self,
        measure: Option<Measure>,
        queries: &Corpus,
        count: usize,
        min: f64,
        mut each: impl FnMut(usize, Vec<Hit>) -> Result<()>,
    ) -> Result<()> {
        measure
            .map(|measure| self.kernel.require_measure(measure))
            .transpose()?;
        let side = self.side(&self.as_rows(queries)?)?;
        let (trees, progress) = (self.corpus().len(), Progress::current());
        progress.begin(queries.len() as u64);
        let find = |(worker, values): &mut RowScratch,
                    strip: Range<usize>,
                    found: &mut Vec<Pair>| {
            let rows = Vec::from_iter(strip);
            values.resize(rows.len() * trees, 0.0);
            self.fill_rows(&side, &rows, 0, values, worker, &progress)?;
            for (&query, scores) in rows.iter().zip(values.chunks_mut(trees.max(1))) {
                self.apply_measure(measure, &side, query, 0, scores);
                let reaches = |&(index, score): &(usize, f64)| Hit::new(index, score).reaches(min);
                let hits = best(scores.iter().copied().enumerate().filter(reaches), count);
                found.extend(hits.iter().map(|hit| (query, hit.index, hit.score)));
            }
            progress.advance(rows.len() as u64)
        };
        // A query's hits are complete once those of a later query come.
        let (mut pending, mut hits) = (0, Vec::new());
        let mut hand_over_before = |query: usize, hits: &mut Vec<Hit>| {
            let complete = std::mem::replace(&mut pending, query)..query;
            complete
                .into_iter()
                .try_for_each(|query| each(query, std::mem::take(hits)))
        };
        let mut gather = |(query, index, score)| {
            hand_over_before(query, &mut hits)?;
            hits.push(Hit::new(index, score));
            Ok(())
        };
        let height = self.gram().strip_height(queries.len());
        by_strips(0..queries.len(), trees, height, find, &mut gather)?;
        hand_over_before(queries.len(), &mut hits)
    }

    /// `queries` as the kernel takes them. Where its terms use one part, a plain tree is that part.
    fn as_rows(&self, queries: &Corpus) -> Result<Corpus> {
        let name = match self.kernel.parts()[..] {
            [] => "",
            [only] if queries.parts().next().is_none() => only,
            _ => return Ok(queries.clone()),
        };
        let mut rows = Corpus::new();
        for query in 0..queries.len() {
            let mut record = Record::default();
            record.trees.push((name.to_owned(), queries.tree(query)?));
            rows.push_record(&record, None)?;
        }
        Ok(rows)
    }

    /// Calls `each` with every `i < j` whose kernel is `min` or more, and that kernel, in order.
    /// It computes every row. For a normalized kernel, [`Pairs`](crate::Pairs) is faster.
    pub fn for_each_pair(
        &self,
        min: f64,
        mut each: impl FnMut(usize, usize, f64) -> Result<()>,
    ) -> Result<()> {
        self.kernel.require_symmetric("finding near-duplicates")?;
        self.kernel.require_reachable(min)?;
        let wanted = Wanted {
            rows: self.corpus().len(),
            from: 0,
            min,
        };
        self.pairs_by_rows(None, wanted, 0, &mut |(i, j, score)| each(i, j, score))
    }

    pub(super) fn pairs_by_rows(
        &self,
        measure: Option<Measure>,
        wanted: Wanted,
        first_row: usize,
        each: &mut dyn FnMut(Pair) -> Result<()>,
    ) -> Result<()> {
        let (trees, progress) = (self.corpus().len(), Progress::current());
        progress.begin(wanted.pairs(trees) as u64);
        let find = |scratch: &mut RowScratch, strip: Range<usize>, found: &mut Vec<Pair>| {
            let (from, rows) = (wanted.from.max(strip.start), Vec::from_iter(strip));
            let keep = |pair: Pair| found.extend((pair.0 < pair.1).then_some(pair));
            self.reaching(measure, wanted.min, (&rows, from), scratch, keep)?;
            progress.advance((rows.len() * (trees - from)) as u64)
        };
        by_strips(
            first_row..wanted.rows,
            trees,
            self.gram().strip_height(wanted.rows),
            find,
            each,
        )
    }

    /// Gives `each` every entry of `rows`, in the columns from `from` on, that is `min` or more.
    pub(super) fn reaching(
        &self,
        measure: Option<Measure>,
        min: f64,
        (rows, from): (&[usize], usize),
        (worker, values): &mut RowScratch,
        mut each: impl FnMut(Pair),
    ) -> Result<()> {
        let (trees, least) = (self.corpus().len(), min * (1.0 - SLACK));
        values.resize(rows.len() * trees, 0.0);
        self.fill_rows(
            self.columns(),
            rows,
            from,
            values,
            worker,
            &Progress::current(),
        )?;
        for (&row, values) in rows.iter().zip(values.chunks_mut(trees)) {
            self.apply_measure(measure, self.columns(), row, from, &mut values[from..]);
            let reaching = (from..)
                .zip(&values[from..])
                .filter(|(_, score)| **score >= least);
            reaching.for_each(|(column, &score)| each((row, column, score)));
        }
        Ok(())
    }
}

/// One thread's working memory for rows.
pub(super) type RowScratch = (Worker, Vec<f64>);
