//! The clades of a model's support trees, numbered by their sets.

use super::Clades;
use super::sets::TipSets;
use crate::corpus::{Arena, Dag, DagLoader};
use crate::kernel::index::FeatureCounts;
use crate::kernel::method::{Added, FeatureTable};
use crate::kernel::number::{Number, Wide};
use crate::{Corpus, Progress, Result};

pub(super) struct CladeTable {
    kernel: Clades,
    sets: TipSets<'static>,
}

impl CladeTable {
    pub(super) fn new(kernel: Clades, support: &Corpus) -> Result<(Self, FeatureCounts)> {
        let mut table = Self {
            kernel,
            sets: TipSets::default(),
        };
        let counts = table.counted(support, &support.arena)?;
        Ok((table, counts))
    }

    fn counted(&mut self, trees: &Corpus, support: &Arena) -> Result<FeatureCounts> {
        let (mut loader, mut tree) = (DagLoader::default(), Dag::new(&trees.arena));
        FeatureCounts::in_turn(trees, &Progress::current(), |root, counts| {
            loader.load(&[root], &mut tree);
            tree.use_labels_of(support);
            let clades = self.kernel.of(&tree, &mut self.sets);
            counts.extend(clades.into_iter().map(|(clade, _)| (clade, 1)));
        })
    }
}

impl FeatureTable for CladeTable {
    fn add(&mut self, trees: &Corpus, support: &Arena) -> Result<Option<Added>> {
        Ok(Some(Added {
            counts: self.counted(trees, support)?,
            splits: Vec::new(),
        }))
    }

    fn find(&self, tree: &mut Dag<'_>, support: &Arena, take: &mut dyn FnMut(u32, Wide)) {
        tree.use_labels_of(support);
        for (clade, _) in self.kernel.of(tree, &mut TipSets::beyond(&self.sets)) {
            take(clade, Wide::ONE);
        }
    }
}
