//! The general root-weighted tree automaton.

use std::borrow::Cow;
use std::fmt;

use hashbrown::HashMap;

use super::{Monoid, StateId, SubtreeAutomaton};
use crate::corpus::NONE;
use crate::tree::Labels;
use crate::{Error, Result, Tree};

/// A root-weighted tree automaton with weights in `W`. It may be nondeterministic and cyclic.
///
/// A tree's weight is the sum of the root weights of the *set* of states that it reaches.
///
/// ```
/// let mut automaton = treekern::Rwta::<u64>::new();
/// let (even, odd) = (automaton.add_state(0), automaton.add_state(7));
/// automaton.add_transition("a", &[], even)?;
/// automaton.add_transition("h", &[even], odd)?;
/// automaton.add_transition("h", &[odd], even)?;
/// assert_eq!(automaton.weight(&"h(h(h(a)))".parse()?), 7);
/// # Ok::<(), treekern::Error>(())
/// ```
#[derive(Clone)]
pub struct Rwta<W> {
    pub(crate) labels: Labels,
    pub(crate) weights: Vec<W>,
    pub(crate) transitions: Vec<Transition>,
    names: HashMap<u32, String>,
    /// Transitions by label and first child, which is [`NONE`] for a leaf.
    by_first_child: HashMap<(u32, u32), Vec<u32>>,
}

#[derive(Clone, PartialEq, Eq, Hash)]
pub(crate) struct Transition {
    pub label: u32,
    pub children: Vec<u32>,
    pub target: u32,
}

impl<W> Default for Rwta<W> {
    fn default() -> Self {
        Self {
            labels: Labels::default(),
            weights: Vec::new(),
            transitions: Vec::new(),
            names: HashMap::new(),
            by_first_child: HashMap::new(),
        }
    }
}

impl<W: Monoid> Rwta<W> {
    /// The automaton with no states.
    pub fn new() -> Self {
        Self::default()
    }

    /// Adds a state with the root weight `weight`.
    pub fn add_state(&mut self, weight: W) -> StateId {
        self.weights.push(weight);
        StateId(self.weights.len() as u32 - 1)
    }

    /// Adds the transition `label(children) -> target`.
    pub fn add_transition(
        &mut self,
        label: &str,
        children: &[StateId],
        target: StateId,
    ) -> Result<()> {
        children
            .iter()
            .chain([&target])
            .try_for_each(|&state| self.require(state))?;
        self.connect(
            label,
            children.iter().map(|child| child.0).collect(),
            target.0,
        );
        Ok(())
    }

    pub(super) fn connect(&mut self, label: &str, children: Vec<u32>, target: u32) {
        let label = self.labels.intern(label);
        let key = (label, *children.first().unwrap_or(&NONE));
        self.by_first_child
            .entry(key)
            .or_default()
            .push(self.transitions.len() as u32);
        self.transitions.push(Transition {
            label,
            children,
            target,
        });
    }

    /// Every state.
    pub fn states(&self) -> impl ExactSizeIterator<Item = StateId> + use<W> {
        (0..self.weights.len() as u32).map(StateId)
    }

    /// ν: the root weight of `state`.
    pub fn root_weight(&self, state: StateId) -> W {
        self.weights
            .get(state.index())
            .cloned()
            .unwrap_or_else(W::zero)
    }

    /// The name that the text form gave `state`, or else its number.
    pub fn name(&self, state: StateId) -> Cow<'_, str> {
        let name = self.names.get(&state.0);
        name.map_or_else(|| state.0.to_string().into(), Cow::from)
    }

    pub(crate) fn set_name(&mut self, state: StateId, name: String) {
        self.names.insert(state.0, name);
    }

    pub(crate) fn set_root_weight(&mut self, state: StateId, weight: W) {
        self.weights[state.index()] = weight;
    }

    /// Δ: the states that `tree` reaches, in order.
    pub fn reached(&self, tree: &Tree) -> Vec<StateId> {
        let mut stack: Vec<Vec<u32>> = Vec::new();
        for (label, arity) in tree.bottom_up() {
            let below = stack.split_off(stack.len() - arity);
            let label = self.labels.find(label).unwrap_or(NONE);
            let first_children = below.first().map_or(&[NONE][..], Vec::as_slice);
            let applies = |transition: &&Transition| {
                let mut children = transition.children.iter().zip(&below);
                transition.children.len() == arity
                    && children.all(|(child, reached)| reached.binary_search(child).is_ok())
            };
            let mut reached: Vec<u32> = first_children
                .iter()
                .filter_map(|&first| self.by_first_child.get(&(label, first)))
                .flatten()
                .map(|&transition| &self.transitions[transition as usize])
                .filter(applies)
                .map(|transition| transition.target)
                .collect();
            reached.sort_unstable();
            reached.dedup();
            stack.push(reached);
        }
        stack
            .pop()
            .unwrap_or_default()
            .into_iter()
            .map(StateId)
            .collect()
    }

    /// The weight of `tree`.
    pub fn weight(&self, tree: &Tree) -> W {
        self.weight_of_set(self.reached(tree).into_iter().map(|state| state.0))
    }

    pub(super) fn weight_of_set(&self, states: impl Iterator<Item = u32>) -> W {
        states.fold(W::zero(), |sum, state| {
            sum.plus(&self.weights[state as usize])
        })
    }

    /// The automaton in which each tree weighs the sum of its weights in the two.
    #[must_use]
    pub fn sum(&self, other: &Self) -> Self {
        let mut sum = self.clone();
        let shift = self.weights.len() as u32;
        sum.names.clear();
        sum.weights.extend_from_slice(&other.weights);
        for transition in &other.transitions {
            let children = transition
                .children
                .iter()
                .map(|child| child + shift)
                .collect();
            sum.connect(
                other.labels.name(transition.label),
                children,
                transition.target + shift,
            );
        }
        sum
    }

    /// For each state, the transitions that have it as a child, each with the position.
    pub(super) fn uses(&self) -> Vec<Vec<(u32, u32)>> {
        let mut uses = vec![Vec::new(); self.weights.len()];
        for (id, transition) in (0..).zip(&self.transitions) {
            for (position, &child) in (0..).zip(&transition.children) {
                uses[child as usize].push((id, position));
            }
        }
        uses
    }

    pub(super) fn require(&self, state: StateId) -> Result<()> {
        match state.index() < self.weights.len() {
            true => Ok(()),
            false => Err(Error::Invalid(format!(
                "this automaton has no state {}",
                state.0
            ))),
        }
    }
}

impl SubtreeAutomaton {
    /// The same states, in the same order, as a general automaton. That reads trees as ordered, so
    /// of an unordered subtree it knows one arrangement.
    pub fn to_rwta(&self) -> Rwta<u128> {
        let mut rwta = Rwta::new();
        let mut image = vec![NONE; self.arena.len()];
        for state in self.states() {
            image[state.index()] = rwta.add_state(self.root_weight(state)).0;
            let children = self.arena.children(state.0).iter();
            let children = children.map(|&child| image[child as usize]).collect();
            rwta.connect(self.arena.name(state.0), children, image[state.index()]);
        }
        rwta
    }
}

impl<W> fmt::Debug for Rwta<W> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (states, transitions) = (self.weights.len(), self.transitions.len());
        write!(f, "Rwta of {states} states and {transitions} transitions")
    }
}
