//! Training a support vector machine.

use super::Model;
use super::calibration::Sigmoid;
use super::folds::{Folds, HeldOut};
use super::notices::{joined_labels, sampled_pairs};
use super::solver::{Solution, Solver, Targets};
use super::training::Training;
use crate::base::notice::JobNotice;
use crate::base::option::option;
use crate::{Corpus, Error, Kernel, KernelKind, Notice, Result, Weights};

const CALIBRATION_FOLDS: usize = 5;

/// `kernel` as `training` uses it, or else why it cannot be trained on `corpus`.
pub(super) fn trainable(kernel: &Kernel, corpus: &Corpus, training: &Training) -> Result<Kernel> {
    training.validate()?;
    kernel.require_symmetric("training")?;
    if corpus.is_empty() {
        return Err(Error::Invalid("there are no trees to train on".into()));
    }
    if training.has_values() && kernel.weights.as_ref().is_some_and(Weights::need_classes) {
        return Err(Error::Invalid(format!(
            "{} is learned from classes, so a regression cannot use it",
            option("weights").set_to("discriminance")
        )));
    }
    training
        .per
        .map_or_else(|| Ok(kernel.clone()), |_| kernel.for_documents())
}

impl Training {
    /// What the user should hear before `kernel` is trained on `corpus`, while there is time to
    /// choose otherwise.
    #[doc(hidden)]
    pub fn advice(&self, kernel: &Kernel, corpus: &Corpus) -> Vec<Notice> {
        /// The time grows with the square of the nodes. So many take about five minutes of one core.
        const MANY_NODES: u64 = 5_000_000;
        let is_on_rows = kernel.terms.is_empty() && !self.online && self.per.is_none();
        if kernel.kind != KernelKind::Partial || !is_on_rows {
            return Vec::new();
        }
        let sizes = corpus.arena.sizes();
        let nodes = corpus
            .roots()
            .into_iter()
            .filter_map(|root| sizes.get(root as usize));
        let is_slow = nodes.map(|&nodes| u64::from(nodes)).sum::<u64>() >= MANY_NODES;
        Vec::from_iter(is_slow.then_some(Notice::SlowTraining))
    }
}

impl Model {
    /// Trains on the trees and classes of `corpus`: one class against the rest, a regression, or a
    /// ranking of each group. A normalized kernel is the usual choice.
    ///
    /// With [`Training::per`], the examples are documents, with the features of [`Vocabulary::per`](crate::Vocabulary::per).
    pub fn train(kernel: &Kernel, corpus: &Corpus, training: &Training) -> Result<Self> {
        Self::train_examples(kernel, &training.examples_to_learn(corpus)?, training)
    }

    /// As [`Model::train`], where any documents have been joined already.
    #[doc(hidden)]
    pub fn train_examples(kernel: &Kernel, corpus: &Corpus, training: &Training) -> Result<Self> {
        let kernel = trainable(kernel, corpus, training)?.fit(corpus)?;
        let corpus = &kernel.arrange(corpus)?;
        let mut model = Self::untrained(&kernel, corpus, training);
        model
            .noticed
            .notices
            .extend(joined_labels(corpus, training));
        let on_phylogenies = kernel.notices_on_phylogenies(&[corpus]);
        model.noticed.notices.extend(on_phylogenies);
        if training.online {
            model.update(corpus, training)?;
            model.sort_classes();
            return Ok(model);
        }
        let targets = Targets::new(corpus, training)?;
        model
            .noticed
            .notices
            .extend(sampled_pairs(corpus, &targets, training));
        let solver = Solver::new(&kernel, corpus, corpus, training, training.probability)?;
        let mut solutions = solver.solve(&targets, training, |_| true)?;
        if training.probability {
            let sigmoids = calibrate(&solver, corpus, &targets, training)?;
            model.calibration = put_on_one_scale(&mut solutions, &sigmoids);
            let is_weighted = training.balanced || !training.class_weight.is_empty();
            model
                .noticed
                .notices
                .extend(is_weighted.then(|| JobNotice::ProbabilitiesFollowShares.into()));
        }
        let of_tree = |tree: usize| {
            solutions
                .iter()
                .map(move |solution| solution.coefficients[tree])
        };
        // The idf of documents is learned again from the support, so they all stay.
        let support: Vec<usize> = (0..corpus.len())
            .filter(|&tree| training.per.is_some() || of_tree(tree).any(|beta| beta != 0.0))
            .collect();
        model.classes = targets.classes;
        for &tree in &support {
            model.coefficients.push(of_tree(tree).enumerate());
        }
        model.biases = solutions.iter().map(|solution| solution.bias).collect();
        model.converged = solutions.iter().all(|solution| solution.converged);
        model.add_support(&corpus.select(support)?)?;
        model.require_finite(0).map(|()| model)
    }

    /// The model whose score for the class `+1` is `bias + Σ coefficient × kernel`, and whose other is `-1`.
    pub(crate) fn of_two_classes(
        kernel: &Kernel,
        support: Corpus,
        coefficients: &[f64],
        bias: f64,
    ) -> Result<Self> {
        kernel.validate()?;
        let mut model = Self::untrained(kernel, &support, &Training::default());
        model.classes = vec!["-1".into(), "+1".into()];
        for &own in coefficients {
            model.coefficients.push([(0, -own), (1, own)]);
        }
        model.biases = vec![-bias, bias];
        model.add_support(&support).map(|()| model)
    }
}

fn calibrate(
    solver: &Solver<'_>,
    corpus: &Corpus,
    targets: &Targets,
    training: &Training,
) -> Result<Vec<Sigmoid>> {
    let for_probabilities = |error: Error| match error {
        Error::Invalid(_) => Error::Invalid(format!(
            "{} needs more examples or groups of each class, to cross-validate",
            option("probability")
        )),
        other => other,
    };
    let count = CALIBRATION_FOLDS.min(corpus.members_of_groups().len());
    let folds = Folds::new(corpus, targets, count).map_err(for_probabilities)?;
    let mut held_out = HeldOut::new(&folds, targets);
    for fold in 0..count {
        held_out
            .add_fold(solver, &folds, fold, targets, training)
            .map_err(for_probabilities)?;
    }
    Ok(held_out.sigmoids(targets, |_| true))
}

/// Rescales each class's score so that one sigmoid serves them all, and returns that for each. No
/// probability changes, and the highest score is now that of the most probable class.
fn put_on_one_scale(solutions: &mut [Solution], sigmoids: &[Sigmoid]) -> Vec<Sigmoid> {
    let slope = sigmoids.iter().map(|own| own.slope).sum::<f64>() / sigmoids.len() as f64;
    for (solution, own) in solutions.iter_mut().zip(sigmoids) {
        solution.bias = own.logit(solution.bias) / slope;
        for coefficient in &mut solution.coefficients {
            *coefficient *= own.slope / slope;
        }
    }
    vec![Sigmoid { slope, offset: 0.0 }; sigmoids.len()]
}
