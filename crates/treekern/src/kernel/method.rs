//! What a kernel must provide. Threads, normalization, overflow and output are done once for all,
//! in `gram`.

use std::any::Any;
use std::sync::Arc;

use super::bound::Bounded;
use super::index::FeatureCounts;
use super::listing::{Listing, Roots};
use super::number::Wide;
use super::summands::Summands;
use crate::corpus::{Arena, Dag};
use crate::{Corpus, Progress, Result};

/// One kernel with its options. The labels of `x` are always numbered as those of `y`.
pub(crate) trait Method: Send + Sync {
    /// Gets what the kernel needs for the trees of `corpus`, before any of them is compared.
    fn admit(&self, _corpus: &Corpus) -> Result<()> {
        Ok(())
    }

    /// `K(x, y)`. It is not finite if anything on the way outgrew `f64`.
    fn pair(&self, x: &Dag<'_>, y: &Dag<'_>) -> f64;

    /// `K(x, y)` with no bound on its size. Each term of the sum is offered to `parts`.
    fn wide_pair(&self, x: &Dag<'_>, y: &Dag<'_>, parts: &mut Summands) -> Wide;

    /// `K(x, x)`, if there is a quicker way to it than as a pair.
    fn with_itself(&self, _x: &Dag<'_>) -> Option<Wide> {
        None
    }

    /// For a kernel whose work is quadratic, the pairs that it compares between `x` and itself.
    /// Two trees never need more than the larger of their own.
    fn pairs_needed(&self, _x: &Dag<'_>) -> u64 {
        0
    }

    /// Indexes `corpus`, the columns.
    fn prepare(&self, corpus: &Corpus, progress: &Progress) -> Result<Box<dyn Rows>>;

    /// The features of `corpus` as columns, if the kernel's are explicit.
    fn features(&self, _corpus: &Corpus) -> Result<Option<Box<dyn Features>>> {
        Ok(None)
    }

    /// What the join and the stored index need, if the kernel's features are explicit.
    fn as_explicit(&self) -> Option<&dyn Explicit> {
        None
    }

    /// The features of `corpus` with their names, if the kernel's are explicit. Only whole subtrees
    /// have `roots` that can be merged.
    fn listing(
        &self,
        _corpus: &Corpus,
        _roots: Roots,
        _progress: &Progress,
    ) -> Result<Option<Listing>> {
        Ok(None)
    }

    /// What lets a join or a search skip pairs, if the kernel has a bound with these options.
    fn as_bounded(&self) -> Option<&dyn Bounded> {
        None
    }

    /// The features of a model's `support` trees, if the kernel's are explicit.
    fn feature_table(&self, _support: &Corpus) -> Result<Option<CountedTable>> {
        Ok(None)
    }

    /// The idf of each feature of `corpus`, in a table that only this kernel reads.
    fn inverse_frequencies(&self, _corpus: &Corpus) -> Result<Arc<dyn Any + Send + Sync>> {
        Ok(Arc::new(()))
    }

    /// The kernel as a product of subtree automata, if it is one.
    fn as_automaton_product(&self) -> Option<&dyn AutomatonProduct> {
        None
    }

    /// Whether [`Method::pair`] of two dags of many trees is the sum over all pairs of trees, in
    /// linear time.
    fn sums_over_sets(&self) -> bool {
        false
    }

    /// The different words that the kernel lets match, the most similar first.
    fn similar_words(&self, _x: &Dag<'_>, _y: &Dag<'_>) -> Vec<SimilarWords> {
        Vec::new()
    }

    /// Whether the labels of inner nodes can change the kernel.
    fn sees_inner_labels(&self) -> bool {
        true
    }

    /// Whether two equal leaves add to the kernel.
    fn counts_leaves(&self) -> bool {
        true
    }
}

/// Numbers the features of a model's support trees, so that the model can be a weight for each.
/// `support` is the arena of those trees. The table does not hold it, so that it can grow in place.
pub(crate) trait FeatureTable: Send + Sync {
    /// Takes in further `trees`, which `support` has by now. `None` says that the table could not
    /// follow, and must be built again.
    fn add(&mut self, trees: &Corpus, support: &Arena) -> Result<Option<Added>>;

    /// Gives `take` each feature of `tree`, with its count times its weight. One that the support
    /// lacks may be left out, or have a number that none of theirs has.
    fn find(&self, tree: &mut Dag<'_>, support: &Arena, take: &mut dyn FnMut(u32, Wide));
}

/// A table, and the features of the trees that it was built of.
pub(crate) type CountedTable = (Box<dyn FeatureTable>, FeatureCounts);

/// What further trees have brought to a [`FeatureTable`].
pub(crate) struct Added {
    pub counts: FeatureCounts,
    /// In order, each feature that has become two, with the new one. Earlier trees hold both alike.
    pub splits: Vec<(u32, u32)>,
}

/// Two different words that match under the smoothed kernel.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct SimilarWords {
    /// The label in the first tree, and that in the second.
    pub words: [String; 2],
    /// The cosine of their vectors.
    pub similarity: f64,
}

/// A kernel that is `Σ w(s)·n_x(s)·n_y(s)` over the states `s` of a subtree automaton.
pub(crate) trait AutomatonProduct: Sync {
    /// Gives `take` the number and `w` of each state of `arena`, in order.
    fn weigh_states(&self, arena: &Arena, take: &mut dyn FnMut(usize, Wide));

    /// Whether every `w` is 1, or 0 for the leaves, so that the kernel is a count.
    fn is_count(&self) -> bool;
}

/// A kernel that is `Σ w(f)·n_x(f)·n_y(f)` over features `f` that can be counted.
pub(crate) trait Explicit: Sync {
    /// The counts in `corpus` and each feature's weight, in a numbering for that corpus alone.
    fn counted(&self, corpus: &Corpus, progress: &Progress) -> Result<(FeatureCounts, Vec<f64>)>;

    /// The same with each feature as a tree, by which it is known in any corpus.
    fn feature_trees(&self, corpus: &Corpus, progress: &Progress) -> Result<FeatureTrees>;

    /// For the tree at each state, about how many states [`Explicit::feature_trees`] makes at most.
    fn states_needed(&self, arena: &Arena) -> Vec<u64>;
}

/// Features that are states of `arena`, which starts with the states of the corpus.
pub(crate) struct FeatureTrees {
    pub arena: Arc<Arena>,
    pub counts: FeatureCounts,
    pub weights: Vec<f64>,
}

/// One feature of a tree, as a column of a matrix.
#[derive(Clone, Copy)]
pub(crate) struct Entry {
    pub column: u32,
    pub count: u64,
    /// The square root of the column's weight.
    pub root: Wide,
}

pub(crate) type Entries = Vec<Entry>;

/// The distinct features of a corpus, numbered as the columns of a matrix.
pub(crate) trait Features: Send + Sync {
    fn width(&self) -> u64;

    /// Each column as a term, cut short past `characters`.
    fn names(&self, characters: usize) -> Box<dyn Iterator<Item = String> + Send + Sync + '_>;

    /// A function that gives the entries of any tree, in any order. It may renumber the labels.
    fn extractor(&self) -> Box<dyn FnMut(&mut Dag<'_>) -> Entries + '_>;
}

/// A corpus, indexed so that a whole row of kernel values touches only what matches.
pub(crate) trait Rows: Send + Sync {
    /// Sets the columns from `from` on of `out`, which has a full row for each of `rows`. Earlier
    /// columns may be overwritten with anything. An entry that outgrew `f64` is not finite.
    fn fill(&self, corpus: &Corpus, rows: &[Dag<'_>], from: usize, out: &mut [f64]);

    /// As [`Rows::fill`] for trees of the corpus itself, by their numbers, if the index has kept
    /// what that needs. Says whether it has.
    fn fill_own(&self, _rows: &[usize], _from: usize, _out: &mut [f64]) -> bool {
        false
    }

    /// Computes those of a row's `values` from `from` on again that are not finite, with no bound on
    /// their size. It may leave them, to be done pair by pair.
    fn widen(&self, _row: &Dag<'_>, _from: usize, _values: &mut [Wide]) {}

    /// `K(x, x)` for each tree of the corpus, if the index has kept that.
    fn diagonal(&self) -> Option<&[f64]> {
        None
    }

    /// Whether no entry can outgrow `f64`, so that none needs checking.
    fn stay_finite(&self) -> bool {
        false
    }

    /// Whether `K(x, y)` and `K(y, x)` come out the same to the last bit, and so cheaply that
    /// computing both beats copying one to the other.
    fn prefers_full_rows(&self) -> bool {
        false
    }
}
