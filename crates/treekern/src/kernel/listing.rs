//! The explicit features of a corpus one by one, each with a name that people can read.

use super::index::FeatureCounts;
use crate::corpus::Arena;
use crate::{Result, Tree};

pub(crate) struct Listing {
    /// As the kernel counts them.
    pub counts: FeatureCounts,
    pub weights: Vec<f64>,
    pub names: Box<dyn Names>,
}

/// Whether subtrees that differ only in the label of their root are one feature.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Roots {
    Apart,
    Merged,
}

pub(crate) trait Names: Send + Sync {
    /// For each feature its nodes, or for a clade its tips.
    fn sizes(&self) -> Vec<u32>;

    fn tree(&self, feature: u32) -> Result<Tree>;

    /// The feature as text, cut short past about so many `characters`.
    fn name(&self, feature: u32, characters: usize) -> String;
}

/// Subtrees, which are the states of an arena.
impl Names for std::sync::Arc<Arena> {
    fn sizes(&self) -> Vec<u32> {
        Arena::sizes(self)
    }

    fn tree(&self, feature: u32) -> Result<Tree> {
        Arena::tree(self, feature)
    }

    fn name(&self, feature: u32, characters: usize) -> String {
        self.abridged(feature, characters)
    }
}
