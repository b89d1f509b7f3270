//! Kernel rows on demand, kept within a memory budget and shared by all classes.

use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use rayon::prelude::*;

use crate::base::threads::in_order;
use crate::gram::{Worker, narrow};
use crate::{Corpus, Index, Progress, Result};

/// So many rows are worth asking for together.
pub(super) const ROWS_AT_ONCE: usize = 64;
/// Rows go through the index together up to these sizes.
const ROWS_PER_STRIP: usize = 32;
const ENTRIES_PER_STRIP: usize = 1 << 22;

pub(super) struct RowCache {
    index: Index,
    capacity: usize,
    clock: Mutex<Clock>,
    /// Working memory that no thread is using.
    idle: Mutex<Vec<(Worker, Vec<f64>)>>,
}

/// Eviction by the clock algorithm: the hand spares a row once if it was used since its last pass.
struct Clock {
    rows: Vec<Option<(Arc<[f32]>, bool)>>,
    held: Vec<usize>,
    hand: usize,
}

impl RowCache {
    pub(super) fn new(index: Index, bytes: usize) -> Self {
        let trees = index.corpus().len();
        let clock = Mutex::new(Clock::new(trees));
        Self {
            index,
            capacity: (bytes / (trees * size_of::<f32>())).max(2),
            clock,
            idle: Mutex::default(),
        }
    }

    fn corpus(&self) -> &Corpus {
        self.index.corpus()
    }

    /// In rows.
    pub(super) fn capacity(&self) -> usize {
        self.capacity
    }

    fn index_of(&self, trees: impl Iterator<Item = usize>, progress: &Progress) -> Result<Index> {
        // A copy leaves the subtrees of all other trees behind, which indexing would walk.
        let corpus = self.corpus().select(trees)?;
        let corpus = corpus.copied(corpus.is_unordered())?;
        progress
            .silent()
            .watch(|| Index::new(&self.index.kernel, &corpus))
    }

    /// The kernel among a few `trees`, row after row, at a cost that follows their number.
    pub(super) fn matrix_among(&self, trees: &[usize], progress: &Progress) -> Result<Vec<f32>> {
        if trees.is_empty() {
            return Ok(Vec::new());
        }
        let index = self.index_of(trees.iter().copied(), progress)?;
        let matrix = progress
            .silent()
            .watch(|| index.gram().to_matrix::<f32>())?;
        Ok(matrix.rows().flatten().copied().collect())
    }

    /// A cache for some `trees` alone. It takes over the memory of this one, which is emptied.
    pub(super) fn shrunk_to(&self, trees: &[usize], progress: &Progress) -> Result<Self> {
        *locked(&self.clock) = Clock::new(self.corpus().len());
        locked(&self.idle).clear();
        let bytes = self.capacity * self.corpus().len() * size_of::<f32>();
        Ok(Self::new(
            self.index_of(trees.iter().copied(), progress)?,
            bytes,
        ))
    }

    /// For each of `trees`, the sum of its kernels with the `others` times their weights.
    pub(super) fn products(
        &self,
        trees: &[usize],
        others: &[(usize, f64)],
        progress: &Progress,
    ) -> Result<Vec<f64>> {
        let (mut products, height) = (vec![0.0; trees.len()], self.strip_height());
        if others.is_empty() {
            return Ok(products);
        }
        let index = self.index_of(others.iter().map(|&(tree, _)| tree), progress)?;
        let trees = self.corpus().select(trees.iter().copied())?;
        let side = progress.silent().watch(|| index.side(&trees))?;
        let strips = (0..).step_by(height).zip(products.chunks_mut(height));
        in_order(
            strips,
            |(worker, rows): &mut (Worker, Vec<f64>), (first, products)| {
                let trees = Vec::from_iter(first..first + products.len());
                rows.resize(trees.len() * others.len(), 0.0);
                index.fill_rows(&side, &trees, 0, rows, worker, progress)?;
                for (product, row) in products.iter_mut().zip(rows.chunks(others.len())) {
                    let terms = row
                        .iter()
                        .zip(others)
                        .map(|(kernel, (_, weight))| kernel * weight);
                    *product = terms.sum();
                }
                Ok(())
            },
        )?;
        Ok(products)
    }

    fn strip_height(&self) -> usize {
        (ENTRIES_PER_STRIP / self.corpus().len()).clamp(1, ROWS_PER_STRIP)
    }

    /// Computes all rows at once, on all threads and each pair once, if there is room for that.
    pub(super) fn fill(&self) -> Result<()> {
        if self.capacity < 2 * self.index.corpus().len() {
            return Ok(());
        }
        let matrix = self.index.gram().to_matrix::<f32>()?;
        let mut clock = locked(&self.clock);
        for (tree, row) in matrix.rows().enumerate() {
            clock.insert(tree, row.into(), self.capacity);
        }
        Ok(())
    }

    pub(super) fn row(&self, tree: usize, progress: &Progress) -> Result<Arc<[f32]>> {
        let held = locked(&self.clock).get(tree);
        held.map_or_else(|| Ok(self.computed(&[tree], progress)?.remove(0)), Ok)
    }

    /// The rows of `trees`. Those that are not held are computed together, on all threads.
    pub(super) fn rows(&self, trees: &[usize], progress: &Progress) -> Result<Vec<Arc<[f32]>>> {
        let held = Vec::from_iter(trees.iter().map(|&tree| locked(&self.clock).get(tree)));
        let missing = trees.iter().zip(&held).filter(|(_, row)| row.is_none());
        let missing = Vec::from_iter(missing.map(|(&tree, _)| tree));
        let strips = missing
            .len()
            .div_ceil(self.strip_height())
            .next_multiple_of(rayon::current_num_threads());
        let height = missing.len().div_ceil(strips.max(1)).max(1);
        let computed = missing
            .par_chunks(height)
            .map(|strip| progress.watch(|| self.computed(strip, progress)));
        let mut computed = computed.collect::<Result<Vec<_>>>()?.into_iter().flatten();
        Ok(held
            .into_iter()
            .filter_map(|row| row.or_else(|| computed.next()))
            .collect())
    }

    fn computed(&self, trees: &[usize], progress: &Progress) -> Result<Vec<Arc<[f32]>>> {
        let (mut worker, mut wide) = locked(&self.idle).pop().unwrap_or_default();
        let (index, width) = (&self.index, self.index.corpus().len());
        wide.resize(wide.len().max(trees.len() * width), 0.0);
        let strip = &mut wide[..trees.len() * width];
        index.fill_rows(index.columns(), trees, 0, strip, &mut worker, progress)?;
        let (mut rows, mut narrowed) = (Vec::new(), vec![0.0; width]);
        for (&tree, wide) in trees.iter().zip(strip.chunks(width)) {
            narrow(wide, &mut narrowed)?;
            let row = Arc::from(&narrowed[..]);
            locked(&self.clock).insert(tree, Arc::clone(&row), self.capacity);
            rows.push(row);
        }
        locked(&self.idle).push((worker, wide));
        Ok(rows)
    }
}

fn locked<T>(shared: &Mutex<T>) -> MutexGuard<'_, T> {
    shared.lock().unwrap_or_else(PoisonError::into_inner)
}

impl Clock {
    fn new(trees: usize) -> Self {
        Self {
            rows: vec![None; trees],
            held: Vec::new(),
            hand: 0,
        }
    }

    fn get(&mut self, tree: usize) -> Option<Arc<[f32]>> {
        let (row, is_used) = self.rows[tree].as_mut()?;
        *is_used = true;
        Some(row.clone())
    }

    fn insert(&mut self, tree: usize, row: Arc<[f32]>, capacity: usize) {
        // Another class may have computed it meanwhile.
        if self.rows[tree].replace((row, true)).is_some() {
            return;
        }
        if self.held.len() < capacity {
            return self.held.push(tree);
        }
        while self.rows[self.held[self.hand]]
            .as_mut()
            .is_some_and(|(_, is_used)| std::mem::take(is_used))
        {
            self.hand = (self.hand + 1) % capacity;
        }
        self.rows[std::mem::replace(&mut self.held[self.hand], tree)] = None;
        self.hand = (self.hand + 1) % capacity;
    }
}
