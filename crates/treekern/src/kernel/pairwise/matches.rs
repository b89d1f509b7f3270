//! Sums `Δ` over the matching pairs of subtrees of two trees. It groups the subtrees first, so it
//! suits trees of any size.

use crate::corpus::{Dag, NONE};
use crate::kernel::index::{Groups, Keyed, Vectors};
use crate::kernel::number::Number;

/// `Σ Δ` over the pairs of subtrees with equal keys, one pair at a time. `delta` gets the two
/// subtrees and `Δ` of any two below them; `term` is shown each term of the sum.
pub(crate) fn sum_over_matches<N: Number>(
    x: &Keyed<'_>,
    y: &Dag<'_>,
    groups: &Groups,
    mut delta: impl FnMut(usize, usize, &Vectors<N>) -> N,
    mut term: impl FnMut(usize, usize, N),
) -> N {
    let mut sum = N::ZERO;
    Vectors::new().sweep(x, |a, key, vectors| {
        let Some((group, members)) = groups.members.find(&key) else {
            return (NONE, Vec::new());
        };
        let mut vector = vectors.spares.take(members.len());
        // Summing a vector apart keeps the rounding error down on large trees.
        let mut own = N::ZERO;
        for b in members.iter().map(|&b| b as usize) {
            let delta = delta(a, b, vectors);
            let value = delta * N::from(x.dag.counts[a] as f64 * y.counts[b] as f64);
            vector.push(delta);
            term(a, b, value);
            own += value;
        }
        sum += own;
        (group, vector)
    });
    sum
}
