//! The bound of the subset kernel.
//!
//! Only nodes with one production match, so the kernel is a sum of a kernel for each production. By
//! Cauchy and Schwarz, each of those is at most the product of the roots of the two trees' own. So a
//! tree has a feature for each production, whose count is that root in fixed point, rounded up.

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
        let of_tree = |tree: &Dag<'_>| {
            let sums = self.own_by_production(tree);
            let own: f64 = sums.iter().sum();
            let held = tree.states.iter().zip(sums).filter(|(_, sum)| *sum > 0.0);
            let counted = held.map(|(&state, sum)| (state, ((sum / own).sqrt() * unit) as u32 + 1));
            (own, Vec::from_iter(counted))
        };
        let (trees, features) = rayon::join(
            || for_each_tree(corpus, progress, of_tree),
            || self.features_of_states(&corpus.arena, numbering),
        );
        let (trees, (feature_of_state, features, arena)) = (trees?, features?);
        if !trees.iter().all(|(own, _)| is_moderate(*own)) {
            return Ok(None);
        }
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
            let held = trees.next().into_iter().flat_map(|(_, held)| held);
            counts.extend(held.map(|(state, count)| (feature_of_state[state as usize], count)));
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
