//! Dual coordinate descent on explicit features (Hsieh and others, 2008). A pass is linear in the data.
//!
//! The constraint `Σ β = 0` is kept by the method of multipliers, whose multiplier is the bias. So
//! the problem is the one that the other solver and LIBSVM solve, with no penalty on the bias.

use super::problem::{Problem, Solution};
use crate::{Progress, Result, SparseMatrix};

/// The largest violation of optimality that is left: less where one tree can move a score by little.
const TOLERANCES: (f64, f64) = (1e-3, 1e-2);
/// The penalty on `Σ β`, as a share of the mean self-kernel or of `1 / C`, whichever is greater. The
/// second keeps `Σ β` small beside the coefficients.
const PENALTY: f64 = 0.1;

pub(super) fn solve(
    problem: &Problem,
    features: &SparseMatrix,
    progress: &Progress,
) -> Result<Solution> {
    let all = problem.trees();
    let trees = all.len();
    let diagonal: Vec<f64> = (0..features.height())
        .map(|tree| features.row(tree).map(|(_, value)| value * value).sum())
        .collect();
    let mean = all.iter().map(|&tree| diagonal[tree]).sum::<f64>() / trees as f64;
    let cost = all
        .iter()
        .map(|&tree| problem.bounds[tree])
        .map(|(low, high)| high.max(-low))
        .fold(f64::MAX, f64::min);
    let penalty = PENALTY * mean.max(cost.recip().min(f64::MAX));
    let tolerance = (PENALTY * cost * mean).max(TOLERANCES.0).min(TOLERANCES.1);
    let (mut betas, mut weights) = (vec![0.0; features.height()], vec![0.0; features.width]);
    let (mut bias, mut total) = (problem.first_bias(), 0.0);
    let mut active = all.clone();
    let (mut rng, mut slack) = (fastrand::Rng::with_seed(0), f64::INFINITY);
    let mut steps_left = problem.max_passes.saturating_mul(trees);
    while steps_left > 0 {
        progress.check()?;
        let is_full_pass = active.len() == trees;
        steps_left = steps_left.saturating_sub(active.len().max(1));
        rng.shuffle(&mut active);
        // The greatest slopes up and down.
        let mut steepest = (f64::NEG_INFINITY, f64::NEG_INFINITY);
        active.retain(|&tree| {
            let score = features
                .row(tree)
                .map(|(column, value)| weights[column] * value)
                .sum::<f64>();
            let (beta, residual) = (
                betas[tree],
                problem.targets[tree] - score - bias - penalty * total,
            );
            let (rising, falling) = problem.offsets(tree, beta);
            let (up, down) = (residual + rising, -(residual + falling));
            let slope = up.max(down);
            steepest = (steepest.0.max(up), steepest.1.max(down));
            if slope > 0.0 {
                let (bottom, top) = problem.reach(tree, beta);
                let step = if up > 0.0 { up } else { -down } / (diagonal[tree] + penalty);
                betas[tree] = (beta + step).clamp(bottom, top);
                let change = betas[tree] - beta;
                features
                    .row(tree)
                    .for_each(|(column, value)| weights[column] += change * value);
                total += change;
            }
            // A tree that presses hard against its bound rests until the others have settled.
            slope > -slack
        });
        let (violation, imbalance) = (steepest.0.max(steepest.1).max(0.0), penalty * total);
        bias += imbalance;
        slack = violation.max(imbalance.abs());
        if is_full_pass && slack < tolerance {
            return Ok(Solution {
                coefficients: betas,
                bias,
                converged: true,
            });
        }
        // No tree can restore the balance until the bias has gone this much further.
        let distance = -if total > 0.0 { steepest.1 } else { steepest.0 };
        if is_full_pass && violation < tolerance && distance > 0.0 && distance.is_finite() {
            bias += distance.copysign(total);
        }
        if violation < tolerance {
            active.clone_from(&all);
        }
    }
    Ok(Solution {
        coefficients: betas,
        bias,
        converged: false,
    })
}
