//! The bound of the subset kernel.
//!
//! Sort the fragments into classes, and the kernel is a sum of a kernel for each class. By Cauchy and
//! Schwarz, each of those is at most the product of the roots of the two trees' own. So a tree has a
//! feature for each class, whose count is that root in fixed point, rounded up.
//!
//! A fragment's class is a production in it. That of its root would do, but then two sentences of
//! one shape would pass whatever their words. So it is its leftmost *word*, if it has any: a
//! production that has only leaves below it throughout the corpus, such as `NN → owl`. A stored
//! index cannot know that of trees to come, and takes the root's.

use std::sync::Arc;

use super::pair::Subset;
use super::productions::Productions;
use crate::corpus::{Arena, Dag};
use crate::kernel::bound::{Bound, Bounded, Norms, Numbering, Profile, for_each_tree, is_moderate};
use crate::kernel::index::FeatureCounts;
use crate::{Corpus, Progress, Result};

impl Bounded for Subset {
    fn bound(
        &self,
        corpus: &Corpus,
        numbering: Numbering,
        progress: &Progress,
    ) -> Result<Option<Bound>> {
        // A stored list takes least room if its counts fit in a byte.
        let unit = match numbering {
            Numbering::Own => f64::from(1 << 30),
            Numbering::Trees => 254.0,
        };
        let (feature_of_state, features, arena) =
            self.features_of_states(&corpus.arena, numbering)?;
        let are_words = (numbering == Numbering::Own)
            .then(|| words(&corpus.arena, &feature_of_state, features));
        let of_tree = |tree: &Dag<'_>| {
            let feature = |subtree: usize| feature_of_state[tree.states[subtree] as usize];
            let is_word = |subtree| {
                are_words
                    .iter()
                    .any(|words| words.get(feature(subtree) as usize) == Some(&true))
            };
            let shares = self.own_by_production(tree, are_words.is_some().then_some(&is_word))?;
            let own = Some(shares.iter().sum::<f64>()).filter(|&own| is_moderate(own))?;
            let held = shares
                .into_iter()
                .enumerate()
                .filter(|(_, share)| *share > 0.0);
            let counted = held.map(|(subtree, share)| {
                (feature(subtree), ((share / own).sqrt() * unit) as u32 + 1)
            });
            Some((own, Vec::from_iter(counted)))
        };
        let Some(trees) = Option::<Vec<_>>::from_iter(for_each_tree(corpus, progress, of_tree)?)
        else {
            return Ok(None);
        };
        let norms = trees
            .iter()
            .map(|&(own, _)| Norms {
                own,
                scale: unit.recip(),
                remainder: 0.0,
            })
            .collect();
        let mut trees = trees.into_iter();
        let counts = FeatureCounts::in_turn(corpus, progress, |_, counts| {
            counts.extend(trees.next().into_iter().flat_map(|(_, held)| held));
        })?;
        Ok(Some(Bound {
            counts,
            weights: vec![1.0; features],
            norms,
            arena,
        }))
    }

    fn profile(&self) -> Profile {
        Profile {
            is_dense: false,
            bound_cost: 10.0,
            pair_cost: Some(400.0),
        }
    }
}

/// For each of so many `productions`, whether it is a word.
fn words(arena: &Arena, production_of_state: &[u32], productions: usize) -> Vec<bool> {
    let mut are_words = vec![true; productions];
    for (state, &production) in (0..).zip(production_of_state) {
        if let Some(is_word @ true) = are_words.get_mut(production as usize) {
            *is_word = arena
                .children(state)
                .iter()
                .all(|&child| arena.is_leaf(child));
        }
    }
    are_words
}

impl Subset {
    /// The number of each state's production, how many numbers there are, and any arena that they
    /// are states of. As a tree, a production is its label over leaves.
    fn features_of_states(
        &self,
        trees: &Arena,
        numbering: Numbering,
    ) -> Result<(Vec<u32>, usize, Option<Arc<Arena>>)> {
        let label = |state: usize| trees.label(state as u32);
        if numbering == Numbering::Own {
            let mut productions = Productions::default();
            let keys = self.keys(trees, label, |production| productions.intern(production));
            return Ok((keys, productions.len(), None));
        }
        let (mut arena, mut leaves) = (trees.clone(), Vec::new());
        arena.make_room(trees.len() + trees.edges() + trees.labels.len())?;
        let keys = self.keys(trees, label, |production| {
            leaves.clear();
            leaves.extend(
                production[1..]
                    .iter()
                    .map(|&label| arena.intern(label, &mut [])),
            );
            arena.intern(production[0], &mut leaves)
        });
        Ok((keys, arena.len(), Some(Arc::new(arena))))
    }
}
