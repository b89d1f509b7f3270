//! Builds the inverted index: given each tree's features, it lists each feature's trees.

use super::dense::Dense;
use super::own_rows::OwnRows;
use super::{Posting, Postings};
use crate::corpus::NONE;
use crate::kernel::index::FeatureCounts;

/// Up to this many trees, the dense block stays in the cache, and the rows are kept.
const FEW_TREES: usize = 1 << 16;

impl Postings {
    /// `weights` has one for each feature.
    pub(in crate::kernel) fn new(
        counts: FeatureCounts,
        features: usize,
        weights: impl FnOnce() -> Vec<f64> + Send,
    ) -> Self {
        let transpose = || Self::transpose(&counts, features);
        if !Self::keeps_rows(counts.len()) {
            return transpose();
        }
        let (mut postings, weights) = rayon::join(transpose, weights);
        drop(counts);
        postings.own_rows = Some(OwnRows::new(&postings, &weights));
        postings
    }

    /// Whether [`Postings::fill_own`] works for so many `trees`.
    pub(in crate::kernel) fn keeps_rows(trees: usize) -> bool {
        trees <= FEW_TREES
    }

    /// Without the rows of its own trees.
    pub(in crate::kernel) fn transpose(counts: &FeatureCounts, features: usize) -> Self {
        let trees = counts.len();
        let mut starts = vec![0u32; features + 2];
        let mut too_large = hashbrown::HashSet::new();
        for (feature, count) in counts.all() {
            starts[feature as usize + 2] += 1;
            if count > u32::from(u16::MAX) {
                too_large.insert(feature as usize);
            }
        }
        let least_holders = (trees / if trees <= FEW_TREES { 16 } else { 8 }).max(8) as u32;
        let (mut frequent, mut places) = (Vec::new(), vec![NONE; features]);
        for feature in 0..features {
            if starts[feature + 2] >= least_holders && !too_large.contains(&feature) {
                (places[feature], starts[feature + 2]) = (frequent.len() as u32, 0);
                frequent.push(feature as u32);
            }
            starts[feature + 2] += starts[feature + 1];
        }
        let mut postings = vec![Posting::default(); starts[features + 1] as usize];
        let mut dense = Dense::new(frequent, trees);
        for (tree, counts) in counts.trees().enumerate() {
            for &(feature, count) in counts {
                if places[feature as usize] != NONE {
                    dense.set(places[feature as usize], tree, count as u16);
                } else {
                    // Each list's cursor ends up as the start of the next.
                    let cursor = &mut starts[feature as usize + 1];
                    postings[*cursor as usize] = Posting {
                        tree: tree as u32,
                        count: count as i32,
                    };
                    *cursor += 1;
                }
            }
        }
        Self {
            trees,
            starts,
            postings,
            dense,
            own_rows: None,
        }
    }
}
