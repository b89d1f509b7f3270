//! The pairs of subtrees that add up to a kernel's value, of which `explain` lists the largest.

use super::number::{Number, Wide};
use crate::corpus::Dag;

/// What one term of a kernel's sum stands for.
#[derive(Clone)]
pub(crate) enum Shared {
    /// A subtree of `x` and one of `y`, by their numbers in the dags.
    Subtrees(usize, usize),
    /// Labels from the bottom up.
    Path(Vec<u32>),
}

pub(crate) struct Summand {
    pub value: Wide,
    pub counts: (u64, u64),
    pub shared: Shared,
}

/// The largest terms of a kernel's sum, and the number of all.
#[derive(Default)]
pub(crate) struct Summands {
    wanted: usize,
    kept: Vec<Summand>,
    /// No term this small can be among the wanted.
    floor: Option<Wide>,
    pub count: u64,
}

impl Summands {
    pub(crate) fn largest(wanted: usize) -> Self {
        Self {
            wanted,
            ..Self::default()
        }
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
        self.kept.push(Summand {
            value,
            counts,
            shared: shared(),
        });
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

    pub(crate) fn into_sorted(mut self) -> Vec<Summand> {
        self.trim();
        self.kept
    }

    fn trim(&mut self) {
        self.kept.sort_by(|a, b| b.value.cmp_magnitude(&a.value));
        self.kept.truncate(self.wanted);
    }
}
