//! From files to the whole matrix in memory.

use treekern::{Index, Kernel, KernelKind, Matrix, Result, Tree};

use crate::baseline::{Flat, Interner, Pairwise};
use crate::data::{Files, trees_of};
use crate::measure::{
    best_of, duration, header, mebibytes, on_threads, require_close, timed, with_peak,
};

/// The baseline runs whole rows, in a random order, until it has had this long.
const BASELINE_SECONDS: f64 = 2.0;

/// The subtree kernel as SVM-light-TK has it, and the others with their defaults.
pub fn benchmarked(kind: KernelKind) -> Kernel {
    let mut kernel = Kernel::new(kind);
    if kind == KernelKind::Subtree {
        (kernel.decay, kernel.leaf_weight) = (Some(0.4), Some(0.0));
    }
    kernel
}

pub fn run(files: &Files, kinds: &[KernelKind], normalize: bool, runs: usize) -> Result<()> {
    let (count, nodes) = files
        .read()
        .and_then(|corpus| trees_of(&corpus))
        .map(|trees| (trees.len(), trees.iter().map(Tree::len).sum::<usize>()))?;
    let pairs = (count * (count + 1) / 2) as f64;
    let (reading, filling) = (
        best_of(runs, || files.read())?,
        best_of(runs, || filled(count))?,
    );
    println!(
        "{count} trees, {nodes} nodes. Reading alone: {}. Allocating and filling the matrix alone: {}.\n",
        duration(reading),
        duration(filling)
    );
    header(&[
        "kernel",
        "1 thread",
        "per pair",
        "2 threads",
        "peak memory",
        "pairwise, per pair",
        "ratio",
        "times the filling",
    ]);
    for &kind in kinds {
        let mut kernel = benchmarked(kind);
        kernel.normalize = normalize;
        let job = || {
            Index::new(&kernel, &files.read()?)?
                .gram()
                .to_matrix::<f64>()
        };
        let ((matrix, first), peak) = with_peak(|| timed(job));
        let baseline = baseline_per_pair(&kernel, &trees_of(&files.read()?)?, &matrix?);
        let (one, two) = (
            best_of(runs - 1, job)?.min(first),
            on_threads(2, || best_of(runs, job))?,
        );
        println!(
            "| {kind} | {} | {} | {} ({:.2}×) | {} | {} | {:.1}× | {:.1} |",
            duration(one),
            duration(one / pairs),
            duration(two),
            one / two,
            mebibytes(peak),
            duration(baseline),
            baseline * pairs / one,
            one / filling,
        );
    }
    Ok(())
}

/// The floor: fresh memory on huge pages, as our matrices get, written once.
fn filled(count: usize) -> Result<memmap2::MmapMut> {
    let mut memory = memmap2::MmapMut::map_anon((8 * count * count).next_multiple_of(1 << 21))?;
    #[cfg(target_os = "linux")]
    memory.advise(memmap2::Advice::HugePage)?;
    memory[..8 * count * count].fill(1);
    Ok(memory)
}

/// Kernel calls alone. Pairs that outgrow the baseline's `f64` are timed, and not compared.
fn baseline_per_pair(kernel: &Kernel, trees: &[Tree], ours: &Matrix) -> f64 {
    let (mut interner, mut pairwise) = (Interner::default(), Pairwise::new(kernel));
    let flats: Vec<Flat> = trees
        .iter()
        .map(|tree| interner.flatten(tree, kernel))
        .collect();
    let norms: Vec<f64> = flats
        .iter()
        .map(|flat| {
            if kernel.normalize {
                pairwise.value(flat, flat).sqrt()
            } else {
                1.0
            }
        })
        .collect();
    let mut rows: Vec<usize> = (0..flats.len()).collect();
    fastrand::Rng::with_seed(0).shuffle(&mut rows);
    // Time goes with the row's size, so the sample is scaled by its share of the nodes.
    let (mut seconds, mut nodes) = (0.0, 0);
    for row in rows {
        let (values, spent) = timed(|| {
            flats
                .iter()
                .map(|other| pairwise.value(&flats[row], other))
                .collect::<Vec<_>>()
        });
        for (column, value) in values.into_iter().enumerate() {
            let norm = norms[row] * norms[column];
            if value.is_finite() && norm.is_normal() {
                require_close(ours[row * flats.len() + column], value / norm);
            }
        }
        (seconds, nodes) = (seconds + spent, nodes + trees[row].len());
        if seconds > BASELINE_SECONDS {
            break;
        }
    }
    seconds * trees.iter().map(Tree::len).sum::<usize>() as f64
        / nodes as f64
        / (flats.len() * flats.len()) as f64
}
