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

    #[inline]
    pub(crate) fn row(&self, row: usize) -> impl Iterator<Item = (usize, f64)> {
        let span = self.row_starts[row] as usize..self.row_starts[row + 1] as usize;
        self.columns[span.clone()]
            .iter()
            .zip(&self.values[span])
            .map(|(&column, &value)| (column as usize, value))
    }
}
