//! Lists the paths of a corpus one by one, and spells each for people, as `count` needs them.

use std::sync::Arc;

use super::weighting::Subpath;
use crate::corpus::Arena;
use crate::kernel::listing::{Listing, Names};
use crate::kernel::method::Explicit;
use crate::kernel::weights::idf;
use crate::tree::abridged_path;
use crate::{Corpus, Progress, Result, Tree, TreeBuilder};

/// A path is a chain of states from its last node up.
struct PathNames(Arc<Arena>);

impl Subpath {
    /// Any idf is that of `corpus`.
    pub(super) fn listed_paths(&self, corpus: &Corpus, progress: &Progress) -> Result<Listing> {
        let mut paths = self.feature_trees(corpus, progress)?;
        if self.idf.is_some() {
            let holders = paths.counts.holders(paths.weights.len());
            paths
                .weights
                .iter_mut()
                .zip(holders)
                .for_each(|(weight, holders)| *weight *= idf(holders, corpus.len()));
        }
        Ok(Listing {
            counts: paths.counts,
            weights: paths.weights,
            names: Box::new(PathNames(paths.arena)),
        })
    }
}

impl PathNames {
    fn upward(&self, path: u32) -> impl Iterator<Item = &str> {
        let states =
            std::iter::successors(Some(path), |&state| self.0.children(state).first().copied());
        states.map(|state| Arena::name(&self.0, state))
    }
}

impl Names for PathNames {
    fn sizes(&self) -> Vec<u32> {
        Arena::sizes(&self.0)
    }

    fn tree(&self, path: u32) -> Result<Tree> {
        let (labels, mut builder) = (Vec::from_iter(self.upward(path)), TreeBuilder::new());
        labels.iter().rev().for_each(|label| builder.open(label));
        labels.iter().for_each(|_| builder.close());
        builder.finish()
    }

    fn name(&self, path: u32, characters: usize) -> String {
        abridged_path(self.upward(path), characters)
    }
}
