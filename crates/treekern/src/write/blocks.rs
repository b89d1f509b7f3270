//! A matrix of any size, a block of rows at a time.

use std::fs::File;
use std::io::{self, Read, Seek, SeekFrom, Write};
use std::path::Path;

use crate::base::files::require_space;
use crate::{Element, Error, Gram, Matrix, Result};

/// Small enough to be written while it is still in the cache.
const BLOCK_BYTES: usize = 1 << 24;
/// A mirrored matrix reads back a piece of every earlier row for each block, so it wants this many
/// rows in a block, as far as they fit.
const MIRRORED_ROWS: usize = 8192;
const MIRRORED_BLOCK_BYTES: usize = 1 << 28;

/// Where the rows of earlier blocks can be read back.
pub(super) enum Earlier<'a> {
    /// The output itself holds the raw rows, from this offset on.
    InOutput(&'a File, u64),
    /// They go to a temporary file in this folder.
    InFolder(&'a Path),
}

impl Gram<'_> {
    /// Whether there is room for the quarter that [`Gram::for_each_strip`] holds of a mirrored matrix.
    pub(super) fn fits_as_strips<T: Element>(&self) -> bool {
        let (rows, columns) = self.shape();
        let held = rows.saturating_mul(columns) / 4;
        // Unit tests use blocks for all but a few trees.
        let most_bytes = if cfg!(test) {
            1 << 13
        } else {
            MIRRORED_BLOCK_BYTES
        };
        let fits = || held <= most_bytes / size_of::<T>() && Matrix::<T>::zeros((2, held)).is_ok();
        !self.is_mirrored() || fits()
    }

    fn block_height<T: Element>(&self) -> usize {
        let (rows, columns) = self.shape();
        let for_mirroring = (MIRRORED_ROWS * columns * size_of::<T>()).min(MIRRORED_BLOCK_BYTES);
        let mut bytes = BLOCK_BYTES.max(if self.is_mirrored() { for_mirroring } else { 0 });
        // Under a limit on memory, the rest of the work needs room too.
        while bytes > BLOCK_BYTES && Matrix::<T>::zeros((2, bytes / size_of::<T>())).is_err() {
            bytes /= 2;
        }
        // Unit tests use blocks of a few rows.
        let fitting = if cfg!(test) {
            7
        } else {
            bytes / (columns.max(1) * size_of::<T>())
        };
        fitting.max(rayon::current_num_threads()).min(rows).max(1)
    }

    /// Gives `take` each block of whole rows, with the number of its first.
    pub(super) fn stream<T: Element>(
        &self,
        earlier: Earlier<'_>,
        mut take: impl FnMut(usize, &[T]) -> Result<()>,
    ) -> Result<()> {
        let ((rows, width), height) = (self.shape(), self.block_height::<T>());
        let failed = |cause| Error::io("the matrix's earlier rows", cause);
        let spool = match earlier {
            Earlier::InFolder(folder) if self.is_mirrored() && height < rows => {
                require_space(folder, rows as u64 * width as u64 * size_of::<T>() as u64)?;
                Some(
                    tempfile::tempfile_in(folder)
                        .map_err(|cause| Error::io(folder.display(), cause))?,
                )
            }
            _ => None,
        };
        let store = match earlier {
            Earlier::InOutput(file, offset) => Some((file, offset)).filter(|_| self.is_mirrored()),
            Earlier::InFolder(_) => spool.as_ref().map(|file| (file, 0)),
        };
        let (progress, mut block) = (self.begin(), Matrix::<T>::zeros((height, width))?);
        for first in (0..rows).step_by(height).filter(|_| width > 0) {
            let block = &mut block[..height.min(rows - first) * width];
            self.fill_block(first, block, &progress)?;
            if let Some((file, offset)) = store {
                mirror_earlier(file, offset, first, width, block).map_err(failed)?;
            }
            take(first, block)?;
            if let Some(mut spool) = spool.as_ref().filter(|_| first + height < rows) {
                spool
                    .write_all(bytemuck::cast_slice(block))
                    .map_err(failed)?;
            }
        }
        Ok(())
    }
}

/// Sets the columns before `first` from the stored rows before `first`, and leaves the file at its end.
fn mirror_earlier<T: Element>(
    mut file: &File,
    offset: u64,
    first: usize,
    width: usize,
    block: &mut [T],
) -> io::Result<()> {
    const BAND: usize = 64;
    let height = block.len() / width;
    let mut pieces = vec![T::zeroed(); BAND * height];
    for top in (0..first).step_by(BAND) {
        let band = top..first.min(top + BAND);
        for (row, piece) in band.clone().zip(pieces.chunks_mut(height)) {
            file.seek(SeekFrom::Start(
                offset + (row as u64 * width as u64 + first as u64) * size_of::<T>() as u64,
            ))?;
            file.read_exact(bytemuck::cast_slice_mut(piece))?;
        }
        for (index, row) in block.chunks_mut(width).enumerate() {
            row[band.clone()]
                .iter_mut()
                .zip(pieces.chunks(height))
                .for_each(|(out, piece)| *out = piece[index]);
        }
    }
    file.seek(SeekFrom::End(0)).map(drop)
}

#[cfg(test)]
mod tests {
    use crate::{Corpus, Index, Kernel, KernelKind, RandomTrees};

    #[test]
    fn many_small_blocks_give_the_matrix_that_memory_does() {
        let trees: Vec<_> = RandomTrees::default()
            .generate()
            .unwrap()
            .take(75)
            .collect();
        let corpus = Corpus::from_trees(&trees).unwrap();
        let folder = tempfile::tempdir().unwrap();
        for &kind in KernelKind::ALL
            .iter()
            .filter(|&&kind| !Kernel::new(kind).has_words())
        {
            let index = Index::new(&Kernel::new(kind), &corpus).unwrap();
            let whole = index.gram().to_matrix::<f64>().unwrap();

            let path = folder.path().join("K.npy");
            index.gram().save::<f64>(&path).unwrap();
            assert!(
                std::fs::read(&path).unwrap()[128..] == *bytemuck::cast_slice(&whole),
                "{kind}"
            );

            let mut text = Vec::new();
            index.gram().write_tsv::<f64>(&mut text).unwrap();
            let values = str::from_utf8(&text).unwrap().split_ascii_whitespace();
            assert!(
                values
                    .map(|value| value.parse::<f64>().unwrap())
                    .eq(whole.iter().copied()),
                "{kind}"
            );
        }
    }
}
