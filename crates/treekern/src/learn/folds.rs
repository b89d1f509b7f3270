//! Splits examples into folds, and scores each example with a model that was trained on the other
//! folds.

use std::cmp::Reverse;
use std::collections::HashMap;

use super::calibration::Sigmoid;
use super::solver::{Solver, Targets};
use super::training::Training;
use crate::base::notice::JobNotice;
use crate::base::option::option;
use crate::{Corpus, Error, Notice, Result};

/// The score for a class that a fold's model never saw, which so cannot win there.
const UNSEEN: f64 = f64::MIN;

pub(super) struct Folds {
    pub count: usize,
    pub of_example: Vec<usize>,
    /// How any documents were dealt with.
    pub notice: Option<Notice>,
}

/// For each example in turn, a score for each output.
pub(super) struct HeldOut {
    pub scores: Vec<f64>,
    pub converged: bool,
}

pub(super) fn without_fold(fold: usize, error: Error) -> Error {
    match error {
        Error::Invalid(cause) => Error::Invalid(format!("without fold {}, {cause}", fold + 1)),
        other => other,
    }
}

impl Folds {
    /// The same in every run. Groups stay whole, or else documents. Without groups, the folds keep
    /// the classes' shares.
    pub(super) fn new(corpus: &Corpus, targets: &Targets, count: usize) -> Result<Self> {
        let by_example = Self::of_groups(corpus, targets, count)?;
        let documents = corpus.documents_among(&Vec::from_iter(0..corpus.len()));
        let number = documents.len();
        if corpus.has_groups() || number == corpus.len() {
            return Ok(by_example);
        }
        let by_document = Self::of_documents(documents, targets, count);
        let (folds, notice) = match number >= count && by_document.leave_two_classes(targets) {
            true => (by_document, JobNotice::FoldsOfDocuments(number)),
            false => (by_example, JobNotice::DocumentsSplit(number)),
        };
        Ok(Self {
            notice: Some(notice.into()),
            ..folds
        })
    }

    /// From the longest down, each document goes to the fold that has the least of its classes.
    fn of_documents(mut documents: Vec<Vec<usize>>, targets: &Targets, count: usize) -> Self {
        fastrand::Rng::with_seed(0).shuffle(&mut documents);
        documents.sort_by_key(|members| Reverse(members.len()));
        let (mut of_example, mut sizes) = (vec![0; targets.weights.len()], vec![0; count]);
        // The examples so far, by fold and class.
        let mut examples = HashMap::<(usize, usize), usize>::new();
        for members in &documents {
            let classes = members
                .iter()
                .filter_map(|&member| targets.labels.get(member))
                .flatten();
            let alike = |fold: usize| -> usize {
                classes
                    .clone()
                    .filter_map(|&class| examples.get(&(fold, class)))
                    .sum()
            };
            let fold = (0..count)
                .min_by_key(|&fold| (alike(fold), sizes[fold]))
                .unwrap_or(0);
            classes.for_each(|&class| *examples.entry((fold, class)).or_default() += 1);
            sizes[fold] += members.len();
            members.iter().for_each(|&member| of_example[member] = fold);
        }
        Self {
            count,
            of_example,
            notice: None,
        }
    }

    /// Whether a classifier has something to learn without any one fold.
    fn leave_two_classes(&self, targets: &Targets) -> bool {
        let leaves_two = |fold: usize| {
            let examples = targets.labels.iter().zip(&self.of_example);
            let mut kept = examples
                .filter(|(_, own)| **own != fold)
                .map(|(labels, _)| labels);
            kept.next()
                .is_some_and(|first| kept.any(|other| other != first))
        };
        targets.classes.is_empty() || (0..self.count).all(leaves_two)
    }

    /// An example with no group is one by itself.
    fn of_groups(corpus: &Corpus, targets: &Targets, count: usize) -> Result<Self> {
        let mut groups = corpus.members_of_groups();
        if !(2..=groups.len()).contains(&count) {
            let units = if corpus.has_groups() {
                "groups"
            } else {
                "examples"
            };
            return Err(Error::Invalid(format!(
                "{} must be from 2 to the number of {units}, {}",
                option("cv"),
                groups.len()
            )));
        }
        fastrand::Rng::with_seed(0).shuffle(&mut groups);
        groups.sort_by_key(|members| (Reverse(members.len()), targets.labels.get(members[0])));
        let (mut of_example, mut sizes) = (vec![0; corpus.len()], vec![0; count]);
        for (place, members) in groups.iter().enumerate() {
            let fold = match corpus.has_groups() {
                true => (0..count).min_by_key(|&fold| sizes[fold]).unwrap_or(0),
                false => place % count,
            };
            sizes[fold] += members.len();
            members.iter().for_each(|&member| of_example[member] = fold);
        }
        Ok(Self {
            count,
            of_example,
            notice: None,
        })
    }

    /// The examples of `fold`, and the others.
    pub(super) fn split(&self, fold: usize) -> (Vec<usize>, Vec<usize>) {
        (0..self.of_example.len()).partition(|&example| self.of_example[example] == fold)
    }
}

impl HeldOut {
    pub(super) fn new(folds: &Folds, targets: &Targets) -> Self {
        Self {
            scores: vec![UNSEEN; folds.of_example.len() * targets.outputs()],
            converged: true,
        }
    }

    /// Trains without `fold`, and scores its examples.
    pub(super) fn add_fold(
        &mut self,
        solver: &Solver<'_>,
        folds: &Folds,
        fold: usize,
        targets: &Targets,
        training: &Training,
    ) -> Result<()> {
        let solved = solver.solve(targets, training, |example| {
            folds.of_example[example] != fold
        });
        let solutions = solved.map_err(|error| without_fold(fold, error))?;
        self.converged &= solutions.iter().all(|solution| solution.converged);
        let ((held_out, kept), outputs) = (folds.split(fold), targets.outputs());
        let mut is_seen = vec![training.has_values() || training.multilabel; outputs];
        for &class in kept
            .iter()
            .filter_map(|&example| targets.labels.get(example))
            .flatten()
        {
            is_seen[class] = true;
        }
        for (example, scores) in held_out
            .iter()
            .zip(solver.scores(&solutions, &held_out)?.chunks(outputs))
        {
            for output in (0..outputs).filter(|&output| is_seen[output]) {
                self.scores[example * outputs + output] = scores[output];
            }
        }
        Ok(())
    }

    /// For each class, the sigmoid that suits the scores of the examples that `is_used` accepts.
    pub(super) fn sigmoids(
        &self,
        targets: &Targets,
        is_used: impl Fn(usize) -> bool,
    ) -> Vec<Sigmoid> {
        let of_class = |class: usize| {
            let scores = self.scores.iter().skip(class).step_by(targets.outputs());
            let examples = scores.copied().zip(targets.is_member(class)).enumerate();
            let used =
                examples.filter(|&(example, (score, _))| is_used(example) && score != UNSEEN);
            Sigmoid::fit(&Vec::from_iter(used.map(|(_, scored)| scored)))
        };
        (0..targets.outputs()).map(of_class).collect()
    }

    /// Turns the scores of each fold into log odds, by sigmoids that are fitted to the other folds.
    /// They then choose the classes as a model with probabilities does.
    pub(super) fn calibrate(&mut self, folds: &Folds, targets: &Targets) {
        let without = |fold| self.sigmoids(targets, |example| folds.of_example[example] != fold);
        let sigmoids = Vec::from_iter((0..folds.count).map(without));
        for (scores, &fold) in self
            .scores
            .chunks_mut(targets.outputs())
            .zip(&folds.of_example)
        {
            let scored = scores.iter_mut().zip(&sigmoids[fold]);
            for (score, sigmoid) in scored.filter(|(score, _)| **score != UNSEEN) {
                *score = sigmoid.logit(*score);
            }
        }
    }
}
