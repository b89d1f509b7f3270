//! What each subtree weighs.

use std::hint::select_unpredictable;

use crate::automaton::States;
use crate::kernel::number::Number;
use crate::kernel::settings::DecayBy;
use crate::kernel::weights::{Source, Subtree};

/// Most subtrees are small, so their powers of λ are worked out once.
const TABLED_POWERS: usize = 256;

/// The subtree kernel's weights, whichever way they were given.
#[derive(Clone)]
pub(super) struct Weighting {
    pub decay: f64,
    pub by: DecayBy,
    pub leaf: f64,
    /// Takes the place of the others.
    pub source: Option<Source>,
}

impl Weighting {
    pub(super) fn ignores_leaves(&self) -> bool {
        self.source.is_none() && self.leaf == 0.0
    }

    /// Gives `take` the weight of each of `states`, in order.
    pub(super) fn each<N: Number>(&self, states: &impl States, mut take: impl FnMut(usize, N)) {
        let all = 0..states.count();
        match &self.source {
            None => {
                let exponents = if self.decay == 1.0 {
                    Vec::new()
                } else {
                    measure(states, self.by)
                };
                let tabled = 0..(exponents.len() / 8).min(TABLED_POWERS) as u32;
                let power = |exponent| N::from(self.decay).power(exponent);
                let (powers, leaf) = (Vec::from_iter(tabled.map(power)), N::from(self.leaf));
                for index in all {
                    let exponent = *exponents.get(index).unwrap_or(&0);
                    let tabled = powers.get(exponent as usize).copied();
                    let weight = tabled.unwrap_or_else(|| power(exponent));
                    let is_leaf = states.below(index).is_empty();
                    take(index, select_unpredictable(is_leaf, leaf, weight));
                }
            }
            Some(Source::Function(weight)) => {
                let (sizes, heights) = (
                    measure(states, DecayBy::Size),
                    measure(states, DecayBy::Height),
                );
                for index in all {
                    let (arena, state) = (states.arena(), states.state(index));
                    take(
                        index,
                        weight(Subtree {
                            arena,
                            state,
                            size: sizes[index],
                            height: heights[index],
                        })
                        .into(),
                    );
                }
            }
            Some(Source::Learned(arena, weights)) => {
                let mut found = Vec::new();
                states.find_in(arena, &mut found);
                all.for_each(|index| {
                    take(
                        index,
                        (*weights.get(found[index] as usize).unwrap_or(&0.0)).into(),
                    )
                });
            }
        }
    }

    pub(super) fn all(&self, states: &impl States) -> Vec<f64> {
        let mut weights = Vec::with_capacity(states.count());
        self.each(states, |_, weight| weights.push(weight));
        weights
    }
}

fn measure(states: &impl States, by: DecayBy) -> Vec<u32> {
    let mut measures: Vec<u32> = Vec::with_capacity(states.count());
    for index in 0..states.count() {
        let below = states
            .below(index)
            .iter()
            .map(|&child| measures[child as usize]);
        measures.push(match by {
            DecayBy::Inner => u32::from(below.len() > 0) + below.sum::<u32>(),
            DecayBy::Size => 1 + below.sum::<u32>(),
            DecayBy::Height => below.max().map_or(0, |height| height + 1),
        });
    }
    measures
}
