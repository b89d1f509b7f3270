//! `Kernel`: the user's choice of kernel and its options, with the checks of their values.

use super::KernelKind;
use super::method::Method;
use super::term::{Combine, Term};
use super::weights::{FeatureKey, Idf, Weights};
use super::words::Words;
use crate::base::option::{Options, declare_options, named_enum, option};
use crate::corpus::mixed_order;
use crate::{Corpus, Error, Result, WordVectors};

named_enum! {
    /// The power to which the subtree kernel raises its decay.
    #[derive(Default)]
    pub enum DecayBy as "power of the decay" {
        /// The number of nodes with children.
        #[default]
        Inner = "inner",
        /// The number of nodes.
        Size = "size",
        /// The height, which is 0 for a leaf.
        Height = "height",
    }
}

named_enum! {
    /// What a tree's feature counts for.
    #[derive(Default)]
    pub enum Counts as "way to count" {
        /// As often as it occurs.
        #[default]
        Occurrences = "occurrences",
        /// Once, however often it occurs.
        Presence = "presence",
    }
}

declare_options! {
    /// A tree kernel and its options. `None` takes the kernel's default, and an option that the
    /// kernel does not have is refused by name. `docs/kernels.md` lists each kernel's options and defaults.
    ///
    /// ```
    /// use treekern::{Kernel, KernelKind};
    ///
    /// let mut kernel = Kernel::new(KernelKind::Subset);
    /// kernel.decay = Some(1.0);
    /// let tree = "f(h(a),h(b))".parse()?;
    /// assert_eq!(kernel.between_trees(&tree, &tree)?, 6.0);
    /// # Ok::<(), treekern::Error>(())
    /// ```
    #[derive(Clone, Debug, Default)]
    #[non_exhaustive]
    pub struct Kernel {
        /// What the kernel counts.
        pub kind: KernelKind => name("kernel"),
        /// λ, above 0, which shrinks larger fragments.
        pub decay: Option<f64> => value_name("λ").default("1 for subtree, else 0.4"),
        /// The power of λ.
        pub decay_by: Option<DecayBy> => value_name("MEASURE").default("inner"),
        /// The weight of matching leaves.
        pub leaf_weight: Option<f64> => value_name("W").default("0 for subset, else 1"),
        /// μ, above 0, which shrinks deeper fragments.
        pub mu: Option<f64> => value_name("μ").default("0.4"),
        /// The longest subsequence of children.
        pub max_children: Option<usize> => value_name("N").default("no limit"),
        /// Ignore the order of siblings; only for subtree does that change a value.
        pub unordered: bool,
        /// Divide by `sqrt(K(x,x)·K(y,y))`; train, search, pairs and dedupe do so anyway.
        pub normalize: bool,
        /// Refuse a tree with more pairs of subtrees to compare, at up
        /// to 16 bytes each.
        pub max_pairs: Option<u64> => value_name("N").default("400000000"),
        /// Count each occurrence of a feature, or only its presence.
        pub counts: Option<Counts> => value_name("HOW").default("occurrences"),
        /// Each node stands for its subtree cut off this many levels below it.
        pub max_height: Option<usize> => value_name("H").default("no limit"),
        /// Learn weights from the training trees, or the columns: idf favours
        /// rare features, and discriminance the whole subtrees that tell the classes apart.
        pub weights: Option<Weights> => value_name("KIND"),
        /// A word2vec, GloVe, fastText or KeLP file of word vectors.
        pub vectors: Option<WordVectors> => value_name("FILE"),
        /// Words whose cosine is below this do not match.
        pub min_similarity: Option<f64> => value_name("S").default("0.01"),
        /// For records, in place of one kernel: `PART KERNEL option=value …`, such as
        /// `question partial mu=0.5` or `overlap rbf weight=2`; the flag may be repeated.
        pub terms: Vec<Term> => value_name("TERM"),
        /// How the terms are joined.
        pub combine: Option<Combine> => value_name("HOW").default("sum"),
    }
    also {
        /// Which nodes are words, once trees have shown that.
        pub(crate) words: Option<Words>,
        /// Whether the trees were read as unrooted, once they have shown that.
        pub(crate) is_unrooted: bool,
        /// What the weights of the terms are learned from.
        pub(crate) training: Option<Corpus>,
    }
}

/// The options that every kernel has.
const COMMON_OPTIONS: [&str; 2] = ["kernel", "normalize"];

impl Kernel {
    /// The kernel `kind` with its default options.
    pub fn new(kind: KernelKind) -> Self {
        Self {
            kind,
            ..Self::default()
        }
    }

    /// Refuses options that are out of range or that the kernel does not have. Every use of the
    /// kernel does this too.
    pub fn validate(&self) -> Result<()> {
        if !self.terms.is_empty() {
            return self.resolved_terms().map(drop);
        }
        if self.combine.is_some() {
            return Err(Error::Invalid(format!(
                "{} needs {}",
                option("combine"),
                option("terms")
            )));
        }
        let mut given = self.changed().map(|(declared, _)| declared.name);
        let is_foreign = |name: &&str| {
            !COMMON_OPTIONS.contains(name) && !self.kind.definition().has_option(name)
        };
        if let Some(name) = given.find(is_foreign) {
            return Err(Error::Invalid(format!(
                "the {} kernel has no {}; that is for: {}",
                self.kind,
                option(name),
                KernelKind::names_where(|kind| kind.definition().has_option(name)).join(", "),
            )));
        }
        self.require_ranges()?;
        self.require_suited_weights()
    }

    /// Refuses a kernel that is not symmetric for `job`, such as "training".
    pub(crate) fn require_symmetric(&self, job: &str) -> Result<()> {
        match self.kind.definition().is_symmetric {
            true => Ok(()),
            false => Err(Error::Invalid(format!(
                "the {} kernel is not symmetric, so it cannot be used for {job}",
                self.kind
            ))),
        }
    }

    pub(crate) fn has_words(&self) -> bool {
        self.kind.definition().has_option("vectors")
    }

    pub(crate) fn counts_presence(&self) -> bool {
        self.counts == Some(Counts::Presence)
    }

    fn require_ranges(&self) -> Result<()> {
        let is_positive = |value: f64| value.is_finite() && value > 0.0;
        let is_weight = |value: f64| value == 0.0 || is_positive(value);
        let rules = [
            (
                "decay",
                self.decay.is_none_or(is_positive),
                "a number above 0",
            ),
            ("mu", self.mu.is_none_or(is_positive), "a number above 0"),
            (
                "leaf_weight",
                self.leaf_weight.is_none_or(is_weight),
                "a number, 0 or above",
            ),
            ("max_children", self.max_children != Some(0), "1 or more"),
            (
                "min_similarity",
                self.min_similarity
                    .is_none_or(|least| (0.0..=1.0).contains(&least)),
                "from 0 to 1",
            ),
            (
                "vectors",
                self.vectors.is_some() || !self.has_words(),
                "given for this kernel",
            ),
            // Cutting takes a pass for each level.
            (
                "max_height",
                self.max_height.is_none_or(|height| height <= 1000),
                "1000 at most",
            ),
        ];
        if let Some((name, _, range)) = rules.into_iter().find(|(_, holds, _)| !holds) {
            return Err(Error::Invalid(format!("{} must be {range}", option(name))));
        }
        Ok(())
    }

    /// Idf multiplies the kernel's own weights. Any other weights are those of whole subtrees.
    fn require_suited_weights(&self) -> Result<()> {
        if self.weights.as_ref().is_none_or(Weights::is_idf) {
            return Ok(());
        }
        if !self.kind.definition().has_few_features() || self.max_height.is_some() {
            return Err(Error::Invalid(format!(
                "these {} are for whole subtrees, so for the subtree kernel with no {}",
                option("weights"),
                option("max_height"),
            )));
        }
        if self.decay.is_some() || self.decay_by.is_some() || self.leaf_weight.is_some() {
            let [weights, decay, by, leaf] =
                ["weights", "decay", "decay_by", "leaf_weight"].map(option);
            return Err(Error::Invalid(format!(
                "{weights} takes the place of {decay}, {by} and {leaf}"
            )));
        }
        Ok(())
    }

    /// The kernel's own code, with the defaults filled in.
    pub(crate) fn method(&self) -> Result<Box<dyn Method>> {
        self.validate()?;
        if !self.terms.is_empty() {
            return Err(Error::Invalid(format!(
                "{} is for matrices and models, and this takes one kernel on trees",
                option("terms")
            )));
        }
        if self
            .weights
            .as_ref()
            .is_some_and(|weights| !weights.is_fitted_for(self.feature_key()))
        {
            let cause =
                "the weights have not been learned for this kernel; `Kernel::fit` does that";
            return Err(Error::Invalid(cause.into()));
        }
        Ok((self.kind.definition().build)(self))
    }

    /// The options that say what a feature is.
    fn feature_key(&self) -> FeatureKey {
        (self.kind, self.max_height)
    }

    /// This kernel with its weights learned from `training`, unless they have been learned already.
    ///
    /// An index, a vocabulary and a model do this with their own trees, and a kernel between two
    /// trees or sets with the second.
    pub fn fit(&self, training: &Corpus) -> Result<Self> {
        let mut kernel = self.suited_to(training)?;
        if !kernel.terms.is_empty() && kernel.learns_weights() {
            kernel.training.get_or_insert_with(|| training.clone());
        }
        if kernel.has_words() {
            kernel
                .words
                .get_or_insert_with(|| Words::in_corpus(training));
        }
        kernel.is_unrooted |= training.views().unrooted;
        let key = kernel.feature_key();
        if let Some(weights) = kernel
            .weights
            .take_if(|weights| !weights.is_fitted_for(key))
        {
            let training = kernel.arrange(training)?;
            kernel.weights = Some(match weights.is_idf() {
                true => {
                    let table = kernel.method()?.inverse_frequencies(&training)?;
                    Weights::fitted_idf(Idf {
                        training,
                        key,
                        table,
                    })
                }
                false => Weights::discriminance(&training)?,
            });
        }
        Ok(kernel)
    }

    /// This kernel as it gives the features of documents. For those, `subpath` defaults to paths of
    /// up to three nodes, with no decay.
    pub(crate) fn for_documents(&self) -> Result<Self> {
        self.validate()?;
        if !self.terms.is_empty() || !self.kind.definition().has_columns() {
            return Err(Error::Invalid(format!(
                "documents are learned by explicit features, so their kernel is one of: {}",
                KernelKind::names_where(|kind| kind.definition().has_columns()).join(", ")
            )));
        }
        if self
            .weights
            .as_ref()
            .is_some_and(|weights| !weights.is_idf())
        {
            return Err(Error::Invalid(format!(
                "the features of documents are weighed by their idf, and take no other {}",
                option("weights")
            )));
        }
        let mut kernel = Self {
            weights: None,
            normalize: true,
            ..self.clone()
        };
        if kernel.kind == KernelKind::Subpath {
            kernel.decay.get_or_insert(1.0);
            kernel.max_height.get_or_insert(2);
        }
        Ok(kernel)
    }

    /// This kernel as it applies to `corpus`: trees that have lost their order make it unordered.
    pub(crate) fn suited_to(&self, corpus: &Corpus) -> Result<Self> {
        self.validate()?;
        if !self.terms.is_empty() {
            return Ok(self.clone());
        }
        let suited = Self {
            unordered: self.unordered || corpus.is_unordered(),
            ..self.clone()
        };
        suited.validate().map_err(|_| {
            Error::Invalid(format!(
                "these trees were stored with {}, and the {} kernel needs their order",
                option("unordered"),
                self.kind
            ))
        })?;
        if self
            .weights
            .as_ref()
            .is_some_and(|weights| !weights.suits(suited.unordered))
        {
            let cause = "learned weights and their kernel must both be ordered, or both unordered";
            return Err(Error::Invalid(cause.into()));
        }
        Ok(suited)
    }

    /// `corpus`, with or without the order of siblings as this kernel needs.
    pub(crate) fn arrange(&self, corpus: &Corpus) -> Result<Corpus> {
        if !self.terms.is_empty() {
            return Ok(corpus.clone());
        }
        corpus.require_main_tree()?;
        match (self.unordered, corpus.is_unordered()) {
            _ if !self.kind.definition().sees_order => Ok(corpus.clone()),
            (true, _) => corpus.to_unordered(),
            (false, false) => Ok(corpus.clone()),
            (false, true) => Err(mixed_order()),
        }
    }
}

impl KernelKind {
    /// The names of the kernels that `has` something, for a message.
    pub(crate) fn names_where(has: impl Fn(Self) -> bool) -> Vec<&'static str> {
        Self::ALL
            .iter()
            .filter(|&&kind| has(kind))
            .map(|kind| kind.name())
            .collect()
    }
}
