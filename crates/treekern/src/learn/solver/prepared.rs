//! A corpus prepared for training. Its features or rows serve every class, fold and cost.

use rayon::prelude::*;

use super::cache::{ROWS_AT_ONCE, RowCache};
use super::features::features_of;
use super::problem::Solution;
use super::scores::Scores;
use super::targets::Targets;
use super::{decomposition, linear, rank, smo};
use crate::corpus::require_two;
use crate::learn::training::Training;
use crate::{Corpus, Error, Index, Kernel, Progress, Result, SparseMatrix, Vocabulary};

/// Up to this many trees, the index stays in the cache, and rows are best asked for one by one.
const FEW_TREES: usize = 1 << 11;

pub(in crate::learn) struct Solver<'a> {
    corpus: &'a Corpus,
    kernel: Prepared,
}

/// The training trees as explicit features where the kernel has them, and else as cached rows.
enum Prepared {
    Features(SparseMatrix),
    /// With the diagonal.
    Rows(Box<RowCache>, Vec<f64>),
}

impl<'a> Solver<'a> {
    /// The idf of documents is learned from `seen`, which is all or some of `corpus`.
    /// With `needs_all_rows`, the matrix is computed at once if the cache holds it.
    pub(in crate::learn) fn new(
        kernel: &Kernel,
        corpus: &'a Corpus,
        seen: &Corpus,
        training: &Training,
        needs_all_rows: bool,
    ) -> Result<Self> {
        let features = match training.per {
            Some(per) => Some(Vocabulary::of_documents(kernel, seen, per)?.rows(corpus)?),
            None => features_of(kernel, corpus)?,
        };
        if let Some(features) = features {
            return Ok(Self {
                corpus,
                kernel: Prepared::Features(features),
            });
        }
        let index = Index::new(kernel, corpus)?;
        let diagonal = index.diagonal()?;
        let rows = RowCache::new(index, training.cache_size.saturating_mul(1 << 20));
        if needs_all_rows || training.rank {
            rows.fill()?;
        }
        Ok(Self {
            corpus,
            kernel: Prepared::Rows(Box::new(rows), diagonal),
        })
    }

    /// A solution for each output, from the examples that `is_used` accepts.
    pub(in crate::learn) fn solve(
        &self,
        targets: &Targets,
        training: &Training,
        is_used: impl Fn(usize) -> bool,
    ) -> Result<Vec<Solution>> {
        let cost = |(tree, weight): (usize, &f64)| {
            if is_used(tree) {
                training.c * weight
            } else {
                0.0
            }
        };
        let costs = Vec::from_iter(targets.weights.iter().enumerate().map(cost));
        require_something_to_learn(targets, &costs, training)?;
        let progress = Progress::current();
        if training.rank {
            progress.begin(0);
            let scores = match &self.kernel {
                Prepared::Features(features) => Scores::of_features(features),
                Prepared::Rows(rows, _) => Scores::of_rows(rows, costs.len()),
            };
            return Ok(vec![rank::solve(
                self.corpus,
                &targets.values,
                &costs,
                training.max_passes,
                scores,
            )?]);
        }
        // Of two classes, the first against the second is the same problem again.
        let is_mirrored = targets.classes.len() == 2 && !training.multilabel;
        let outputs = usize::from(is_mirrored)..targets.outputs();
        progress.begin(if outputs.len() > 1 {
            outputs.len() as u64
        } else {
            0
        });
        let solve = |output| {
            let problem = targets.problem(output, &costs, training);
            let solution = match (problem.only_side(), &self.kernel) {
                (Some(bias), _) => Solution {
                    coefficients: vec![0.0; costs.len()],
                    bias,
                    converged: true,
                },
                (None, Prepared::Features(features)) => {
                    linear::solve(&problem, features, &progress)?
                }
                (None, Prepared::Rows(rows, diagonal)) if diagonal.len() > FEW_TREES => {
                    decomposition::solve(&problem, rows, diagonal, &progress)?
                }
                (None, Prepared::Rows(rows, diagonal)) => {
                    smo::solve(&problem, rows, diagonal, &progress)?
                }
            };
            progress.advance(1).map(|()| solution)
        };
        // A problem that shrinks takes the whole cache for itself, and its rows keep all threads busy.
        let may_shrink = match &self.kernel {
            Prepared::Rows(rows, _) => costs.len() > rows.capacity().max(FEW_TREES),
            _ => false,
        };
        let mut solutions: Vec<Solution> = match may_shrink {
            true => outputs.map(solve).collect::<Result<_>>()?,
            false => outputs.into_par_iter().map(solve).collect::<Result<_>>()?,
        };
        if is_mirrored {
            let coefficients = solutions[0].coefficients.iter().map(|beta| -beta).collect();
            solutions.insert(
                0,
                Solution {
                    coefficients,
                    bias: -solutions[0].bias,
                    ..solutions[0]
                },
            );
        }
        Ok(solutions)
    }

    /// What `solutions` give each of `trees`: for each in turn, a score for each output.
    pub(in crate::learn) fn scores(
        &self,
        solutions: &[Solution],
        trees: &[usize],
    ) -> Result<Vec<f64>> {
        let mut scores =
            Vec::from_iter(solutions.iter().map(|solution| solution.bias)).repeat(trees.len());
        let progress = Progress::current();
        for (output, solution) in solutions.iter().enumerate() {
            let support = solution
                .coefficients
                .iter()
                .enumerate()
                .filter(|(_, beta)| **beta != 0.0);
            let mut add = |term: &dyn Fn(usize) -> f64| {
                let own = scores.iter_mut().skip(output).step_by(solutions.len());
                own.zip(trees)
                    .for_each(|(score, &tree)| *score += term(tree));
            };
            match &self.kernel {
                Prepared::Features(features) => {
                    let weights = features.sum_of_rows(|tree| solution.coefficients[tree]);
                    add(&|tree| {
                        features
                            .row(tree)
                            .map(|(column, value)| weights[column] * value)
                            .sum()
                    });
                }
                Prepared::Rows(rows, _) => {
                    let support = Vec::from_iter(support.map(|(tree, _)| tree));
                    for batch in support.chunks(ROWS_AT_ONCE) {
                        for (&tree, row) in batch.iter().zip(rows.rows(batch, &progress)?) {
                            add(&|other| solution.coefficients[tree] * f64::from(row[other]));
                        }
                    }
                }
            }
        }
        Ok(scores)
    }
}

fn require_something_to_learn(targets: &Targets, costs: &[f64], training: &Training) -> Result<()> {
    if !costs.iter().any(|&cost| cost > 0.0) {
        return Err(Error::Invalid("every example has the weight zero".into()));
    }
    if training.has_values() || training.multilabel {
        return Ok(());
    }
    let used = targets
        .labels
        .iter()
        .zip(costs)
        .filter(|(_, cost)| **cost > 0.0);
    let classes = std::collections::BTreeSet::from_iter(used.map(|(labels, _)| labels[0]));
    require_two(&Vec::from_iter(
        classes
            .iter()
            .take(2)
            .map(|&class| targets.classes[class].clone()),
    ))
}
