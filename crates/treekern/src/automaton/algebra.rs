//! The union and the Hadamard product of subtree automata: the paper's Algorithms 1 and 2.

use super::SubtreeAutomaton;
use super::subtree::overflow;
use crate::Result;
use crate::corpus::{Arena, NONE, States, mixed_order};

impl SubtreeAutomaton {
    /// The automaton of both languages, whose weights are the sums. The smaller automaton is walked
    /// into the larger, so the time follows the smaller.
    pub fn union(mut self, other: Self) -> Result<Self> {
        self.require_same_order(&other)?;
        self.join(other).map(|()| self)
    }

    /// The union in place. `other` is made unordered if this is, and an empty automaton takes on
    /// the order of `other`.
    pub(crate) fn join(&mut self, mut other: Self) -> Result<()> {
        if self.is_unordered() && !other.is_unordered() {
            other = other.to_unordered();
        }
        if self.total > 0 {
            self.require_same_order(&other)?;
        }
        self.total.checked_add(other.total).ok_or_else(overflow)?;
        self.arena.make_room(other.extent())?;
        if self.total == 0 || self.extent() < other.extent() {
            std::mem::swap(self, &mut other);
        }
        self.absorb(&other, |state| other.weights[state], |_, copies| copies);
        Ok(())
    }

    /// The automaton of the subtrees that both hold, whose weights are the products. Its language
    /// is the trees that both hold. The time follows the smaller automaton.
    pub fn product(&self, other: &Self) -> Result<Self> {
        let (smaller, larger, image) = self.align(other)?;
        let weight_there = |state: usize| *larger.weights.get(image[state] as usize).unwrap_or(&0);
        let empty_trees = smaller.copies.get(&NONE).unwrap_or(&0);
        let total = smaller.sum_of_products(larger, &image)?;
        total.checked_add(*empty_trees).ok_or_else(overflow)?;
        let mut product = Self {
            arena: Arena::new(self.is_unordered()),
            ..Self::default()
        };
        product.absorb(
            smaller,
            |state| smaller.weights[state] * weight_there(state),
            |root, copies| {
                let there = match image.get(root as usize) {
                    Some(&NONE) => None,
                    Some(root) => larger.copies.get(root),
                    None => larger.copies.get(&NONE),
                };
                copies.min(*there.unwrap_or(&0))
            },
        );
        Ok(product)
    }

    /// The paper's kernel: the number of pairs of equal subtrees, one from each language. It is the
    /// total weight of the product, which is not built.
    pub fn kernel(&self, other: &Self) -> Result<u128> {
        self.count_shared(other, true)
    }

    /// The same, with or without the pairs of leaves.
    pub(crate) fn count_shared(&self, other: &Self, with_leaves: bool) -> Result<u128> {
        let (smaller, larger, mut image) = self.align(other)?;
        for state in
            (0..image.len()).filter(|&state| !with_leaves && smaller.arena.below(state).is_empty())
        {
            image[state] = NONE;
        }
        smaller.sum_of_products(larger, &image)
    }

    /// The smaller automaton, the larger, and the paper's φ from the one to the other.
    pub(crate) fn align<'a>(&'a self, other: &'a Self) -> Result<(&'a Self, &'a Self, Vec<u32>)> {
        self.require_same_order(other)?;
        let (smaller, larger) = match self.extent() <= other.extent() {
            true => (self, other),
            false => (other, self),
        };
        let mut image = Vec::with_capacity(smaller.arena.len());
        smaller.arena.find_in(&larger.arena, &mut image);
        Ok((smaller, larger, image))
    }

    /// The same automaton with the order of siblings forgotten.
    #[must_use]
    pub fn to_unordered(&self) -> Self {
        self.compacted(true)
    }

    /// A copy without the states that were taken out.
    pub(crate) fn compacted(&self, unordered: bool) -> Self {
        let mut copy = Self {
            arena: Arena::new(unordered),
            ..Self::default()
        };
        copy.absorb(self, |state| self.weights[state], |_, copies| copies);
        copy
    }

    /// Adds the states of `other` that `weight` does not make zero, and its trees as often as
    /// `copies` says. The caller has checked that the sums fit.
    fn absorb(
        &mut self,
        other: &Self,
        weight: impl Fn(usize) -> u128,
        copies: impl Fn(u32, u128) -> u128,
    ) {
        self.views = self.views.or(&other.views);
        let mut image = vec![NONE; other.arena.len()];
        let mut key = Vec::new();
        for state in (0..image.len()).filter(|&state| weight(state) > 0) {
            key.clear();
            key.extend(
                other
                    .arena
                    .below(state)
                    .iter()
                    .map(|&child| image[child as usize]),
            );
            let label = self.arena.labels.intern(other.arena.name(state as u32));
            image[state] = self.arena.intern(label, &mut key);
            match self.weights.get_mut(image[state] as usize) {
                Some(known) => {
                    self.removed_states -= usize::from(*known == 0);
                    *known += weight(state);
                }
                None => self.weights.push(weight(state)),
            }
            self.total += weight(state);
        }
        for (&root, &count) in &other.copies {
            let count = copies(root, count);
            if count > 0 {
                let here = *image.get(root as usize).unwrap_or(&NONE);
                *self.copies.entry(here).or_default() += count;
                self.total += if root == NONE { count } else { 0 };
            }
        }
    }

    fn sum_of_products(&self, other: &Self, image: &[u32]) -> Result<u128> {
        let mut shared = self
            .weights
            .iter()
            .zip(image)
            .filter(|(_, there)| **there != NONE);
        let sum = shared.try_fold(0u128, |sum, (weight, &there)| {
            sum.checked_add(weight.checked_mul(other.weights[there as usize])?)
        });
        sum.ok_or_else(overflow)
    }

    fn extent(&self) -> usize {
        self.arena.len() + self.arena.edges()
    }

    fn require_same_order(&self, other: &Self) -> Result<()> {
        match self.is_unordered() == other.is_unordered() {
            true => Ok(()),
            false => Err(mixed_order()),
        }
    }
}
