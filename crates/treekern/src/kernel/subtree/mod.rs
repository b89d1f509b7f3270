//! The subtree kernel: `Σ w(s)·n_x(s)·n_y(s)` over the states of the automaton.

mod features;
mod pair;
mod rows;
mod weighting;

use features::SubtreeFeatures;
use rows::SubtreeRows;
use weighting::Weighting;

use super::definition::{Definition, FeatureSpace, Match};
use super::method::{AutomatonProduct, Features, Method, Rows};
use super::number::Wide;
use super::parts::Parts;
use crate::automaton::{Arena, Dag};
use crate::{Corpus, Progress, Result};

pub(super) const DEFINITION: Definition = Definition {
    names: &["subtree", "st"],
    options: &["decay", "decay_by", "leaf_weight", "weights", "unordered"],
    sees_order: true,
    matches: Match::Subtree,
    feature_space: FeatureSpace::OnePerNode,
    build: |kernel| {
        Box::new(Weighting {
            decay: kernel.decay.unwrap_or(1.0),
            by: kernel.decay_by.unwrap_or_default(),
            leaf: kernel.leaf_weight.unwrap_or(1.0),
            source: kernel.weights.clone().map(|weights| weights.0),
        })
    },
};

impl Method for Weighting {
    fn pair(&self, x: &Dag<'_>, y: &Dag<'_>) -> f64 {
        self.sum(x, y, |_, _, _| ())
    }

    fn wide_pair(&self, x: &Dag<'_>, y: &Dag<'_>, parts: &mut Parts) -> Wide {
        self.sum(x, y, parts.of_subtrees(x, y))
    }

    fn prepare(&self, corpus: &Corpus, progress: &Progress) -> Result<Box<dyn Rows>> {
        Ok(Box::new(SubtreeRows::new(self, corpus, progress)?))
    }

    fn features(&self, corpus: &Corpus) -> Result<Option<Box<dyn Features>>> {
        Ok(Some(Box::new(SubtreeFeatures::new(self, corpus))))
    }

    fn as_automaton_product(&self) -> Option<&dyn AutomatonProduct> {
        Some(self)
    }

    fn counts_leaves(&self) -> bool {
        !self.ignores_leaves()
    }
}

impl AutomatonProduct for Weighting {
    fn weigh_tree(&self, tree: &Dag<'_>, take: &mut dyn FnMut(usize, Wide)) {
        self.each(tree, take);
    }

    fn weigh_states(&self, arena: &Arena, take: &mut dyn FnMut(usize, Wide)) {
        self.each(arena, take);
    }

    fn is_count(&self) -> bool {
        self.source.is_none() && self.decay == 1.0 && [0.0, 1.0].contains(&self.leaf)
    }
}
