//! SMO for many trees, a *working set* at a time (Joachims, 1999; Wen and others, 2018).
//!
//! SMO asks for one row at a time, and each then reads the whole index from memory, on one thread.
//! Here the trees that violate optimality most get their rows together. SMO settles them on their
//! own small matrix, and only then do their changes go to all residuals. Most trees that enter with
//! a coefficient of 0 leave with it too, so those get their whole rows only once they have moved.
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
const LEAST_MARGIN: f64 = 0.07;
/// Fewer resting trees wake up later with one of these, if the cache holds all active rows.
const WIDER_MARGINS: [f64; 3] = [0.16, 0.12, 0.09];
/// Fewer trees without rows are not worth an index of their own.
const FEWEST_UNTRIED: usize = 8;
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
    let (active, resting) = WIDER_MARGINS
        .iter()
        .map(|&margin| all.active_and_resting(margin))
        .find(|(active, _)| active.len().pow(2) <= cache.capacity() * diagonal.len())
        .unwrap_or_else(|| all.active_and_resting(LEAST_MARGIN));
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
        let matrix = working_matrix(working, &all.betas, cache, progress)?;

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

        let changes = working.iter().zip(all.take_betas(working, &settled));
        let (moved, changes): (Vec<usize>, Vec<f64>) =
            changes.filter(|&(_, change)| change != 0.0).unzip();
        let rows = cache.rows(&moved, progress)?;
        let changes = Vec::from_iter(changes.into_iter().zip(rows.iter().map(|row| &row[..])));
        let tasks = all.residuals.par_chunks_mut(COLUMNS_PER_TASK).enumerate();
        tasks.for_each(|(task, residuals)| subtract(&changes, task * COLUMNS_PER_TASK, residuals));
    }
}

/// The kernel among the `working` trees, from the whole rows of those that are support trees.
///
/// The way to an entry never follows from what the cache happens to hold, so its rounding does not
/// depend on the threads.
fn working_matrix(
    working: &[usize],
    betas: &[f64],
    cache: &RowCache,
    progress: &Progress,
) -> Result<Vec<Arc<[f32]>>> {
    let (mut untried, mut tried): (Vec<usize>, Vec<usize>) =
        working.iter().partition(|&&tree| betas[tree] == 0.0);
    // A cache with room for all rows computes each only once.
    if untried.len() < FEWEST_UNTRIED || cache.capacity() >= betas.len() {
        tried.append(&mut untried);
    }
    untried.sort_unstable();
    tried.sort_unstable();
    let (among_untried, rows) = rayon::join(
        || cache.matrix_among(&untried, progress),
        || cache.rows(&tried, progress),
    );
    let (among_untried, rows) = (among_untried?, rows?);

    enum Source<'a> {
        WholeRow(&'a [f32]),
        Untried(usize),
    }
    let sources = Vec::from_iter(working.iter().map(|tree| match tried.binary_search(tree) {
        Ok(place) => Source::WholeRow(&rows[place]),
        Err(_) => Source::Untried(untried.partition_point(|other| other < tree)),
    }));
    let row_of = |(&tree, source): (&usize, &Source)| match *source {
        Source::WholeRow(row) => working.iter().map(|&other| row[other]).collect(),
        Source::Untried(place) => {
            let entry = |other: &Source| match *other {
                Source::WholeRow(row) => row[tree],
                Source::Untried(column) => among_untried[place * untried.len() + column],
            };
            sources.iter().map(entry).collect()
        }
    };
    Ok(working.par_iter().zip(&sources).map(row_of).collect())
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
