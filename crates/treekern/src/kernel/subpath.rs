//! The subpath kernel: `Σ λ^|p|·n_x(p)·n_y(p)` over downward paths, a state of paths at a time.

use std::ops::Range;

use super::paths::{Held, Paths, Run, Tally};
use super::postings::{Postings, Term};
use super::{Kernel, Method, Number, Parts, Rows, Shared, Wide};
use crate::automaton::{Dag, DagLoader};
use crate::{Corpus, Progress, Result};

#[derive(Clone, Copy)]
pub(super) struct Subpath {
    decay: f64,
}

impl Subpath {
    pub(super) fn new(kernel: &Kernel) -> Self {
        Self { decay: kernel.lambda() }
    }

    #[inline]
    fn weight<N: Number>(&self, paths: &Paths, held: Held) -> N {
        N::from(self.decay).sum_of_powers(*paths.lengths(held.state).start(), held.longest)
    }

    /// The automaton of `y`, and how often `y` holds the paths of each state.
    fn count(y: &Dag<'_>, tally: &mut Tally) -> (Paths, Vec<u64>) {
        let paths = Paths::of_dag(y);
        let mut counts = vec![0; paths.len()];
        paths.held_by(y, tally).for_each(|held| counts[held.state as usize] = held.count);
        (paths, counts)
    }

    fn sum<N: Number>(&self, paths: &Paths, counts: &[u64], held: impl Iterator<Item = Held>) -> N {
        let term = |held: Held| {
            self.weight::<N>(paths, held)
                * N::from(held.count as f64 * counts[held.state as usize] as f64)
        };
        held.fold(N::ZERO, |sum, held| sum + term(held))
    }

    /// Offers the single paths of `run`, from the heaviest on, until one is too light to keep.
    fn offer(
        &self,
        paths: &Paths,
        Run { state, mut lengths, count }: Run,
        other_count: u64,
        parts: &mut Parts,
    ) {
        while let Some(length) =
            if self.decay <= 1.0 { lengths.next() } else { lengths.next_back() }
        {
            let value = Wide::from(self.decay).power(length)
                * Wide::count(count)
                * Wide::count(other_count);
            let labels =
                || Shared::Path(paths.labels_upward(state).take(length as usize).collect());
            if !parts.offer(value, (count, other_count), labels) {
                break;
            }
        }
        parts.count += lengths.len() as u64;
    }
}

impl Method for Subpath {
    fn pair(&self, x: &Dag<'_>, y: &Dag<'_>) -> f64 {
        let mut tally = Tally::default();
        let (paths, counts) = Self::count(y, &mut tally);
        self.sum(&paths, &counts, paths.held_by(x, &mut tally))
    }

    fn wide_pair(&self, x: &Dag<'_>, y: &Dag<'_>, parts: &mut Parts) -> Wide {
        let mut tally = Tally::default();
        let (paths, counts) = Self::count(y, &mut tally);
        for run in paths.runs(x, &mut tally) {
            let other_count = counts[run.state as usize];
            self.offer(&paths, run, other_count, parts);
        }
        self.sum(&paths, &counts, paths.held_by(x, &mut tally))
    }

    fn prepare(&self, corpus: &Corpus, progress: &Progress) -> Result<Box<dyn Rows>> {
        let paths = Paths::of_corpus(&corpus.arena, &corpus.roots(), progress)?;
        let extract = |root, scratch: &mut (DagLoader, Option<_>, Tally), counts: &mut Vec<_>| {
            let (loader, tree, tally) = scratch;
            let tree = tree.get_or_insert_with(|| Dag::new(&corpus.arena));
            loader.load(&[root], tree);
            counts.extend(paths.held_by(tree, tally).map(|held| (held.state, held.count as u32)));
        };
        let whole = |state| {
            self.decay.sum_of_powers(*paths.lengths(state).start(), *paths.lengths(state).end())
        };
        let weights = || (0..paths.len() as u32).map(whole).collect();
        let postings = Postings::new(corpus, paths.len(), progress, extract, weights)?;
        Ok(Box::new(SubpathRows { kernel: *self, paths, postings }))
    }
}

struct SubpathRows {
    kernel: Subpath,
    paths: Paths,
    postings: Postings,
}

impl Rows for SubpathRows {
    fn fill(&self, _: &Corpus, rows: &[Dag<'_>], from: usize, out: &mut [f64]) {
        let mut tally = Tally::default();
        let term = |held: Held| Term {
            feature: held.state,
            count: held.count as u32,
            weight: self.kernel.weight(&self.paths, held),
        };
        let terms_of = |row| self.paths.held_by(row, &mut tally).map(term).collect();
        self.postings.fill(rows.iter().map(terms_of), from, out);
    }

    fn fill_own(
        &self,
        _: (&Corpus, &mut DagLoader),
        rows: Range<usize>,
        from: usize,
        out: &mut [f64],
    ) -> bool {
        self.postings.fill_own(rows, from, out)
    }

    fn stay_finite(&self) -> bool {
        self.postings.stay_finite()
    }
}
