//! The smoothed partial kernel (Croce, Moschitti and Basili, 2011): `partial`, with the test of
//! labels replaced by a factor `σ`. It is 1 for equal labels, and for two words their cosine.
//!
//! It does not share the engine of `partial`. That one adds each term straight to a tree's total,
//! and here a whole `Δ` must first be multiplied by the `σ` of its own two nodes. So this engine
//! forms `Δ` for every two subtrees that can match, which is work that `partial` can spare.

mod children;
mod members;
mod pair;
mod rows;
mod similarities;
mod sweep;

use pair::Smoothed;
use rows::SmoothedRows;

use super::definition::{Definition, FeatureSpace, Match};
use super::index::Groups;
use super::method::{Method, Rows, SimilarWords};
use super::number::Wide;
use super::partial::{self, Partial};
use super::summands::Summands;
use crate::corpus::Dag;
use crate::{Corpus, Progress, Result};

pub(super) const DEFINITION: Definition = Definition {
    names: &["smoothed", "sptk"],
    options: &[
        "decay",
        "leaf_weight",
        "mu",
        "max_children",
        "max_pairs",
        "vectors",
        "min_similarity",
    ],
    sees_order: true,
    is_symmetric: true,
    matches: Match::Label,
    feature_space: FeatureSpace::Implicit,
    build: |kernel| {
        Box::new(Smoothed {
            partial: Partial::new(kernel),
            vectors: kernel
                .vectors
                .clone()
                .expect("a valid kernel has its vectors"),
            min_similarity: kernel.min_similarity.unwrap_or(0.01),
            words: kernel.words.unwrap_or_default(),
        })
    },
};

impl Method for Smoothed {
    fn admit(&self, corpus: &Corpus) -> Result<()> {
        let all = Dag::of(&corpus.arena, &corpus.roots());
        self.vectors
            .look_up((0..all.len()).filter_map(|subtree| self.words.of(&all, subtree)))
    }

    fn pair(&self, x: &Dag<'_>, y: &Dag<'_>) -> f64 {
        self.sum(x, y, |_, _, _| ())
    }

    fn wide_pair(&self, x: &Dag<'_>, y: &Dag<'_>, parts: &mut Summands) -> Wide {
        self.sum(x, y, parts.of_subtrees(x, y))
    }

    fn pairs_needed(&self, x: &Dag<'_>) -> u64 {
        let [meanings, _] = self.meanings(x, x);
        partial::pairs_needed(x, &Groups::new(&meanings.keys))
    }

    fn prepare(&self, corpus: &Corpus, progress: &Progress) -> Result<Box<dyn Rows>> {
        Ok(Box::new(SmoothedRows::new(self, corpus, progress)?))
    }

    fn counts_leaves(&self) -> bool {
        self.partial.leaf_weight > 0.0
    }

    fn similar_words(&self, x: &Dag<'_>, y: &Dag<'_>) -> Vec<SimilarWords> {
        self.unlike_matches(x, y)
    }
}
