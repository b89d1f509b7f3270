//! The partial kernel of one pair: the plain reference for the rows.

use crate::corpus::Dag;
use crate::kernel::index::{Groups, Keyed, Vectors};
use crate::kernel::number::Number;
use crate::kernel::pairwise::{Subsequences, Table, sum_if_small, sum_over_matches};

#[derive(Clone, Copy)]
pub(crate) struct Partial {
    pub decay: f64,
    pub mu: f64,
    pub leaf_weight: f64,
    pub max_children: usize,
}

impl Partial {
    /// `Δ` of two inner nodes whose children have nothing in common.
    pub(crate) fn base<N: Number>(&self) -> N {
        N::from(self.mu) * N::from(self.decay).power(2)
    }

    /// `Δ` of a leaf and any node with its label.
    pub(super) fn of_leaf<N: Number>(&self) -> N {
        self.base::<N>() * N::from(self.leaf_weight)
    }

    /// `Δ` of two subtrees with one label and the children `own` and `other`.
    #[inline(always)]
    pub(crate) fn delta<N: Number>(
        &self,
        own: &[u32],
        other: &[u32],
        subsequences: &mut Subsequences<N>,
        below: impl Fn(u32, u32) -> Option<N>,
    ) -> N {
        if own.is_empty() || other.is_empty() {
            return self.of_leaf();
        }
        let delta = |i, j| below(own[i], other[j]);
        let sum = subsequences.sum(
            own.len(),
            other.len(),
            self.decay.into(),
            self.max_children,
            delta,
        );
        self.base::<N>() + N::from(self.mu) * sum
    }

    pub(super) fn sum<N: Number>(
        &self,
        x: &Dag<'_>,
        y: &Dag<'_>,
        term: impl FnMut(usize, usize, N),
    ) -> N {
        let (groups, mut subsequences) = (Groups::new(&y.labels), Subsequences::new());
        let delta = |a, b, vectors: &Vectors<N>| {
            let below = |child, other: u32| vectors.delta(child, groups.of[other as usize]);
            self.delta(x.children(a), y.children(b), &mut subsequences, below)
        };
        sum_over_matches(&Keyed::new(x, &x.labels), y, &groups, delta, term)
    }

    /// The sum in one table where the trees are small.
    pub(super) fn quick_sum(&self, x: &Dag<'_>, y: &Dag<'_>) -> f64 {
        let mut subsequences = Subsequences::new();
        let delta = |a, b, table: &Table| {
            let below = |child, other| table.delta(child, other);
            self.delta(x.children(a), y.children(b), &mut subsequences, below)
        };
        sum_if_small(x, y, |dag, index| dag.labels[index], delta)
            .unwrap_or_else(|| self.sum(x, y, |_, _, _| ()))
    }
}
