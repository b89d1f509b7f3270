//! `Definition`: a kernel's names, the options that it takes, and how to build it from their
//! values.

use super::method::Method;
use super::settings::Kernel;

pub(crate) struct Definition {
    /// The name, then its aliases.
    pub names: &'static [&'static str],
    /// The options of [`Kernel`] that it has, besides `normalize`. With `max_pairs`, it says that
    /// its work is quadratic.
    pub options: &'static [&'static str],
    /// Whether the order of siblings can change its value.
    pub sees_order: bool,
    /// Whether `K(x,y) = K(y,x)`, which learning, joins and distances need.
    pub is_symmetric: bool,
    pub matches: Match,
    pub feature_space: FeatureSpace,
    /// Fills in the defaults. The options have been validated.
    pub build: fn(&Kernel) -> Box<dyn Method>,
}

/// How much of two subtrees must be equal for their roots to match.
#[derive(Clone, Copy)]
pub(crate) enum Match {
    Label,
    /// The labels, and then any subsequence of the children may match too.
    Subsequence,
    Production,
    Subtree,
}

/// Whether the kernel is a dot product of features that can be listed.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum FeatureSpace {
    Implicit,
    /// They can, but they are no trees, so a stored index cannot list them.
    Sets,
    /// They can, but a deep tree has many more than it has nodes.
    Large,
    /// A tree has one for each node at most, so learning is best done on them.
    OnePerNode,
}

impl Definition {
    pub(crate) fn has_option(&self, name: &str) -> bool {
        self.options.contains(&name)
    }

    pub(crate) fn is_quadratic(&self) -> bool {
        self.has_option("max_pairs")
    }

    pub(crate) fn has_explicit_features(&self) -> bool {
        matches!(
            self.feature_space,
            FeatureSpace::Large | FeatureSpace::OnePerNode
        )
    }

    /// Whether its features can be counted, and be the columns of a matrix.
    pub(crate) fn has_columns(&self) -> bool {
        self.feature_space != FeatureSpace::Implicit
    }

    pub(crate) fn has_few_features(&self) -> bool {
        self.feature_space == FeatureSpace::OnePerNode
    }
}
