//! The subtrees of each tree, counted for the rows, the join and the stored index.

use std::sync::Arc;

use super::numbering::Numbering;
use super::weighting::Weighting;
use crate::corpus::{Arena, NodeCounter};
use crate::kernel::index::FeatureCounts;
use crate::kernel::method::{Explicit, FeatureTrees};
use crate::{Corpus, Progress, Result};

impl Weighting {
    pub(super) fn counts(
        &self,
        corpus: &Corpus,
        numbering: &Numbering,
        with_leaves: bool,
        progress: &Progress,
    ) -> Result<FeatureCounts> {
        FeatureCounts::new(
            corpus,
            progress,
            |root, counter: &mut NodeCounter, counts| {
                let first = counts.len();
                numbering.count(corpus, root, with_leaves, counter, counts);
                if self.presence {
                    counts[first..].iter_mut().for_each(|(_, count)| *count = 1);
                }
            },
        )
    }
}

impl Explicit for Weighting {
    fn counted(&self, corpus: &Corpus, progress: &Progress) -> Result<(FeatureCounts, Vec<f64>)> {
        let numbering = Numbering::new(corpus, self.max_height);
        let counts = self.counts(corpus, &numbering, !self.ignores_leaves(), progress)?;
        Ok((counts, self.all(&*numbering.arena)))
    }

    fn feature_trees(&self, corpus: &Corpus, progress: &Progress) -> Result<FeatureTrees> {
        let mut numbering = Numbering::new(corpus, self.max_height);
        if let Some(cuts) = &mut numbering.cuts {
            let mut both = Arena::clone(&corpus.arena);
            both.import(&numbering.arena, cuts)?;
            numbering.arena = Arc::new(both);
        }
        Ok(FeatureTrees {
            counts: self.counts(corpus, &numbering, true, progress)?,
            weights: self.all(&*numbering.arena),
            arena: numbering.arena,
        })
    }

    fn states_needed(&self, arena: &Arena) -> Vec<u64> {
        // A node has a cut at each level, but most nodes are only a few levels tall.
        let per_node = self.max_height.map_or(1, |height| 2 + height.min(4) as u64);
        arena
            .sizes()
            .into_iter()
            .map(|nodes| per_node * u64::from(nodes))
            .collect()
    }
}
