//! Sequential minimal optimization with second-order choice of the pair (Fan, Chen and Lin, 2005),
//! which is LIBSVM's method. Each step is three branch-free passes over the trees.

use std::sync::Arc;

use multiversion::multiversion;

use super::cache::RowCache;
use super::problem::{Problem, Solution};
use crate::{Progress, Result};

/// The largest violation of optimality that is left, as in LIBSVM.
pub(super) const TOLERANCE: f64 = 1e-3;
/// Stands in for a curvature that is not positive.
const LEAST_CURVATURE: f64 = 1e-12;
const LANES: usize = 8;
const BLOCK: usize = 256;

pub(super) fn solve(
    problem: &Problem,
    rows: &RowCache,
    diagonal: &[f64],
    progress: &Progress,
) -> Result<Solution> {
    let trees = diagonal.len();
    let mut smo = Smo::new(problem, diagonal);
    let mut steps_left = problem.max_passes.saturating_mul(trees);
    smo.run(TOLERANCE, &mut steps_left, progress, |tree| {
        rows.row(tree, progress)
    })?;
    Ok(smo.into_solution())
}

/// A problem on its way to the solution.
pub(super) struct Smo {
    problem: Problem,
    diagonal: Vec<f64>,
    pub betas: Vec<f64>,
    /// `target − Kβ`.
    pub residuals: Vec<f64>,
    /// As `Problem::offsets` gives them.
    pub rising: Vec<f64>,
    pub falling: Vec<f64>,
}

impl Smo {
    pub(super) fn new(problem: &Problem, diagonal: &[f64]) -> Self {
        let (rising, falling) = (0..diagonal.len())
            .map(|tree| problem.offsets(tree, 0.0))
            .unzip();
        Self {
            problem: problem.clone(),
            diagonal: diagonal.to_vec(),
            betas: vec![0.0; diagonal.len()],
            residuals: problem.targets.clone(),
            rising,
            falling,
        }
    }

    /// The problem in which only `trees` can move.
    pub(super) fn of_trees(&self, trees: &[usize]) -> Self {
        let chosen = |values: &[f64]| trees.iter().map(|&tree| values[tree]).collect();
        Self {
            problem: self.problem.of_trees(trees),
            diagonal: chosen(&self.diagonal),
            betas: chosen(&self.betas),
            residuals: chosen(&self.residuals),
            rising: chosen(&self.rising),
            falling: chosen(&self.falling),
        }
    }

    /// Gives `trees` the coefficients that they have in `part`, and returns how each changed. The
    /// residuals are left to the caller.
    pub(super) fn take_betas(&mut self, trees: &[usize], part: &Self) -> Vec<f64> {
        let take = |(&tree, &beta): (&usize, &f64)| {
            let change = beta - self.betas[tree];
            self.set(tree, beta);
            change
        };
        trees.iter().zip(&part.betas).map(take).collect()
    }

    /// The trees that are within `margin` of moving at the present bias, and the others.
    pub(super) fn active_and_resting(&self, margin: f64) -> (Vec<usize>, Vec<usize>) {
        let (_, highest, lowest) = extremes(&self.residuals, &self.rising, &self.falling);
        let bias = highest.midpoint(lowest);
        (0..self.betas.len()).partition(|&tree| {
            let slope = self.residuals[tree] - bias;
            slope + self.rising[tree] >= -margin || slope + self.falling[tree] <= margin
        })
    }

    fn set(&mut self, tree: usize, beta: f64) {
        self.betas[tree] = beta;
        (self.rising[tree], self.falling[tree]) = self.problem.offsets(tree, beta);
    }

    pub(super) fn violation(&self) -> f64 {
        let (_, highest, lowest) = extremes(&self.residuals, &self.rising, &self.falling);
        highest - lowest
    }

    /// Takes steps until the violation is below `tolerance`, or none are left.
    pub(super) fn run(
        &mut self,
        tolerance: f64,
        steps_left: &mut usize,
        progress: &Progress,
        row_of: impl Fn(usize) -> Result<Arc<[f32]>>,
    ) -> Result<()> {
        loop {
            let (i, highest, lowest) = extremes(&self.residuals, &self.rising, &self.falling);
            if highest - lowest < tolerance || *steps_left == 0 {
                return Ok(());
            }
            *steps_left -= 1;
            progress.check()?;
            let (problem, diagonal, row_i) = (&self.problem, &self.diagonal, row_of(i)?);
            let j = best_partner(
                highest,
                diagonal[i],
                &self.residuals,
                &self.falling,
                diagonal,
                &row_i,
            );
            let row_j = row_of(j)?;

            let curvature =
                (diagonal[i] + diagonal[j] - 2.0 * f64::from(row_i[j])).max(LEAST_CURVATURE);
            let (beta_i, beta_j) = (self.betas[i], self.betas[j]);
            let (top, bottom) = (problem.reach(i, beta_i).1, problem.reach(j, beta_j).0);
            let step = ((highest - self.residuals[j] - self.falling[j]) / curvature)
                .min(top - beta_i)
                .min(beta_j - bottom);
            // Land on a bound exactly, so that the comparisons with it hold.
            let (hits_top, hits_bottom) = (step == top - beta_i, step == beta_j - bottom);
            self.set(i, if hits_top { top } else { beta_i + step });
            self.set(j, if hits_bottom { bottom } else { beta_j - step });
            update(&mut self.residuals, step, &row_i, &row_j);
        }
    }

    pub(super) fn into_solution(self) -> Solution {
        let (_, highest, lowest) = extremes(&self.residuals, &self.rising, &self.falling);
        let free = (0..self.betas.len()).filter(|&tree| self.rising[tree] == self.falling[tree]);
        let slopes = Vec::from_iter(free.map(|tree| self.residuals[tree] + self.rising[tree]));
        let bias = match slopes.len() {
            0 => highest.midpoint(lowest),
            count => slopes.iter().sum::<f64>() / count as f64,
        };
        Solution {
            coefficients: self.betas,
            bias,
            converged: highest - lowest < TOLERANCE,
        }
    }
}

/// The greatest of `values`, in a form that compiles to vector instructions.
#[inline(always)]
fn greatest(values: &[f64; BLOCK]) -> f64 {
    let mut lanes = [f64::NEG_INFINITY; LANES];
    for chunk in values.as_chunks::<LANES>().0 {
        lanes = std::array::from_fn(|lane| {
            if chunk[lane] > lanes[lane] {
                chunk[lane]
            } else {
                lanes[lane]
            }
        });
    }
    lanes.into_iter().fold(f64::NEG_INFINITY, f64::max)
}

/// The place and value of the greatest number that `fill` gives, a block from each start.
#[inline(always)]
fn arg_greatest(length: usize, fill: impl Fn(usize, &mut [f64])) -> (usize, f64) {
    let (mut best, mut block) = ((0, f64::NEG_INFINITY), [f64::NEG_INFINITY; BLOCK]);
    for start in (0..length).step_by(BLOCK) {
        fill(start, &mut block[..BLOCK.min(length - start)]);
        let value = greatest(&block);
        if value > best.1 {
            best = (
                start + block.iter().position(|&other| other == value).unwrap_or(0),
                value,
            );
        }
    }
    best
}

/// The tree that gains most by rising, its slope, and the least slope of those that can fall.
#[multiversion(targets("x86_64+avx512f+avx512vl", "x86_64+avx2"))]
fn extremes(residuals: &[f64], rising: &[f64], falling: &[f64]) -> (usize, f64, f64) {
    let slopes = |offsets: &[f64], sign: f64| {
        arg_greatest(
            residuals.len(),
            #[inline(always)]
            |start, out| {
                let both = residuals[start..].iter().zip(&offsets[start..]);
                out.iter_mut()
                    .zip(both)
                    .for_each(|(out, (residual, offset))| *out = sign * (residual + offset));
            },
        )
    };
    let (tree, highest) = slopes(rising, 1.0);
    (tree, highest, -slopes(falling, -1.0).1)
}

/// The tree that gains most by falling, beside one that rises with `slope`, whose kernel with
/// itself is `own` and with the others `row`.
#[multiversion(targets("x86_64+avx512f+avx512vl", "x86_64+avx2"))]
fn best_partner(
    slope: f64,
    own: f64,
    residuals: &[f64],
    falling: &[f64],
    diagonal: &[f64],
    row: &[f32],
) -> usize {
    let (tree, _) = arg_greatest(
        residuals.len(),
        #[inline(always)]
        |start, out| {
            let slopes = residuals[start..].iter().zip(&falling[start..]);
            let kernels = diagonal[start..].iter().zip(&row[start..]);
            for ((out, (residual, offset)), (other, &between)) in
                out.iter_mut().zip(slopes).zip(kernels)
            {
                let (gap, curvature) = (
                    slope - residual - offset,
                    own + other - 2.0 * f64::from(between),
                );
                *out = gap * gap.abs()
                    / if curvature > LEAST_CURVATURE {
                        curvature
                    } else {
                        LEAST_CURVATURE
                    };
            }
        },
    );
    tree
}

#[multiversion(targets("x86_64+avx512f+avx512vl", "x86_64+avx2"))]
fn update(residuals: &mut [f64], step: f64, risen: &[f32], fallen: &[f32]) {
    for (residual, (&risen, &fallen)) in residuals.iter_mut().zip(risen.iter().zip(fallen)) {
        *residual -= step * (f64::from(risen) - f64::from(fallen));
    }
}
