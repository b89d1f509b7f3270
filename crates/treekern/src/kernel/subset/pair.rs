//! The subset kernel of one pair: the plain reference for the rows.

use super::productions::Productions;
use crate::corpus::{Dag, NONE, States};
use crate::kernel::index::{Groups, Keyed, Vectors};
use crate::kernel::number::Number;
use crate::kernel::pairwise::{Table, sum_if_small, sum_over_matches};

#[derive(Clone, Copy)]
pub(super) struct Subset {
    pub decay: f64,
    pub leaf_weight: f64,
}

impl Subset {
    /// The least that two nodes with one production add, unless that is nothing.
    pub(super) fn least(&self, are_leaves: bool) -> Option<f64> {
        Some(if are_leaves {
            self.leaf_weight
        } else {
            self.decay
        })
        .filter(|&least| least > 0.0)
    }

    /// Each subtree's production as `number` gives it. Leaves that weigh nothing get [`NONE`].
    pub(super) fn keys(
        &self,
        states: &impl States,
        label: impl Fn(usize) -> u32,
        mut number: impl FnMut(&[u32]) -> u32,
    ) -> Vec<u32> {
        let mut production = Vec::new();
        let key = |index: usize| {
            production.clear();
            production.push(label(index));
            production.extend(
                states
                    .below(index)
                    .iter()
                    .map(|&child| label(child as usize)),
            );
            self.least(production.len() == 1)
                .map_or(NONE, |_| number(&production))
        };
        (0..states.count()).map(key).collect()
    }

    pub(super) fn known_keys(&self, dag: &Dag<'_>, productions: &Productions) -> Vec<u32> {
        self.keys(
            dag,
            |index| dag.labels[index],
            |production| productions.find(production).unwrap_or(NONE),
        )
    }

    pub(super) fn group(&self, dag: &Dag<'_>) -> (Productions, Groups) {
        let mut productions = Productions::default();
        let groups = Groups::new(&self.keys(
            dag,
            |index| dag.labels[index],
            |production| productions.intern(production),
        ));
        (productions, groups)
    }

    /// `Δ` of `x`'s subtree `a` and one with its production and the children `other`.
    #[inline(always)]
    fn delta<N: Number>(
        &self,
        x: &Dag<'_>,
        a: usize,
        other: &[u32],
        below: impl Fn(u32, u32) -> Option<N>,
    ) -> N {
        let pairs = x.children(a).iter().zip(other);
        let inner = pairs.filter(|(child, _)| !x.children(**child as usize).is_empty());
        let least = N::from(if other.is_empty() {
            self.leaf_weight
        } else {
            self.decay
        });
        let deltas = inner.filter_map(|(&child, &other)| below(child, other));
        deltas.fold(least, |product, delta| product * (N::ONE + delta))
    }

    pub(super) fn sum<N: Number>(
        &self,
        x: &Dag<'_>,
        y: &Dag<'_>,
        term: impl FnMut(usize, usize, N),
    ) -> N {
        let (productions, groups) = self.group(y);
        let delta = |a, b, vectors: &Vectors<N>| {
            let below = |child, other: u32| vectors.delta(child, groups.of[other as usize]);
            self.delta(x, a, y.children(b), below)
        };
        sum_over_matches(
            &Keyed::new(x, &self.known_keys(x, &productions)),
            y,
            &groups,
            delta,
            term,
        )
    }

    /// The sum in one table where the trees are small.
    pub(super) fn quick_sum(&self, x: &Dag<'_>, y: &Dag<'_>) -> f64 {
        // Equal hashes only say which productions to compare.
        let hash = |dag: &Dag<'_>, index| {
            let mix = |hash: u32, label| hash.wrapping_mul(31).wrapping_add(label);
            let least = self.least(dag.children(index).is_empty());
            least.map_or(NONE, |_| production(dag, index).fold(0, mix) % NONE)
        };
        let delta = |a, b, table: &Table| match production(x, a).eq(production(y, b)) {
            true => self.delta(x, a, y.children(b), |child, other| {
                table.delta(child, other)
            }),
            false => 0.0,
        };
        sum_if_small(x, y, hash, delta).unwrap_or_else(|| self.sum(x, y, |_, _, _| ()))
    }
}

fn production<'a>(dag: &'a Dag<'_>, index: usize) -> impl Iterator<Item = u32> + 'a {
    let children = dag
        .children(index)
        .iter()
        .map(|&child| dag.labels[child as usize]);
    std::iter::once(dag.labels[index]).chain(children)
}
