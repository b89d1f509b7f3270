//! Rating a model's settings on trees that it was not trained on.

use super::{Model, Predictions, Training};
use crate::automaton::find_class;
use crate::option::option;
use crate::{Corpus, Error, Kernel, Result, Weights};

/// What [`Model::cross_validate`] found.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct CrossValidation {
    /// For each tree, by the model that was trained without its fold.
    pub predictions: Predictions,
    /// Each tree's fold, from 0.
    pub folds: Vec<usize>,
    /// Whether every fold's model [converged](Model::converged).
    pub converged: bool,
}

impl Model {
    /// Predicts each tree of `corpus` by a model trained without it. The folds keep the classes'
    /// shares and are the same in every run; learned weights are learned again in each.
    pub fn cross_validate(
        kernel: &Kernel,
        corpus: &Corpus,
        training: &Training,
        folds: usize,
    ) -> Result<CrossValidation> {
        if !(2..=corpus.len()).contains(&folds) {
            return Err(Error::Invalid(format!(
                "{} must be from 2 to the number of trees, {}",
                option("cv"),
                corpus.len()
            )));
        }
        let mut order: Vec<usize> = (0..corpus.len()).collect();
        fastrand::Rng::with_seed(0).shuffle(&mut order);
        let mut classes = Vec::new();
        if !training.regression {
            let class_of_tree;
            (classes, class_of_tree) = corpus.distinct_classes()?;
            order.sort_by_key(|&tree| class_of_tree[tree]);
        }
        let mut fold_of_tree = vec![0; corpus.len()];
        order
            .into_iter()
            .enumerate()
            .for_each(|(place, tree)| fold_of_tree[tree] = place % folds);
        let outputs = classes.len().max(1);
        // A class that a fold's model never saw cannot win there.
        let mut all = Predictions {
            scores: vec![f64::MIN; corpus.len() * outputs],
            classes,
        };
        let mut converged = true;
        for fold in 0..folds {
            let (held_out, kept): (Vec<usize>, Vec<usize>) =
                (0..corpus.len()).partition(|&tree| fold_of_tree[tree] == fold);
            let (kept, mut kernel) = (corpus.select(kept)?, kernel.suited_to(corpus)?);
            kernel.weights = kernel.weights.as_ref().map(Weights::unfitted);
            let model = Self::train(&kernel, &kept, training).map_err(|error| match error {
                Error::Invalid(cause) => {
                    Error::Invalid(format!("without fold {}, {cause}", fold + 1))
                }
                other => other,
            })?;
            converged &= model.converged;
            let predicted = model.predict(&corpus.select(held_out.iter().copied())?)?;
            for output in 0..model.outputs() {
                let place = model
                    .classes
                    .get(output)
                    .and_then(|class| find_class(&all.classes, class))
                    .unwrap_or(0);
                for (at, tree) in held_out.iter().enumerate() {
                    all.scores[tree * outputs + place] = predicted.scores(at)[output];
                }
            }
        }
        Ok(CrossValidation {
            predictions: all,
            folds: fold_of_tree,
            converged,
        })
    }
}
