//! Rows of `Φ·W·Φᵀ`, for kernels with explicit features.
//!
//! A rare feature has a list of the trees that hold it. The few frequent ones carry most of the
//! work, and are dense columns of small integers that vector instructions sum. Both parts add in
//! an order that does not depend on which tree is the row, so the result is symmetric to the bit.

mod build;
mod dense;

use std::ops::Range;

use dense::{Dense, DenseRows};

use super::scatter::scatter;

/// A feature of the row's tree.
#[derive(Clone, Copy)]
pub(super) struct Term {
    pub feature: u32,
    pub count: u32,
    pub weight: f64,
}

#[derive(Clone, Copy, Default)]
struct Posting {
    tree: u32,
    count: i32,
}

pub(super) struct Postings {
    trees: usize,
    starts: Vec<u32>,
    postings: Vec<Posting>,
    dense: Dense,
    /// Empty for a corpus so large that a row's own work is as nothing beside its length.
    own_rows: Vec<Row>,
}

/// A tree's terms, sorted into the order of summing.
#[derive(Default)]
struct Row {
    /// By weight. A term's `feature` is its place in the dense block.
    frequent: Vec<Term>,
    /// By feature.
    rare: Vec<Term>,
    /// For a tree of the corpus, the sum for its features that no other tree has.
    diagonal: f64,
}

impl Postings {
    /// Sets the columns from `from` on of `out`, a row for each list of terms.
    pub(super) fn fill(&self, rows: impl Iterator<Item = Vec<Term>>, from: usize, out: &mut [f64]) {
        let rows: Vec<Row> = rows.map(|terms| self.arrange(terms, false)).collect();
        self.fill_arranged(&rows, from, out);
    }

    /// As [`Rows::fill_own`](super::Rows::fill_own).
    pub(super) fn fill_own(&self, trees: Range<usize>, from: usize, out: &mut [f64]) -> bool {
        let Some(rows) = self.own_rows.get(trees.clone()) else { return false };
        self.fill_arranged(rows, from, out);
        trees
            .zip(rows)
            .zip(out.chunks_mut(self.trees))
            .for_each(|((tree, row), out)| out[tree] += row.diagonal);
        true
    }

    fn arrange(&self, terms: impl IntoIterator<Item = Term>, is_own: bool) -> Row {
        let mut row =
            Row { frequent: Vec::with_capacity(16), rare: Vec::with_capacity(16), diagonal: 0.0 };
        for term in terms {
            match self.list(term.feature).len() {
                0 => row
                    .frequent
                    .extend(self.dense.place(term.feature).map(|feature| Term { feature, ..term })),
                1 if is_own => row.diagonal += term.weight * f64::from(term.count).powi(2),
                _ => row.rare.push(term),
            }
        }
        row.frequent.sort_unstable_by_key(|term| term.weight.to_bits());
        row.rare.sort_unstable_by_key(|term| term.feature);
        row
    }

    fn fill_arranged(&self, rows: &[Row], from: usize, out: &mut [f64]) {
        DenseRows::new(&self.dense, rows.iter().map(|row| &row.frequent[..]))
            .fill(from, self.trees, out);
        for (row, out) in rows.iter().zip(out.chunks_mut(self.trees)) {
            for term in &row.rare {
                let (list, count) = (self.list(term.feature), f64::from(term.count));
                let skipped = if from == 0 {
                    0
                } else {
                    list.partition_point(|posting| (posting.tree as usize) < from)
                };
                let read = |posting: Posting| {
                    (posting.tree, term.weight * (count * f64::from(posting.count)))
                };
                scatter(&list[skipped..], read, |tree, value| out[tree] += value);
            }
        }
    }

    #[inline]
    fn list(&self, feature: u32) -> &[Posting] {
        &self.postings
            [self.starts[feature as usize] as usize..self.starts[feature as usize + 1] as usize]
    }
}
