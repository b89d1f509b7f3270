//! Named sets of trees that share one corpus.

use crate::base::option::option;
use crate::{Corpus, Error, Kernel, KernelKind, Per, Progress, Result};

/// Sets of trees, such as corpora, documents or the runs of a sampler.
///
/// ```
/// use treekern::{CompareOptions, Corpus, Input, Kernel, Per, Sets};
///
/// let corpus = Corpus::read(Input::Bytes(b"x f(a)\nx f(a)\ny g(b)\ny h(c)\n"))?;
/// let sets = Sets::per(&corpus, Per::Class)?;
/// let comparison = sets.compare(&Kernel::default(), &CompareOptions::default())?.value;
/// assert!(comparison.sets[0].diversity < comparison.sets[1].diversity);
/// assert_eq!(comparison.pairs[0].similarity, 0.0);
/// # Ok::<(), treekern::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Sets {
    pub(crate) corpus: Corpus,
    pub(crate) names: Vec<String>,
    /// For each set, the numbers of its trees.
    pub(crate) members: Vec<Vec<usize>>,
}

impl Corpus {
    /// The trees of all `corpora` in turn, once they are made [alike](Corpus::alike).
    #[doc(hidden)]
    pub fn joined(corpora: &[&Self]) -> Result<Self> {
        let Some((&first, later)) = corpora.split_first() else {
            return Err(Error::Invalid("there are no sets of trees".into()));
        };
        let views = later.iter().fold(first.views().clone(), |views, corpus| {
            views.or(corpus.views())
        });
        let mut corpus = first.viewed(&views)?;
        for other in later {
            Progress::current().check()?;
            corpus.append(&other.viewed(&views)?)?;
        }
        Ok(corpus)
    }
}

impl Sets {
    /// A set for each corpus, under its name. The corpora are first made [alike](Corpus::alike).
    pub fn new<'a>(corpora: impl IntoIterator<Item = (String, &'a Corpus)>) -> Result<Self> {
        let (names, corpora): (Vec<String>, Vec<&Corpus>) = corpora.into_iter().unzip();
        let corpus = Corpus::joined(&corpora)?;
        Self::in_turn(corpus, names, corpora.iter().map(|corpus| corpus.len()))
    }

    /// Sets of these `sizes`, whose trees follow each other in `corpus`.
    pub(crate) fn in_turn(
        corpus: Corpus,
        names: Vec<String>,
        sizes: impl Iterator<Item = usize>,
    ) -> Result<Self> {
        let mut trees = 0..corpus.len();
        let members = Vec::from_iter(sizes.map(|size| Vec::from_iter(trees.by_ref().take(size))));
        match members.iter().position(Vec::is_empty) {
            Some(empty) => Err(Error::Invalid(format!(
                "the set {} has no trees",
                names[empty]
            ))),
            None => Ok(Self {
                corpus,
                names,
                members,
            }),
        }
    }

    /// A set for each file, class, group or document of `corpus`, in the order of their first trees.
    pub fn per(corpus: &Corpus, per: Per) -> Result<Self> {
        let (names, members) = corpus.members_per(per)?;
        Ok(Self {
            corpus: corpus.clone(),
            names,
            members,
        })
    }

    /// Each set as one example, like a document of [`Training::examples`](crate::Training::examples).
    #[doc(hidden)]
    pub fn documents(&self, needs_one_class: bool) -> Result<Corpus> {
        if needs_one_class {
            self.corpus.require_one_class(&self.names, &self.members)?;
        }
        self.corpus.documents_of(&self.names, &self.members)
    }

    /// The sets to compare within one input: its classes, or else for the clades kernel its runs.
    #[doc(hidden)]
    pub fn within(corpus: &Corpus, kernel: Option<&Kernel>) -> Result<Self> {
        let trees = Vec::from_iter(0..corpus.len());
        if trees.iter().any(|&tree| corpus.class(tree).is_some()) {
            return Self::per(corpus, Per::Class);
        }
        if corpus.is_empty() || kernel.is_none_or(|kernel| kernel.kind != KernelKind::Clades) {
            return Err(Error::Invalid(format!(
                "one input is compared by its classes, and this has no class; give a second input, or {} or {}",
                option("class_column"),
                option("class_from").set_to("file")
            )));
        }
        let (names, members) = corpus.runs_among(&trees).into_iter().unzip();
        Ok(Self {
            corpus: corpus.clone(),
            names,
            members,
        })
    }

    /// The names of the sets, in order.
    pub fn names(&self) -> &[String] {
        &self.names
    }

    /// The trees of set number `set`, if there is one.
    pub fn trees(&self, set: usize) -> Option<Corpus> {
        self.corpus
            .select(self.members.get(set)?.iter().copied())
            .ok()
    }
}
