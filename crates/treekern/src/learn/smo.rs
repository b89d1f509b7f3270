//! Sequential minimal optimization with second-order choice of the pair (Fan, Chen and Lin, 2005),
//! which is LIBSVM's method. Each step is three branch-free passes over the trees.

use multiversion::multiversion;

use super::cache::RowCache;
use super::problem::{Problem, Solution};
use crate::{Progress, Result};

/// The largest violation of optimality that is left, as in LIBSVM.
const TOLERANCE: f64 = 1e-3;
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
    let (mut betas, mut residuals) = (vec![0.0; trees], problem.targets.clone());
    let (mut rising, mut falling): (Vec<f64>, Vec<f64>) =
        (0..trees).map(|tree| problem.offsets(tree, 0.0)).unzip();
    let (mut scratch, mut steps_left) =
        (Default::default(), problem.max_passes.saturating_mul(trees));
    loop {
        let (i, highest, lowest) = extremes(&residuals, &rising, &falling);
        let converged = highest - lowest < TOLERANCE;
        if converged || steps_left == 0 {
            let free = || (0..trees).filter(|&tree| rising[tree] == falling[tree]);
            let bias = match free().count() {
                0 => highest.midpoint(lowest),
                count => {
                    free()
                        .map(|tree| residuals[tree] + rising[tree])
                        .sum::<f64>()
                        / count as f64
                }
            };
            return Ok(Solution {
                coefficients: betas,
                bias,
                converged,
            });
        }
        steps_left -= 1;
        progress.check()?;
        let row_i = rows.row(i, &mut scratch, progress)?;
        let j = best_partner(highest, diagonal[i], &residuals, &falling, diagonal, &row_i);
        let row_j = rows.row(j, &mut scratch, progress)?;

        let curvature =
            (diagonal[i] + diagonal[j] - 2.0 * f64::from(row_i[j])).max(LEAST_CURVATURE);
        let (top, bottom) = (problem.reach(i, betas[i]).1, problem.reach(j, betas[j]).0);
        let step = ((highest - residuals[j] - falling[j]) / curvature)
            .min(top - betas[i])
            .min(betas[j] - bottom);
        // Land on a bound exactly, so that the comparisons with it hold.
        betas[i] = if step == top - betas[i] {
            top
        } else {
            betas[i] + step
        };
        betas[j] = if step == betas[j] - bottom {
            bottom
        } else {
            betas[j] - step
        };
        for tree in [i, j] {
            (rising[tree], falling[tree]) = problem.offsets(tree, betas[tree]);
        }
        update(&mut residuals, step, &row_i, &row_j);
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
