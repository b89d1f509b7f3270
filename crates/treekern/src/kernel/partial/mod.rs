//! The partial kernel: `Δ(a,b) = μ·(λ² + Σ λ^gaps·Π Δ(a_i, b_j))` where the labels are equal.

mod members;
mod rows;

use super::groups::{Groups, Keyed, Vectors, sum_over_matches};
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

    fn sum<N: Number>(&self, x: &Dag<'_>, y: &Dag<'_>, term: impl FnMut(usize, usize, N)) -> N {
        let groups = Groups::new(y, &y.labels);
        let (base, mu, decay) = (self.base::<N>(), N::from(self.mu), N::from(self.decay));
        let mut subsequences = Subsequences::new();
        let delta = |a, b, below: &Vectors<N>| {
            let (own, other) = (x.children(a), y.children(b));
            if own.is_empty() || other.is_empty() {
                return base * N::from(self.leaf);
            }
            let delta = |i: usize, j: usize| below.delta(own[i], groups.of[other[j] as usize]);
            base + mu * subsequences.sum((own.len(), other.len()), decay, self.max_children, delta)
        };
        sum_over_matches(&Keyed::new(x, &x.labels), y, &groups, delta, term)
    }
}

impl Method for Partial {
    fn pair(&self, x: &Dag<'_>, y: &Dag<'_>) -> f64 {
        self.sum(x, y, |_, _, _| ())
    }

    fn wide_pair(&self, x: &Dag<'_>, y: &Dag<'_>, parts: &mut Parts) -> Wide {
        self.sum(x, y, parts.of_subtrees(x, y))
    }

    fn pairs_needed(&self, x: &Dag<'_>) -> u64 {
        let groups = Groups::new(x, &x.labels);
        groups
            .squares(|_| 1)
            .max(groups.squares(|index| x.children(index).len()) / CHILD_PAIRS_PER_PAIR)
    }

    fn prepare(&self, corpus: &Corpus, progress: &Progress) -> Result<Box<dyn Rows>> {
        Ok(Box::new(rows::PartialRows::new(*self, corpus, progress)?))
    }
}
