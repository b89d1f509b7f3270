//! What paths weigh, and how they are counted.

use std::ops::RangeInclusive;
use std::sync::Arc;

use hashbrown::HashMap;

use super::held::{Held, PathCounter, Run};
use super::paths::Paths;
use crate::corpus::{Arena, Dag, DagLoader, NONE, States};
use crate::kernel::number::Number;
use crate::kernel::weights::idf;
use crate::{Corpus, Progress, Result};

#[derive(Clone)]
pub(in crate::kernel) struct Subpath {
    pub decay: f64,
    /// What every weight is multiplied by.
    pub factor: f64,
    pub presence: bool,
    /// The most nodes of a path that counts.
    pub longest: u32,
    pub(super) idf: Option<Arc<Frequencies>>,
}

impl Subpath {
    /// `factor` times the kernel with this `decay` and no other option.
    pub(in crate::kernel) fn scaled(decay: f64, factor: f64) -> Self {
        Self {
            decay,
            factor,
            presence: false,
            longest: u32::MAX,
            idf: None,
        }
    }
}

/// The idf of the paths of the training trees. All paths of one state have the same.
pub(super) struct Frequencies {
    arena: Arc<Arena>,
    paths: Paths,
    of_state: Vec<f64>,
    of_unseen: f64,
}

impl Frequencies {
    pub(super) fn new(corpus: &Corpus) -> Result<Self> {
        let progress = Progress::current();
        let paths = Paths::of_corpus(&corpus.arena, &corpus.roots(), &progress, None)?;
        let mut holders = vec![0; paths.len()];
        let (mut loader, mut counter) = (DagLoader::default(), PathCounter::default());
        let mut tree = Dag::new(&corpus.arena);
        for root in corpus.roots() {
            progress.check()?;
            loader.load(&[root], &mut tree);
            for held in paths.held_by(&tree, &mut counter) {
                holders[held.state as usize] += 1;
            }
        }
        Ok(Self {
            arena: corpus.arena.clone(),
            paths,
            of_state: holders
                .into_iter()
                .map(|holders| idf(holders, corpus.len()))
                .collect(),
            of_unseen: idf(0, corpus.len()),
        })
    }

    fn label(&self, name: &str) -> u32 {
        self.arena.labels.find(name).unwrap_or(NONE)
    }
}

/// An automaton of paths, with their weights.
pub(super) struct WeightedPaths {
    pub kernel: Subpath,
    pub paths: Paths,
    /// With an idf: for each state, the longest suffix of its paths that the training trees hold,
    /// as a state there and a length.
    known: Vec<(u32, u32)>,
}

impl WeightedPaths {
    pub(super) fn of_corpus(
        kernel: &Subpath,
        corpus: &Corpus,
        progress: &Progress,
        reached: Option<&mut Vec<u32>>,
    ) -> Result<Self> {
        let paths = Paths::of_corpus(&corpus.arena, &corpus.roots(), progress, reached)?;
        let mut weighted = Self {
            kernel: kernel.clone(),
            paths,
            known: Vec::new(),
        };
        weighted.weigh_new_states(&corpus.arena);
        Ok(weighted)
    }

    /// Looks up the idf of the states that have none yet. `arena` has their labels.
    pub(super) fn weigh_new_states(&mut self, arena: &Arena) {
        if let Some(idf) = &self.kernel.idf {
            let label_there = |label| idf.label(arena.labels.name(label));
            self.paths
                .longest_suffixes_in(&idf.paths, label_there, &mut self.known);
        }
    }

    pub(super) fn of_dag(kernel: &Subpath, dag: &Dag<'_>) -> Self {
        let (paths, mut known) = (Paths::of_dag(dag), Vec::new());
        if let Some(idf) = &kernel.idf {
            let theirs = dag
                .states
                .iter()
                .map(|&state| idf.label(dag.arena().name(state)));
            let theirs: HashMap<u32, u32> = dag.labels.iter().copied().zip(theirs).collect();
            paths.longest_suffixes_in(&idf.paths, |label| theirs[&label], &mut known);
        }
        Self {
            kernel: kernel.clone(),
            paths,
            known,
        }
    }

    /// The lengths of the paths of `state` that count. There may be none.
    pub(super) fn lengths(&self, state: u32) -> RangeInclusive<u32> {
        let (shortest, longest) = self.paths.lengths(state).into_inner();
        shortest..=longest.min(self.kernel.longest)
    }

    /// The sum of the weights of the paths of `state`, up to the length `longest`.
    #[inline]
    pub(super) fn weight_up_to<N: Number>(&self, state: u32, longest: u32) -> N {
        self.weight(
            state,
            *self.paths.lengths(state).start(),
            longest.min(self.kernel.longest),
        )
    }

    /// The sum of the weights of the paths of `state` with these lengths.
    #[inline]
    pub(super) fn weight<N: Number>(&self, state: u32, shortest: u32, longest: u32) -> N {
        let powers = |first: u32, last: u32| match first <= last {
            true => {
                N::from(self.kernel.factor) * N::from(self.kernel.decay).sum_of_powers(first, last)
            }
            false => N::ZERO,
        };
        let Some(idf) = &self.kernel.idf else {
            return powers(shortest, longest);
        };
        let (mut there, known) = self.known[state as usize];
        let mut sum = N::from(idf.of_unseen) * powers(shortest.max(known + 1), longest);
        let mut last = longest.min(known);
        while last >= shortest {
            there = idf.paths.suffix_of_length(there, last);
            let first = shortest.max(*idf.paths.lengths(there).start());
            sum += N::from(idf.of_state[there as usize]) * powers(first, last);
            last = first - 1;
        }
        sum
    }

    /// Gives `take` the paths of `tree`, as [`Paths::held_by`] does, but as the kernel counts them.
    #[inline]
    pub(super) fn for_each_held(
        &self,
        tree: &Dag<'_>,
        counter: &mut PathCounter,
        take: impl FnMut(Held),
    ) {
        self.as_counted(self.paths.held_by(tree, counter), take);
    }

    #[inline]
    pub(super) fn as_counted(&self, held: impl Iterator<Item = Held>, take: impl FnMut(Held)) {
        if !self.kernel.presence && self.kernel.longest == u32::MAX {
            return held.for_each(take);
        }
        let mut held: Vec<Held> = held
            .filter(|held| !self.lengths(held.state).is_empty())
            .collect();
        if self.kernel.presence {
            held.sort_unstable_by_key(|held| (held.state, u32::MAX - held.longest));
            held.dedup_by_key(|held| held.state);
            held.iter_mut().for_each(|held| held.count = 1);
        }
        held.into_iter().for_each(take);
    }

    /// The same for [`Paths::runs`].
    pub(super) fn runs(&self, tree: &Dag<'_>, counter: &mut PathCounter) -> Vec<Run> {
        let mut runs = self.paths.runs(tree, counter);
        for run in &mut runs {
            run.lengths.end = run.lengths.end.min(self.kernel.longest.saturating_add(1));
            run.count = if self.kernel.presence { 1 } else { run.count };
        }
        runs
    }
}
