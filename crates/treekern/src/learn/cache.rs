//! Kernel rows on demand, kept within a memory budget and shared by all classes.

use std::sync::{Arc, Mutex, PoisonError};

use crate::gram::{Worker, narrow};
use crate::{Index, Progress, Result};

pub(super) struct RowCache {
    index: Index,
    capacity: usize,
    clock: Mutex<Clock>,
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
        let clock = Mutex::new(Clock {
            rows: vec![None; trees],
            held: Vec::new(),
            hand: 0,
        });
        Self {
            index,
            capacity: (bytes / (trees * size_of::<f32>())).max(2),
            clock,
        }
    }

    /// Computes all rows at once, on all threads and each pair once, if there is room for that.
    pub(super) fn fill(&self) -> Result<()> {
        if self.capacity < 2 * self.index.corpus().len() {
            return Ok(());
        }
        let matrix = self.index.gram().to_matrix::<f32>()?;
        let mut clock = self.clock.lock().unwrap_or_else(PoisonError::into_inner);
        for (tree, row) in matrix.rows().enumerate() {
            clock.insert(tree, row.into(), self.capacity);
        }
        Ok(())
    }

    pub(super) fn row(
        &self,
        tree: usize,
        (worker, wide): &mut (Worker, Vec<f64>),
        progress: &Progress,
    ) -> Result<Arc<[f32]>> {
        let lock = || self.clock.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some((row, is_used)) = &mut lock().rows[tree] {
            *is_used = true;
            return Ok(row.clone());
        }
        wide.resize(self.index.corpus().len(), 0.0);
        self.index.fill_rows(
            self.index.columns(),
            tree..tree + 1,
            0,
            wide,
            worker,
            progress,
        )?;
        let mut row = vec![0.0; wide.len()];
        narrow(wide, &mut row)?;
        let row: Arc<[f32]> = row.into();
        lock().insert(tree, row.clone(), self.capacity);
        Ok(row)
    }
}

impl Clock {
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
