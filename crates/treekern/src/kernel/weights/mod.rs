//! Weights of features that are learned or given.

mod discriminance;

use std::fmt;
use std::sync::Arc;

use crate::automaton::Arena;
use crate::{Corpus, Result, Tree};

/// Weights for the subtree kernel: any function of a subtree, or ones learned from classes.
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
}

impl Weights {
    /// Each subtree weighs what `weight` says. It must give one finite number for one subtree.
    pub fn from_fn(weight: impl Fn(Subtree<'_>) -> f64 + Send + Sync + 'static) -> Self {
        Self(Source::Function(Arc::new(weight)))
    }

    pub(crate) fn learned(arena: Arc<Arena>, weights: Vec<f64>) -> Self {
        Self(Source::Learned(arena, weights.into()))
    }

    pub(crate) fn is_learned(&self) -> bool {
        matches!(self.0, Source::Learned(..))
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
        !matches!(&self.0, Source::Learned(arena, _) if arena.unordered != unordered)
    }
}

impl fmt::Debug for Weights {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(if self.is_learned() {
            "Weights::discriminance"
        } else {
            "Weights::from_fn"
        })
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
