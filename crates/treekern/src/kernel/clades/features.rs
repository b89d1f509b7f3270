//! The clades or splits of a corpus as numbered features.

use std::sync::{Arc, OnceLock};

use super::Clades;
use super::in_order::NameOrder;
use super::of_states::StateSets;
use super::sets::TipSets;
use crate::base::printable::clipped;
use crate::corpus::{Arena, Dag, DagLoader, NONE};
use crate::kernel::index::FeatureCounts;
use crate::kernel::listing::Names;
use crate::kernel::method::{Entries, Entry, Features};
use crate::kernel::number::{Number, Wide};
use crate::tree::term_label;
use crate::{Corpus, Progress, Result, Tree, TreeBuilder};

pub(super) struct CladeFeatures {
    kernel: Clades,
    arena: Arc<Arena>,
    sets: TipSets<'static>,
    /// For each feature, its set.
    listed: Vec<u32>,
    /// For each set, its feature or [`NONE`].
    features: Vec<u32>,
    order: OnceLock<NameOrder>,
}

impl CladeFeatures {
    /// The features, in the order in which they are met, and those of each tree.
    pub(super) fn new(
        kernel: Clades,
        corpus: &Corpus,
        progress: &Progress,
    ) -> Result<(Self, FeatureCounts)> {
        let (mut loader, mut tree) = (DagLoader::default(), Dag::new(&corpus.arena));
        Self::of_walks(kernel, corpus, progress, |root, states| {
            loader.load(&[root], &mut tree);
            states.extend(&tree.states);
        })
    }

    /// The same in an order that is sooner found, for an index that never shows it.
    pub(super) fn in_any_order(
        kernel: Clades,
        corpus: &Corpus,
        progress: &Progress,
    ) -> Result<(Self, FeatureCounts)> {
        Self::of_walks(kernel, corpus, progress, |root, states| {
            // Level by level, the reads of the arena need not wait for each other.
            states.extend((root != NONE).then_some(root));
            let mut next = 0;
            while let Some(&state) = states.get(next) {
                (corpus.arena.children(state).iter()).for_each(|&child| states.push(child));
                next += 1;
            }
            states.reverse();
        })
    }

    /// `walk` lists the states of the tree at a root, children first.
    fn of_walks(
        kernel: Clades,
        corpus: &Corpus,
        progress: &Progress,
        mut walk: impl FnMut(u32, &mut Vec<u32>),
    ) -> Result<(Self, FeatureCounts)> {
        let (mut of_states, mut clades) = (StateSets::new(&corpus.arena), Vec::new());
        let (mut listed, mut features) = (Vec::<u32>::new(), Vec::new());
        let counts = FeatureCounts::in_turn(corpus, progress, |root, counts| {
            clades.clear();
            walk(root, &mut clades);
            of_states.turn_into_clades(&mut clades, kernel.are_splits);
            features.resize(of_states.sets.len(), NONE);
            let known = listed.len();
            listed.extend((clades.iter()).filter(|&&clade| features[clade as usize] == NONE));
            listed[known..].sort_unstable();
            for feature in known..listed.len() {
                features[listed[feature] as usize] = feature as u32;
            }
            counts.extend(clades.iter().map(|&clade| (features[clade as usize], 1)));
        })?;
        Ok((
            Self {
                kernel,
                arena: corpus.arena.clone(),
                sets: of_states.sets,
                listed,
                features,
                order: OnceLock::new(),
            },
            counts,
        ))
    }

    /// The features that `tree` has. Its labels must be numbered as those of the corpus.
    pub(super) fn held_by(&self, tree: &Dag<'_>) -> impl Iterator<Item = u32> + use<'_> {
        let clades = self.kernel.of(tree, &mut TipSets::beyond(&self.sets));
        let features = (clades.into_iter()).filter_map(|(set, _)| self.features.get(set as usize));
        features.copied().filter(|&feature| feature != NONE)
    }

    /// In order. Of a split, those of its smaller side.
    fn tips(&self, feature: u32) -> impl Iterator<Item = &str> {
        let names = &self.arena.labels;
        let order = self.order.get_or_init(|| NameOrder::new(&self.sets, names));
        let labels = order.tips(&self.sets, self.listed[feature as usize]);
        labels.map(|label| names.name(label))
    }
}

impl Names for CladeFeatures {
    fn sizes(&self) -> Vec<u32> {
        let sizes = self.sets.sizes();
        self.listed.iter().map(|&set| sizes[set as usize]).collect()
    }

    fn tree(&self, feature: u32) -> Result<Tree> {
        let mut builder = TreeBuilder::new();
        builder.open("");
        self.tips(feature).for_each(|tip| builder.leaf(tip));
        builder.close();
        builder.finish()
    }

    /// As Newick, so that `search --contains` takes it.
    fn name(&self, feature: u32, characters: usize) -> String {
        let (mut tips, mut length) = (Vec::new(), 0);
        for tip in self.tips(feature).map(term_label) {
            length += tip.chars().count() + usize::from(!tips.is_empty());
            tips.push(tip);
            if length > characters {
                break;
            }
        }
        format!("({})", clipped(&tips.join(","), characters))
    }
}

impl Features for CladeFeatures {
    fn width(&self) -> u64 {
        self.listed.len() as u64
    }

    fn names(&self, characters: usize) -> Box<dyn Iterator<Item = String> + Send + Sync + '_> {
        Box::new((0..self.listed.len() as u32).map(move |feature| self.name(feature, characters)))
    }

    fn extractor(&self) -> Box<dyn FnMut(&mut Dag<'_>) -> Entries + '_> {
        Box::new(move |tree| {
            tree.use_labels_of(&self.arena);
            let held = self.held_by(tree);
            held.map(|column| Entry {
                column,
                count: 1,
                root: Wide::ONE,
            })
            .collect()
        })
    }
}
