//! The subset kernel of a tree with itself. `Δ` is symmetric there, so half of the pairs suffice.

use super::pair::Subset;
use crate::corpus::{Dag, NONE};

/// A tree with more pairs than this is left to the plain sum, which frees its memory as it goes.
const MOST_PAIRS: usize = 1 << 24;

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

impl Subset {
    /// For the first subtree of each production, `Σ Δ` over the pairs of nodes that have it. Any
    /// other subtree gets 0.
    pub(super) fn own_by_production(&self, tree: &Dag<'_>) -> Vec<f64> {
        let (places, pairs) = self.places(tree);
        let mut sums = vec![0.0; tree.len()];
        if pairs > MOST_PAIRS {
            self.sum(tree, tree, |a, _, value: f64| {
                sums[places[a].first as usize] += value
            });
            return sums;
        }
        let mut deltas = vec![0.0; pairs];
        for (a, place) in places
            .iter()
            .enumerate()
            .filter(|(_, place)| place.first != NONE)
        {
            let children = tree.children(a);
            let least = if children.is_empty() {
                self.leaf_weight
            } else {
                self.decay
            };
            let (mut b, mut sum) = (a as u32, 0.0);
            while b != NONE {
                let mut delta = least;
                for (&own, &other) in children.iter().zip(tree.children(b as usize)) {
                    let (own_place, other_place) = (&places[own as usize], &places[other as usize]);
                    if own_place.first == other_place.first
                        && !tree.children(own as usize).is_empty()
                    {
                        // Rows and ranks both rise within a production.
                        let at = own_place.row.max(other_place.row)
                            + own_place.rank.min(other_place.rank);
                        delta *= 1.0 + deltas[at as usize];
                    }
                }
                let other = &places[b as usize];
                deltas[(place.row + other.rank) as usize] = delta;
                let orders = if b as usize == a { 1.0 } else { 2.0 };
                sum += delta * orders * tree.counts[b as usize] as f64;
                b = other.previous;
            }
            sums[place.first as usize] += sum * tree.counts[a] as f64;
        }
        sums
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
