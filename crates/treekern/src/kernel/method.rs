//! What a kernel must provide. Threads, normalization, overflow and output are done once for all,
//! in `gram`.

use std::ops::Range;

use super::{Number, Wide};
use crate::automaton::{Dag, DagLoader};
use crate::{Corpus, Progress, Result};

/// One kernel with its options. The labels of `x` are always numbered as those of `y`.
pub(crate) trait Method: Send + Sync {
    /// `K(x, y)`. It is not finite if anything on the way outgrew `f64`.
    fn pair(&self, x: &Dag<'_>, y: &Dag<'_>) -> f64;

    /// `K(x, y)` with no bound on its size. Each term of the sum is offered to `parts`.
    fn wide_pair(&self, x: &Dag<'_>, y: &Dag<'_>, parts: &mut Parts) -> Wide;

    /// For a kernel whose work is quadratic, the pairs that it compares between `x` and itself.
    /// Two trees never need more than the larger of their own.
    fn pairs_needed(&self, _x: &Dag<'_>) -> u64 {
        0
    }

    /// Indexes `corpus`, the columns.
    fn prepare(&self, corpus: &Corpus, progress: &Progress) -> Result<Box<dyn Rows>>;
}

/// A corpus, indexed so that a whole row of kernel values touches only what matches.
pub(crate) trait Rows: Send + Sync {
    /// Sets the columns from `from` on of `out`, which has a full row for each of `rows`. Earlier
    /// columns may be overwritten with anything. An entry that outgrew `f64` is not finite.
    fn fill(&self, corpus: &Corpus, rows: &[Dag<'_>], from: usize, out: &mut [f64]);

    /// As [`Rows::fill`] for trees of the corpus itself, by their numbers, if the index has kept
    /// what that needs. Says whether it has.
    fn fill_own(
        &self,
        _source: (&Corpus, &mut DagLoader),
        _rows: Range<usize>,
        _from: usize,
        _out: &mut [f64],
    ) -> bool {
        false
    }

    /// Whether no entry can outgrow `f64`, so that none needs checking.
    fn stay_finite(&self) -> bool {
        false
    }

    /// Whether `K(x, y)` and `K(y, x)` come out the same to the last bit, and so cheaply that
    /// computing both beats copying one to the other.
    fn prefers_full_rows(&self) -> bool {
        false
    }
}

/// What one term of a kernel's sum stands for.
#[derive(Clone)]
pub(crate) enum Shared {
    /// A subtree of `x` and one of `y`, by their numbers in the dags.
    Subtrees(usize, usize),
    /// Labels from the bottom up.
    Path(Vec<u32>),
}

pub(crate) struct Part {
    pub value: Wide,
    pub counts: (u64, u64),
    pub shared: Shared,
}

/// The largest terms of a kernel's sum, and the number of all.
#[derive(Default)]
pub(crate) struct Parts {
    wanted: usize,
    kept: Vec<Part>,
    /// No term this small can be among the wanted.
    floor: Option<Wide>,
    pub count: u64,
}

impl Parts {
    pub(crate) fn largest(wanted: usize) -> Self {
        Self { wanted, ..Self::default() }
    }

    /// Counts a term unless it is zero, and says whether it was kept.
    #[inline]
    pub(crate) fn offer(
        &mut self,
        value: Wide,
        counts: (u64, u64),
        shared: impl FnOnce() -> Shared,
    ) -> bool {
        self.count += u64::from(value != Wide::ZERO);
        let floor = self.floor.unwrap_or(Wide::ZERO);
        if self.wanted == 0 || value.cmp_magnitude(&floor).is_le() {
            return false;
        }
        self.kept.push(Part { value, counts, shared: shared() });
        if self.kept.len() / 2 >= self.wanted {
            self.trim();
            self.floor = self.kept.last().map(|part| part.value);
        }
        true
    }

    /// Offers each term that it is called with, as that of a subtree of `x` and one of `y`.
    pub(super) fn of_subtrees(
        &mut self,
        x: &Dag<'_>,
        y: &Dag<'_>,
    ) -> impl FnMut(usize, usize, Wide) {
        |a, b, value| {
            self.offer(value, (x.counts[a], y.counts[b]), || Shared::Subtrees(a, b));
        }
    }

    pub(crate) fn into_sorted(mut self) -> Vec<Part> {
        self.trim();
        self.kept
    }

    fn trim(&mut self) {
        self.kept.sort_by(|a, b| b.value.cmp_magnitude(&a.value));
        self.kept.truncate(self.wanted);
    }
}
