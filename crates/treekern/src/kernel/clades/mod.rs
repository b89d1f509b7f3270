//! The clades kernel: the number of sets of leaf labels that lie below a node in both trees.
//!
//! An unrooted tree is rooted beside its least tip, so each split is the clade of its other side.
//! Its plain reference is the listing of sets in the tests.

mod bits;
mod features;
mod in_order;
mod of_states;
mod rows;
mod sets;
mod table;

use std::sync::Arc;

use features::CladeFeatures;
pub(crate) use of_states::tip_sets_of_states;
use rows::CladeRows;
use sets::TipSets;
use table::CladeTable;

use super::definition::{Definition, FeatureSpace, Match};
use super::listing::{Listing, Roots};
use super::method::{CountedTable, Features, Method, Rows};
use super::number::{Number, Wide};
use super::summands::{Shared, Summands};
use crate::corpus::Dag;
use crate::{Corpus, Progress, Result};

pub(super) const DEFINITION: Definition = Definition {
    names: &["clades"],
    options: &["unordered"],
    sees_order: false,
    is_symmetric: true,
    matches: Match::Subtree,
    feature_space: FeatureSpace::Sets,
    build: |kernel| {
        Box::new(Clades {
            are_splits: kernel.is_unrooted,
        })
    },
};

#[derive(Clone, Copy)]
struct Clades {
    /// Two splits are equal only if both their sides are.
    are_splits: bool,
}

impl Clades {
    /// Each clade of `tree` once and in order, with a subtree that has it.
    fn of(self, tree: &Dag<'_>, sets: &mut TipSets<'_>) -> Vec<(u32, usize)> {
        let mut below: Vec<u32> = Vec::with_capacity(tree.len());
        for subtree in 0..tree.len() {
            let children = tree
                .children(subtree)
                .iter()
                .map(|&child| below[child as usize]);
            let set = children.reduce(|a, b| sets.union(a, b));
            below.push(set.unwrap_or_else(|| sets.of_one(tree.labels[subtree])));
        }
        let all = below.last().copied().unwrap_or_default();
        let mut clades = Vec::from_iter(below.into_iter().zip(0..));
        clades.retain(|&(set, _)| set != all && !sets.has_one(set));
        if self.are_splits {
            clades
                .iter_mut()
                .for_each(|(set, _)| *set = sets.split(*set, all));
        }
        clades.sort_unstable();
        clades.dedup_by_key(|(set, _)| *set);
        clades
    }
}

impl Method for Clades {
    fn pair(&self, x: &Dag<'_>, y: &Dag<'_>) -> f64 {
        self.wide_pair(x, y, &mut Summands::default()).to_f64()
    }

    fn wide_pair(&self, x: &Dag<'_>, y: &Dag<'_>, parts: &mut Summands) -> Wide {
        let mut sets = TipSets::default();
        let (own, others) = (self.of(x, &mut sets), self.of(y, &mut sets));
        let mut shared = 0;
        for (clade, a) in own {
            if let Ok(place) = others.binary_search_by_key(&clade, |&(other, _)| other) {
                parts.offer(Wide::ONE, (1, 1), || Shared::Subtrees(a, others[place].1));
                shared += 1;
            }
        }
        Wide::count(shared)
    }

    /// Where no tip occurs twice, each fork but the highest has a clade of its own.
    fn with_itself(&self, x: &Dag<'_>) -> Option<Wide> {
        let are_distinct = x.counts.iter().all(|&count| count == 1);
        let forks = (0..x.len()).filter(|&subtree| x.children(subtree).len() > 1);
        are_distinct.then(|| Wide::count(forks.count().saturating_sub(1) as u64))
    }

    fn prepare(&self, corpus: &Corpus, progress: &Progress) -> Result<Box<dyn Rows>> {
        Ok(Box::new(CladeRows::new(*self, corpus, progress)?))
    }

    fn features(&self, corpus: &Corpus) -> Result<Option<Box<dyn Features>>> {
        Ok(Some(Box::new(
            CladeFeatures::new(*self, corpus, &Progress::current())?.0,
        )))
    }

    fn listing(&self, corpus: &Corpus, _: Roots, progress: &Progress) -> Result<Option<Listing>> {
        let (features, counts) = CladeFeatures::new(*self, corpus, progress)?;
        Ok(Some(Listing {
            counts,
            weights: vec![1.0; features.width() as usize],
            names: Arc::new(features),
        }))
    }

    fn feature_table(&self, support: &Corpus) -> Result<Option<CountedTable>> {
        let (table, counts) = CladeTable::new(*self, support)?;
        Ok(Some((Box::new(table), counts)))
    }

    fn sees_inner_labels(&self) -> bool {
        false
    }

    fn counts_leaves(&self) -> bool {
        false
    }
}
