//! The subpath kernel of one pair: the plain reference for the rows.

use super::paths::{Held, PathCounter, Paths, Run};
use crate::automaton::Dag;
use crate::kernel::number::{Number, Wide};
use crate::kernel::parts::{Parts, Shared};

#[derive(Clone, Copy)]
pub(super) struct Subpath {
    pub decay: f64,
}

impl Subpath {
    #[inline]
    pub(super) fn weight<N: Number>(&self, paths: &Paths, held: Held) -> N {
        N::from(self.decay).sum_of_powers(*paths.lengths(held.state).start(), held.longest)
    }

    /// Runs `x` through the automaton of `y`. Any `parts` are offered the single paths.
    pub(super) fn sum<N: Number>(&self, x: &Dag<'_>, y: &Dag<'_>, parts: Option<&mut Parts>) -> N {
        let (paths, mut counter) = (Paths::of_dag(y), PathCounter::default());
        let mut counts_in_y = vec![0; paths.len()];
        for held in paths.held_by(y, &mut counter) {
            counts_in_y[held.state as usize] = held.count;
        }
        if let Some(parts) = parts {
            for run in paths.runs(x, &mut counter) {
                let count_in_y = counts_in_y[run.state as usize];
                self.offer(&paths, run, count_in_y, parts);
            }
        }
        paths.held_by(x, &mut counter).fold(N::ZERO, |sum, held| {
            let pairs = held.count as f64 * counts_in_y[held.state as usize] as f64;
            sum + self.weight::<N>(&paths, held) * N::from(pairs)
        })
    }

    /// Offers the single paths of `run`, from the heaviest on, until one is too light to keep.
    fn offer(
        &self,
        paths: &Paths,
        Run {
            state,
            mut lengths,
            count,
        }: Run,
        other_count: u64,
        parts: &mut Parts,
    ) {
        while let Some(length) = if self.decay <= 1.0 {
            lengths.next()
        } else {
            lengths.next_back()
        } {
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
