//! Matrices in the formats that other programs read.

mod decimal;
mod heatmap;
mod libsvm;
mod npy;
mod rows;

pub(crate) use decimal::Decimal;
pub(crate) use heatmap::Heatmap;
pub(crate) use libsvm::{ClassNumbers, write_libsvm};
pub(crate) use npy::{npy_header, write_npz};
pub(crate) use rows::{RowStyle, write_rows};

/// The type of a matrix's entries: `f64` or `f32`.
///
/// Of its bounds, rely only on `Copy + Into<f64> + Send + Sync`.
pub trait Element: sealed::Element {}

impl Element for f64 {}
impl Element for f32 {}

pub(crate) mod sealed {
    pub trait Element: bytemuck::Pod + ryu::Float + Into<f64> + Send + Sync {
        fn narrow(value: f64) -> Self;
    }

    impl Element for f64 {
        fn narrow(value: f64) -> Self {
            value
        }
    }

    impl Element for f32 {
        fn narrow(value: f64) -> Self {
            value as Self
        }
    }
}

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
