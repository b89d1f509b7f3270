//! Dot products of a few vectors with many.
//!
//! The many are stored in *panels* of eight, position by position, so that one instruction
//! multiplies a number of one vector with that position of several. Each product is still summed
//! in the order of the positions, and so equals [`dot`] to the bit.
//!
//! ```text
//! (1, 2), (3, 4) and (5, 6)  →  one panel: [1, 3, 5, 0, …], [2, 4, 6, 0, …]
//! ```

use multiversion::multiversion;

const PANEL: usize = 8;
/// So many vectors go through a panel together, which fills the registers.
const BLOCK: usize = 4;

/// The plain reference.
pub(crate) fn dot(a: &[f64], b: &[f64]) -> f64 {
    a.iter().zip(b).fold(0.0, |sum, (a, b)| sum + a * b)
}

pub(crate) struct Panels {
    count: usize,
    length: usize,
    /// Panel after panel.
    positions: Vec<[f64; PANEL]>,
}

impl Panels {
    /// The `vectors` all have one length.
    pub(crate) fn new(vectors: &[&[f64]]) -> Self {
        let length = vectors.first().map_or(0, |first| first.len());
        let mut positions = vec![[0.0; PANEL]; vectors.len().div_ceil(PANEL) * length];
        for (number, vector) in vectors.iter().enumerate() {
            for (position, &value) in positions[number / PANEL * length..].iter_mut().zip(*vector) {
                position[number % PANEL] = value;
            }
        }
        Self {
            count: vectors.len(),
            length,
            positions,
        }
    }

    pub(crate) fn len(&self) -> usize {
        self.count
    }

    /// Sets the columns from `from` on of `out`, which has a full row for each of `rows`.
    pub(crate) fn products(&self, rows: &[&[f64]], from: usize, out: &mut [f64]) {
        products(self, rows, from, out);
    }
}

#[multiversion(targets("x86_64+avx512f", "x86_64+avx2"))]
fn products(panels: &Panels, rows: &[&[f64]], from: usize, out: &mut [f64]) {
    let Panels { count, length, .. } = *panels;
    for first in (from / PANEL * PANEL..count).step_by(PANEL) {
        let panel = &panels.positions[first / PANEL * length..][..length];
        let columns = PANEL.min(count - first);
        for (block, out) in rows.chunks(BLOCK).zip(out.chunks_mut(BLOCK * count)) {
            // A short block repeats its last row.
            let block: [&[f64]; BLOCK] =
                std::array::from_fn(|row| &block[row.min(block.len() - 1)][..length]);
            let mut sums = [[0.0; PANEL]; BLOCK];
            for at in 0..length {
                for row in 0..BLOCK {
                    let (value, others) = (block[row][at], panel[at]);
                    sums[row] = std::array::from_fn(|lane| sums[row][lane] + value * others[lane]);
                }
            }
            for (sums, out) in sums.iter().zip(out.chunks_mut(count)) {
                out[first..][..columns].copy_from_slice(&sums[..columns]);
            }
        }
    }
}
