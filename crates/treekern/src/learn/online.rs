//! Learning online: one pass, with a step for each tree that the model has wrong or nearly so.
//!
//! `steps` has the rule, and `stream` the average that predicts. With explicit features, the model's
//! weights grow with each batch, so a tree costs the same however many came before.

use std::collections::{HashMap, HashSet};
use std::sync::Arc;

use super::scorer::Scorer;
use super::solver::{values, weights};
use super::steps::{Learner, Target};
use super::stream::Stream;
use super::{Model, Training};
use crate::base::notice::JobNotice;
use crate::base::option::option;
use crate::corpus::{find_class, require_two, sorted};
use crate::{Corpus, Error, Index, Progress, Result};

const BATCH: usize = 512;

impl Model {
    /// Goes on learning from the trees of `corpus`, in order, in one passive-aggressive pass. The
    /// model is an average over the pass, in which later trees count more. New classes are added.
    ///
    /// Of `training`, only costs, weights and `epsilon` count. The classes should be mixed: a stream
    /// that is sorted by class teaches mostly its last ones.
    pub fn update(&mut self, corpus: &Corpus, training: &Training) -> Result<()> {
        self.require_resumable(training)?;
        let corpus = self.kernel.arrange(&corpus.viewed(self.views())?)?;
        if !std::mem::take(&mut self.calibration).is_empty() {
            self.noticed
                .notices
                .push(JobNotice::ProbabilitiesLost.into());
        }
        self.training.probability = false;
        let mut known = self.classes.len();
        let targets = match self.training.regression {
            true => Vec::from_iter(
                values(&corpus, &self.training)?
                    .into_iter()
                    .map(Target::Value),
            ),
            false => self.number_classes(&corpus)?,
        };
        let examples = Vec::from_iter(targets.into_iter().zip(weights(&corpus, training)));
        self.noticed.follow(&corpus);
        if self.stream.is_none() {
            self.stream = Some(Stream::new(&self.biases));
            self.coefficients = self.coefficients.renumbered(|output| 2 * output);
            self.scorer.take();
        }
        let progress = Progress::current().silent();
        for (batch, examples) in examples.chunks(BATCH).enumerate() {
            let trees = corpus.select(batch * BATCH..batch * BATCH + examples.len())?;
            let trees = trees.copied(trees.is_unordered())?;
            progress.watch(|| self.learn_batch(&trees, examples, training, &mut known))?;
            progress.check()?;
        }
        Ok(())
    }

    /// The share of the trees so far that online learning had right before it learned from them.
    /// It is a little below the accuracy on new trees, since the model was worse at first.
    pub fn accuracy_so_far(&self) -> Option<f64> {
        let stream = self.stream.as_ref().filter(|_| !self.training.regression)?;
        Some(1.0 - stream.mean_error()?)
    }

    /// As [`Model::accuracy_so_far`], for a regression: the root of the mean squared error.
    pub fn rmse_so_far(&self) -> Option<f64> {
        let stream = self.stream.as_ref().filter(|_| self.training.regression)?;
        Some(stream.mean_error()?.sqrt())
    }

    /// How many trees those two figures are of.
    #[doc(hidden)]
    pub fn trees_so_far(&self) -> u64 {
        self.stream.as_ref().map_or(0, |stream| stream.seen)
    }

    fn require_resumable(&self, training: &Training) -> Result<()> {
        Training {
            online: true,
            ..training.clone()
        }
        .validate()?;
        if self.training.rank || self.training.multilabel || self.training.per.is_some() {
            return Err(Error::Invalid(format!(
                "a ranker, or a model of documents or with several labels, cannot go on {}",
                option("online")
            )));
        }
        if training.regression && !self.training.regression {
            return Err(Error::Invalid(format!(
                "this model is a classifier, so it cannot go on with {}",
                option("regression")
            )));
        }
        Ok(())
    }

    /// Refuses a classifier that has seen fewer than two classes.
    pub(crate) fn require_usable(&self) -> Result<()> {
        if self.training.has_values() {
            Ok(())
        } else {
            require_two(&self.classes)
        }
    }

    /// Tells a classifier that learns online of classes that it has not seen yet, so that it learns
    /// against them from its next example on.
    pub fn add_classes(&mut self, classes: Vec<String>) -> Result<()> {
        if self.training.has_values() || !self.calibration.is_empty() {
            return Err(Error::Invalid(
                "only a classifier without probabilities takes further classes".into(),
            ));
        }
        let known = self.outputs();
        for class in classes {
            if find_class(&self.classes, &class).is_none() {
                self.classes.push(class);
            }
        }
        if self.classes.len() > known {
            self.biases.resize(self.classes.len(), 0.0);
            if let Some(stream) = &mut self.stream {
                stream.biases.resize(2 * self.classes.len(), 0.0);
            }
            self.dense_coefficients.take();
            if !self
                .scorer
                .get()
                .is_some_and(|scorer| scorer.takes_further_outputs())
            {
                self.scorer.take();
            }
        }
        Ok(())
    }

    /// Puts the classes in the order that training on all trees at once gives them.
    pub(crate) fn sort_classes(&mut self) {
        let classes = sorted(self.classes.iter().map(String::as_str));
        let is_unsorted = classes != self.classes && classes.len() == self.classes.len();
        let Some(stream) = self.stream.as_mut().filter(|_| is_unsorted) else {
            return;
        };
        let places: HashMap<&String, usize> = classes.iter().zip(0..).collect();
        let new_place = |place: usize| 2 * places[&self.classes[place / 2]] + place % 2;
        self.coefficients = self.coefficients.renumbered(new_place);
        for (place, bias) in stream.biases.clone().into_iter().enumerate() {
            stream.biases[new_place(place)] = bias;
        }
        self.biases = stream.means(&stream.biases).collect();
        self.classes = classes;
        self.dense_coefficients.take();
        self.scorer.take();
    }

    /// Each tree's class as a number. The new classes get outputs, in the order in which they come.
    fn number_classes(&mut self, corpus: &Corpus) -> Result<Vec<Target>> {
        let (mut new, mut met) = (Vec::new(), HashSet::new());
        for (tree, place) in corpus.places_among(&self.classes).into_iter().enumerate() {
            let class = corpus.required_class(tree)?;
            if place.is_none() && met.insert(class) {
                new.push(class.to_owned());
            }
        }
        self.add_classes(new)?;
        let classes = corpus.places_among(&self.classes).into_iter().flatten();
        Ok(classes.map(Target::Class).collect())
    }

    fn learn_batch(
        &mut self,
        trees: &Corpus,
        examples: &[(Target, f64)],
        training: &Training,
        known: &mut usize,
    ) -> Result<()> {
        let (mut scores, _) = self.scores_as_held(trees)?;
        let gram = Index::new(&self.kernel, trees)?.gram().to_matrix::<f64>()?;
        let mut stream = self.stream.clone().expect("`update` has started a stream");
        let learner = Learner {
            training,
            classes: &self.classes,
            known,
            stream: &mut stream,
        };
        let steps = learner.steps(examples, &mut scores, &gram);
        let new = trees.select(steps.iter().map(|step| step.tree))?;
        let new = new.copied(self.support.is_unordered())?;
        // An index shares the support's subtrees, and would make appending copy them.
        let merged = match self.scorer.take().and_then(Arc::into_inner) {
            Some(Scorer::Merged(merged)) => Some(merged),
            _ => None,
        };
        self.add_support(&new)?;
        let first = self.coefficients.all().len();
        for step in steps {
            self.coefficients.push(step.coefficients);
        }
        self.biases = stream.means(&stream.biases).collect();
        self.stream = Some(stream);
        self.dense_coefficients.take();
        if let Some(merged) = merged
            && let Some(grown) = merged.grown(self.support(), &new)?
        {
            self.scorer = Arc::new(Scorer::Merged(grown)).into();
        }
        self.require_finite(first)
    }
}
