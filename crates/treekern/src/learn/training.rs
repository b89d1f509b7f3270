//! The options of training.

use crate::base::option::{Options, declare_options, option};
use crate::{Corpus, Error, Per, Result};

declare_options! {
    /// How a [`Model`](crate::Model) is trained.
    #[derive(Clone, Debug)]
    #[non_exhaustive]
    pub struct Training {
        /// The cost of an error, above 0; higher fits the training trees more closely.
        pub c: f64 => name("C").value_name("C"),
        /// Make rare classes count as much as common ones.
        pub balanced: bool,
        /// Multiply the cost of an error on the examples of a class; the flag may be repeated.
        pub class_weight: Vec<(String, f64)> => value_name("CLASS=W"),
        /// An example has any number of classes, with spaces or commas between.
        pub multilabel: bool,
        /// Also learn probabilities, from five folds of cross-validation.
        pub probability: bool,
        /// The classes are numbers to predict.
        pub regression: bool,
        /// Learn to order each group by its classes, which are numbers, the highest first.
        pub rank: bool,
        /// Regression, ranking: which of an example's `name:value` targets.
        pub target: Option<String>,
        /// Regression: the error that costs nothing.
        pub epsilon: f64 => value_name("ε"),
        /// Learn from whole documents, files or groups, each of which is one example; subpath suits
        /// those, and is then the default kernel of the command.
        pub per: Option<Per> => value_name("KIND"),
        /// Learn in one averaged passive-aggressive pass, in place of an SVM.
        pub online: bool,
        /// The memory for kernel rows, in MiB.
        pub cache_size: usize => value_name("MIB"),
        /// Stop the solver after this many passes, each of as many steps as there are trees.
        pub max_passes: usize => value_name("N"),
    }
}

impl Default for Training {
    fn default() -> Self {
        Self {
            c: 1.0,
            balanced: false,
            class_weight: Vec::new(),
            multilabel: false,
            probability: false,
            regression: false,
            rank: false,
            target: None,
            epsilon: 0.1,
            per: None,
            online: false,
            cache_size: 1024,
            max_passes: 1000,
        }
    }
}

const FOR_CLASSES: [&str; 4] = ["balanced", "class_weight", "multilabel", "probability"];
const NOT_ONLINE: [&str; 5] = ["balanced", "multilabel", "per", "probability", "rank"];

impl Training {
    /// The examples in `trees`. Those are the trees themselves, unless [`Training::per`] is set. Then
    /// each document is one tree, with the label `document` over its sentences and its name for an id.
    pub fn examples(&self, trees: &Corpus) -> Result<Corpus> {
        self.per
            .map_or_else(|| Ok(trees.clone()), |per| trees.documents(per))
    }

    /// The same for training, which needs each document to have one class.
    #[doc(hidden)]
    pub fn examples_to_learn(&self, trees: &Corpus) -> Result<Corpus> {
        self.validate()?;
        if let Some(per) = self.per {
            let (names, members) = trees.members_of_examples(per)?;
            trees.require_one_class(&names, &members)?;
        }
        self.examples(trees)
    }

    /// Whether the model gives one value, and no classes.
    pub(crate) fn has_values(&self) -> bool {
        self.regression || self.rank
    }

    pub(crate) fn validate(&self) -> Result<()> {
        let given = |names: &[&str]| {
            let mut changed = self.changed().map(|(declared, _)| declared.name);
            changed.find(|name| names.contains(name)).map(option)
        };
        let is_weight = |weight: f64| weight.is_finite() && weight >= 0.0;
        let (for_values, for_classes) = (given(&["regression", "rank"]), given(&FOR_CLASSES));
        let broken = match (for_values, for_classes, given(&NOT_ONLINE)) {
            _ if !(self.c.is_finite() && self.c > 0.0) => "C must be a number above 0".into(),
            _ if !is_weight(self.epsilon) => {
                format!("{} must be a number, 0 or above", option("epsilon"))
            }
            _ if !self
                .class_weight
                .iter()
                .all(|(_, weight)| is_weight(*weight)) =>
            {
                format!("{} takes numbers, 0 or above", option("class_weight"))
            }
            _ if self.regression && self.rank => format!(
                "choose one of {} and {}",
                option("regression"),
                option("rank")
            ),
            _ if self.per == Some(Per::Class) => format!(
                "{} would leave one example of each class; choose document, file or group",
                option("per").set_to("class")
            ),
            _ if self.per == Some(Per::Group) && self.rank => format!(
                "{} orders the examples of each group, so a group cannot be one example",
                option("rank")
            ),
            (Some(values), Some(classes), _) => {
                format!("{classes} is for classes, not for {values}")
            }
            (None, ..) if self.target.is_some() => format!(
                "{} needs {} or {}",
                option("target"),
                option("regression"),
                option("rank")
            ),
            (.., Some(whole)) if self.online => format!(
                "{whole} needs all examples at once, so {} cannot use it",
                option("online")
            ),
            _ => return Ok(()),
        };
        Err(Error::Invalid(broken))
    }
}
