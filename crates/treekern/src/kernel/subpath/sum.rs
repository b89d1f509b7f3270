//! A model's sum over its support trees, as a weight for each state of their paths.

use std::sync::Arc;

use super::paths::PathCounter;
use super::weighting::{Subpath, WeightedPaths};
use crate::corpus::{Arena, Dag};
use crate::kernel::method::WeightedSum;
use crate::{Corpus, Progress, Result};

pub(super) struct PathSum {
    arena: Arc<Arena>,
    weighted: WeightedPaths,
    /// For each state in turn, `Σ coefficient × count` for each output.
    sums: Vec<f64>,
}

impl PathSum {
    /// `None` if some sum outgrows `f64`.
    pub(super) fn new(
        kernel: &Subpath,
        corpus: &Corpus,
        coefficients: &[f64],
        outputs: usize,
    ) -> Result<Option<Self>> {
        let progress = Progress::current().silent();
        let (weighted, counts) = WeightedPaths::counted(kernel, corpus, &progress)?;
        let mut sums = vec![0.0; weighted.paths.len() * outputs];
        for (counts, coefficients) in counts.trees().zip(coefficients.chunks(outputs)) {
            for &(state, count) in counts {
                let own = sums[state as usize * outputs..].iter_mut();
                own.zip(coefficients)
                    .for_each(|(sum, coefficient)| *sum += coefficient * f64::from(count));
            }
        }
        let is_moderate = |value: &f64| value.abs() < 1e100;
        let fits = sums.iter().all(is_moderate) && weighted.of_each_state().iter().all(is_moderate);
        Ok(fits.then(|| Self {
            arena: corpus.arena.clone(),
            weighted,
            sums,
        }))
    }
}

impl WeightedSum for PathSum {
    fn of_tree(&self, tree: &mut Dag<'_>, sums: &mut [f64]) -> bool {
        let mut is_related = false;
        sums.fill(0.0);
        tree.use_labels_of(&self.arena);
        self.weighted
            .for_each_held(tree, &mut PathCounter::default(), |held| {
                let factor =
                    self.weighted.weight_up_to::<f64>(held.state, held.longest) * held.count as f64;
                is_related |= factor != 0.0;
                let own = &self.sums[held.state as usize * sums.len()..];
                sums.iter_mut()
                    .zip(own)
                    .for_each(|(sum, own)| *sum += factor * own);
            });
        is_related
    }
}
