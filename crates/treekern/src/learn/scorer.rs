//! Scores a tree against all of a model's support trees at once. Where the kernel has explicit
//! features, the support trees are first merged into one weight for each feature.

use super::coefficients::{Coefficients, FEW_OUTPUTS};
use super::feature_weights::FeatureWeights;
use crate::base::threads::in_order;
use crate::corpus::{Dag, DagLoader};
use crate::gram::{Side, Worker};
use crate::kernel::{FeatureCounts, FeatureTable, Number, Wide};
use crate::{Corpus, Index, Kernel, Per, Progress, Result, Vocabulary};

const TREES_PER_TASK: usize = 256;

/// What a model's scores are summed from.
#[derive(Clone, Copy)]
pub(super) struct Support<'a> {
    pub kernel: &'a Kernel,
    pub trees: &'a Corpus,
    pub coefficients: &'a Coefficients,
    pub outputs: usize,
    /// Set if each of the trees is a document.
    pub per: Option<Per>,
}

/// The support trees of a model, in the form that scores a new tree fastest.
pub(crate) enum Scorer {
    Merged(Merged),
    Documents(Box<Vocabulary>, FeatureWeights),
    /// The other kernels: one row against the support's shared subtrees, times the coefficients.
    /// For few outputs, it has all those of each output in turn.
    Indexed(Box<Index>, Option<Vec<f64>>),
}

/// Weights on explicit features: `Σ coefficient × count / norm`, for each output. With the subtree
/// kernel they are the root weights of the support's automaton, and scoring is the paper's product.
pub(crate) struct Merged {
    table: Box<dyn FeatureTable>,
    weights: FeatureWeights,
}

impl Merged {
    /// `None` if the kernel has no explicit features, or some norm is such that only rows can carry it.
    fn new(support: Support<'_>) -> Result<Option<Self>> {
        let Support { kernel, trees, .. } = support;
        if !kernel.terms.is_empty() || support.outputs == 0 {
            return Ok(None);
        }
        let Some((table, counts)) = kernel.method()?.feature_table(trees)? else {
            return Ok(None);
        };
        let weights = FeatureWeights::new(support.outputs);
        Self { table, weights }.weighed(support, trees, &counts)
    }

    /// With the weights of `last`, the last trees of the support, which have these `counts`.
    fn weighed(
        mut self,
        support: Support<'_>,
        last: &Corpus,
        counts: &FeatureCounts,
    ) -> Result<Option<Self>> {
        let side = Side::new(
            support.kernel,
            &*support.kernel.method()?,
            last,
            &Progress::current(),
        )?;
        if !side.are_moderate {
            return Ok(None);
        }
        let first = support.trees.len() - last.len();
        for (tree, counts) in counts.trees().enumerate() {
            let scale = side.scales.get(tree).unwrap_or(&1.0);
            for &(feature, count) in counts {
                let amount = scale * f64::from(count);
                self.weights
                    .add(feature, first + tree, amount, support.coefficients);
            }
        }
        Ok(Some(self))
    }

    /// After `new` have been appended to the support. `None` if it must be made again.
    pub(super) fn grown(mut self, support: Support<'_>, new: &Corpus) -> Result<Option<Self>> {
        let Some(added) = self.table.add(new, &support.trees.arena)? else {
            return Ok(None);
        };
        for &(old, new) in &added.splits {
            self.weights.copy(old, new);
        }
        self.weighed(support, new, &added.counts)
    }

    fn add_scores(
        &self,
        support: Support<'_>,
        trees: &Corpus,
        scores: &mut [f64],
        is_related: &mut [bool],
    ) -> Result<()> {
        let (progress, outputs) = (Progress::current(), support.outputs);
        let side = Side::new(support.kernel, &*support.kernel.method()?, trees, &progress)?;
        let tasks = (0..)
            .step_by(TREES_PER_TASK)
            .zip(scores.chunks_mut(TREES_PER_TASK * outputs));
        in_order(
            tasks.zip(is_related.chunks_mut(TREES_PER_TASK)),
            |loader: &mut DagLoader, ((first, scores), is_related)| {
                let (mut dag, mut found) = (Dag::new(&side.corpus.arena), Vec::new());
                for (tree, scores) in (first..).zip(scores.chunks_mut(outputs)) {
                    loader.load(&[side.corpus.root(tree)], &mut dag);
                    let mut take = |feature, amount| found.push((feature, amount));
                    self.table.find(&mut dag, &support.trees.arena, &mut take);
                    let scale = *side.wide_scales.get(tree).unwrap_or(&Wide::ONE);
                    for (feature, amount) in found.drain(..) {
                        let factor = || (amount * scale).to_f64();
                        is_related[tree - first] |=
                            self.weights
                                .add_to(scores, feature, factor, support.coefficients);
                    }
                }
                progress.advance(is_related.len() as u64)
            },
        )
    }
}

impl Scorer {
    pub(super) fn new(support: Support<'_>) -> Result<Self> {
        if let Some(per) = support.per {
            return Self::of_documents(support, per);
        }
        if let Some(merged) = Merged::new(support)? {
            return Ok(Self::Merged(merged));
        }
        let by_output = (support.outputs <= FEW_OUTPUTS).then(|| {
            let by_tree = support.coefficients.dense(support.outputs);
            let of_output = |output| by_tree.iter().skip(output).step_by(support.outputs);
            (0..support.outputs).flat_map(of_output).copied().collect()
        });
        Ok(Self::Indexed(
            Box::new(Index::new(support.kernel, support.trees)?),
            by_output,
        ))
    }

    fn of_documents(support: Support<'_>, per: Per) -> Result<Self> {
        let vocabulary = Vocabulary::of_documents(support.kernel, support.trees, per)?;
        let rows = vocabulary.rows(support.trees)?;
        let mut weights = FeatureWeights::new(support.outputs);
        for document in 0..rows.height() {
            for (column, value) in rows.row(document) {
                weights.add(column as u32, document, value, support.coefficients);
            }
        }
        Ok(Self::Documents(Box::new(vocabulary), weights))
    }

    /// Whether it still holds after the model has got further classes.
    pub(super) fn takes_further_outputs(&self) -> bool {
        matches!(self, Self::Merged(merged) if merged.weights.takes_further_outputs())
    }

    pub(super) fn add_scores(
        &self,
        support: Support<'_>,
        trees: &Corpus,
        scores: &mut [f64],
        is_related: &mut [bool],
    ) -> Result<()> {
        Progress::current().begin(trees.len() as u64);
        match self {
            Self::Merged(merged) => merged.add_scores(support, trees, scores, is_related),
            Self::Documents(vocabulary, weights) => {
                let rows = vocabulary.rows(trees)?;
                for (document, scores) in scores.chunks_mut(support.outputs).enumerate() {
                    for (column, value) in rows.row(document) {
                        is_related[document] |=
                            weights.add_to(scores, column as u32, || value, support.coefficients);
                    }
                }
                Ok(())
            }
            Self::Indexed(index, by_output) => add_rows(
                index,
                by_output.as_deref(),
                support,
                trees,
                scores,
                is_related,
            ),
        }
    }
}

fn add_rows(
    index: &Index,
    by_output: Option<&[f64]>,
    support: Support<'_>,
    trees: &Corpus,
    scores: &mut [f64],
    is_related: &mut [bool],
) -> Result<()> {
    let progress = Progress::current();
    let (outputs, width) = (support.outputs, support.trees.len());
    let (side, height) = (index.side(trees)?, index.gram().strip_height(trees.len()));
    let strips = (0..)
        .step_by(height)
        .zip(scores.chunks_mut(height * outputs))
        .zip(is_related.chunks_mut(height))
        .filter(|_| width > 0);
    in_order(
        strips,
        |(worker, rows): &mut (Worker, Vec<f64>), ((first, scores), is_related)| {
            let trees = first..first + scores.len() / outputs;
            rows.resize(trees.len() * width, 0.0);
            index.fill_rows(
                &side,
                &Vec::from_iter(trees.clone()),
                0,
                rows,
                worker,
                &progress,
            )?;
            for ((row, scores), is_related) in rows
                .chunks(width)
                .zip(scores.chunks_mut(outputs))
                .zip(is_related)
            {
                *is_related = row.iter().any(|&kernel| kernel != 0.0);
                match by_output {
                    Some(by_output) => add_dense_products(row, by_output, scores),
                    None => add_sparse_products(row, support.coefficients, scores),
                }
            }
            progress.advance(trees.len() as u64)
        },
    )
}

fn add_dense_products(row: &[f64], by_output: &[f64], scores: &mut [f64]) {
    for (score, coefficients) in scores.iter_mut().zip(by_output.chunks(row.len())) {
        *score += dot(row, coefficients);
    }
}

fn add_sparse_products(row: &[f64], coefficients: &Coefficients, scores: &mut [f64]) {
    for (kernel, coefficients) in row.iter().zip(coefficients.trees()) {
        for &(output, coefficient) in coefficients {
            scores[output as usize] += kernel * coefficient;
        }
    }
}

/// In several sums, so that no addition waits for the one before.
fn dot(a: &[f64], b: &[f64]) -> f64 {
    let ((a, a_rest), (b, b_rest), mut sums) = (a.as_chunks::<8>(), b.as_chunks::<8>(), [0.0; 8]);
    for (a, b) in a.iter().zip(b) {
        sums = std::array::from_fn(|at| sums[at] + a[at] * b[at]);
    }
    a_rest
        .iter()
        .zip(b_rest)
        .map(|(a, b)| a * b)
        .chain(sums)
        .sum()
}
