//! A matrix as strips of whole rows, handed on in order while other threads compute the next.
//!
//! A strip of a mirrored matrix computes its columns from the diagonal on. It leaves a square *tile*
//! of them for each later strip, which takes that as its own columns before the diagonal. So at most
//! a quarter of the matrix is held.
//!
//! ```text
//! strip 0   D a b      leaves a and b
//! strip 1   a D c      takes a, and leaves c in its place
//! strip 2   b c D      takes b and c
//! ```

use std::collections::BTreeMap;
use std::sync::{Mutex, MutexGuard, PoisonError};

use super::{Gram, Matrix};
use crate::base::threads::in_order;
use crate::{Element, Result};

/// A thread waits for the one that hands strips on, once so many for each thread are done.
const MOST_DONE_PER_THREAD: usize = 2;

/// The finished strips that wait for their turn, and the buffers that can be reused.
struct Strips<T> {
    /// By their number.
    done: BTreeMap<usize, Vec<T>>,
    spare: Vec<Vec<T>>,
}

/// What only one thread at a time may use.
struct Outlet<T, Take> {
    next: usize,
    tiles: Option<Tiles<T>>,
    take: Take,
}

impl Gram<'_> {
    /// Gives `take` all rows in order, a few at a time.
    pub(crate) fn for_each_strip<T: Element>(
        &self,
        take: impl FnMut(&[T]) -> Result<()> + Send,
    ) -> Result<()> {
        let (rows, width) = self.shape();
        let (height, progress) = (self.strip_height(rows), self.begin());
        let tiles = self.is_mirrored().then(|| Tiles::new(width, height));
        let outlet = Mutex::new(Outlet {
            next: 0,
            tiles: tiles.transpose()?,
            take,
        });
        let strips = Mutex::new(Strips {
            done: BTreeMap::new(),
            spare: Vec::new(),
        });
        in_order(0..rows.div_ceil(height), |scratch, number| {
            let first = number * height;
            let mut strip = locked(&strips).spare.pop().unwrap_or_default();
            strip.resize(height.min(rows - first) * width, T::zeroed());
            self.fill_strip(first, &mut strip, scratch, &progress)?;
            locked(&strips).done.insert(number, strip);
            let most_done = MOST_DONE_PER_THREAD * rayon::current_num_threads();
            if locked(&strips).done.len() >= most_done {
                return locked(&outlet).hand_on(&strips);
            }
            let free_outlet = outlet.try_lock();
            free_outlet.map_or(Ok(()), |mut outlet| outlet.hand_on(&strips))
        })?;
        locked(&outlet).hand_on(&strips)
    }
}

/// A panic ends the whole computation, so what it leaves behind the lock is not used.
fn locked<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

impl<T: Element, Take: FnMut(&[T]) -> Result<()>> Outlet<T, Take> {
    /// Hands on the strips whose turn has come.
    fn hand_on(&mut self, strips: &Mutex<Strips<T>>) -> Result<()> {
        loop {
            let Some(mut strip) = locked(strips).done.remove(&self.next) else {
                return Ok(());
            };
            if let Some(tiles) = &mut self.tiles {
                tiles.mirror(self.next, &mut strip);
            }
            (self.take)(&strip)?;
            self.next += 1;
            locked(strips).spare.push(strip);
        }
    }
}

/// The square pieces of a symmetric matrix that earlier strips have left for later ones.
struct Tiles<T> {
    width: usize,
    side: usize,
    /// A row for each tile.
    memory: Matrix<T>,
    free: Vec<u32>,
    /// For each strip, the tiles that earlier ones have left it.
    left_for: Vec<Vec<u32>>,
}

impl<T: Element> Tiles<T> {
    fn new(width: usize, side: usize) -> Result<Self> {
        let strips = width.div_ceil(side);
        let most_held = strips * strips / 4;
        Ok(Self {
            width,
            side,
            memory: Matrix::zeros((most_held, side * side))?,
            free: (0..most_held as u32).rev().collect(),
            left_for: vec![Vec::new(); strips],
        })
    }

    /// Completes the strip with this `number`, and keeps what later ones need of it.
    fn mirror(&mut self, number: usize, strip: &mut [T]) {
        let (width, side) = (self.width, self.side);
        let (first, area, memory) = (number * side, side * side, &mut *self.memory);
        let earlier = std::mem::take(&mut self.left_for[number]);
        for (left, &tile) in (0..).step_by(side).zip(&earlier) {
            let tile = &memory[tile as usize * area..][..area];
            for (row, values) in strip.chunks_mut(width).zip(tile.chunks(side)) {
                row[left..left + side].copy_from_slice(values);
            }
        }
        self.free.extend(earlier);
        for row in 0..strip.len() / width {
            for column in 0..row {
                strip[row * width + first + column] = strip[column * width + first + row];
            }
        }
        for (later, left_for) in self.left_for.iter_mut().enumerate().skip(number + 1) {
            let tile = self.free.pop().expect("a quarter is the most that is held");
            left_for.push(tile);
            let tile = &mut memory[tile as usize * area..][..area];
            for (column, values) in (later * side..width).zip(tile.chunks_mut(side)) {
                for (value, row) in values.iter_mut().zip(strip.chunks_exact(width)) {
                    *value = row[column];
                }
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use crate::{Corpus, Error, Index, Kernel, KernelKind, RandomTrees};

    fn index(kind: KernelKind, trees: usize) -> Index {
        let trees = Vec::from_iter(RandomTrees::default().generate().unwrap().take(trees));
        Index::new(&Kernel::new(kind), &Corpus::from_trees(&trees).unwrap()).unwrap()
    }

    #[test]
    fn strips_of_any_height_give_the_matrix_that_memory_does() {
        for kind in [KernelKind::Subtree, KernelKind::Subset] {
            for (trees, threads) in [(1, 2), (2, 1), (99, 1), (100, 3), (64, 8)] {
                let (index, mut entries) = (index(kind, trees), Vec::<f32>::new());
                let pool = rayon::ThreadPoolBuilder::new().num_threads(threads);
                let keep = |strip: &[f32]| {
                    entries.extend_from_slice(strip);
                    Ok(())
                };
                let fill = || index.gram().for_each_strip(keep);
                pool.build().unwrap().install(fill).unwrap();
                let whole = index.gram().to_matrix::<f32>().unwrap();
                assert!(entries == *whole, "{kind}, {trees} trees");
            }
        }
    }

    #[test]
    fn nothing_is_handed_on_after_a_failure() {
        let mut taken = 0;
        let fail_at_the_third = |_: &[f64]| {
            taken += 1;
            match taken {
                3 => Err(Error::Limit("the disk is full".into())),
                _ => Ok(()),
            }
        };
        let index = index(KernelKind::Subset, 100);
        let outcome = index.gram().for_each_strip(fail_at_the_third);
        assert!(matches!(outcome, Err(Error::Limit(_))));
        assert_eq!(taken, 3);
    }
}
