//! A trained model, and what it predicts.

use std::borrow::Cow;
use std::fmt;
use std::sync::{Arc, OnceLock};

use super::calibration::Sigmoid;
use super::coefficients::Coefficients;
use super::notices::{TrainingNotices, guesses, missed_column};
use super::scorer::{Scorer, Support};
use super::stream::Stream;
use super::{Predictions, Training};
use crate::base::option::option;
use crate::{Corpus, Error, Kernel, Notice, Noticed, Result, Views, WordVectors};

/// A classifier or a regression: a weighted set of support trees, merged into one automaton.
///
/// With explicit features, a prediction costs the size of its tree, whatever the model's size.
///
/// ```
/// use treekern::{Corpus, Input, Kernel, Model, Training};
///
/// let training = Corpus::read(Input::Bytes(b"cat f(purr,tail)\ndog f(bark,tail)\n"))?;
/// let model = Model::train(&Kernel::default(), &training, &Training::default())?;
/// let predictions = model.predict(&Corpus::read(Input::Bytes(b"g(bark)"))?)?;
/// assert_eq!(predictions.class(0), Some("dog"));
/// # Ok::<(), treekern::Error>(())
/// ```
#[derive(Clone)]
pub struct Model {
    pub(crate) kernel: Kernel,
    pub(crate) training: Training,
    /// For each class, or none.
    pub(crate) calibration: Vec<Sigmoid>,
    pub(crate) classes: Vec<String>,
    pub(crate) support: Corpus,
    /// In pairs, if there is a `stream`.
    pub(crate) coefficients: Coefficients,
    /// There is one once the model has learned online.
    pub(crate) stream: Option<Stream>,
    /// What [`Model::coefficients`] gives, once a caller has asked for that.
    pub(crate) dense_coefficients: OnceLock<Vec<f64>>,
    pub(crate) biases: Vec<f64>,
    pub(crate) converged: bool,
    pub(crate) noticed: TrainingNotices,
    pub(crate) scorer: OnceLock<Arc<Scorer>>,
}

impl Model {
    /// A model with no support yet, for trees like those of `corpus`.
    pub(super) fn untrained(kernel: &Kernel, corpus: &Corpus, training: &Training) -> Self {
        let mut views = corpus.views().clone();
        if !kernel.terms.is_empty() {
            views.parts = Some(kernel.parts().join(","));
        }
        let is_unordered = if kernel.terms.is_empty() {
            kernel.unordered
        } else {
            corpus.is_unordered()
        };
        Self {
            kernel: kernel.clone(),
            training: training.clone(),
            calibration: Vec::new(),
            classes: Vec::new(),
            support: Corpus::empty(is_unordered, views),
            coefficients: Coefficients::default(),
            stream: None,
            dense_coefficients: OnceLock::new(),
            biases: vec![0.0; usize::from(training.has_values())],
            converged: true,
            noticed: TrainingNotices::default(),
            scorer: OnceLock::new(),
        }
    }

    /// The kernel that it was trained with.
    pub fn kernel(&self) -> &Kernel {
        &self.kernel
    }

    /// The options that it was trained with. A model of version 1 has the defaults.
    pub fn training(&self) -> &Training {
        &self.training
    }

    /// Takes its word vectors from elsewhere: from the same file in another place, or from a
    /// function, which a stored model does not hold. Another file is refused when it is read.
    pub fn use_vectors(&mut self, vectors: &WordVectors) -> Result<()> {
        let Some(own) = &mut self.kernel.vectors else {
            return Err(Error::Invalid(format!(
                "this model has no use for {}",
                option("vectors")
            )));
        };
        *own = vectors.held_to(own.fingerprint())?;
        self.scorer.take();
        Ok(())
    }

    /// Appends `trees` to the support, without the groups, weights and ids, which a model does not need.
    pub(super) fn add_support(&mut self, trees: &Corpus) -> Result<()> {
        let mut trees = trees.clone();
        let extras = Arc::make_mut(&mut trees.extras);
        (extras.groups, extras.weights, extras.identities) = Default::default();
        self.support.append(&trees)
    }

    /// The views that its trees were read through. Read new trees with the same.
    pub fn views(&self) -> &Views {
        self.support.views()
    }

    /// The classes, in the order of the scores. A regression has none.
    pub fn classes(&self) -> &[String] {
        &self.classes
    }

    /// Whether the solver reached its tolerance within [`Training::max_passes`](crate::Training).
    pub fn converged(&self) -> bool {
        self.converged
    }

    /// What the user should hear of its training.
    pub fn notices(&self) -> Vec<Notice> {
        let mut notices = self.noticed.notices.clone();
        notices.extend(self.noticed.sorted_by_class(self.classes.len()));
        notices.extend(self.kernel.word_notice());
        notices.extend((!self.converged).then_some(Notice::NotConverged));
        notices
    }

    /// The training trees that the model is made of.
    pub fn support_trees(&self) -> &Corpus {
        &self.support
    }

    /// For each support tree in turn, a coefficient for each score.
    pub fn coefficients(&self) -> &[f64] {
        self.dense_coefficients
            .get_or_init(|| self.predicting_coefficients().dense(self.outputs()))
    }

    /// Those that give the scores: after online learning, the means.
    pub(crate) fn predicting_coefficients(&self) -> Cow<'_, Coefficients> {
        match &self.stream {
            Some(stream) => Cow::Owned(stream.mean_coefficients(&self.coefficients)),
            None => Cow::Borrowed(&self.coefficients),
        }
    }

    /// One for each score. A score is its bias plus the sum of coefficient × kernel.
    pub fn biases(&self) -> &[f64] {
        &self.biases
    }

    /// What the model predicts for: `trees` after those edits of its views that they lack, and
    /// for a model of documents, [joined](Training::examples) into those.
    pub fn examples(&self, trees: &Corpus) -> Result<Noticed<Corpus>> {
        Ok(Noticed {
            value: self.training.examples(&trees.viewed(self.views())?)?,
            notices: Vec::from_iter(trees.notice_of_mixed_classes(self.training.per)),
        })
    }

    /// Scores each of the [examples](Model::examples) in `trees`.
    pub fn predict(&self, trees: &Corpus) -> Result<Predictions> {
        let examples = self.examples(trees)?;
        let mut predictions = self.predict_examples(&examples.value)?;
        predictions.notices.extend(examples.notices);
        Ok(predictions)
    }

    /// As [`Model::predict`], where any documents have been joined already.
    #[doc(hidden)]
    pub fn predict_examples(&self, examples: &Corpus) -> Result<Predictions> {
        self.require_usable()?;
        let trees = &examples.viewed(self.views())?;
        Ok(self.with_notices(self.predict_viewed(trees)?, trees))
    }

    /// The answers for `trees`, which have the model's views, without notices.
    pub(super) fn predict_viewed(&self, trees: &Corpus) -> Result<Predictions> {
        let (scores, is_related) = self.scores(trees)?;
        let mut predictions = Predictions::new(self.classes.clone(), scores, &self.training);
        (predictions.calibration, predictions.is_related) = (self.calibration.clone(), is_related);
        Ok(predictions)
    }

    pub(super) fn with_notices(&self, mut predictions: Predictions, trees: &Corpus) -> Predictions {
        let notices = [
            self.kernel.word_notice(),
            guesses(&predictions, trees),
            missed_column(&predictions, trees),
        ];
        predictions.notices = notices.into_iter().flatten().collect();
        let on_phylogenies = self.kernel.notices_on_phylogenies(&[&self.support, trees]);
        predictions.notices.extend(on_phylogenies);
        predictions
    }

    pub(super) fn support(&self) -> Support<'_> {
        Support {
            kernel: &self.kernel,
            trees: &self.support,
            coefficients: &self.coefficients,
            outputs: self.biases_as_held().len(),
            per: self.training.per,
        }
    }

    /// In pairs, if there is a stream.
    pub(crate) fn biases_as_held(&self) -> &[f64] {
        self.stream
            .as_ref()
            .map_or(&self.biases, |stream| &stream.biases)
    }

    pub(super) fn outputs(&self) -> usize {
        self.biases.len()
    }

    /// For each tree, a score for each output, and whether it shares anything with the support.
    fn scores(&self, trees: &Corpus) -> Result<(Vec<f64>, Vec<bool>)> {
        let (scores, is_related) = self.scores_as_held(trees)?;
        let Some(stream) = &self.stream else {
            return Ok((scores, is_related));
        };
        let means = Vec::from_iter(stream.means(&scores));
        require_finite(means.iter().copied()).map(|()| (means, is_related))
    }

    /// The same, but in pairs if there is a stream.
    pub(super) fn scores_as_held(&self, trees: &Corpus) -> Result<(Vec<f64>, Vec<bool>)> {
        let mut is_related = vec![false; trees.len()];
        let scorer = match self.scorer.get() {
            Some(scorer) => scorer,
            None => {
                let scorer = Scorer::new(self.support())?;
                self.scorer.get_or_init(|| Arc::new(scorer))
            }
        };
        let mut scores = self.biases_as_held().repeat(trees.len());
        if !scores.is_empty() {
            scorer.add_scores(self.support(), trees, &mut scores, &mut is_related)?;
        }
        require_finite(scores.iter().copied()).map(|()| (scores, is_related))
    }

    /// Checks the biases, and the coefficients from number `first` on.
    pub(super) fn require_finite(&self, first: usize) -> Result<()> {
        let coefficients = self.coefficients.all()[first..].iter().map(|&(_, own)| own);
        let errors = self.stream.as_ref().map(|stream| stream.errors);
        require_finite(
            coefficients
                .chain(self.biases.iter().copied())
                .chain(errors),
        )
    }
}

fn require_finite(mut values: impl Iterator<Item = f64>) -> Result<()> {
    if values.all(f64::is_finite) {
        return Ok(());
    }
    Err(Error::Overflow(format!(
        "the model's numbers outgrow a 64-bit float; normalize the kernel, or use a smaller {}",
        option("decay")
    )))
}

impl fmt::Debug for Model {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(
            f,
            "Model of {} support trees for the {} kernel",
            self.support.len(),
            self.kernel.kind
        )
    }
}
