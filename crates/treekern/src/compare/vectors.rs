//! Sets of trees as weighted automata. With explicit features, the sum of the normalized kernel over
//! two sets is the product of their automata, in which each tree weighs 1 / its norm.

use rayon::prelude::*;

use crate::base::option::option;
use crate::kernel::Listing;
use crate::{Error, Progress, Result};

/// What a set has of one feature.
#[derive(Clone, Copy, Default)]
pub(super) struct Entry {
    pub feature: u32,
    pub count: u32,
    /// `Σ count / norm` over its trees.
    pub value: f64,
}

/// The features of a corpus, with what normalizes each tree.
pub(super) struct Vectors {
    pub listing: Listing,
    /// 1 / the norm, or 0 for a tree with no features.
    pub scales: Vec<f64>,
}

impl Vectors {
    pub(super) fn new(listing: Listing) -> Result<Self> {
        let scale = |tree: usize| {
            let term = |&(feature, count): &(u32, u32)| {
                listing.weights[feature as usize] * f64::from(count).powi(2)
            };
            match listing.counts.of(tree).iter().map(term).sum::<f64>() {
                0.0 => Ok(0.0),
                own @ 1e-150..1e150 => Ok(own.sqrt().recip()),
                _ => Err(Error::Overflow(format!(
                    "a tree's kernel is out of the range that sets take; use a {} nearer to 1",
                    option("decay")
                ))),
            }
        };
        let scales = (0..listing.counts.len())
            .into_par_iter()
            .map(scale)
            .collect::<Result<_>>()?;
        Ok(Self { listing, scales })
    }

    /// The automaton of each of `sets`, by feature.
    pub(super) fn of_sets(&self, sets: &[Vec<usize>]) -> Result<Vec<Vec<Entry>>> {
        let (progress, features) = (Progress::current(), self.listing.weights.len());
        progress.begin(sets.iter().map(|trees| trees.len() as u64).sum());
        let of_set = |trees: &Vec<usize>| {
            let entries: usize = trees
                .iter()
                .map(|&tree| self.listing.counts.of(tree).len())
                .sum();
            // A place for every feature pays only for a large set.
            let found = if 8 * entries >= features {
                self.summed_in_place(trees, &progress)?
            } else {
                self.summed_by_sorting(trees)
            };
            progress.advance(trees.len() as u64).map(|()| found)
        };
        sets.par_iter().map(of_set).collect()
    }

    fn entries(&self, tree: usize) -> impl Iterator<Item = Entry> {
        let entry = move |&(feature, count): &(u32, u32)| Entry {
            feature,
            count,
            value: f64::from(count) * self.scales[tree],
        };
        self.listing.counts.of(tree).iter().map(entry)
    }

    fn summed_in_place(&self, trees: &[usize], progress: &Progress) -> Result<Vec<Entry>> {
        let mut sums = vec![Entry::default(); self.listing.weights.len()];
        for &tree in trees {
            progress.check()?;
            self.entries(tree)
                .for_each(|entry| sums[entry.feature as usize].add(entry));
        }
        sums.retain(|entry| entry.count > 0);
        sums.shrink_to_fit();
        Ok(sums)
    }

    fn summed_by_sorting(&self, trees: &[usize]) -> Vec<Entry> {
        let mut sums = Vec::from_iter(trees.iter().flat_map(|&tree| self.entries(tree)));
        sums.sort_by_key(|entry| entry.feature);
        sums.dedup_by(|later, first| {
            let is_same = later.feature == first.feature;
            if is_same {
                first.add(*later);
            }
            is_same
        });
        sums
    }

    /// The sum of the normalized kernel of each of `trees` with itself.
    pub(super) fn own_sum(&self, trees: &[usize]) -> f64 {
        trees
            .iter()
            .filter(|&&tree| self.scales[tree] > 0.0)
            .count() as f64
    }

    /// The sum of the normalized kernel over all pairs of one tree from each set.
    pub(super) fn product(&self, a: &[Entry], b: &[Entry]) -> f64 {
        let shared = side_by_side(a, b).filter(|(a, b)| a.count > 0 && b.count > 0);
        shared.fold(0.0, |sum, (a, b)| {
            sum + self.listing.weights[a.feature as usize] * (a.value * b.value)
        })
    }
}

impl Entry {
    #[inline]
    fn add(&mut self, other: Self) {
        *self = Self {
            feature: other.feature,
            count: self.count.saturating_add(other.count),
            value: self.value + other.value,
        };
    }
}

/// What each of two sets has of every feature that either has.
pub(super) fn side_by_side<'a>(
    mut a: &'a [Entry],
    mut b: &'a [Entry],
) -> impl Iterator<Item = (Entry, Entry)> + 'a {
    std::iter::from_fn(move || {
        let next = |entries: &[Entry]| entries.first().map_or(u32::MAX, |entry| entry.feature);
        let feature = Some(next(a).min(next(b))).filter(|&feature| feature != u32::MAX)?;
        let take = |entries: &mut &[Entry]| match next(entries) == feature {
            true => entries.split_off_first().copied().unwrap_or_default(),
            false => Entry {
                feature,
                ..Entry::default()
            },
        };
        Some((take(&mut a), take(&mut b)))
    })
}
