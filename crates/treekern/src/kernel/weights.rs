//! What each subtree weighs in the subtree kernel.

use std::fmt;
use std::hint::select_unpredictable;
use std::sync::Arc;

use super::{DecayBy, Kernel, Number};
use crate::automaton::{Arena, States};
use crate::{Corpus, Result, Tree};

/// Most subtrees are small, so their powers of λ are worked out once.
const TABLED_POWERS: usize = 256;

/// Weights for the subtree kernel: any function of a subtree, or ones learned from classes.
///
/// ```
/// use treekern::{Kernel, Weights};
///
/// let mut kernel = Kernel::default();
/// kernel.weights = Some(Weights::from_fn(|subtree| subtree.size() as f64));
/// assert_eq!(kernel.between_trees(&"f(h(a))".parse()?, &"g(h(a))".parse()?)?, 3.0);
/// # Ok::<(), treekern::Error>(())
/// ```
#[derive(Clone)]
pub struct Weights(pub(super) Source);

#[derive(Clone)]
pub(super) enum Source {
    Function(Arc<dyn Fn(Subtree<'_>) -> f64 + Send + Sync>),
    /// A weight for each state of the arena. Other subtrees weigh 0.
    Learned(Arc<Arena>, Arc<[f64]>),
}

impl Weights {
    /// Each subtree weighs what `weight` says. It must give one finite number for one subtree.
    pub fn from_fn(weight: impl Fn(Subtree<'_>) -> f64 + Send + Sync + 'static) -> Self {
        Self(Source::Function(Arc::new(weight)))
    }

    pub(crate) fn learned(arena: Arc<Arena>, weights: Vec<f64>) -> Self {
        Self(Source::Learned(arena, weights.into()))
    }

    pub(crate) fn is_learned(&self) -> bool {
        matches!(self.0, Source::Learned(..))
    }

    /// Learned weights as subtrees, and a weight for each.
    pub(crate) fn table(&self) -> Option<(Corpus, &[f64])> {
        let Source::Learned(arena, weights) = &self.0 else { return None };
        let mut subtrees = Corpus::new();
        subtrees.arena = arena.clone();
        Some((subtrees, weights))
    }

    pub(super) fn suits(&self, unordered: bool) -> bool {
        !matches!(&self.0, Source::Learned(arena, _) if arena.unordered != unordered)
    }
}

impl fmt::Debug for Weights {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(if self.is_learned() { "Weights::discriminance" } else { "Weights::from_fn" })
    }
}

/// A subtree, as [`Weights::from_fn`] sees it.
#[derive(Clone, Copy)]
pub struct Subtree<'a> {
    arena: &'a Arena,
    state: u32,
    size: u32,
    height: u32,
}

impl Subtree<'_> {
    /// The label of its root.
    pub fn label(&self) -> &str {
        self.arena.name(self.state)
    }

    /// The number of its nodes.
    pub fn size(&self) -> usize {
        self.size as usize
    }

    /// The number of edges on its longest path down.
    pub fn height(&self) -> usize {
        self.height as usize
    }

    /// The whole subtree, in time linear in its size.
    pub fn to_tree(&self) -> Result<Tree> {
        self.arena.tree(self.state)
    }
}

impl fmt::Debug for Subtree<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.arena.abridged(self.state, 200))
    }
}

/// The subtree kernel's weights, whichever way they were given.
#[derive(Clone)]
pub(crate) struct Weighting {
    decay: f64,
    by: DecayBy,
    leaf: f64,
    source: Option<Source>,
}

impl Weighting {
    pub(crate) fn new(kernel: &Kernel) -> Self {
        Self {
            decay: kernel.lambda(),
            by: kernel.decay_by.unwrap_or_default(),
            leaf: kernel.leaf(),
            source: kernel.weights.clone().map(|weights| weights.0),
        }
    }

    /// If the kernel is a count, whether leaves are counted.
    pub(super) fn unit_leaf_weight(&self) -> Option<bool> {
        let is_count =
            self.source.is_none() && self.decay == 1.0 && [0.0, 1.0].contains(&self.leaf);
        is_count.then_some(self.leaf == 1.0)
    }

    pub(crate) fn ignores_leaves(&self) -> bool {
        self.source.is_none() && self.leaf == 0.0
    }

    /// Gives `take` the weight of each of `states`, in order.
    pub(crate) fn each<N: Number>(&self, states: &impl States, mut take: impl FnMut(usize, N)) {
        let all = 0..states.count();
        match &self.source {
            None => {
                let exponents =
                    if self.decay == 1.0 { Vec::new() } else { measure(states, self.by) };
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
                let (sizes, heights) =
                    (measure(states, DecayBy::Size), measure(states, DecayBy::Height));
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
                    take(index, (*weights.get(found[index] as usize).unwrap_or(&0.0)).into())
                });
            }
        }
    }

    pub(crate) fn all(&self, states: &impl States) -> Vec<f64> {
        let mut weights = Vec::with_capacity(states.count());
        self.each(states, |_, weight| weights.push(weight));
        weights
    }
}

fn measure(states: &impl States, by: DecayBy) -> Vec<u32> {
    let mut measures: Vec<u32> = Vec::with_capacity(states.count());
    for index in 0..states.count() {
        let below = states.below(index).iter().map(|&child| measures[child as usize]);
        measures.push(match by {
            DecayBy::Inner => u32::from(below.len() > 0) + below.sum::<u32>(),
            DecayBy::Size => 1 + below.sum::<u32>(),
            DecayBy::Height => below.max().map_or(0, |height| height + 1),
        });
    }
    measures
}
