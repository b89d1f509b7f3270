//! The subset kernel: `Δ(a,b) = λ·Π (1 + Δ(a_j, b_j))` where the productions are equal.

mod productions;
mod rows;

use productions::Productions;

use super::groups::{Groups, Keyed, Vectors, sum_over_matches};
use super::{Kernel, Method, Number, Parts, Rows, Wide};
use crate::automaton::{Dag, NONE};
use crate::{Corpus, Progress, Result};

#[derive(Clone, Copy)]
pub(super) struct Subset {
    decay: f64,
    leaf: f64,
}

impl Subset {
    pub(super) fn new(kernel: &Kernel) -> Self {
        Self { decay: kernel.lambda(), leaf: kernel.leaf() }
    }

    /// The least that two nodes with one production add, unless that is nothing.
    fn least(&self, are_leaves: bool) -> Option<f64> {
        Some(if are_leaves { self.leaf } else { self.decay }).filter(|&least| least > 0.0)
    }

    /// Each subtree's production as `number` gives it. Leaves that weigh nothing get [`NONE`].
    fn keys(&self, dag: &Dag<'_>, mut number: impl FnMut(&[u32]) -> u32) -> Vec<u32> {
        let mut production = Vec::new();
        let key = |index: usize| {
            production.clear();
            production.push(dag.labels[index]);
            production.extend(dag.children(index).iter().map(|&child| dag.labels[child as usize]));
            self.least(production.len() == 1).map_or(NONE, |_| number(&production))
        };
        (0..dag.len()).map(key).collect()
    }

    fn known_keys(&self, dag: &Dag<'_>, productions: &Productions) -> Vec<u32> {
        self.keys(dag, |production| productions.find(production).unwrap_or(NONE))
    }

    fn group(&self, dag: &Dag<'_>) -> (Productions, Groups) {
        let mut productions = Productions::default();
        let groups = Groups::new(dag, &self.keys(dag, |production| productions.intern(production)));
        (productions, groups)
    }

    fn sum<N: Number>(&self, x: &Dag<'_>, y: &Dag<'_>, term: impl FnMut(usize, usize, N)) -> N {
        let (productions, groups) = self.group(y);
        let delta = |a, b, below: &Vectors<N>| {
            if x.children(a).is_empty() {
                return N::from(self.leaf);
            }
            let inner = x
                .children(a)
                .iter()
                .zip(y.children(b))
                .filter(|(child, _)| !x.children(**child as usize).is_empty());
            let deltas =
                inner.filter_map(|(&child, &other)| below.delta(child, groups.of[other as usize]));
            deltas.fold(N::from(self.decay), |product, delta| product * (N::ONE + delta))
        };
        sum_over_matches(&Keyed::new(x, &self.known_keys(x, &productions)), y, &groups, delta, term)
    }
}

impl Method for Subset {
    fn pair(&self, x: &Dag<'_>, y: &Dag<'_>) -> f64 {
        self.sum(x, y, |_, _, _| ())
    }

    fn wide_pair(&self, x: &Dag<'_>, y: &Dag<'_>, parts: &mut Parts) -> Wide {
        self.sum(x, y, parts.of_subtrees(x, y))
    }

    fn pairs_needed(&self, x: &Dag<'_>) -> u64 {
        self.group(x).1.squares(|_| 1)
    }

    fn prepare(&self, corpus: &Corpus, progress: &Progress) -> Result<Box<dyn Rows>> {
        Ok(Box::new(rows::SubsetRows::new(*self, corpus, progress)?))
    }
}
