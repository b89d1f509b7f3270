//! Which kernel, with which options.

use super::Weights;
use crate::automaton::mixed_order;
use crate::named::named_enum;
use crate::{Corpus, Error, Result};

named_enum! {
    /// What a kernel counts. `docs/kernels.md` defines each.
    #[derive(Default)]
    pub enum KernelKind as "kernel" {
        /// Complete subtrees.
        #[default]
        Subtree = "subtree" | "st",
        /// Fragments made of whole productions (Collins and Duffy).
        Subset = "subset" | "sst",
        /// Fragments with any subsequence of children (Moschitti).
        Partial = "partial" | "pt" | "ptk",
        /// Downward label paths (Kimura and Kashima).
        Subpath = "subpath",
        /// Fragments whose edges may stretch (after Kashima and Koyanagi).
        Elastic = "elastic",
    }
}

named_enum! {
    /// The power to which the subtree kernel raises its decay.
    #[derive(Default)]
    pub enum DecayBy as "measure for --decay-by" {
        /// The number of nodes with children.
        #[default]
        Inner = "inner",
        /// The number of nodes.
        Size = "size",
        /// The height, which is 0 for a leaf.
        Height = "height",
    }
}

/// A tree kernel and its options. `None` takes the kernel's default, and an option that the kernel
/// does not have is refused by name.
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
    /// What is counted.
    pub kind: KernelKind,
    /// λ, above 0. The default is 1 for `subtree` and 0.4 for the others.
    pub decay: Option<f64>,
    /// `subtree`: the power of λ.
    pub decay_by: Option<DecayBy>,
    /// `subtree`, `subset` and `partial`: the weight of matching leaves. The default is 0 for
    /// `subset` and 1 for the others.
    pub leaf_weight: Option<f64>,
    /// `partial`: μ, above 0. The default is 0.4.
    pub mu: Option<f64>,
    /// `partial`: the longest subsequence of children. The default is no limit.
    pub max_children: Option<usize>,
    /// `subtree`: weights in place of the decay and the leaf weight.
    pub weights: Option<Weights>,
    /// `subtree`: ignore the order of siblings, as `subpath` always does.
    pub unordered: bool,
    /// Divide by `sqrt(K(x,x)·K(y,y))`, giving 0 where that is 0.
    pub normalize: bool,
    /// `subset`, `partial` and `elastic`: refuse a tree that has more pairs of subtrees to compare
    /// with itself. A pair can take 16 bytes. The default is 400 million.
    pub max_pairs: Option<u64>,
}

impl Kernel {
    /// The kernel `kind` with its default options.
    pub fn new(kind: KernelKind) -> Self {
        Self { kind, ..Self::default() }
    }

    /// Refuses options that are out of range or that the kernel does not have. Every use of the
    /// kernel does this too.
    pub fn validate(&self) -> Result<()> {
        use KernelKind::{Elastic, Partial, Subpath, Subset, Subtree};
        let options: [(&str, bool, &[KernelKind]); 7] = [
            ("--decay-by", self.decay_by.is_some(), &[Subtree]),
            ("--leaf-weight", self.leaf_weight.is_some(), &[Subtree, Subset, Partial]),
            ("--mu", self.mu.is_some(), &[Partial]),
            ("--max-children", self.max_children.is_some(), &[Partial]),
            ("--weights", self.weights.is_some(), &[Subtree]),
            ("--unordered", self.unordered, &[Subtree, Subpath]),
            ("--max-pairs", self.max_pairs.is_some(), &[Subset, Partial, Elastic]),
        ];
        for (flag, is_set, owners) in options {
            if is_set && !owners.contains(&self.kind) {
                let owners = owners.iter().map(|owner| owner.name()).collect::<Vec<_>>().join(", ");
                return Err(Error::Invalid(format!(
                    "the {} kernel has no {flag}; that is for: {owners}",
                    self.kind
                )));
            }
        }
        let has_decay =
            self.decay.is_some() || self.decay_by.is_some() || self.leaf_weight.is_some();
        let is_positive = |value: f64| value.is_finite() && value > 0.0;
        let rules = [
            (self.decay.is_none_or(is_positive), "--decay must be a number above 0"),
            (self.mu.is_none_or(is_positive), "--mu must be a number above 0"),
            (
                self.leaf_weight.is_none_or(|weight| weight == 0.0 || is_positive(weight)),
                "--leaf-weight must be a number, 0 or above",
            ),
            (self.max_children != Some(0), "--max-children must be 1 or more"),
            (
                self.weights.is_none() || !has_decay,
                "--weights takes the place of --decay, --decay-by and --leaf-weight",
            ),
        ];
        rules
            .into_iter()
            .find(|(holds, _)| !holds)
            .map_or(Ok(()), |(_, rule)| Err(Error::Invalid(rule.into())))
    }

    pub(crate) fn lambda(&self) -> f64 {
        self.decay.unwrap_or(if self.kind == KernelKind::Subtree { 1.0 } else { 0.4 })
    }

    pub(crate) fn leaf(&self) -> f64 {
        self.leaf_weight.unwrap_or(if self.kind == KernelKind::Subset { 0.0 } else { 1.0 })
    }

    /// This kernel as it applies to `corpus`: trees that have lost their order make it unordered.
    pub(crate) fn suited_to(&self, corpus: &Corpus) -> Result<Self> {
        self.validate()?;
        let suited = Self { unordered: self.unordered || corpus.is_unordered(), ..self.clone() };
        suited.validate().map_err(|_| {
            Error::Invalid(format!(
                "these trees were stored --unordered, and the {} kernel needs their order",
                self.kind
            ))
        })?;
        if self.weights.as_ref().is_some_and(|weights| !weights.suits(suited.unordered)) {
            let cause = "learned weights and their kernel must both be ordered, or both unordered";
            return Err(Error::Invalid(cause.into()));
        }
        Ok(suited)
    }

    /// `corpus`, with or without the order of siblings as this kernel needs.
    pub(crate) fn arrange(&self, corpus: &Corpus) -> Result<Corpus> {
        match (self.kind, self.unordered, corpus.is_unordered()) {
            (KernelKind::Subpath, ..) | (_, false, false) => Ok(corpus.clone()),
            (_, true, _) => corpus.to_unordered(),
            (_, false, true) => Err(mixed_order()),
        }
    }
}
