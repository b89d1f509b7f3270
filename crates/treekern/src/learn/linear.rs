//! Dual coordinate descent on explicit features (Hsieh and others, 2008). A pass is linear in the data.
//!
//! The constraint `Σ β = 0` is kept by the method of multipliers, whose multiplier is the bias. So
//! the problem is the one that the other solver and LIBSVM solve, with no penalty on the bias.

use super::problem::{Problem, Solution};
use crate::{Progress, Result, SparseMatrix};

/// The largest violation of optimality that is left.
const TOLERANCE: f64 = 1e-2;
/// The penalty on `Σ β`, as a share of the mean self-kernel.
const PENALTY: f64 = 0.1;

pub(super) fn solve(
    problem: &Problem,
    features: &SparseMatrix,
    progress: &Progress,
) -> Result<Solution> {
    let trees = features.height();
    let diagonal: Vec<f64> =
        (0..trees).map(|tree| features.row(tree).map(|(_, value)| value * value).sum()).collect();
    let mean = diagonal.iter().sum::<f64>() / trees as f64;
    let penalty = PENALTY * if mean > 0.0 { mean } else { 1.0 };
    let (mut betas, mut weights) = (vec![0.0; trees], vec![0.0; features.width]);
    let (mut bias, mut total) = (0.0, 0.0);
    let mut active: Vec<usize> = (0..trees).collect();
    let (mut rng, mut slack) = (fastrand::Rng::with_seed(0), f64::INFINITY);
    let mut steps_left = problem.max_passes.saturating_mul(trees);
    while steps_left > 0 {
        progress.check()?;
        let is_full_pass = active.len() == trees;
        steps_left = steps_left.saturating_sub(active.len().max(1));
        rng.shuffle(&mut active);
        let mut violation: f64 = 0.0;
        active.retain(|&tree| {
            let score =
                features.row(tree).map(|(column, value)| weights[column] * value).sum::<f64>();
            let (beta, residual) =
                (betas[tree], problem.targets[tree] - score - bias - penalty * total);
            let (rising, falling) = problem.offsets(tree, beta);
            let (up, down) = (residual + rising, -(residual + falling));
            let slope = up.max(down);
            if slope > 0.0 {
                let (bottom, top) = problem.reach(tree, beta);
                let step = if up > 0.0 { up } else { -down } / (diagonal[tree] + penalty);
                betas[tree] = (beta + step).clamp(bottom, top);
                let change = betas[tree] - beta;
                features.row(tree).for_each(|(column, value)| weights[column] += change * value);
                total += change;
                violation = violation.max(slope);
            }
            // A tree that presses hard against its bound rests until the others have settled.
            slope > -slack
        });
        bias += penalty * total;
        slack = violation.max((penalty * total).abs());
        if slack < TOLERANCE {
            if is_full_pass {
                return Ok(Solution { coefficients: betas, bias, converged: true });
            }
            active = (0..trees).collect();
        }
    }
    Ok(Solution { coefficients: betas, bias, converged: false })
}
