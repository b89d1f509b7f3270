//! Weights of features that are learned or given.

mod discriminance;

use std::any::Any;
use std::fmt;
use std::sync::Arc;

use crate::base::option::{Kind, OptionType, Setting};
use crate::corpus::Arena;
use crate::{Corpus, Error, KernelKind, Result, Tree};

/// Weights of features: any function of a subtree, or ones learned from trees.
///
/// ```
/// use treekern::{Kernel, Weights};
///
/// let mut kernel = Kernel::default();
/// kernel.weights = Some(Weights::from_fn(|subtree| subtree.size() as f64));
/// assert_eq!(kernel.between_trees(&"f(h(a))".parse()?, &"g(h(a))".parse()?)?, 3.0);
/// # Ok::<(), treekern::Error>(())
/// ```
#[derive(Clone)]
pub struct Weights(pub(super) Source);

#[derive(Clone)]
pub(super) enum Source {
    Function(Arc<dyn Fn(Subtree<'_>) -> f64 + Send + Sync>),
    /// A weight for each state of the arena. Other subtrees weigh 0.
    Learned(Arc<Arena>, Arc<[f64]>),
    /// Yet to be learned.
    Discriminance,
    /// `None` until it is learned.
    Idf(Option<Arc<Idf>>),
}

/// The kernel and its `max_height`.
pub(super) type FeatureKey = (KernelKind, Option<usize>);

/// Inverse document frequencies, and what they were learned from and for.
pub(super) struct Idf {
    pub training: Corpus,
    pub key: FeatureKey,
    /// From `Method::inverse_frequencies`.
    pub table: Arc<dyn Any + Send + Sync>,
}

/// The idf of a feature that `holders` of `trees` trees hold. One that none holds counts as rare.
pub(crate) fn idf(holders: u32, trees: usize) -> f64 {
    ((trees + 1) as f64 / f64::from(holders.max(1))).ln()
}

impl Weights {
    /// Each subtree weighs what `weight` says. It must give one finite number for one subtree.
    pub fn from_fn(weight: impl Fn(Subtree<'_>) -> f64 + Send + Sync + 'static) -> Self {
        Self(Source::Function(Arc::new(weight)))
    }

    /// Multiplies each feature's weight by `ln((N + 1) / df)`, where `df` of the `N` training trees
    /// hold it, or 1 if none does. [`Kernel::fit`](crate::Kernel::fit) says which trees those are.
    pub fn idf() -> Self {
        Self(Source::Idf(None))
    }

    pub(crate) fn unlearned_discriminance() -> Self {
        Self(Source::Discriminance)
    }

    pub(super) fn fitted_idf(idf: Idf) -> Self {
        Self(Source::Idf(Some(Arc::new(idf))))
    }

    pub(crate) fn are_learned(&self) -> bool {
        !matches!(self.0, Source::Function(_))
    }

    pub(crate) fn is_idf(&self) -> bool {
        matches!(self.0, Source::Idf(_))
    }

    fn learned_idf(&self) -> Option<&Idf> {
        match &self.0 {
            Source::Idf(idf) => idf.as_deref(),
            _ => None,
        }
    }

    /// The trees that an idf was learned from.
    pub(crate) fn idf_training(&self) -> Option<&Corpus> {
        self.learned_idf().map(|idf| &idf.training)
    }

    pub(super) fn idf_table<T: Any + Send + Sync>(&self) -> Option<Arc<T>> {
        self.learned_idf()?.table.clone().downcast().ok()
    }

    pub(super) fn is_fitted_for(&self, key: FeatureKey) -> bool {
        match &self.0 {
            Source::Function(_) | Source::Learned(..) => true,
            Source::Discriminance => false,
            Source::Idf(idf) => idf.as_ref().is_some_and(|idf| idf.key == key),
        }
    }

    /// The same kind of weights, to be learned again.
    pub(crate) fn unfitted(&self) -> Self {
        match self.0 {
            Source::Function(_) => self.clone(),
            Source::Learned(..) | Source::Discriminance => Self(Source::Discriminance),
            Source::Idf(_) => Self::idf(),
        }
    }

    fn name(&self) -> &'static str {
        match self.0 {
            Source::Function(_) => "from_fn",
            Source::Learned(..) | Source::Discriminance => "discriminance",
            Source::Idf(_) => "idf",
        }
    }

    pub(crate) fn learned(arena: Arc<Arena>, weights: Vec<f64>) -> Self {
        Self(Source::Learned(arena, weights.into()))
    }

    pub(crate) fn need_classes(&self) -> bool {
        matches!(self.0, Source::Learned(..) | Source::Discriminance)
    }

    /// Learned weights as subtrees, and a weight for each.
    pub(crate) fn table(&self) -> Option<(Corpus, &[f64])> {
        let Source::Learned(arena, weights) = &self.0 else {
            return None;
        };
        let mut subtrees = Corpus::new();
        subtrees.arena = arena.clone();
        Some((subtrees, weights))
    }

    pub(super) fn suits(&self, unordered: bool) -> bool {
        match &self.0 {
            Source::Learned(arena, _) => arena.unordered == unordered,
            Source::Idf(Some(idf)) if idf.key.0.definition().sees_order => {
                idf.training.is_unordered() == unordered
            }
            _ => true,
        }
    }
}

impl OptionType for Weights {
    const KIND: Kind = Kind::Choice(|| vec!["idf", "discriminance"]);

    fn to_setting(&self) -> Option<Setting> {
        Some(Setting::Text(self.name().to_owned()))
    }

    fn from_setting(setting: Setting) -> Result<Self> {
        let name = setting.to_string();
        let mut known = [Self::idf(), Self(Source::Discriminance)].into_iter();
        known.find(|weights| weights.name() == name).ok_or_else(|| {
            Error::Invalid(format!(
                "unknown weights {name:?}; choose from idf, discriminance"
            ))
        })
    }
}

impl fmt::Debug for Weights {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Weights::{}", self.name())
    }
}

/// A subtree, as [`Weights::from_fn`] sees it.
#[derive(Clone, Copy)]
pub struct Subtree<'a> {
    pub(super) arena: &'a Arena,
    pub(super) state: u32,
    pub(super) size: u32,
    pub(super) height: u32,
}

impl Subtree<'_> {
    /// The label of its root.
    pub fn label(&self) -> &str {
        self.arena.name(self.state)
    }

    /// The number of its nodes.
    pub fn size(&self) -> usize {
        self.size as usize
    }

    /// The number of edges on its longest path down.
    pub fn height(&self) -> usize {
        self.height as usize
    }

    /// The whole subtree, in time linear in its size.
    pub fn to_tree(&self) -> Result<Tree> {
        self.arena.tree(self.state)
    }
}

impl fmt::Debug for Subtree<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.arena.abridged(self.state, 200))
    }
}
