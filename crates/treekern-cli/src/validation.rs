//! `train --cv`: rates the settings, and chooses among several.

use treekern::internal::report_without_f1;
use treekern::internal::{figure_of, rating_summary};
use treekern::{Corpus, CrossValidation, Error, Kernel, Model, Rating, Result, Training};

use crate::context::{Context, print};
use crate::grid::Candidate;

pub const NOT_CONVERGED: &str = "the solver did not converge, so the model may be poor; \
    try a smaller -C, a normalized kernel, or more --max-passes";

struct Outcome<'a> {
    kernel: &'a Kernel,
    training: &'a Training,
    flags: String,
    validation: CrossValidation,
    rating: Rating,
}

/// Prints the scores, and returns the best settings; of equally good ones, the first.
pub fn choose<'a>(
    kernels: &'a [Candidate<Kernel>],
    trainings: &'a [Candidate<Training>],
    corpus: &Corpus,
    folds: usize,
    context: &Context,
) -> Result<(&'a Kernel, &'a Training)> {
    let ways = Vec::from_iter(trainings.iter().map(|training| training.options.clone()));
    let has_choice = kernels.len() * trainings.len() > 1;
    let unrated = || Error::Invalid("there is nothing to rate the folds by".into());
    let mut best: Option<Outcome<'_>> = None;
    for kernel in kernels {
        let validations = context.stage("cross-validating", || {
            Model::cross_validate_each(&kernel.options, corpus, &ways, folds)
        })?;
        for (training, validation) in trainings.iter().zip(validations) {
            let rating = Rating::new(&validation.predictions, corpus, 0..corpus.len())
                .ok_or_else(unrated)?;
            let flags = [&kernel.flags[..], &training.flags].concat().join(" ");
            if has_choice {
                print(|out| Ok(writeln!(out, "{flags}: {}", rating_summary(&rating))?))?;
            }
            if best
                .as_ref()
                .is_none_or(|best| figure_of(&rating) > figure_of(&best.rating))
            {
                best = Some(Outcome {
                    kernel: &kernel.options,
                    training: &training.options,
                    flags,
                    validation,
                    rating,
                });
            }
        }
    }
    let best = best.ok_or_else(unrated)?;
    if !best.validation.converged {
        context.warning(NOT_CONVERGED);
    }
    print(|out| {
        if has_choice {
            writeln!(out, "best: {}", best.flags)?;
        }
        for fold in 0..folds {
            let examples =
                (0..corpus.len()).filter(|&example| best.validation.folds[example] == fold);
            let rating = Rating::new(&best.validation.predictions, corpus, examples);
            let summary = rating
                .map(|rating| rating_summary(&rating))
                .unwrap_or_default();
            writeln!(out, "fold {}: {summary}", fold + 1)?;
        }
        Ok(writeln!(out, "{}", report_without_f1(&best.rating))?)
    })?;
    Ok((best.kernel, best.training))
}
