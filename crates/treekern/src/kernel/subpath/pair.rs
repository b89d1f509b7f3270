//! The subpath kernel of one pair: the plain reference for the rows.

use super::held::{PathCounter, Run};
use super::weighting::{Subpath, WeightedPaths};
use crate::corpus::Dag;
use crate::kernel::number::{Number, Wide};
use crate::kernel::summands::{Shared, Summands};

impl Subpath {
    /// Runs `x` through the automaton of `y`. Any `parts` are offered the single paths.
    pub(super) fn sum<N: Number>(
        &self,
        x: &Dag<'_>,
        y: &Dag<'_>,
        parts: Option<&mut Summands>,
    ) -> N {
        let (weighted, mut counter) = (WeightedPaths::of_dag(self, y), PathCounter::default());
        let mut counts_in_y = vec![0; weighted.paths.len()];
        weighted.for_each_held(y, &mut counter, |held| {
            counts_in_y[held.state as usize] = held.count
        });
        if let Some(parts) = parts {
            for run in weighted.runs(x, &mut counter) {
                let count_in_y = counts_in_y[run.state as usize];
                self.offer(&weighted, run, count_in_y, parts);
            }
        }
        let mut sum = N::ZERO;
        weighted.for_each_held(x, &mut counter, |held| {
            let pairs = held.count as f64 * counts_in_y[held.state as usize] as f64;
            sum += weighted.weight_up_to::<N>(held.state, held.longest) * N::from(pairs);
        });
        sum
    }

    /// Offers the single paths of `run`, from the heaviest on, until one is too light to keep.
    fn offer(&self, weighted: &WeightedPaths, run: Run, other_count: u64, parts: &mut Summands) {
        let Run {
            state,
            mut lengths,
            count,
        } = run;
        let mut next_length = || {
            if self.decay <= 1.0 {
                lengths.next()
            } else {
                lengths.next_back()
            }
        };
        while let Some(length) = next_length() {
            let weight: Wide = weighted.weight(state, length, length);
            let value = weight * Wide::count(count) * Wide::count(other_count);
            let labels = || {
                Shared::Path(
                    weighted
                        .paths
                        .labels_upward(state)
                        .take(length as usize)
                        .collect(),
                )
            };
            // With an idf, a later path may be heavier.
            if !parts.offer(value, (count, other_count), labels) && self.idf.is_none() {
                break;
            }
        }
        parts.count += lengths.len() as u64;
    }
}
