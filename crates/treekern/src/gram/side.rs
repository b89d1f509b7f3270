//! The trees along one side of a matrix.

use rayon::prelude::*;

use super::vector_index::VectorSide;
use crate::corpus::{Dag, DagLoader};
use crate::kernel::{Method, Number, Wide};
use crate::{Corpus, Kernel, Progress, Result};

const TASKS: usize = 64;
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

pub(crate) enum PoolSide {
    /// The pool is that of the index.
    Own,
    Trees(Side),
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
        let trees_per_task = corpus.len().div_ceil(TASKS).max(1);
        let is_linear = !kernel.kind.definition().is_quadratic();
        let tasks = if is_linear && !kernel.normalize {
            0
        } else {
            corpus.len().div_ceil(trees_per_task)
        };

        let each_tree = |work: &(dyn Fn(usize, &Dag<'_>) -> Result<Wide> + Sync)| {
            let task = |loader: &mut DagLoader, task: usize| {
                let mut dag = Dag::new(&corpus.arena);
                let trees = task * trees_per_task..corpus.len().min((task + 1) * trees_per_task);
                let one = |tree| {
                    loader.load(&[corpus.root(tree)], &mut dag);
                    let outcome = progress.watch(|| work(tree, &dag));
                    progress.check().and(outcome)
                };
                trees.map(one).collect::<Result<Vec<_>>>()
            };
            let results: Vec<_> = match tasks {
                1 => vec![task(&mut DagLoader::default(), 0)],
                _ => (0..tasks)
                    .into_par_iter()
                    .map_init(DagLoader::default, task)
                    .collect(),
            };
            results
                .into_iter()
                .collect::<Result<Vec<_>>>()
                .map(|scales| scales.concat())
        };
        // Refuse a tree that is too large before any time goes into the others.
        if !is_linear && !kernel.surely_affords(&corpus) {
            each_tree(&|tree, dag| {
                kernel
                    .require_affordable(method, dag, || corpus.describe(tree))
                    .map(|()| Wide::ZERO)
            })?;
        }
        let wide_scales = match kernel.normalize {
            true => each_tree(&|_, dag| Ok(method.own_value(dag).inverse_root()))?,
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
