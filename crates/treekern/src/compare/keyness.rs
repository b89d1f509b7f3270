//! The subtrees that one set has far more often than another (Rayson and Garside, 2000), and how
//! well sets of phylogenies agree on their splits. Splits are ranked by how much their supports differ.

use std::collections::BTreeMap;

use hashbrown::{HashMap, HashSet};

use super::Sets;
use super::count::NAME_CHARACTERS;
use super::support::ROUNDING;
use super::vectors::{Entry, side_by_side};
use crate::kernel::Listing;

/// A split counts for the ASDSF if some set has it in this share of its trees, as in MrBayes.
const LEAST_FREQUENCY: f64 = 0.1;
/// A larger subtree is named, but not drawn.
const MOST_DRAWN_NODES: u32 = 200;

/// A subtree, path or clade that is more typical of one set than of another.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct KeySubtree {
    /// As a term, cut short with `…` past 2,000 characters.
    pub subtree: String,
    /// How often the first set has it.
    pub first: u64,
    /// How often the second set has it.
    pub second: u64,
    /// The evidence that its frequency differs. It grows with the amount of data.
    pub log_likelihood: f64,
    /// The binary logarithm of how many times as frequent it is in the first set.
    pub log_ratio: f64,
    /// For a clade, its support in each of the two sets.
    pub support: Option<[f64; 2]>,
    /// The greater, the more key.
    rank: f64,
    /// Its number as a feature, if it is small enough to draw.
    pub(crate) drawn: Option<u32>,
    /// 0 if it is typical of the first set, and 1 if of the second.
    pub(crate) side: usize,
    /// A tree that has it, of the set that it is typical of.
    pub(crate) example: usize,
}

/// The features of some sets.
pub(super) struct Keyness<'a> {
    pub sets: &'a Sets,
    pub listing: &'a Listing,
    pub entries: &'a [Vec<Entry>],
    /// What each set's counts are a share of: its leaves, or its trees.
    pub totals: Vec<f64>,
    pub sizes: Vec<u32>,
    pub are_splits: bool,
    /// Where phylogenies have weights, the support of each split in each set.
    pub weighted: Option<Vec<HashMap<u32, f64>>>,
}

fn log_likelihood([a, b]: [f64; 2], [total_a, total_b]: [f64; 2]) -> f64 {
    let term = |count: f64, total: f64| {
        let expected = total * (a + b) / (total_a + total_b);
        if count > 0.0 {
            count * (count / expected).ln()
        } else {
            0.0
        }
    };
    2.0 * (term(a, total_a) + term(b, total_b))
}

impl Keyness<'_> {
    /// How often `set` has a feature. With weights, that is its support times the number of trees.
    #[inline]
    fn count(&self, set: usize, entry: &Entry) -> f64 {
        match &self.weighted {
            Some(supports) if entry.count > 0 => supports[set][&entry.feature] * self.totals[set],
            _ => f64::from(entry.count),
        }
    }

    /// The `top` most key for each of the sets `pair`, with `min_size` nodes or more, the most key first.
    pub(super) fn of_pair(&self, pair: [usize; 2], top: usize, min_size: usize) -> Vec<KeySubtree> {
        let totals = pair.map(|set| self.totals[set]);
        let counts_of = |a: &Entry, b: &Entry| [self.count(pair[0], a), self.count(pair[1], b)];
        // Most features have one of the smallest counts.
        let tabled =
            [0.0, 1.0, 2.0].map(|a| [0.0, 1.0, 2.0].map(|b| log_likelihood([a, b], totals)));
        let trim = |found: &mut Vec<(f64, Entry, Entry)>| {
            found.sort_by(|a, b| b.0.total_cmp(&a.0));
            found.truncate(top);
        };
        let (mut sides, mut floors) = ([Vec::new(), Vec::new()], [0.0; 2]);
        for (a, b) in side_by_side(&self.entries[pair[0]], &self.entries[pair[1]]) {
            let counts = counts_of(&a, &b);
            let known = tabled
                .get(a.count as usize)
                .and_then(|row| row.get(b.count as usize));
            let rank = match known {
                _ if self.are_splits => {
                    let difference = counts[0] / totals[0] - counts[1] / totals[1];
                    (difference.abs() / ROUNDING).round()
                }
                Some(&evidence) => evidence,
                None => log_likelihood(counts, totals),
            };
            let (first, second) = (counts[0] * totals[1], counts[1] * totals[0]);
            let side = usize::from(first < second);
            if rank > floors[side]
                && first != second
                && self.sizes[a.feature as usize] as usize >= min_size
            {
                sides[side].push((rank, a, b));
                if sides[side].len() / 2 > top {
                    trim(&mut sides[side]);
                    floors[side] = sides[side].last().map_or(f64::INFINITY, |last| last.0);
                }
            }
        }
        let mut key = Vec::new();
        for (side, mut found) in sides.into_iter().enumerate() {
            trim(&mut found);
            let examples =
                self.examples(pair[side], found.iter().map(|(_, entry, _)| entry.feature));
            for (rank, a, b) in found {
                let counts = counts_of(&a, &b);
                let shares = |counts: [f64; 2]| [0, 1].map(|set| counts[set] / totals[set]);
                // A count of 0 stands as 0.5, or with weights as half of a smaller count.
                let absent = counts[side].min(1.0) / 2.0;
                let [first, second] =
                    shares(counts.map(|own| if own > 0.0 { own } else { absent }));
                let is_drawn = self.sizes[a.feature as usize] <= MOST_DRAWN_NODES;
                key.push(KeySubtree {
                    subtree: self.listing.names.name(a.feature, NAME_CHARACTERS),
                    first: a.count.into(),
                    second: b.count.into(),
                    log_likelihood: log_likelihood(counts, totals),
                    log_ratio: (first / second).log2(),
                    support: self.are_splits.then(|| shares(counts)),
                    rank,
                    drawn: is_drawn.then_some(a.feature),
                    side,
                    example: examples[&a.feature],
                });
            }
        }
        key.sort_by(|a, b| b.rank.total_cmp(&a.rank));
        key.shrink_to_fit();
        key
    }

    /// For each of `features`, the first tree of `set` that has it.
    fn examples(&self, set: usize, features: impl Iterator<Item = u32>) -> HashMap<u32, usize> {
        let (mut wanted, mut examples) = (HashSet::<u32>::from_iter(features), HashMap::new());
        for &tree in &self.sets.members[set] {
            if wanted.is_empty() {
                break;
            }
            let held = self
                .listing
                .counts
                .of(tree)
                .iter()
                .map(|&(feature, _)| feature);
            examples.extend(
                held.filter(|feature| wanted.remove(feature))
                    .map(|feature| (feature, tree)),
            );
        }
        examples
    }

    /// Each split that some set often has, with its frequency in each set.
    pub(super) fn frequent_splits(&self) -> Vec<(u32, Vec<f64>)> {
        let frequency = |set: usize, entry: &Entry| self.count(set, entry) / self.totals[set];
        let mut splits = BTreeMap::new();
        for (set, entries) in self.entries.iter().enumerate() {
            let frequent = entries
                .iter()
                .filter(|entry| frequency(set, entry) >= LEAST_FREQUENCY - ROUNDING);
            splits.extend(frequent.map(|entry| (entry.feature, vec![0.0; self.entries.len()])));
        }
        for (set, entries) in self.entries.iter().enumerate() {
            for entry in entries {
                if let Some(frequencies) = splits.get_mut(&entry.feature) {
                    frequencies[set] = frequency(set, entry);
                }
            }
        }
        splits.into_iter().collect()
    }
}

/// The average standard deviation of split frequencies, unless there are no `splits` or only one set.
pub(super) fn asdsf(splits: &[(u32, Vec<f64>)]) -> Option<f64> {
    let deviation = |(_, frequencies): &(u32, Vec<f64>)| {
        let sets = frequencies.len() as f64;
        let mean = frequencies.iter().sum::<f64>() / sets;
        let squares = frequencies
            .iter()
            .map(|frequency| (frequency - mean).powi(2));
        (squares.sum::<f64>() / (sets - 1.0)).sqrt()
    };
    let has_two_sets = splits.first().is_some_and(|(_, of_sets)| of_sets.len() > 1);
    has_two_sets.then(|| splits.iter().map(deviation).sum::<f64>() / splits.len() as f64)
}
