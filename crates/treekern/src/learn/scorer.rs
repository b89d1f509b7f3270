//! Scores a tree against all of a model's support trees at once. Where the kernel has explicit
//! features, the support trees are first merged into one weight for each feature.

use crate::base::threads::in_order;
use crate::corpus::{Dag, DagLoader, NONE, States};
use crate::gram::{Side, Worker};
use crate::kernel::{AutomatonProduct, Number, WeightedSum, Wide};
use crate::{Corpus, Index, Kernel, Progress, Result};

const TREES_PER_TASK: usize = 256;

/// What a model's scores are summed from.
#[derive(Clone, Copy)]
pub(super) struct Support<'a> {
    pub kernel: &'a Kernel,
    pub trees: &'a Corpus,
    /// For each tree, one for each output.
    pub coefficients: &'a [f64],
    pub outputs: usize,
}

/// The support trees of a model, in the form that scores a new tree fastest.
pub(crate) enum Scorer {
    /// A product of automata: a tree's score is the weight of its subtrees in this one.
    Merged(Merged),
    /// Other explicit features, with the support merged into their weights.
    Summed(Box<dyn WeightedSum>),
    /// The other kernels: one row against the support's shared subtrees, times the coefficients of
    /// each output in turn.
    Indexed(Box<Index>, Vec<f64>),
}

/// Root weights on the support's arena: `Σ coefficient × occurrences / norm`, for each output.
pub(crate) struct Merged {
    weights: Vec<f64>,
    outputs: usize,
    trees: usize,
}

impl Merged {
    pub(super) fn new(support: Support<'_>) -> Result<Self> {
        let mut merged = Self {
            weights: Vec::new(),
            outputs: support.outputs,
            trees: 0,
        };
        merged.catch_up(support).map(|()| merged)
    }

    /// Adds the support trees that came since the last time.
    pub(super) fn catch_up(&mut self, support: Support<'_>) -> Result<()> {
        let Support {
            kernel,
            trees: support,
            coefficients,
            ..
        } = support;
        let (method, progress) = (kernel.method()?, Progress::current());
        method.admit(support)?;
        let (mut loader, mut dag) = (DagLoader::default(), Dag::new(&support.arena));
        self.weights.resize(support.arena.len() * self.outputs, 0.0);
        for tree in self.trees..support.len() {
            progress.check()?;
            loader.load(&[support.root(tree)], &mut dag);
            let scale = if kernel.normalize {
                method.value(&dag, &dag).inverse_root().to_f64()
            } else {
                1.0
            };
            for (&state, &count) in dag.states.iter().zip(&dag.counts) {
                let weights = self.weights[state as usize * self.outputs..].iter_mut();
                let coefficients = &coefficients[tree * self.outputs..][..self.outputs];
                weights.zip(coefficients).for_each(|(weight, coefficient)| {
                    *weight += coefficient * scale * count as f64
                });
            }
            self.trees += 1;
        }
        Ok(())
    }

    /// Empty for a state that is not there.
    pub(super) fn weights(&self, state: u32) -> &[f64] {
        self.weights
            .chunks(self.outputs)
            .nth(state as usize)
            .unwrap_or_default()
    }

    fn add_scores(
        &self,
        support: Support<'_>,
        product: &dyn AutomatonProduct,
        side: &Side,
        scores: &mut [f64],
        is_related: &mut [bool],
    ) -> Result<()> {
        let progress = Progress::current();
        let score =
            |loader: &mut DagLoader,
             ((first, scores), is_related): ((usize, &mut [f64]), &mut [bool])| {
                let (mut dag, mut found) = (Dag::new(&side.corpus.arena), Vec::new());
                for (tree, scores) in (first..).zip(scores.chunks_mut(self.outputs)) {
                    loader.load(&[side.corpus.root(tree)], &mut dag);
                    dag.find_in(&support.trees.arena, &mut found);
                    let scale = *side.wide_scales.get(tree).unwrap_or(&Wide::ONE);
                    product.weigh_tree(&dag, &mut |index, weight| {
                        let factor = (weight * scale).to_f64() * dag.counts[index] as f64;
                        is_related[tree - first] |= found[index] != NONE && factor != 0.0;
                        scores
                            .iter_mut()
                            .zip(self.weights(found[index]))
                            .for_each(|(score, weight)| *score += factor * weight);
                    });
                }
                progress.advance((scores.len() / self.outputs) as u64)
            };
        in_order(
            (0..)
                .step_by(TREES_PER_TASK)
                .zip(scores.chunks_mut(TREES_PER_TASK * self.outputs))
                .zip(is_related.chunks_mut(TREES_PER_TASK)),
            score,
        )
    }
}

impl Scorer {
    pub(super) fn new(support: Support<'_>) -> Result<Self> {
        if support.kernel.terms.is_empty()
            && support.kernel.method()?.as_automaton_product().is_some()
        {
            let merged = Merged::new(support)?;
            // A norm too small for `f64` is the rare case that only rows can carry.
            if merged.weights.iter().all(|weight| weight.is_finite()) {
                return Ok(Self::Merged(merged));
            }
        }
        if let Some(sum) = weighted_sum(support)? {
            return Ok(Self::Summed(sum));
        }
        let of_output = |output| {
            support
                .coefficients
                .iter()
                .skip(output)
                .step_by(support.outputs)
        };
        let by_output = (0..support.outputs).flat_map(of_output).copied().collect();
        Ok(Self::Indexed(
            Box::new(Index::new(support.kernel, support.trees)?),
            by_output,
        ))
    }

    pub(super) fn add_scores(
        &self,
        support: Support<'_>,
        trees: &Corpus,
        scores: &mut [f64],
        is_related: &mut [bool],
    ) -> Result<()> {
        let progress = Progress::current();
        let (outputs, width) = (support.outputs, support.trees.len());
        progress.begin(trees.len() as u64);
        let (index, by_output) = match self {
            Self::Merged(merged) => {
                let method = support.kernel.method()?;
                let side = Side::new(support.kernel, &*method, trees, &progress)?;
                let product = method
                    .as_automaton_product()
                    .expect("only a product is merged");
                return merged.add_scores(support, product, &side, scores, is_related);
            }
            Self::Summed(sum) => return add_sums(&**sum, support, trees, scores, is_related),
            Self::Indexed(index, by_output) => (index, by_output),
        };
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
                    let outputs = scores.iter_mut().zip(by_output.chunks(width));
                    outputs.for_each(|(score, coefficients)| *score += dot(row, coefficients));
                }
                progress.advance(trees.len() as u64)
            },
        )
    }
}

/// The support as one sum of features, if the kernel can merge it.
fn weighted_sum(support: Support<'_>) -> Result<Option<Box<dyn WeightedSum>>> {
    let Support {
        kernel,
        trees,
        coefficients,
        outputs,
    } = support;
    let may_merge =
        kernel.terms.is_empty() && outputs > 0 && !kernel.kind.definition().has_few_features();
    let Some(method) = may_merge
        .then(|| kernel.method())
        .transpose()?
        .filter(|method| method.as_explicit().is_some())
    else {
        return Ok(None);
    };
    let side = Side::new(kernel, &*method, trees, &Progress::current())?;
    if !side.are_moderate {
        return Ok(None);
    }
    let scaled = |(at, coefficient): (usize, &f64)| {
        coefficient * side.scales.get(at / outputs).unwrap_or(&1.0)
    };
    method.weighted_sum(
        &side.corpus,
        &Vec::from_iter(coefficients.iter().enumerate().map(scaled)),
        outputs,
    )
}

fn add_sums(
    sum: &dyn WeightedSum,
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
            let (mut dag, mut sums) = (Dag::new(&side.corpus.arena), vec![0.0; outputs]);
            for (tree, scores) in (first..).zip(scores.chunks_mut(outputs)) {
                loader.load(&[side.corpus.root(tree)], &mut dag);
                is_related[tree - first] = sum.of_tree(&mut dag, &mut sums);
                let scale = side.scales.get(tree).unwrap_or(&1.0);
                scores
                    .iter_mut()
                    .zip(&sums)
                    .for_each(|(score, sum)| *score += scale * sum);
            }
            progress.advance(is_related.len() as u64)
        },
    )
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
