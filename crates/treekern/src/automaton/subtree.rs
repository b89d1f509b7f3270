//! The subtree automaton of a set of trees.

use std::fmt;

use hashbrown::HashMap;

use super::StateId;
use crate::corpus::{Arena, Backlog, Corpus, NONE};
use crate::tree::BottomUp;
use crate::{Error, Result, Tree, Views};

/// The automaton whose states are the distinct subtrees of a set of trees. A state's root weight
/// counts the occurrences of its subtree, and the trees themselves are the marked states.
///
/// It keeps no list of trees, so its memory follows the distinct subtrees. A [`Corpus`] has the list.
///
/// ```
/// let mut automaton = treekern::SubtreeAutomaton::new();
/// automaton.add(&"f(h(a),f(h(a),b))".parse()?)?;
/// assert_eq!(automaton.len(), 5);
/// assert_eq!(automaton.weight(&"h(a)".parse()?), 2);
/// # Ok::<(), treekern::Error>(())
/// ```
#[derive(Clone, Default)]
pub struct SubtreeAutomaton {
    pub(crate) arena: Arena,
    /// Zero for a state whose trees were all taken out.
    pub(crate) weights: Vec<u128>,
    /// How often each tree is in the language. The empty tree is [`NONE`].
    pub(crate) copies: HashMap<u32, u128>,
    /// The sum of the weights and of the empty trees. While it fits, so does every count.
    pub(super) total: u128,
    pub(super) removed_states: usize,
    /// Those that its trees were read through.
    pub(crate) views: Views,
}

impl SubtreeAutomaton {
    /// The automaton of no trees, for ordered ones.
    pub fn new() -> Self {
        Self::default()
    }

    /// The automaton of no trees, which takes subtrees that differ only in the order of siblings
    /// for the same.
    pub fn unordered() -> Self {
        Self {
            arena: Arena::new(true),
            ..Self::default()
        }
    }

    /// The automaton of the trees of `corpus`.
    pub fn from_corpus(corpus: &Corpus) -> Result<Self> {
        corpus.require_main_tree()?;
        let mut arena = Arena::new(corpus.is_unordered());
        let mut roots = corpus.roots();
        arena.import(&corpus.arena, &mut roots)?;
        let automaton = Self::of_language(arena, roots.into_iter().map(|root| (root, 1)), None)?;
        Ok(Self {
            views: corpus.views().clone(),
            ..automaton
        })
    }

    /// Takes `weights` for the root weights, or else counts the subtrees of the language.
    pub(crate) fn of_language(
        arena: Arena,
        language: impl Iterator<Item = (u32, u128)>,
        weights: Option<Vec<u128>>,
    ) -> Result<Self> {
        let mut copies = HashMap::new();
        for (root, count) in language {
            let known: &mut u128 = copies.entry(root).or_default();
            *known = known.checked_add(count).ok_or_else(overflow)?;
        }
        let weights = weights.unwrap_or_else(|| count_subtrees(&arena, &copies));
        let empty_trees = copies.get(&NONE).copied().unwrap_or(0);
        let total = weights
            .iter()
            .try_fold(empty_trees, |sum, &weight| sum.checked_add(weight));
        Ok(Self {
            total: total
                .filter(|&total| total < u128::MAX)
                .ok_or_else(overflow)?,
            removed_states: weights.iter().filter(|&&weight| weight == 0).count(),
            arena,
            weights,
            copies,
            views: Views::default(),
        })
    }

    /// Whether the order of siblings is ignored.
    pub fn is_unordered(&self) -> bool {
        self.arena.unordered
    }

    /// The number of states.
    pub fn len(&self) -> usize {
        self.arena.len() - self.removed_states
    }

    /// Whether there are no states.
    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    /// The number of trees in the language, counting each as often as it was added.
    pub fn tree_count(&self) -> u128 {
        self.copies.values().sum()
    }

    /// The sum of the root weights. Unless this is a product, that is the number of nodes.
    pub fn total_weight(&self) -> u128 {
        self.total - self.copies.get(&NONE).unwrap_or(&0)
    }

    /// The views that its trees were read through.
    pub fn views(&self) -> &Views {
        &self.views
    }

    /// Whether the weights are more than the counts of the language's subtrees, as in most products.
    #[doc(hidden)]
    pub fn is_product(&self) -> bool {
        self.weights != count_subtrees(&self.arena, &self.copies)
    }

    /// Adds `tree` to the language, in time linear in its size.
    pub fn add(&mut self, tree: &Tree) -> Result<()> {
        self.add_nodes(tree)
    }

    /// Each tree of its language once, in the order in which they came.
    pub(crate) fn into_distinct_trees(self) -> Result<Corpus> {
        let mut roots = Vec::from_iter(self.copies.into_keys());
        roots.sort_unstable();
        let mut corpus = Corpus {
            arena: self.arena.into(),
            views: self.views,
            ..Corpus::default()
        };
        roots
            .into_iter()
            .try_for_each(|root| corpus.push_root(root, None, None))?;
        Ok(corpus)
    }

    pub(crate) fn add_nodes(&mut self, tree: impl BottomUp) -> Result<()> {
        let total = self.total_with(&tree)?;
        let count = counter(&mut self.weights, &mut self.removed_states);
        let root = self.arena.add(tree, count)?;
        *self.copies.entry(root).or_default() += 1;
        self.total = total;
        Ok(())
    }

    /// As [`Self::add_nodes`], but the tree has no states until [`Self::take_backlog`].
    pub(crate) fn add_later(&mut self, tree: impl BottomUp, backlog: &mut Backlog) -> Result<()> {
        let total = self.total_with(&tree)?;
        backlog.push(tree, &mut self.arena)?;
        self.total = total;
        Ok(())
    }

    pub(crate) fn take_backlog(&mut self, backlog: &mut Backlog) {
        let count = counter(&mut self.weights, &mut self.removed_states);
        for root in backlog.add_to(&mut self.arena, count) {
            *self.copies.entry(root).or_default() += 1;
        }
    }

    fn total_with(&self, tree: &impl BottomUp) -> Result<u128> {
        let weight = tree.nodes().max(1) as u128;
        self.total.checked_add(weight).ok_or_else(overflow)
    }

    /// Takes one copy of `tree` out of the language, and says whether there was one. States may be
    /// renumbered, so earlier [`StateId`]s no longer hold.
    pub fn remove(&mut self, tree: &Tree) -> bool {
        let mut states = Vec::with_capacity(tree.len());
        let root = self.arena.locate(tree, |state| states.push(state));
        let is_known = root != NONE || tree.is_empty();
        match self.copies.get_mut(&root).filter(|_| is_known) {
            None => return false,
            Some(1) => drop(self.copies.remove(&root)),
            Some(copies) => *copies -= 1,
        }
        for state in states {
            self.weights[state as usize] -= 1;
            self.removed_states += usize::from(self.weights[state as usize] == 0);
        }
        self.total -= tree.len().max(1) as u128;
        if self.removed_states > self.len() {
            *self = self.compacted(self.is_unordered());
        }
        true
    }

    /// The weight of `tree`: how often it occurs as a subtree.
    pub fn weight(&self, tree: &Tree) -> u128 {
        self.root_weight(StateId(self.arena.locate(tree, |_| ())))
    }

    /// The state that `tree` reaches, if it is a subtree of the language.
    pub fn state(&self, tree: &Tree) -> Option<StateId> {
        self.live(self.arena.locate(tree, |_| ()))
    }

    /// Every state, children before parents.
    pub fn states(&self) -> impl Iterator<Item = StateId> {
        (0..self.arena.len() as u32).filter_map(|state| self.live(state))
    }

    /// ν: how often the subtree of `state` occurs.
    pub fn root_weight(&self, state: StateId) -> u128 {
        self.weights.get(state.index()).copied().unwrap_or(0)
    }

    /// Whether the subtree of `state` is itself a tree of the language.
    pub fn is_marked(&self, state: StateId) -> bool {
        self.copies.contains_key(&state.0)
    }

    /// δ: the state of the subtree `label(children)`.
    pub fn delta(&self, label: &str, children: &[StateId]) -> Option<StateId> {
        let mut key: Vec<u32> = children.iter().map(|child| child.0).collect();
        self.live(self.arena.find(self.arena.labels.find(label)?, &mut key))
    }

    /// δ⁻¹: the label and the children of `state`.
    pub fn delta_inverse(&self, state: StateId) -> Option<(&str, Vec<StateId>)> {
        let StateId(state) = self.live(state.0)?;
        let children = self.arena.children(state).iter().copied().map(StateId);
        Some((self.arena.name(state), children.collect()))
    }

    /// The subtree series: each subtree with its weight, the smallest first. A subtree is spelled
    /// out only when the iterator reaches it.
    pub fn series(&self) -> impl Iterator<Item = Result<(Tree, u128)>> {
        let sizes = self.arena.sizes();
        let mut states: Vec<StateId> = self.states().collect();
        states.sort_by_key(|state| sizes[state.index()]);
        let term = |state: StateId| Ok((self.arena.tree(state.0)?, self.root_weight(state)));
        states.into_iter().map(term)
    }

    fn live(&self, state: u32) -> Option<StateId> {
        Some(StateId(state)).filter(|&state| self.root_weight(state) > 0)
    }
}

/// Counts one more occurrence of each state that it is given. New states must come in their order.
fn counter(weights: &mut Vec<u128>, removed_states: &mut usize) -> impl FnMut(u32) {
    |state| match weights.get_mut(state as usize) {
        Some(weight) => {
            *removed_states -= usize::from(*weight == 0);
            *weight += 1;
        }
        None => weights.push(1),
    }
}

/// How often each state occurs in the language `copies`, saturating.
fn count_subtrees(arena: &Arena, copies: &HashMap<u32, u128>) -> Vec<u128> {
    let mut weights = vec![0; arena.len()];
    for (&root, &count) in copies.iter().filter(|(root, _)| **root != NONE) {
        weights[root as usize] = count;
    }
    arena.spread_down(&mut weights, u128::saturating_add);
    weights
}

pub(super) fn overflow() -> Error {
    Error::Overflow("the weights of the automaton pass 2^128".into())
}

impl fmt::Debug for SubtreeAutomaton {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(
            f,
            "SubtreeAutomaton of {} trees in {} states",
            self.tree_count(),
            self.len()
        )
    }
}
