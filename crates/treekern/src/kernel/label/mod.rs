//! The label kernel of FastKASSIM (Chen and others, 2023), which ignores words and is not symmetric.
//!
//! ```text
//! Δ(a,b) = λ·Π_i (1 + Σ_j Δ(a_i, b_j))   where a and b have one label, and neither is a leaf
//! ```

mod rows;

use rows::LabelRows;

use super::definition::{Definition, FeatureSpace, Match};
use super::index::{Groups, Keyed, Vectors};
use super::method::{Method, Rows};
use super::number::{Number, Wide};
use super::pairwise::sum_over_matches;
use super::summands::Summands;
use crate::corpus::{Dag, NONE};
use crate::{Corpus, Progress, Result};

pub(super) const DEFINITION: Definition = Definition {
    names: &["label"],
    options: &["decay", "max_pairs"],
    sees_order: true,
    is_symmetric: false,
    matches: Match::Label,
    feature_space: FeatureSpace::Implicit,
    build: |kernel| {
        Box::new(Label {
            decay: kernel.decay.unwrap_or(0.4),
        })
    },
};

struct Label {
    decay: f64,
}

/// Each subtree's label, or [`NONE`] for a leaf.
fn keys(tree: &Dag<'_>) -> Vec<u32> {
    let key = |subtree| {
        if tree.children(subtree).is_empty() {
            NONE
        } else {
            tree.labels[subtree]
        }
    };
    (0..tree.len()).map(key).collect()
}

impl Label {
    /// The plain reference for the rows.
    fn sum<N: Number>(&self, x: &Dag<'_>, y: &Dag<'_>, term: impl FnMut(usize, usize, N)) -> N {
        let groups = Groups::new(&keys(y));
        let delta = |a, b, vectors: &Vectors<N>| {
            let factor = |&child: &u32| {
                let deltas = y
                    .children(b)
                    .iter()
                    .filter_map(|&other| vectors.delta(child, groups.of[other as usize]));
                deltas.fold(N::ONE, |sum, delta| sum + delta)
            };
            x.children(a)
                .iter()
                .map(factor)
                .fold(N::from(self.decay), |product, factor| product * factor)
        };
        sum_over_matches(&Keyed::new(x, &keys(x)), y, &groups, delta, term)
    }
}

impl Method for Label {
    fn pair(&self, x: &Dag<'_>, y: &Dag<'_>) -> f64 {
        self.sum(x, y, |_, _, _| ())
    }

    fn wide_pair(&self, x: &Dag<'_>, y: &Dag<'_>, parts: &mut Summands) -> Wide {
        self.sum(x, y, parts.of_subtrees(x, y))
    }

    fn pairs_needed(&self, x: &Dag<'_>) -> u64 {
        super::partial::pairs_needed(x, &Groups::new(&keys(x)))
    }

    fn prepare(&self, corpus: &Corpus, progress: &Progress) -> Result<Box<dyn Rows>> {
        let rows = LabelRows::new(self.decay, corpus)?;
        progress
            .advance(corpus.len() as u64)
            .map(|()| Box::new(rows) as _)
    }

    fn counts_leaves(&self) -> bool {
        false
    }
}
