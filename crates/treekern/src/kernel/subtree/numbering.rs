//! Maps each node of a corpus to its feature. That is its subtree, or with `max_height` its subtree
//! truncated to that height.

use std::sync::Arc;

use crate::corpus::{Arena, Cut, NONE, NodeCounter};
use crate::{Corpus, Result};

/// The features of a corpus are states of `arena`: its own, or that of its cut subtrees.
pub(super) struct Numbering {
    pub arena: Arc<Arena>,
    /// For each state of the corpus, its cut. `None` if subtrees are whole.
    pub cuts: Option<Vec<u32>>,
}

impl Numbering {
    pub(super) fn new(corpus: &Corpus, max_height: Option<usize>) -> Self {
        match max_height.map(|height| Cut::new(&*corpus.arena, height)) {
            Some(cut) => Self {
                arena: Arc::new(cut.arena),
                cuts: Some(cut.states),
            },
            None => Self {
                arena: corpus.arena.clone(),
                cuts: None,
            },
        }
    }

    /// The same, where the root of each feature that is no leaf has the label `_`. The corpus has
    /// so many `states`.
    pub(super) fn with_merged_roots(self, states: usize) -> Result<Self> {
        let mut arena = Arena::clone(&self.arena);
        arena.make_room(arena.len() + arena.edges())?;
        let blank = arena.labels.intern("_");
        let merged = |state: usize| {
            let feature = self.cuts.as_ref().map_or(state as u32, |cuts| cuts[state]);
            match self.arena.children(feature) {
                [] => feature,
                children => arena.intern(blank, &mut children.to_vec()),
            }
        };
        let cuts = Some((0..states).map(merged).collect());
        Ok(Self {
            arena: Arc::new(arena),
            cuts,
        })
    }

    /// Appends each feature of the tree at `root` once, with its count.
    #[inline]
    pub(super) fn count(
        &self,
        corpus: &Corpus,
        root: u32,
        with_leaves: bool,
        counter: &mut NodeCounter,
        counts: &mut Vec<(u32, u32)>,
    ) {
        let (whole, features) = (&*corpus.arena, self.arena.len());
        let if_inner = |state| std::hint::select_unpredictable(whole.is_leaf(state), NONE, state);
        match &self.cuts {
            Some(cuts) => {
                counter.count(whole, root, features, |state| cuts[state as usize], counts)
            }
            None if with_leaves => counter.count(whole, root, features, |state| state, counts),
            None => counter.count(whole, root, features, if_inner, counts),
        }
    }
}
