//! The index of plain trees for one kernel. It turns the kernel's raw rows into final values, by
//! normalizing them and recomputing any that overflow.

use multiversion::multiversion;

use super::side::{Side, is_moderate};
use crate::corpus::{Dag, DagLoader};
use crate::kernel::{Method, Number, Rows, Wide, normalized, raw_value};
use crate::{Corpus, Kernel, Progress, Result};

/// Rows are filled together up to this many subtrees, and cancelling is noticed in between.
const SUBTREES_PER_FILL: usize = 1 << 12;

pub(super) struct TreeIndex {
    pub(crate) kernel: Kernel,
    pub(crate) method: Box<dyn Method>,
    pub(crate) rows: Box<dyn Rows>,
    pub(crate) columns: Side,
}

/// One thread's working memory for rows.
#[derive(Default)]
pub(crate) struct Worker {
    loader: DagLoader,
    /// For terms: the rows of one part, and the sum of one factor.
    pub(super) part_rows: Vec<f64>,
    pub(super) factor: Vec<f64>,
}

impl TreeIndex {
    pub(super) fn new(kernel: &Kernel, corpus: &Corpus) -> Result<Self> {
        let (kernel, progress) = (kernel.fit(corpus)?, Progress::current());
        progress.begin(corpus.len() as u64);
        let method = kernel.method()?;
        let columns = Side::new(&kernel, &*method, corpus, &progress)?;
        let rows = method.prepare(&columns.corpus, &progress)?;
        Ok(Self {
            kernel,
            method,
            rows,
            columns,
        })
    }

    pub(super) fn corpus(&self) -> &Corpus {
        &self.columns.corpus
    }

    /// The kernel between two of its own trees.
    pub(super) fn between(&self, first: usize, second: usize, worker: &mut Worker) -> Result<f64> {
        let (corpus, scales) = (self.corpus(), &self.columns.wide_scales);
        if first == second && self.kernel.normalize {
            return Ok(f64::from(scales[first] != Wide::ZERO));
        }
        let [mut x, mut y] = [(); 2].map(|()| Dag::new(&corpus.arena));
        worker.loader.load(&[corpus.root(first)], &mut x);
        worker.loader.load(&[corpus.root(second)], &mut y);
        let value = match first == second {
            true => self.method.own_value(&x),
            false => self.method.value(&x, &y),
        };
        Progress::current().check()?;
        let scale = scales
            .get(first)
            .map_or(Wide::ONE, |&scale| scale * scales[second]);
        raw_value(value * scale, || {
            format!(
                "the kernel of {} and {}",
                corpus.describe(first),
                corpus.describe(second)
            )
        })
    }

    pub(crate) fn side(&self, rows: &Corpus) -> Result<Side> {
        Side::new(&self.kernel, &*self.method, rows, &Progress::current())
    }

    /// Sets the columns from `from` on of `out`, which has a full row for each tree in `rows` of
    /// `side`. Every value is final: finite, and normalized if the kernel is.
    pub(crate) fn fill_rows(
        &self,
        side: &Side,
        rows: &[usize],
        from: usize,
        out: &mut [f64],
        worker: &mut Worker,
        progress: &Progress,
    ) -> Result<()> {
        let stay_finite = self.rows.stay_finite();
        self.fill_raw(side, rows, from, out, worker, |row, values| {
            progress.check()?;
            let is_ordinary = side
                .wide_scales
                .get(row)
                .is_none_or(|&scale| is_moderate(scale));
            let is_finite = stay_finite || are_finite(&values[from..]);
            if is_ordinary && self.columns.are_moderate && is_finite {
                if let Some(&scale) = side.scales.get(row) {
                    scale_row(&mut values[from..], scale, &self.columns.scales[from..]);
                }
            } else {
                self.finish_row(side, row, from, values, progress)?;
            }
            if std::ptr::eq(side, &self.columns)
                && side
                    .wide_scales
                    .get(row)
                    .is_some_and(|&scale| scale != Wide::ZERO)
            {
                values[row] = 1.0;
            }
            Ok(())
        })
    }

    /// As [`TreeIndex::fill_rows`], but leaves each row for `finish` as the kernel gave it.
    pub(crate) fn fill_raw(
        &self,
        side: &Side,
        rows: &[usize],
        from: usize,
        mut out: &mut [f64],
        worker: &mut Worker,
        mut finish: impl FnMut(usize, &mut [f64]) -> Result<()>,
    ) -> Result<()> {
        let (columns, width) = (self.corpus(), self.corpus().len());
        let (mut unloaded, mut unfinished) = (rows.iter(), rows.iter());
        let mut finish_all = |out: &mut [f64]| {
            let mut both = out.chunks_mut(width).zip(&mut unfinished);
            both.try_for_each(|(values, &row)| finish(row, values))
        };
        if width > 0 && std::ptr::eq(side, &self.columns) && self.rows.fill_own(rows, from, out) {
            return finish_all(out);
        }
        while unloaded.len() > 0 && width > 0 {
            let (mut dags, mut subtrees) = (Vec::new(), 0);
            for &row in unloaded.by_ref() {
                let mut dag = Dag::new(&side.corpus.arena);
                worker.loader.load(&[side.corpus.root(row)], &mut dag);
                dag.use_labels_of(&columns.arena);
                subtrees += dag.len();
                dags.push(dag);
                if subtrees >= SUBTREES_PER_FILL {
                    break;
                }
            }
            let filled;
            (filled, out) = out.split_at_mut(dags.len() * width);
            self.rows.fill(columns, &dags, from, filled);
            finish_all(filled)?;
        }
        Ok(())
    }

    /// The entry that the kernel gave as `raw`, computed again if `f64` did not hold it.
    pub(crate) fn widen(
        &self,
        side: &Side,
        row: usize,
        column: usize,
        raw: f64,
        may_underflow: bool,
    ) -> Wide {
        if raw.is_finite() && !(may_underflow && raw.abs() < 1e-200) {
            return raw.into();
        }
        let column = Dag::of(&self.corpus().arena, &[self.corpus().root(column)]);
        let mut row = Dag::of(&side.corpus.arena, &[side.corpus.root(row)]);
        row.use_labels_of(&self.corpus().arena);
        self.method
            .wide_pair(&row, &column, &mut Default::default())
    }

    /// Makes the columns from `from` on of `values` final, where `f64` may not have held them.
    fn finish_row(
        &self,
        side: &Side,
        row: usize,
        from: usize,
        values: &mut [f64],
        progress: &Progress,
    ) -> Result<()> {
        values[..from].fill(0.0);
        if self.kernel.normalize && std::ptr::eq(side, &self.columns) {
            // The caller knows this one.
            values[row] = 0.0;
        }
        let mut widened = Vec::from_iter(values.iter().map(|&value| Wide::from(value)));
        if !are_finite(values) {
            let mut tree = Dag::of(&side.corpus.arena, &[side.corpus.root(row)]);
            tree.use_labels_of(&self.corpus().arena);
            self.rows.widen(&tree, from, &mut widened);
        }
        for (column, value) in values.iter_mut().enumerate().skip(from) {
            let scale = side.wide_scales.get(row);
            let scale = scale.map(|&scale| scale * self.columns.wide_scales[column]);
            let may_underflow = scale.is_some_and(|scale| scale.to_f64() > 1e100);
            let raw = match !value.is_finite() && widened[column].is_finite() {
                true => widened[column],
                false => self.widen(side, row, column, *value, may_underflow),
            };
            progress.check()?;
            let name = || {
                let (row, column) = (side.corpus.describe(row), self.corpus().describe(column));
                format!("the kernel of {row} and {column}")
            };
            *value = match scale {
                Some(scale) => normalized(raw_value(raw * scale, name)?),
                None => raw_value(raw, name)?,
            };
        }
        Ok(())
    }
}

#[multiversion(targets("x86_64+avx512f", "x86_64+avx2"))]
pub(super) fn are_finite(values: &[f64]) -> bool {
    // The exponent's bits are all set only in infinities and NaNs, and then adding one carries out.
    let carries = values.iter().fold(0, |carries, value| {
        carries | (value.abs().to_bits() + (1 << 52))
    });
    carries >> 63 == 0
}

#[multiversion(targets("x86_64+avx512f", "x86_64+avx2"))]
fn scale_row(values: &mut [f64], scale: f64, scales: &[f64]) {
    values
        .iter_mut()
        .zip(scales)
        .for_each(|(value, other)| *value = normalized(*value * (scale * other)));
}
