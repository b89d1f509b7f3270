//! Scoring trees against a whole support set at once.

use super::Model;
use crate::automaton::{Dag, DagLoader, States};
use crate::gram::{Side, Worker, in_order};
use crate::kernel::{Number, Weighting, Wide};
use crate::{Corpus, Index, Kernel, KernelKind, Progress, Result};

const TREES_PER_TASK: usize = 256;

pub(super) enum Scorer {
    /// The subtree kernel: a tree's score is the weight of its subtrees in this automaton.
    Merged(Merged),
    /// The other kernels: one row against the support's shared subtrees, times the coefficients of
    /// each output in turn.
    Indexed(Box<Index>, Vec<f64>),
}

/// Root weights on the support's arena: `Σ coefficient × occurrences / norm`, for each output.
pub(super) struct Merged {
    weights: Vec<f64>,
    outputs: usize,
    trees: usize,
}

impl Merged {
    pub(super) fn new(
        kernel: &Kernel,
        support: &Corpus,
        coefficients: &[f64],
        outputs: usize,
    ) -> Result<Self> {
        let mut merged = Self { weights: Vec::new(), outputs, trees: 0 };
        merged.catch_up(kernel, support, coefficients).map(|()| merged)
    }

    /// Adds the support trees that came since the last time.
    pub(super) fn catch_up(
        &mut self,
        kernel: &Kernel,
        support: &Corpus,
        coefficients: &[f64],
    ) -> Result<()> {
        let (method, progress) = (kernel.method()?, Progress::current());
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
        self.weights.chunks(self.outputs).nth(state as usize).unwrap_or_default()
    }

    fn add_scores(&self, model: &Model, trees: &Corpus, scores: &mut [f64]) -> Result<()> {
        let (kernel, progress) = (&model.kernel, Progress::current());
        let (side, weighting) =
            (Side::new(kernel, &*kernel.method()?, trees, &progress)?, Weighting::new(kernel));
        let score = |loader: &mut DagLoader, (first, scores): (usize, &mut [f64])| {
            let (mut dag, mut found) = (Dag::new(&side.corpus.arena), Vec::new());
            for (tree, scores) in (first..).zip(scores.chunks_mut(self.outputs)) {
                loader.load(&[side.corpus.root(tree)], &mut dag);
                dag.find_in(&model.support.arena, &mut found);
                let scale = *side.wide_scales.get(tree).unwrap_or(&Wide::ONE);
                weighting.each(&dag, |index, weight: Wide| {
                    let factor = (weight * scale).to_f64() * dag.counts[index] as f64;
                    scores
                        .iter_mut()
                        .zip(self.weights(found[index]))
                        .for_each(|(score, weight)| *score += factor * weight);
                });
            }
            progress.advance((scores.len() / self.outputs) as u64)
        };
        in_order(
            (0..).step_by(TREES_PER_TASK).zip(scores.chunks_mut(TREES_PER_TASK * self.outputs)),
            score,
        )
    }
}

impl Scorer {
    pub(super) fn new(model: &Model) -> Result<Self> {
        if model.kernel.kind == KernelKind::Subtree {
            let merged =
                Merged::new(&model.kernel, &model.support, &model.coefficients, model.outputs())?;
            // A norm too small for `f64` is the rare case that only rows can carry.
            if merged.weights.iter().all(|weight| weight.is_finite()) {
                return Ok(Self::Merged(merged));
            }
        }
        let of_output = |output| model.coefficients.iter().skip(output).step_by(model.outputs());
        let by_output = (0..model.outputs()).flat_map(of_output).copied().collect();
        Ok(Self::Indexed(Box::new(Index::new(&model.kernel, &model.support)?), by_output))
    }

    pub(super) fn add_scores(
        &self,
        model: &Model,
        trees: &Corpus,
        scores: &mut [f64],
    ) -> Result<()> {
        let (progress, outputs, width) =
            (Progress::current(), model.outputs(), model.support.len());
        progress.begin(trees.len() as u64);
        let (index, by_output) = match self {
            Self::Merged(merged) => return merged.add_scores(model, trees, scores),
            Self::Indexed(index, by_output) => (index, by_output),
        };
        let (side, height) = (index.side(trees)?, index.gram().strip_height(trees.len()));
        let strips =
            (0..).step_by(height).zip(scores.chunks_mut(height * outputs)).filter(|_| width > 0);
        in_order(strips, |(worker, rows): &mut (Worker, Vec<f64>), (first, scores)| {
            let trees = first..first + scores.len() / outputs;
            rows.resize(trees.len() * width, 0.0);
            index.fill_rows(&side, trees.clone(), 0, rows, worker, &progress)?;
            for (row, scores) in rows.chunks(width).zip(scores.chunks_mut(outputs)) {
                let outputs = scores.iter_mut().zip(by_output.chunks(width));
                outputs.for_each(|(score, coefficients)| *score += dot(row, coefficients));
            }
            progress.advance(trees.len() as u64)
        })
    }
}

/// In several sums, so that no addition waits for the one before.
fn dot(a: &[f64], b: &[f64]) -> f64 {
    let ((a, a_rest), (b, b_rest), mut sums) = (a.as_chunks::<8>(), b.as_chunks::<8>(), [0.0; 8]);
    for (a, b) in a.iter().zip(b) {
        sums = std::array::from_fn(|at| sums[at] + a[at] * b[at]);
    }
    a_rest.iter().zip(b_rest).map(|(a, b)| a * b).chain(sums).sum()
}
