//! Choosing a model's settings from a grid, by cross-validation.

use std::fmt;

use super::{CrossValidation, Rating};
use crate::learn::notices::joined_labels;
use crate::{Corpus, Error, Kernel, Model, Notice, Noticed, Result, Training};

/// How well one kernel did with one way to train. It displays as a report on its folds and classes.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Trial {
    /// The place of its kernel among those that were tried.
    pub kernel: usize,
    /// The place of its way to train.
    pub training: usize,
    /// The rating of all examples, each by the model that was trained without its fold.
    pub rating: Rating,
    /// The same for each fold alone, unless that has nothing to rate by.
    pub folds: Vec<Option<Rating>>,
    converged: bool,
}

impl Model {
    /// Cross-validates each of `kernels` with each of `trainings`, and returns the trials from the
    /// best down. Of equally good ones, the earlier comes first. `each` sees a trial once it is done.
    ///
    /// Classifiers are compared by accuracy, or with several labels by F1. Regressions are compared
    /// by RMSE, and whatever ranks groups by mean average precision.
    pub fn choose(
        kernels: &[Kernel],
        corpus: &Corpus,
        trainings: &[Training],
        folds: usize,
        mut each: impl FnMut(&Trial) -> Result<()>,
    ) -> Result<Noticed<Vec<Trial>>> {
        kernels
            .iter()
            .try_for_each(|kernel| kernel.require_symmetric("training"))?;
        let no_settings = || Error::Invalid("there are no settings to choose from".into());
        let corpus = &trainings
            .first()
            .ok_or_else(no_settings)?
            .examples_to_learn(corpus)?;
        let (mut trials, mut on_folds) = (Vec::new(), Vec::new());
        for (place, kernel) in kernels.iter().enumerate() {
            let validations = Self::cross_validate_examples(kernel, corpus, trainings, folds)?;
            for (training, validation) in validations.iter().enumerate() {
                let trial = Trial::new([place, training], validation, corpus, folds)?;
                on_folds.clone_from(&validation.notices);
                each(&trial)?;
                trials.push(trial);
            }
        }
        trials.sort_by(|a, b| b.rating.figure().total_cmp(&a.rating.figure()));
        let best = trials.first().ok_or_else(no_settings)?;
        let mut notices = kernels[best.kernel].notices_on(&[corpus]);
        notices.extend(on_folds);
        notices.extend(joined_labels(corpus, &trainings[best.training]));
        notices.extend((!best.converged).then_some(Notice::NotConverged));
        Ok(Noticed {
            value: trials,
            notices,
        })
    }
}

impl Trial {
    fn new(
        [kernel, training]: [usize; 2],
        validation: &CrossValidation,
        corpus: &Corpus,
        folds: usize,
    ) -> Result<Self> {
        let of_fold = |fold| {
            let examples = (0..corpus.len()).filter(|&example| validation.folds[example] == fold);
            Rating::new(&validation.predictions, corpus, examples)
        };
        let rating = Rating::new(&validation.predictions, corpus, 0..corpus.len());
        let unrated = || Error::Invalid("there is nothing to rate the folds by".into());
        Ok(Self {
            kernel,
            training,
            rating: rating.ok_or_else(unrated)?,
            folds: (0..folds).map(of_fold).collect(),
            converged: validation.converged,
        })
    }
}

impl fmt::Display for Trial {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        for (fold, rating) in (1..).zip(&self.folds) {
            let summary = rating.as_ref().map(Rating::summary).unwrap_or_default();
            writeln!(f, "fold {fold}: {summary}")?;
        }
        // Programs read this table, so it keeps its columns.
        f.write_str(&self.rating.report(false))
    }
}
