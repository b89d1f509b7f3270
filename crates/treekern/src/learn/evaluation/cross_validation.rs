//! Rating a model's settings on trees that it was not trained on.

use crate::corpus::find_class;
use crate::learn::folds::{Folds, HeldOut, without_fold};
use crate::learn::solver::Solver;
use crate::learn::solver::Targets;
use crate::learn::train::trainable;
use crate::learn::{Model, Predictions, Training};
use crate::{Corpus, Error, Kernel, Notice, Result};

/// What [`Model::cross_validate`] found.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct CrossValidation {
    /// For each [example](Training::examples), by the model that was trained without its fold.
    pub predictions: Predictions,
    /// Each tree's fold, from 0.
    pub folds: Vec<usize>,
    /// Whether every fold's model [converged](Model::converged).
    pub converged: bool,
    /// Says how any documents were dealt to the folds.
    pub notices: Vec<Notice>,
}

impl Model {
    /// Predicts each tree of `corpus` by a model trained without it. The folds keep groups
    /// whole, or else documents and the classes' shares, and are the same in every run. Learned
    /// weights are learned again in each.
    pub fn cross_validate(
        kernel: &Kernel,
        corpus: &Corpus,
        training: &Training,
        folds: usize,
    ) -> Result<CrossValidation> {
        Ok(
            Self::cross_validate_each(kernel, corpus, std::slice::from_ref(training), folds)?
                .remove(0),
        )
    }

    /// The same for several ways to train on the same targets. The kernel's matrix is computed
    /// once for all of them and for all folds, if the cache holds it and no weights are learned.
    pub fn cross_validate_each(
        kernel: &Kernel,
        corpus: &Corpus,
        trainings: &[Training],
        folds: usize,
    ) -> Result<Vec<CrossValidation>> {
        let Some(first) = trainings.first() else {
            return Ok(Vec::new());
        };
        Self::cross_validate_examples(kernel, &first.examples_to_learn(corpus)?, trainings, folds)
    }

    /// The same where any documents have been joined already, for one way to train or more.
    pub(super) fn cross_validate_examples(
        kernel: &Kernel,
        corpus: &Corpus,
        trainings: &[Training],
        folds: usize,
    ) -> Result<Vec<CrossValidation>> {
        let first = &trainings[0];
        for training in &trainings[1..] {
            trainable(kernel, corpus, training)?;
        }
        let kernel = trainable(kernel, corpus, first)?;
        let task = |training: &Training| {
            (
                training.regression,
                training.rank,
                training.multilabel,
                training.online,
                training.per,
            )
        };
        if trainings
            .iter()
            .any(|training| task(training) != task(first))
        {
            return Err(Error::Invalid(
                "the ways to train must be for one task".into(),
            ));
        }
        let kernel = kernel.unfitted().suited_to(corpus)?;
        let corpus = &kernel.arrange(corpus)?;
        let targets = trainings
            .iter()
            .map(|training| Targets::new(corpus, training));
        let targets = targets.collect::<Result<Vec<_>>>()?;
        let folds = Folds::new(corpus, &targets[0], folds)?;
        let mut all = Vec::from_iter(targets.iter().map(|targets| HeldOut::new(&folds, targets)));
        let mut solver = None;
        for fold in 0..folds.count {
            let learns_weights = kernel.learns_weights() || first.per.is_some();
            if !first.online && (solver.is_none() || learns_weights) {
                let seen = corpus.select(folds.split(fold).1)?;
                let fitted = kernel.fit(&seen);
                let fitted = fitted.map_err(|error| without_fold(fold, error))?;
                // The last fold's rows go first, to make room.
                solver.take();
                solver = Some(Solver::new(&fitted, corpus, &seen, first, true)?);
            }
            for ((held_out, targets), training) in all.iter_mut().zip(&targets).zip(trainings) {
                match &solver {
                    Some(solver) => held_out.add_fold(solver, &folds, fold, targets, training)?,
                    None => add_online_fold(
                        held_out,
                        &kernel,
                        corpus,
                        folds.split(fold),
                        targets,
                        training,
                    )
                    .map_err(|error| without_fold(fold, error))?,
                }
            }
        }
        for ((held_out, targets), training) in all.iter_mut().zip(&targets).zip(trainings) {
            if training.probability {
                held_out.calibrate(&folds, targets);
            }
        }
        let finish =
            |((held_out, targets), training): ((HeldOut, Targets), &Training)| CrossValidation {
                predictions: Predictions::new(targets.classes, held_out.scores, training),
                folds: folds.of_example.clone(),
                converged: held_out.converged,
                notices: Vec::from_iter(folds.notice.clone()),
            };
        Ok(all
            .into_iter()
            .zip(targets)
            .zip(trainings)
            .map(finish)
            .collect())
    }
}

fn add_online_fold(
    all: &mut HeldOut,
    kernel: &Kernel,
    corpus: &Corpus,
    split: (Vec<usize>, Vec<usize>),
    targets: &Targets,
    training: &Training,
) -> Result<()> {
    let (held_out, kept) = split;
    let model = Model::train(kernel, &corpus.select(kept)?, training)?;
    let predicted = model.predict(&corpus.select(held_out.iter().copied())?)?;
    for output in 0..model.outputs() {
        let place = model
            .classes
            .get(output)
            .and_then(|class| find_class(&targets.classes, class));
        for (at, example) in held_out.iter().enumerate() {
            all.scores[example * targets.outputs() + place.unwrap_or(0)] =
                predicted.scores(at)[output];
        }
    }
    Ok(())
}
