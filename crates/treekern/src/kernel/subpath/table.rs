//! The paths of a model's support trees, numbered by the states of an automaton that can grow.

use super::build::Growth;
use super::held::PathCounter;
use super::weighting::{Subpath, WeightedPaths};
use crate::corpus::{Arena, Dag, DagLoader};
use crate::kernel::index::FeatureCounts;
use crate::kernel::method::{Added, FeatureTable};
use crate::kernel::number::Wide;
use crate::{Corpus, Progress, Result};

pub(super) struct PathTable(WeightedPaths);

impl PathTable {
    pub(super) fn new(kernel: &Subpath, support: &Corpus) -> Result<(Self, FeatureCounts)> {
        let (weighted, counts) = WeightedPaths::counted(kernel, support, &Progress::current())?;
        Ok((Self(weighted), counts))
    }
}

impl FeatureTable for PathTable {
    fn add(&mut self, trees: &Corpus, support: &Arena) -> Result<Option<Added>> {
        let (weighted, progress) = (&mut self.0, Progress::current());
        let (mut loader, mut tree) = (DagLoader::default(), Dag::new(&trees.arena));
        let (mut growth, mut ends) = (Growth::default(), vec![0]);
        for root in trees.roots() {
            loader.load(&[root], &mut tree);
            tree.use_labels_of(support);
            if !weighted.paths.add(&tree, support.labels.len(), &mut growth) {
                return Ok(None);
            }
            ends.push(growth.reached.len());
        }
        weighted.weigh_new_states(support);
        let (mut counter, mut number) = (PathCounter::default(), 0);
        let counts = FeatureCounts::in_turn(trees, &progress, |_, counts| {
            let reached = &growth.reached[ends[number]..ends[number + 1]];
            let held = weighted.paths.held_at(reached, &mut counter);
            weighted.as_counted(held, |held| counts.push((held.state, held.count as u32)));
            number += 1;
        })?;
        Ok(Some(Added {
            counts,
            splits: growth.splits,
        }))
    }

    fn find(&self, tree: &mut Dag<'_>, support: &Arena, take: &mut dyn FnMut(u32, Wide)) {
        let weighted = &self.0;
        tree.use_labels_of(support);
        weighted.for_each_held(tree, &mut PathCounter::default(), |held| {
            let weight = Wide::or_else(weighted.weight_up_to(held.state, held.longest), || {
                weighted.weight_up_to(held.state, held.longest)
            });
            take(held.state, weight * Wide::from(held.count as f64));
        });
    }
}
