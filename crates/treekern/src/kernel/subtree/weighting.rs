//! What each subtree weighs.

use std::hint::select_unpredictable;
use std::sync::Arc;

use super::numbering::Numbering;
use crate::corpus::{Arena, Cut, Dag, NodeCounter, States};
use crate::kernel::number::Number;
use crate::kernel::settings::DecayBy;
use crate::kernel::weights::{Source, Subtree, idf};
use crate::{Corpus, Progress, Result};

/// Most subtrees are small, so their powers of λ are worked out once.
const TABLED_POWERS: usize = 256;

/// The subtree kernel's weights, whichever way they were given.
#[derive(Clone)]
pub(super) struct Weighting {
    pub decay: f64,
    pub by: DecayBy,
    pub leaf: f64,
    /// Takes the place of those three.
    pub source: Option<Source>,
    pub idf: Option<Arc<Frequencies>>,
    pub presence: bool,
    pub max_height: Option<usize>,
}

/// The idf of the features of the training trees.
pub(super) struct Frequencies {
    arena: Arc<Arena>,
    of_state: Vec<f64>,
    of_unseen: f64,
}

impl Frequencies {
    pub(super) fn new(corpus: &Corpus, max_height: Option<usize>) -> Result<Self> {
        let (numbering, progress) = (Numbering::new(corpus, max_height), Progress::current());
        let mut holders = vec![0; numbering.arena.len()];
        let (mut counter, mut counts) = (NodeCounter::default(), Vec::new());
        for root in corpus.roots() {
            progress.check()?;
            numbering.count(corpus, root, true, &mut counter, &mut counts);
            counts
                .drain(..)
                .for_each(|(feature, _)| holders[feature as usize] += 1);
        }
        Ok(Self {
            arena: numbering.arena,
            of_state: holders
                .into_iter()
                .map(|holders| idf(holders, corpus.len()))
                .collect(),
            of_unseen: idf(0, corpus.len()),
        })
    }
}

/// A feature of one tree.
#[derive(Clone, Copy)]
pub(super) struct Feature<N> {
    /// The number of a subtree that stands for it.
    pub subtree: usize,
    /// Its state in the arena that it was looked for in, or `NONE`.
    pub state: u32,
    pub count: u64,
    pub weight: N,
}

impl Weighting {
    /// What `count` occurrences count for.
    pub(super) fn counted(&self, count: u64) -> u64 {
        if self.presence { count.min(1) } else { count }
    }

    /// Gives `take` each feature of `tree` once, as found in `arena`. `found` is working memory.
    pub(super) fn features<N: Number>(
        &self,
        tree: &Dag<'_>,
        arena: &Arena,
        found: &mut Vec<u32>,
        mut take: impl FnMut(Feature<N>),
    ) {
        let Some(height) = self.max_height else {
            tree.find_in(arena, found);
            return self.each(tree, |subtree, weight| {
                let count = self.counted(tree.counts[subtree]);
                take(Feature {
                    subtree,
                    state: found[subtree],
                    count,
                    weight,
                });
            });
        };
        let cut = Cut::new(tree, height);
        let occurrences = occurrences_of_cuts(tree, &cut);
        cut.arena.find_in(arena, found);
        self.each(&cut.arena, |index, weight| {
            if let (subtree, count @ 1..) = occurrences[index] {
                take(Feature {
                    subtree,
                    state: found[index],
                    count: self.counted(count),
                    weight,
                });
            }
        });
    }
    pub(super) fn ignores_leaves(&self) -> bool {
        self.source.is_none() && self.leaf == 0.0
    }

    /// Gives `take` the weight of each of `states`, in order.
    pub(super) fn each<N: Number>(&self, states: &impl States, mut take: impl FnMut(usize, N)) {
        let Some(idf) = &self.idf else {
            return self.each_before_idf(states, take);
        };
        let mut found = Vec::new();
        states.find_in(&idf.arena, &mut found);
        self.each_before_idf(states, |index, weight: N| {
            let factor = idf
                .of_state
                .get(found[index] as usize)
                .unwrap_or(&idf.of_unseen);
            take(index, weight * N::from(*factor));
        });
    }

    fn each_before_idf<N: Number>(&self, states: &impl States, mut take: impl FnMut(usize, N)) {
        let all = 0..states.count();
        match &self.source {
            None | Some(Source::Discriminance | Source::Idf(_)) => {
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

/// For each state of `cut`, a subtree of `tree` with that cut, and the number of nodes with it.
pub(super) fn occurrences_of_cuts(tree: &Dag<'_>, cut: &Cut) -> Vec<(usize, u64)> {
    let mut occurrences = vec![(0, 0); cut.arena.len()];
    for (subtree, &state) in cut.states.iter().enumerate() {
        let (example, count) = &mut occurrences[state as usize];
        *example = subtree;
        *count += tree.counts[subtree];
    }
    occurrences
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
