//! SMO for many trees, a *working set* at a time (Joachims, 1999; Wen and others, 2018).
//!
//! SMO asks for one row at a time, and each then reads the whole index from memory, on one thread.
//! Here the trees that violate optimality most get their rows together. SMO settles them on their
//! own small matrix, and only then do their changes go to all residuals.
//!
//! Near the end, most trees rest at a bound, and the rows of the others are needed again and again.
//! If the cache cannot hold those, the problem *shrinks* to the *active* trees, with an index of their
//! own. Its rows are short, so they are quick and many fit. The rest catch up once, afterwards.

use std::sync::Arc;

use multiversion::multiversion;
use rayon::prelude::*;

use super::cache::RowCache;
use super::problem::{Problem, Solution};
use super::smo::{Smo, TOLERANCE};
use crate::{Progress, Result};

/// So many trees enter the working set at a time.
const ENTERING: usize = 128;
/// The latest that are between their bounds stay, up to this many for each that enters.
const STAYING: usize = 3;
/// The rows of a working set take no more than this, whatever the size of the cache.
const MOST_BYTES: usize = 1 << 28;
/// A working set is settled to this share of the violation among all trees.
const SETTLED: f64 = 0.05;
/// The violation at which it is clear enough which trees will stay at their bounds.
const SHRINK_AT: f64 = 0.3;
/// A tree whose slope is then this near to moving it stays active.
const MARGIN: f64 = 0.07;
const COLUMNS_PER_TASK: usize = 1 << 11;

pub(super) fn solve(
    problem: &Problem,
    cache: &RowCache,
    diagonal: &[f64],
    progress: &Progress,
) -> Result<Solution> {
    let mut all = Smo::new(problem, diagonal);
    let steps_left = &mut problem.max_passes.saturating_mul(diagonal.len());
    settle(&mut all, SHRINK_AT, cache, steps_left, progress)?;
    let (active, resting) = all.active_and_resting(MARGIN);
    let support = all.betas.iter().filter(|&&beta| beta != 0.0).count();
    if support.min(active.len()) > cache.capacity() && active.len() < 2 * resting.len() {
        let (mut shrunk, rows) = (all.of_trees(&active), cache.shrunk_to(&active, progress)?);
        settle(&mut shrunk, TOLERANCE / 2.0, &rows, steps_left, progress)?;
        drop(rows);
        for (&tree, &residual) in active.iter().zip(&shrunk.residuals) {
            all.residuals[tree] = residual;
        }
        let changes = active.iter().copied().zip(all.take_betas(&active, &shrunk));
        let changes = Vec::from_iter(changes.filter(|&(_, change)| change != 0.0));
        for (&tree, gain) in resting
            .iter()
            .zip(cache.products(&resting, &changes, progress)?)
        {
            all.residuals[tree] -= gain;
        }
    }
    settle(&mut all, TOLERANCE, cache, steps_left, progress)?;
    Ok(all.into_solution())
}

/// Goes on until the violation is below `tolerance`, or no steps are left.
fn settle(
    all: &mut Smo,
    tolerance: f64,
    cache: &RowCache,
    steps_left: &mut usize,
    progress: &Progress,
) -> Result<()> {
    let fitting = MOST_BYTES / (all.betas.len() * size_of::<f32>());
    let (entering, mut staying) = ((fitting / (1 + STAYING)).clamp(2, ENTERING), Vec::new());
    loop {
        let violation = all.violation();
        if violation < tolerance || *steps_left == 0 {
            return Ok(());
        }
        let new = most_violating(all, entering / 2);
        staying.retain(|&tree| all.rising[tree] == all.falling[tree] && !new.contains(&tree));
        staying.truncate(STAYING * entering);
        staying.splice(0..0, new);
        let working = &staying;
        let rows = cache.rows(working, progress)?;
        let matrix = rows
            .par_iter()
            .map(|row| working.iter().map(|&tree| row[tree]).collect());
        let matrix: Vec<Arc<[f32]>> = matrix.collect();

        let (mut settled, enough) = (
            all.of_trees(working),
            (SETTLED * violation).max(tolerance / 2.0),
        );
        settled.run(
            enough,
            steps_left,
            progress,
            |tree| Ok(matrix[tree].clone()),
        )?;

        let changes = all.take_betas(working, &settled).into_iter().zip(&rows);
        let changes = changes.filter(|&(change, _)| change != 0.0);
        let changes = Vec::from_iter(changes.map(|(change, row)| (change, &row[..])));
        let tasks = all.residuals.par_chunks_mut(COLUMNS_PER_TASK).enumerate();
        tasks.for_each(|(task, residuals)| subtract(&changes, task * COLUMNS_PER_TASK, residuals));
    }
}

/// Up to `count` trees that gain most by rising, and as many by falling.
fn most_violating(smo: &Smo, count: usize) -> Vec<usize> {
    let greatest = |offsets: &[f64], sign: f64| {
        let slopes = smo.residuals.iter().zip(offsets);
        let slopes = slopes.map(|(residual, offset)| sign * (residual + offset));
        let mut slopes = Vec::from_iter(slopes.zip(0..).filter(|(slope, _)| slope.is_finite()));
        if slopes.len() > count {
            slopes.select_nth_unstable_by(count, |a, b| b.0.total_cmp(&a.0).then(a.1.cmp(&b.1)));
        }
        Vec::from_iter(slopes.into_iter().take(count).map(|(_, tree)| tree))
    };
    let (mut trees, falling) = rayon::join(
        || greatest(&smo.rising, 1.0),
        || greatest(&smo.falling, -1.0),
    );
    trees.extend(falling);
    trees.sort_unstable();
    trees.dedup();
    trees
}

/// Takes each change times its row from the `residuals`, which are those from `first` on.
#[multiversion(targets("x86_64+avx512f+avx512vl", "x86_64+avx2"))]
fn subtract(changes: &[(f64, &[f32])], first: usize, residuals: &mut [f64]) {
    for &(change, row) in changes {
        for (residual, &kernel) in residuals.iter_mut().zip(&row[first..]) {
            *residual -= change * f64::from(kernel);
        }
    }
}
