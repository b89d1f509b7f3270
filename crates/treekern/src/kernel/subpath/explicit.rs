//! The paths of each tree, counted for the rows, the join and the stored index.

use std::sync::Arc;

use hashbrown::HashMap;

use super::held::PathCounter;
use super::weighting::{Subpath, WeightedPaths};
use crate::base::option::option;
use crate::corpus::{Arena, NONE};
use crate::kernel::index::FeatureCounts;
use crate::kernel::method::{Explicit, FeatureTrees};
use crate::kernel::number::Number;
use crate::{Corpus, Error, Progress, Result};

/// A tree has a path for each node and each of its ancestors, and a stored index lists them all.
const MOST_LISTED_PATHS: u64 = 1 << 24;
/// Parses and source code have far fewer paths than this for each node.
const USUAL_PATHS_PER_NODE: u64 = 64;

impl WeightedPaths {
    /// The paths of `corpus`, and their counts in each tree. A feature is a state of paths: a tree
    /// of the corpus holds all of those equally often.
    pub(super) fn counted(
        kernel: &Subpath,
        corpus: &Corpus,
        progress: &Progress,
    ) -> Result<(Self, FeatureCounts)> {
        let mut reached = Vec::new();
        let weighted = Self::of_corpus(kernel, corpus, progress, Some(&mut reached))?;
        let (sizes, mut rest) = (corpus.arena.sizes(), &reached[..]);
        let nodes_of = |root: u32| {
            let nodes = sizes.get(root as usize).map_or(0, |&nodes| nodes as usize);
            (root, rest.split_off(..nodes).unwrap_or_default())
        };
        let by_root: HashMap<u32, &[u32]> = corpus.roots().into_iter().map(nodes_of).collect();
        let counts = FeatureCounts::new(
            corpus,
            progress,
            |root, counter: &mut PathCounter, counts| {
                let held = weighted.paths.held_at(by_root[&root], counter);
                weighted.as_counted(held, |held| counts.push((held.state, held.count as u32)));
            },
        )?;
        Ok((weighted, counts))
    }

    pub(super) fn of_each_state(&self) -> Vec<f64> {
        let whole = |state| self.weight_up_to(state, *self.lengths(state).end());
        (0..self.paths.len() as u32).map(whole).collect()
    }
}

impl Explicit for Subpath {
    fn counted(&self, corpus: &Corpus, progress: &Progress) -> Result<(FeatureCounts, Vec<f64>)> {
        let (weighted, counts) = WeightedPaths::counted(self, corpus, progress)?;
        Ok((counts, weighted.of_each_state()))
    }

    /// The path `a/b/c` is the tree `c(b(a))`, so that it is one step from its parent's path.
    fn feature_trees(&self, corpus: &Corpus, progress: &Progress) -> Result<FeatureTrees> {
        let needed = self.states_needed(&corpus.arena);
        let paths_of = |tree| *needed.get(corpus.root(tree) as usize).unwrap_or(&0);
        if let Some(tree) = (0..corpus.len()).find(|&tree| paths_of(tree) > MOST_LISTED_PATHS) {
            return Err(Error::Limit(format!(
                "{} is so deep that it has over {MOST_LISTED_PATHS} paths, the limit where each \
                 is listed, as in a stored index; give a {}",
                corpus.describe(tree),
                option("max_height")
            )));
        }
        let mut arena = Arena::clone(&corpus.arena);
        arena.make_room((0..corpus.len()).map(paths_of).sum::<u64>() as usize)?;
        let mut paths = Vec::new();
        let counts = FeatureCounts::in_turn(corpus, progress, |root, counts| {
            self.list_paths(&corpus.arena, root, &mut arena, &mut paths);
            paths.sort_unstable();
            let counted =
                |equal: &[u32]| (equal[0], if self.presence { 1 } else { equal.len() as u32 });
            counts.extend(paths.chunk_by(u32::eq).map(counted));
        })?;
        Ok(FeatureTrees {
            weights: arena
                .sizes()
                .into_iter()
                .map(|nodes| self.factor * self.decay.power(nodes))
                .collect(),
            arena: Arc::new(arena),
            counts,
        })
    }

    fn states_needed(&self, arena: &Arena) -> Vec<u64> {
        let mut paths: Vec<u64> = Vec::with_capacity(arena.len());
        for (state, nodes) in (0..).zip(arena.sizes()) {
            let below = arena
                .children(state)
                .iter()
                .map(|&child| paths[child as usize]);
            let all = below.fold(nodes.into(), u64::saturating_add);
            paths.push(all.min(u64::from(nodes) * u64::from(self.longest)));
        }
        paths
    }
}

impl Subpath {
    /// How many more paths the trees of `corpus` have than usual trees of their sizes can.
    pub(super) fn deep_paths(&self, corpus: &Corpus) -> u64 {
        let (paths, sizes) = (self.states_needed(&corpus.arena), corpus.arena.sizes());
        let of_tree =
            |root: usize| paths[root].saturating_sub(USUAL_PATHS_PER_NODE * u64::from(sizes[root]));
        let roots = corpus.roots().into_iter().filter(|&root| root != NONE);
        roots
            .map(|root| of_tree(root as usize))
            .fold(0, u64::saturating_add)
    }

    /// Sets `paths` to the state in `arena` of each path of the tree at `root` of `trees`.
    fn list_paths(&self, trees: &Arena, root: u32, arena: &mut Arena, paths: &mut Vec<u32>) {
        paths.clear();
        // Each node, with the span of the paths that end in its parent, the shortest first.
        let mut pending = Vec::from_iter((root != NONE).then_some((root, 0..0)));
        while let Some((node, above)) = pending.pop() {
            let (label, start) = (trees.label(node), paths.len());
            paths.push(arena.intern(label, &mut []));
            for shorter in above.take(self.longest as usize - 1) {
                paths.push(arena.intern(label, &mut [paths[shorter]]));
            }
            pending.extend(
                trees
                    .children(node)
                    .iter()
                    .map(|&child| (child, start..paths.len())),
            );
        }
    }
}
