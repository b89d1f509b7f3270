//! The trees or records that are the rows of a matrix, or its columns.

use super::vector_index::VectorSide;
use crate::corpus::Dag;
use crate::kernel::{Method, Number, Wide, for_each_tree};
use crate::{Corpus, Kernel, Progress, Result};

/// The trees along one side of a matrix, with what normalizing needs of them.
pub(crate) struct Side {
    pub corpus: Corpus,
    /// `1 / sqrt(K(x,x))`. Both lists are empty unless the kernel normalizes.
    pub wide_scales: Vec<Wide>,
    pub scales: Vec<f64>,
    /// Whether `f64` can apply all the scales.
    pub are_moderate: bool,
    /// For a kernel with terms, one for each. The scales are then theirs.
    pub terms: Vec<TermSide>,
}

/// The trees or vectors that one term uses.
pub(crate) struct TermSide {
    pub pool: PoolSide,
    /// For each of the term's parts, each example's place in the pool.
    pub places: Vec<Vec<u32>>,
}

/// The trees or vectors that one term compares, for one side of a matrix.
pub(crate) enum PoolSide {
    /// The pool is that of the index.
    Own,
    Trees(Box<Side>),
    Vectors(VectorSide),
}

/// Whether `f64` can apply `scale` with no overflow or loss.
pub(super) fn is_moderate(scale: Wide) -> bool {
    scale == Wide::ZERO || scale.log10().abs() < 100.0
}

impl Side {
    pub(super) fn of_terms(corpus: &Corpus, terms: Vec<TermSide>) -> Self {
        Self {
            corpus: corpus.clone(),
            wide_scales: Vec::new(),
            scales: Vec::new(),
            are_moderate: true,
            terms,
        }
    }
    pub(crate) fn new(
        kernel: &Kernel,
        method: &dyn Method,
        corpus: &Corpus,
        progress: &Progress,
    ) -> Result<Self> {
        let corpus = kernel.arrange(corpus)?;
        method.admit(&corpus)?;
        kernel.require_all_affordable(method, &corpus)?;
        let scale = |tree: &Dag<'_>| method.own_value(tree).inverse_root();
        let wide_scales = match kernel.normalize {
            true => for_each_tree(&corpus, progress, scale)?,
            false => Vec::new(),
        };
        let scales = wide_scales.iter().map(|scale| scale.to_f64()).collect();
        Ok(Self {
            are_moderate: wide_scales.iter().copied().all(is_moderate),
            corpus,
            wide_scales,
            scales,
            terms: Vec::new(),
        })
    }
}
