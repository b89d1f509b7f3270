//! Rows of the clades kernel.
//!
//! The trees of a sample agree on most clades. So each clade is kept in the way that suits how many
//! trees have it:
//!
//! | clade | is kept as |
//! |---|---|
//! | *rare*: few trees have it | a list of those trees, in the inverted index (`postings`) |
//! | *usual*: few trees lack it | a list of those that lack it, in the same index |
//! | *disputed*: any other | a bit for each tree (`bits`) |
//!
//! ```text
//! K(x, y) = the rare and the disputed clades that both have
//!           + the usual clades − those that x lacks − those that y lacks + those that both lack
//! ```

use super::Clades;
use super::bits::Bits;
use super::features::CladeFeatures;
use crate::corpus::Dag;
use crate::kernel::index::{FeatureCounts, Postings, RowFeature};
use crate::kernel::method::{Features, Rows};
use crate::{Corpus, Progress, Result};

/// Fewer than one tree in so many are few. About there, a list costs a row as much as a bit does.
const FEW: usize = 48;

pub(super) struct CladeRows {
    features: CladeFeatures,
    kinds: Kinds,
    lists: Postings,
    bits: Bits,
    /// For each tree, how many usual clades it lacks, and how many clades it has.
    lacking: Vec<f64>,
    sizes: Vec<f64>,
}

/// A usual or disputed clade has its place among those of its kind.
#[derive(Clone, Copy)]
enum Kind {
    Rare,
    Usual(u32),
    Disputed(u32),
}

struct Kinds {
    of_features: Vec<Kind>,
    usual: Vec<u32>,
    disputed: u32,
}

impl Kinds {
    fn new(counts: &FeatureCounts, features: usize) -> Self {
        let (trees, mut usual, mut disputed) = (counts.len(), Vec::new(), 0);
        let few = (trees / FEW).max(1);
        let kind = |(feature, holders): (u32, u32)| match holders as usize {
            holders if holders <= few => Kind::Rare,
            holders if trees - holders <= few => {
                usual.push(feature);
                Kind::Usual(usual.len() as u32 - 1)
            }
            _ => {
                disputed += 1;
                Kind::Disputed(disputed - 1)
            }
        };
        Self {
            of_features: (0..).zip(counts.holders(features)).map(kind).collect(),
            usual,
            disputed,
        }
    }

    /// Sets the `words` of a tree with the features `held`, and gives `list` each feature whose list
    /// it belongs in. Returns how many usual clades it lacks.
    fn sort(
        &self,
        held: impl Iterator<Item = u32>,
        words: &mut [u64],
        mut list: impl FnMut(u32),
    ) -> f64 {
        let mut has_usual = vec![false; self.usual.len()];
        for feature in held {
            match self.of_features[feature as usize] {
                Kind::Rare => list(feature),
                Kind::Usual(place) => has_usual[place as usize] = true,
                Kind::Disputed(place) => words[place as usize / 64] |= 1 << (place % 64),
            }
        }
        let mut lacked = 0.0;
        for (&feature, _) in self.usual.iter().zip(has_usual).filter(|&(_, has)| !has) {
            list(feature);
            lacked += 1.0;
        }
        lacked
    }
}

impl CladeRows {
    pub(super) fn new(kernel: Clades, corpus: &Corpus, progress: &Progress) -> Result<Self> {
        let (features, counts) = CladeFeatures::in_any_order(kernel, corpus, progress)?;
        let width = features.width() as usize;
        let (kinds, mut lacking) = (Kinds::new(&counts, width), Vec::new());
        let mut bits = Bits::new(corpus.len(), kinds.disputed as usize);
        let listed = FeatureCounts::in_turn(corpus, progress, |_, listed| {
            let (tree, mut words) = (lacking.len(), bits.blank());
            let held = counts.of(tree).iter().map(|&(feature, _)| feature);
            lacking.push(kinds.sort(held, &mut words, |feature| listed.push((feature, 1))));
            bits.set(tree, &words);
        })?;
        let sizes = counts.trees().map(|own| own.len() as f64).collect();
        drop(counts);
        Ok(Self {
            features,
            kinds,
            lists: Postings::new(listed, width, || vec![1.0; width]),
            bits,
            lacking,
            sizes,
        })
    }

    /// Completes what the lists gave for rows with these `words`, which lack so many usual clades.
    fn complete(&self, words: &[Vec<u64>], lacking: &[f64], from: usize, out: &mut [f64]) {
        self.bits.add_shared(words, from, out);
        for (lacked, row) in lacking.iter().zip(out.chunks_mut(self.lacking.len())) {
            let held = self.kinds.usual.len() as f64 - lacked;
            for (value, lacked_by_column) in row[from..].iter_mut().zip(&self.lacking[from..]) {
                *value += held - lacked_by_column;
            }
        }
    }
}

impl Rows for CladeRows {
    fn fill(&self, _: &Corpus, rows: &[Dag<'_>], from: usize, out: &mut [f64]) {
        let (mut words, mut lacking) = (vec![self.bits.blank(); rows.len()], Vec::new());
        let terms_of = |(row, words): (&Dag<'_>, &mut Vec<u64>)| {
            let (held, mut terms) = (self.features.held_by(row), Vec::new());
            lacking.push(self.kinds.sort(held, words, |feature| {
                terms.push(RowFeature {
                    feature,
                    count: 1,
                    weight: 1.0,
                });
            }));
            terms
        };
        (self.lists).fill(rows.iter().zip(&mut words).map(terms_of), from, out);
        self.complete(&words, &lacking, from, out);
    }

    fn fill_own(&self, rows: &[usize], from: usize, out: &mut [f64]) -> bool {
        let is_filled = self.lists.fill_own(rows, from, out);
        if is_filled {
            let words = Vec::from_iter(rows.iter().map(|&row| self.bits.of(row)));
            let lacking = Vec::from_iter(rows.iter().map(|&row| self.lacking[row]));
            self.complete(&words, &lacking, from, out);
        }
        is_filled
    }

    fn diagonal(&self) -> Option<&[f64]> {
        Some(&self.sizes)
    }

    fn stay_finite(&self) -> bool {
        true
    }

    fn prefers_full_rows(&self) -> bool {
        true
    }
}
