//! The subset kernel of a tree with itself. `Δ` is symmetric there, so half of the pairs suffice.

use super::pair::Subset;
use crate::corpus::{Dag, NONE};
use crate::kernel::number::{Number, Wide};

/// A tree with more pairs than this is left to the plain sum, which frees its memory as it goes.
const MOST_PAIRS: usize = 1 << 25;

/// Where a subtree stands among those with its production.
#[derive(Clone, Copy)]
struct Place {
    /// The first subtree with that production, or [`NONE`] if it adds nothing.
    first: u32,
    /// The one before it.
    previous: u32,
    /// How many come before it.
    rank: u32,
    /// Where its `Δ` with each of those, and then with itself, starts.
    row: u32,
}

/// The pairs of one tree's subtrees that have one production.
struct OwnPairs<'a> {
    tree: &'a Dag<'a>,
    places: Vec<Place>,
    count: usize,
}

impl OwnPairs<'_> {
    /// The number of the pair of `a` and `b`, which have one production.
    #[inline(always)]
    fn number(&self, a: usize, b: usize) -> usize {
        // Rows and ranks both rise within a production.
        let (a, b) = (&self.places[a], &self.places[b]);
        (a.row.max(b.row) + a.rank.min(b.rank)) as usize
    }

    /// Gives `each` the subtrees up to `a` that have its production, and how many pairs of nodes
    /// each makes with it.
    #[inline(always)]
    fn for_each_partner(&self, a: usize, mut each: impl FnMut(usize, f64)) {
        let mut b = if self.places[a].first == NONE {
            NONE
        } else {
            a as u32
        };
        while b != NONE {
            let orders = if b as usize == a { 1.0 } else { 2.0 };
            each(
                b as usize,
                orders * self.tree.counts[a] as f64 * self.tree.counts[b as usize] as f64,
            );
            b = self.places[b as usize].previous;
        }
    }

    /// The numbers of the pairs of children that multiply `Δ(a, b)`, from left to right.
    #[inline(always)]
    fn factors(&self, a: usize, b: usize) -> impl Iterator<Item = usize> {
        let children = self.tree.children(a).iter().zip(self.tree.children(b));
        children.filter_map(|(&own, &other)| {
            let (own, other) = (own as usize, other as usize);
            let is_factor = self.places[own].first == self.places[other].first
                && !self.tree.children(own).is_empty();
            is_factor.then(|| self.number(own, other))
        })
    }
}

impl Subset {
    /// The kernel of `tree` with itself, in shares. A production's share is at its first subtree.
    ///
    /// A fragment counts for the leftmost production in it that `is_word` accepts, or else for that
    /// of its root. A subtree that is a word must have only leaves below it.
    pub(super) fn own_by_production(
        &self,
        tree: &Dag<'_>,
        is_word: Option<&dyn Fn(usize) -> bool>,
    ) -> Option<Vec<f64>> {
        let pairs = self.own_pairs(tree)?;
        let (deltas, shares) = self.deltas_and_shares(&pairs);
        Some(match is_word {
            Some(is_word) => self.shares_by_word(&pairs, &deltas, is_word),
            None => shares,
        })
    }

    /// The kernel of `tree` with itself, unless it has too many pairs.
    pub(super) fn own_sum(&self, tree: &Dag<'_>) -> Option<Wide> {
        let pairs = self.own_pairs(tree)?;
        let plain = self.deltas_and_shares::<f64>(&pairs).1.iter().sum();
        Some(Wide::or_else(plain, || {
            let (_, shares) = self.deltas_and_shares::<Wide>(&pairs);
            shares
                .into_iter()
                .fold(Wide::ZERO, |sum, share| sum + share)
        }))
    }

    fn own_pairs<'a>(&self, tree: &'a Dag<'a>) -> Option<OwnPairs<'a>> {
        let (places, count) = self.places(tree);
        (count <= MOST_PAIRS).then_some(OwnPairs {
            tree,
            places,
            count,
        })
    }

    /// The `Δ` of each pair, and the share of each production as the root of fragments.
    fn deltas_and_shares<N: Number>(&self, pairs: &OwnPairs<'_>) -> (Vec<N>, Vec<N>) {
        let tree = pairs.tree;
        let (mut deltas, mut shares) = (vec![N::ZERO; pairs.count], vec![N::ZERO; tree.len()]);
        for a in 0..tree.len() {
            let least = N::from(if tree.children(a).is_empty() {
                self.leaf_weight
            } else {
                self.decay
            });
            let mut share = N::ZERO;
            pairs.for_each_partner(a, |b, nodes| {
                let delta = pairs
                    .factors(a, b)
                    .fold(least, |delta, factor| delta * (N::ONE + deltas[factor]));
                deltas[pairs.number(a, b)] = delta;
                share += N::from(nodes) * delta;
            });
            if let Some(total) = shares.get_mut(pairs.places[a].first as usize) {
                *total += share;
            }
        }
        (deltas, shares)
    }

    fn shares_by_word(
        &self,
        pairs: &OwnPairs<'_>,
        deltas: &[f64],
        is_word: &dyn Fn(usize) -> bool,
    ) -> Vec<f64> {
        let tree = pairs.tree;
        let are_words = Vec::from_iter((0..tree.len()).map(is_word));
        // The part of each `Δ` that fragments with no word make.
        let mut wordless = vec![0.0; pairs.count];
        for a in (0..tree.len()).filter(|&a| !are_words[a]) {
            let least = if tree.children(a).is_empty() {
                self.leaf_weight
            } else {
                self.decay
            };
            pairs.for_each_partner(a, |b, _| {
                wordless[pairs.number(a, b)] = pairs
                    .factors(a, b)
                    .fold(least, |delta, factor| delta * (1.0 + wordless[factor]));
            });
        }
        // For each pair, the weight of all that can stand around it in a fragment with no word to its left.
        let (mut around, mut shares) = (vec![0.0; pairs.count], vec![0.0; tree.len()]);
        for a in (0..tree.len()).rev() {
            pairs.for_each_partner(a, |b, nodes| {
                let pair = pairs.number(a, b);
                let mut weight = (nodes + around[pair]) * deltas[pair];
                shares[pairs.places[a].first as usize] += if are_words[a] {
                    weight
                } else {
                    nodes * wordless[pair]
                };
                for factor in pairs.factors(a, b) {
                    weight /= 1.0 + deltas[factor];
                    around[factor] += weight;
                    weight *= 1.0 + wordless[factor];
                }
            });
        }
        shares
    }

    /// Each subtree's place, and the number of unordered pairs with one production.
    fn places(&self, tree: &Dag<'_>) -> (Vec<Place>, usize) {
        let labels_below = |index: usize| {
            tree.children(index)
                .iter()
                .map(|&child| tree.labels[child as usize])
        };
        // A hash table of the latest subtree with each production.
        let bits = (2 * tree.len()).max(2).next_power_of_two().ilog2();
        let mut latest = vec![NONE; 1 << bits];
        let (mut places, mut pairs) = (Vec::<Place>::with_capacity(tree.len()), 0);
        for index in 0..tree.len() {
            let mut place = Place {
                first: NONE,
                previous: NONE,
                rank: 0,
                row: pairs as u32,
            };
            if self.least(tree.children(index).is_empty()).is_some() {
                let mix = |hash: u64, label: u32| {
                    (hash.rotate_left(26) ^ u64::from(label)).wrapping_mul(0x9e37_79b9_7f4a_7c15)
                };
                let mut slot = (labels_below(index).fold(mix(1, tree.labels[index]), mix)
                    >> (64 - bits)) as usize;
                let is_other = |other: usize| {
                    tree.labels[other] != tree.labels[index]
                        || !labels_below(other).eq(labels_below(index))
                };
                while latest[slot] != NONE && is_other(latest[slot] as usize) {
                    slot = (slot + 1) % latest.len();
                }
                place.previous = std::mem::replace(&mut latest[slot], index as u32);
                (place.first, place.rank) = match places.get(place.previous as usize) {
                    Some(previous) => (previous.first, previous.rank + 1),
                    None => (index as u32, 0),
                };
                pairs += place.rank as usize + 1;
            }
            places.push(place);
        }
        (places, pairs)
    }
}
