//! The sum over pairs of subsequences of two lists of children, which `partial` and `elastic` share.
//!
//! `S(i, j)` is the sum over the subsequences that end in child `i` of one list and `j` of the other:
//!
//! ```text
//! S(i, j) = Δ(i, j)·(1 + Σ gap^(children skipped)·S(i', j'))   over i' < i and j' < j
//! ```
//!
//! Going row by row, `before[j]` holds that inner sum for the current `i`, and `in_row` the part of
//! the current row that the next will need. For `(a, b)` against `(a, b)`: `S(0,0) = Δ(a,a)`, and
//! `S(1,1) = Δ(b,b)·(1 + S(0,0))`.

use crate::Progress;
use crate::kernel::number::Number;

/// The working memory of the sum.
pub(crate) struct Subsequences<N> {
    /// For each length and each column `j`: the terms that end above and left of the current cell,
    /// each decayed by the children skipped since.
    before: Vec<N>,
    in_row: Vec<N>,
}

impl<N: Number> Subsequences<N> {
    pub(crate) fn new() -> Self {
        Self {
            before: Vec::new(),
            in_row: Vec::new(),
        }
    }

    /// `Σ gap^skipped · Π delta(i, j)` over the pairs of subsequences of `0..rows` and `0..columns`
    /// of one length, from 1 to `longest`. It takes one O(rows·columns) pass if `longest` rules
    /// nothing out.
    #[inline(always)]
    pub(crate) fn sum(
        &mut self,
        rows: usize,
        columns: usize,
        gap: N,
        longest: usize,
        delta: impl Fn(usize, usize) -> Option<N>,
    ) -> N {
        // Each row is summed apart, which keeps the rounding error down on wide nodes.
        let mut sum = N::ZERO;
        if rows.min(columns).min(longest) <= 1 {
            for i in 0..rows {
                let deltas = (0..columns).filter_map(|j| delta(i, j));
                sum += deltas.fold(N::ZERO, |of_row, delta| of_row + delta);
            }
            return sum;
        }
        if longest < rows.min(columns) {
            return self.sum_by_length(rows, columns, gap, longest, &delta);
        }
        // A few columns fit in registers.
        match columns {
            2 => in_one_pass(rows, &mut [N::ZERO; 2], gap, delta),
            3 => in_one_pass(rows, &mut [N::ZERO; 3], gap, delta),
            _ => {
                self.before.clear();
                self.before.resize(columns, N::ZERO);
                in_one_pass(rows, &mut self.before, gap, delta)
            }
        }
    }

    fn sum_by_length(
        &mut self,
        rows: usize,
        columns: usize,
        gap: N,
        longest: usize,
        delta: &impl Fn(usize, usize) -> Option<N>,
    ) -> N {
        let mut sum = N::ZERO;
        self.before.clear();
        self.before.resize(columns * longest, N::ZERO);
        for i in (0..rows).take_while(|&i| !Progress::gives_up_at(i)) {
            let mut of_row = N::ZERO;
            self.in_row.clear();
            self.in_row.resize(longest, N::ZERO);
            for (j, before) in self.before.chunks_mut(longest).enumerate() {
                let (delta, mut shorter) = (delta(i, j), N::ONE);
                for (before, in_row) in before.iter_mut().zip(&mut self.in_row) {
                    let ending_here = delta.map_or(N::ZERO, |delta| delta * shorter);
                    shorter = *before;
                    *before = gap * *before + *in_row;
                    *in_row = gap * *in_row + ending_here;
                    of_row += ending_here;
                }
            }
            sum += of_row;
        }
        sum
    }
}

#[inline(always)]
fn in_one_pass<N: Number>(
    rows: usize,
    before: &mut [N],
    gap: N,
    delta: impl Fn(usize, usize) -> Option<N>,
) -> N {
    let mut sum = N::ZERO;
    for i in (0..rows).take_while(|&i| !Progress::gives_up_at(i)) {
        let (mut in_row, mut of_row) = (N::ZERO, N::ZERO);
        for (j, before) in before.iter_mut().enumerate() {
            let ending_here = delta(i, j).map_or(N::ZERO, |delta| delta * (N::ONE + *before));
            *before = gap * *before + in_row;
            in_row = gap * in_row + ending_here;
            of_row += ending_here;
        }
        sum += of_row;
    }
    sum
}

/// Pairs of children take time but no memory, so this many count as one pair of subtrees.
pub(crate) const CHILD_PAIRS_PER_PAIR: u64 = 16;
