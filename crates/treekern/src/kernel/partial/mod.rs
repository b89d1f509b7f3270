//! The partial kernel: `Δ(a,b) = μ·(λ² + Σ λ^gaps·Π Δ(a_i, b_j))` where the labels are equal.

mod children;
mod members;
mod quad;
mod rows;

use super::groups::{Groups, Keyed, Vectors, sum_over_matches};
use super::small_pair::{Table, sum_if_small};
use super::subsequences::{CHILD_PAIRS_PER_PAIR, Subsequences};
use super::{Kernel, Method, Number, Parts, Rows, Wide};
use crate::automaton::Dag;
use crate::{Corpus, Progress, Result};

#[derive(Clone, Copy)]
pub(super) struct Partial {
    decay: f64,
    mu: f64,
    leaf: f64,
    max_children: usize,
}

impl Partial {
    pub(super) fn new(kernel: &Kernel) -> Self {
        Self {
            decay: kernel.lambda(),
            mu: kernel.mu.unwrap_or(0.4),
            leaf: kernel.leaf(),
            max_children: kernel.max_children.unwrap_or(usize::MAX),
        }
    }

    /// `Δ` of two inner nodes whose children have nothing in common.
    fn base<N: Number>(&self) -> N {
        N::from(self.mu) * N::from(self.decay).power(2)
    }

    /// `Δ` of two subtrees with one label and the children `own` and `other`.
    #[inline(always)]
    fn delta<N: Number>(
        &self,
        (own, other): (&[u32], &[u32]),
        subsequences: &mut Subsequences<N>,
        below: impl Fn(u32, u32) -> Option<N>,
    ) -> N {
        if own.is_empty() || other.is_empty() {
            return self.base::<N>() * N::from(self.leaf);
        }
        let (arities, delta) = ((own.len(), other.len()), |i, j| below(own[i], other[j]));
        let sum = subsequences.sum(arities, self.decay.into(), self.max_children, delta);
        self.base::<N>() + N::from(self.mu) * sum
    }

    fn sum<N: Number>(&self, x: &Dag<'_>, y: &Dag<'_>, term: impl FnMut(usize, usize, N)) -> N {
        let (groups, mut subsequences) = (Groups::new(&y.labels), Subsequences::new());
        let delta = |a, b, vectors: &Vectors<N>| {
            let below = |child, other: u32| vectors.delta(child, groups.of[other as usize]);
            self.delta((x.children(a), y.children(b)), &mut subsequences, below)
        };
        sum_over_matches(&Keyed::new(x, &x.labels), y, &groups, delta, term)
    }
}

impl Method for Partial {
    fn pair(&self, x: &Dag<'_>, y: &Dag<'_>) -> f64 {
        let mut subsequences = Subsequences::new();
        let delta = |a, b, table: &Table| {
            let below = |child, other| table.delta(child, other);
            self.delta((x.children(a), y.children(b)), &mut subsequences, below)
        };
        sum_if_small(x, y, |dag, index| dag.labels[index], delta)
            .unwrap_or_else(|| self.sum(x, y, |_, _, _| ()))
    }

    fn wide_pair(&self, x: &Dag<'_>, y: &Dag<'_>, parts: &mut Parts) -> Wide {
        self.sum(x, y, parts.of_subtrees(x, y))
    }

    fn pairs_needed(&self, x: &Dag<'_>) -> u64 {
        let groups = Groups::new(&x.labels);
        groups
            .squares(|_| 1)
            .max(groups.squares(|index| x.children(index).len()) / CHILD_PAIRS_PER_PAIR)
    }

    fn prepare(&self, corpus: &Corpus, progress: &Progress) -> Result<Box<dyn Rows>> {
        Ok(Box::new(rows::PartialRows::new(*self, corpus, progress)?))
    }
}
