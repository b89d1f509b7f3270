//! A sparse matrix in memory.

/// A sparse matrix by rows, in SciPy's layout. Columns ascend within a row.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct SparseMatrix {
    /// The number of columns.
    pub width: usize,
    /// Row `i` has the entries from `row_starts[i]` up to `row_starts[i + 1]`.
    pub row_starts: Vec<u64>,
    /// Each entry's column.
    pub columns: Vec<u32>,
    /// Each entry's value.
    pub values: Vec<f64>,
}

impl SparseMatrix {
    pub(crate) fn height(&self) -> usize {
        self.row_starts.len() - 1
    }

    /// For each column, the sum of its entries, each times the `factor` of its row.
    pub(crate) fn sum_of_rows(&self, factor: impl Fn(usize) -> f64) -> Vec<f64> {
        let mut sums = vec![0.0; self.width];
        for row in 0..self.height() {
            let factor = factor(row);
            if factor != 0.0 {
                self.row(row)
                    .for_each(|(column, value)| sums[column] += factor * value);
            }
        }
        sums
    }

    #[inline]
    pub(crate) fn row(&self, row: usize) -> impl Iterator<Item = (usize, f64)> {
        let span = self.row_starts[row] as usize..self.row_starts[row + 1] as usize;
        self.columns[span.clone()]
            .iter()
            .zip(&self.values[span])
            .map(|(&column, &value)| (column as usize, value))
    }
}
