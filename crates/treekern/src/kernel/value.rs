//! The kernel between two trees or two automata, and the rules that keep every result finite.

use std::fmt;

use super::KernelKind;
use super::bound::for_each_tree;
use super::method::Method;
use super::number::{Number, Wide};
use super::settings::Kernel;
use super::summands::Summands;
use crate::base::decimal::Decimal;
use crate::base::option::option;
use crate::corpus::{Dag, NONE};
use crate::{Corpus, Error, Progress, Result, SubtreeAutomaton, Tree};

const DEFAULT_MAX_PAIRS: u64 = 400_000_000;

/// The kernel between two sets of trees.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Value {
    /// The subtree kernel with unit weights, which is a count.
    Exact(u128),
    /// Any other.
    Real(f64),
}

impl Value {
    /// The nearest `f64`.
    pub fn to_f64(self) -> f64 {
        match self {
            Self::Exact(count) => count as f64,
            Self::Real(real) => real,
        }
    }
}

impl fmt::Display for Value {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match *self {
            Self::Exact(count) => count.fmt(f),
            Self::Real(real) => f.pad(Decimal::default().spell(real)),
        }
    }
}

impl Kernel {
    /// `K(x, y)`.
    pub fn between_trees(&self, x: &Tree, y: &Tree) -> Result<f64> {
        self.with_pair(x, y, |method, x, y| {
            self.finish(method.value(x, y), || {
                Ok((method.value(x, x), method.value(y, y)))
            })
        })
    }

    /// The subtree kernel between the languages of two automata, in time linear in the smaller.
    pub fn between_automata(&self, x: &SubtreeAutomaton, y: &SubtreeAutomaton) -> Result<Value> {
        let method = self.method()?;
        let Some(product) = method.as_automaton_product() else {
            return Err(Error::Invalid(format!(
                "with these options, the {} kernel needs a corpus, not an automaton",
                self.kind
            )));
        };
        if self.unordered && !(x.is_unordered() && y.is_unordered()) {
            return self.between_automata(&x.to_unordered(), &y.to_unordered());
        }
        self.suited_to(&Corpus::empty(x.is_unordered(), Default::default()))?;
        if product.is_count() && !self.normalize {
            return x.count_shared(y, method.counts_leaves()).map(Value::Exact);
        }
        let weighted = |x: &SubtreeAutomaton, y| {
            let (smaller, larger, image) = x.align(y)?;
            let mut sum = Wide::ZERO;
            product.weigh_states(&smaller.arena, &mut |state, weight| {
                if image[state] != NONE {
                    let there = larger.weights[image[state] as usize];
                    sum += weight * Wide::from(smaller.weights[state] as f64 * there as f64);
                }
            });
            Ok::<_, Error>(sum)
        };
        self.finish(weighted(x, y)?, || Ok((weighted(x, x)?, weighted(y, y)?)))
            .map(Value::Real)
    }

    pub(crate) fn with_pair<T>(
        &self,
        x: &Tree,
        y: &Tree,
        work: impl FnOnce(&dyn Method, &Dag<'_>, &Dag<'_>) -> Result<T>,
    ) -> Result<T> {
        let mut both = Corpus::empty(self.unordered, Default::default());
        both.push(x, None)?;
        both.push(y, None)?;
        let method = match self.weights.is_some() || self.has_words() {
            true => self.fit(&both.select([1])?)?.method()?,
            false => self.method()?,
        };
        method.admit(&both)?;
        let [x, y] = [0, 1].map(|index| Dag::of(&both.arena, &[both.root(index)]));
        self.require_affordable(&*method, &x, || "the first tree".into())?;
        self.require_affordable(&*method, &y, || "the second tree".into())?;
        let outcome = work(&*method, &x, &y);
        Progress::current().check().and(outcome)
    }

    /// The result for the raw value `between`. `own` gives the two self-kernels.
    pub(crate) fn finish(
        &self,
        between: Wide,
        own: impl FnOnce() -> Result<(Wide, Wide)>,
    ) -> Result<f64> {
        if !self.normalize {
            return raw_value(between, || "the kernel".into());
        }
        let (x, y) = own()?;
        raw_value(between * (x.inverse_root() * y.inverse_root()), || {
            "the kernel".into()
        })
        .map(normalized)
    }

    /// The trees that a quick look does not show to be too small to pass the limit.
    fn large_trees(&self, corpus: &Corpus) -> Vec<usize> {
        // A few trees of a large arena are sooner checked one by one.
        let sizes = (corpus.arena.len() < 4096 * corpus.len()).then(|| corpus.arena.sizes());
        let is_small = |tree: usize| {
            let nodes = |sizes: &Vec<u32>| {
                sizes
                    .get(corpus.root(tree) as usize)
                    .map_or(0, |&nodes| u64::from(nodes))
            };
            sizes.as_ref().is_some_and(|sizes| {
                nodes(sizes).pow(2) <= self.max_pairs.unwrap_or(DEFAULT_MAX_PAIRS)
            })
        };
        (0..corpus.len()).filter(|&tree| !is_small(tree)).collect()
    }

    /// Refuses the first tree of `corpus` that is too large, before any time goes into the others.
    pub(crate) fn require_all_affordable(
        &self,
        method: &dyn Method,
        corpus: &Corpus,
    ) -> Result<()> {
        if !self.kind.definition().is_quadratic() {
            return Ok(());
        }
        let is_refused =
            |tree: &Dag<'_>| self.require_affordable(method, tree, String::new).is_err();
        let large = self.large_trees(corpus);
        let are_refused = for_each_tree(
            &corpus.select(large.iter().copied())?,
            &Progress::current(),
            is_refused,
        )?;
        are_refused
            .iter()
            .position(|&is_refused| is_refused)
            .map_or(Ok(()), |nth| {
                let tree = large[nth];
                let dag = Dag::of(&corpus.arena, &[corpus.root(tree)]);
                self.require_affordable(method, &dag, || corpus.describe(tree))
            })
    }

    pub(crate) fn require_affordable(
        &self,
        method: &dyn Method,
        tree: &Dag<'_>,
        name: impl FnOnce() -> String,
    ) -> Result<()> {
        let limit = self.max_pairs.unwrap_or(DEFAULT_MAX_PAIRS);
        let is_small = ((tree.len() + tree.edges()) as u64).saturating_pow(2) <= limit;
        match if is_small {
            0
        } else {
            method.pairs_needed(tree)
        } {
            pairs if pairs > limit => Err(Error::Limit(format!(
                "{} is too large for the {} kernel: it has {pairs} pairs of subtrees to compare, \
                 and the limit is {limit}; raise {}, or use the {} kernel",
                name(),
                self.kind,
                option("max_pairs"),
                KernelKind::names_where(|kind| !kind.definition().is_quadratic()).join(" or "),
            ))),
            _ => Ok(()),
        }
    }
}

impl dyn Method + '_ {
    /// `K(x, y)`, in `f64` where that is safe.
    pub(crate) fn value(&self, x: &Dag<'_>, y: &Dag<'_>) -> Wide {
        Wide::or_else(self.pair(x, y), || {
            self.wide_pair(x, y, &mut Summands::default())
        })
    }

    /// `K(x, x)`, the quickest way.
    pub(crate) fn own_value(&self, x: &Dag<'_>) -> Wide {
        self.with_itself(x).unwrap_or_else(|| self.value(x, x))
    }
}

/// `value` as an `f64`, or the error that says why `what` has none.
pub(crate) fn raw_value(value: Wide, what: impl FnOnce() -> String) -> Result<f64> {
    match value.to_f64() {
        value if value.is_finite() => Ok(value),
        value if value.is_nan() => Err(Error::Invalid(
            "the weights of subtrees must be finite numbers".into(),
        )),
        _ => Err(Error::Overflow(format!(
            "{} is about 1e{:.0}, too large for a 64-bit float; use {} or a smaller {}",
            what(),
            value.log10(),
            option("normalize"),
            option("decay"),
        ))),
    }
}

/// A cosine, with the rounding taken out of those of equal trees.
#[inline(always)]
pub(crate) fn normalized(cosine: f64) -> f64 {
    if (cosine - 1.0).abs() < 1e-13 {
        1.0
    } else {
        cosine
    }
}
