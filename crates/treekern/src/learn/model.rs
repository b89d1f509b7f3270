//! A trained model, and what it predicts.

use std::fmt;
use std::sync::{Arc, OnceLock};

use super::scorer::{Scorer, Support};
use crate::option::option;
use crate::{Corpus, Error, Kernel, Result, Views};

/// A classifier or a regression: a weighted set of support trees, merged into one automaton.
///
/// With the subtree kernel, a prediction costs the size of its tree, whatever the model's size.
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
    pub(crate) is_regression: bool,
    pub(crate) classes: Vec<String>,
    pub(crate) support: Corpus,
    /// For each support tree, one for each output.
    pub(crate) coefficients: Vec<f64>,
    pub(crate) biases: Vec<f64>,
    pub(crate) converged: bool,
    pub(crate) scorer: OnceLock<Arc<Scorer>>,
}

/// A model's answers for some trees.
#[derive(Clone, Debug)]
pub struct Predictions {
    pub(crate) classes: Vec<String>,
    pub(crate) scores: Vec<f64>,
}

impl Predictions {
    /// The classes that the scores are for. A regression has none.
    pub fn classes(&self) -> &[String] {
        &self.classes
    }

    /// For tree number `tree`, a score for each class, or a regression's one value.
    pub fn scores(&self, tree: usize) -> &[f64] {
        self.scores
            .chunks(self.classes.len().max(1))
            .nth(tree)
            .unwrap_or_default()
    }

    /// The class with the highest score for tree number `tree`.
    pub fn class(&self, tree: usize) -> Option<&str> {
        let scored = self.classes.iter().zip(self.scores(tree)).rev();
        scored
            .max_by(|a, b| a.1.total_cmp(b.1))
            .map(|(class, _)| class.as_str())
    }
}

impl Model {
    /// A model with no support yet, for trees like those of `corpus`.
    pub(super) fn untrained(kernel: &Kernel, corpus: &Corpus, is_regression: bool) -> Self {
        Self {
            kernel: kernel.clone(),
            is_regression,
            classes: Vec::new(),
            support: Corpus::empty(kernel.unordered, corpus.views().clone()),
            coefficients: Vec::new(),
            biases: vec![0.0; usize::from(is_regression)],
            converged: true,
            scorer: OnceLock::new(),
        }
    }

    /// The kernel that it was trained with.
    pub fn kernel(&self) -> &Kernel {
        &self.kernel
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

    /// The training trees that the model is made of.
    pub fn support_trees(&self) -> &Corpus {
        &self.support
    }

    /// For each support tree in turn, a coefficient for each score.
    pub fn coefficients(&self) -> &[f64] {
        &self.coefficients
    }

    /// One for each score. A score is its bias plus the sum of coefficient × kernel.
    pub fn biases(&self) -> &[f64] {
        &self.biases
    }

    /// Scores `trees`, after making those edits of the model's views that they lack.
    pub fn predict(&self, trees: &Corpus) -> Result<Predictions> {
        self.require_usable()?;
        let scores = self.scores(&trees.viewed(self.views())?)?;
        Ok(Predictions {
            classes: self.classes.clone(),
            scores,
        })
    }

    pub(super) fn support(&self) -> Support<'_> {
        Support {
            kernel: &self.kernel,
            trees: &self.support,
            coefficients: &self.coefficients,
            outputs: self.outputs(),
        }
    }

    pub(super) fn outputs(&self) -> usize {
        self.biases.len()
    }

    /// For each tree, one for each output.
    pub(super) fn scores(&self, trees: &Corpus) -> Result<Vec<f64>> {
        let scorer = match self.scorer.get() {
            Some(scorer) => scorer,
            None => {
                let scorer = Scorer::new(self.support())?;
                self.scorer.get_or_init(|| Arc::new(scorer))
            }
        };
        let mut scores = self.biases.repeat(trees.len());
        if !scores.is_empty() {
            scorer.add_scores(self.support(), trees, &mut scores)?;
        }
        require_finite(&scores).map(|()| scores)
    }

    pub(super) fn require_finite(&self) -> Result<()> {
        require_finite(&self.coefficients).and(require_finite(&self.biases))
    }
}

fn require_finite(values: &[f64]) -> Result<()> {
    if values.iter().all(|value| value.is_finite()) {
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
