//! Rows of a kernel with terms.
//!
//! Each term has a *pool*: the distinct trees, or the vectors, of the parts that it uses. The pool is
//! indexed once, and each example has a *place* in it for each part. So a tree that recurs is one
//! column, and one row of a strip.
//!
//! ```text
//! examples (q, a1) and (q, a2), and the term sum(question,answer)
//!
//! pool     q, a1, a2
//! places   question: [0, 0]   answer: [1, 2]
//! ```

use std::sync::Arc;

use hashbrown::HashMap;

use super::side::{PoolSide, Side, TermSide};
use super::tree_index::{TreeIndex, Worker, are_finite};
use super::vector_index::{VectorIndex, first_misfit};
use crate::base::option::option;
use crate::kernel::{PartKernel, Resolved};
use crate::{Corpus, Error, Kernel, Progress, Result, Term, Vector};

pub(super) struct TermIndex {
    /// In the order of their factors.
    terms: Vec<IndexedTerm>,
    pub columns: Side,
}

struct IndexedTerm {
    term: Term,
    weight: f64,
    factor: usize,
    pool: Pool,
    /// For each example, the lowest place that it or a later one has.
    lowest_places: Vec<u32>,
    /// Whether there is one part, and each example's place is its own number.
    is_in_order: bool,
}

/// The index of the distinct trees, or of the vectors, that one term compares.
enum Pool {
    Trees(Box<TreeIndex>),
    Vectors(Box<VectorIndex>),
}

fn in_term(term: &Term, error: Error) -> Error {
    match error {
        Error::Invalid(cause) => {
            Error::Invalid(format!("for the term {:?}, {cause}", term.to_string()))
        }
        other => other,
    }
}

/// Each tree of the term's parts with its example, example by example.
fn trees_of(term: &Term, corpus: &Corpus) -> Result<Vec<(usize, u32)>> {
    let parts = term.parts.iter().map(|part| corpus.roots_of_part(part));
    let parts = parts.collect::<Result<Vec<_>>>()?;
    let of_example = |example: usize| parts.iter().map(move |roots| (example, roots[example]));
    Ok((0..corpus.len()).flat_map(of_example).collect())
}

/// The distinct trees, and the places of each part.
fn pool_of_trees(term: &Term, corpus: &Corpus) -> Result<(Corpus, Vec<Vec<u32>>)> {
    let (mut distinct, mut place_of_root) = (Vec::new(), HashMap::new());
    let mut places = vec![Vec::new(); term.parts.len()];
    for (number, (example, root)) in trees_of(term, corpus)?.into_iter().enumerate() {
        let place = *place_of_root.entry(root).or_insert_with(|| {
            distinct.push((example, root));
            distinct.len() as u32 - 1
        });
        places[number % term.parts.len()].push(place);
    }
    Ok((
        corpus.trees_of_part(&term.parts[0], distinct.into_iter()),
        places,
    ))
}

type VectorPool = (Vec<Arc<Vector>>, Vec<Vec<u32>>);

/// All must have the form of `model`, or of the first.
fn pool_of_vectors(term: &Term, corpus: &Corpus, model: Option<&Vector>) -> Result<VectorPool> {
    let parts = term.parts.iter().map(|part| corpus.vectors_of_part(part));
    let parts = parts.collect::<Result<Vec<_>>>()?;
    let of_example = |example: usize| parts.iter().map(move |part| part[example].clone());
    let vectors = Vec::from_iter((0..corpus.len()).flat_map(of_example));
    let model = model.or(vectors.first().map(|first| &**first));
    if let Some((misfit, how)) = model.and_then(|model| first_misfit(&vectors, model)) {
        let (example, part) = (
            corpus.describe(misfit / parts.len()),
            &term.parts[misfit % parts.len()],
        );
        return Err(Error::Invalid(format!(
            "the vector {part:?} of {example} has {how}"
        )));
    }
    let places = |part: usize| {
        (part as u32..vectors.len() as u32)
            .step_by(parts.len())
            .collect()
    };
    let places = (0..parts.len()).map(places).collect();
    Ok((vectors, places))
}

impl IndexedTerm {
    fn new(resolved: Resolved, corpus: &Corpus, training: &Corpus) -> Result<(Self, TermSide)> {
        let Resolved {
            term,
            kernel,
            weight,
            factor,
        } = resolved;
        let (pool, places) = match kernel {
            PartKernel::Tree(kernel) => {
                let kernel = kernel.fit(
                    &training.trees_of_part(&term.parts[0], trees_of(&term, training)?.into_iter()),
                )?;
                let (trees, places) = pool_of_trees(&term, corpus)?;
                (
                    Pool::Trees(Box::new(TreeIndex::new(&kernel, &trees)?)),
                    places,
                )
            }
            PartKernel::Vector(kernel) => {
                let (vectors, places) = pool_of_vectors(&term, corpus, None)?;
                (
                    Pool::Vectors(Box::new(VectorIndex::new(kernel, vectors))),
                    places,
                )
            }
        };
        let mut lowest_places = vec![u32::MAX; corpus.len() + 1];
        for example in (0..corpus.len()).rev() {
            let own = places.iter().map(|places| places[example]);
            lowest_places[example] = own.fold(lowest_places[example + 1], u32::min);
        }
        let is_in_order = places.len() == 1 && places[0].iter().copied().eq(0..corpus.len() as u32);
        Ok((
            Self {
                term,
                weight,
                factor,
                pool,
                lowest_places,
                is_in_order,
            },
            TermSide {
                pool: PoolSide::Own,
                places,
            },
        ))
    }

    fn side(&self, rows: &Corpus) -> Result<TermSide> {
        let (pool, places) = match &self.pool {
            Pool::Trees(index) => {
                let (trees, places) = pool_of_trees(&self.term, rows)?;
                (PoolSide::Trees(Box::new(index.side(&trees)?)), places)
            }
            Pool::Vectors(index) => {
                let (vectors, places) = pool_of_vectors(&self.term, rows, index.first())?;
                (PoolSide::Vectors(index.side(vectors)), places)
            }
        };
        Ok(TermSide { pool, places })
    }

    fn width(&self) -> usize {
        match &self.pool {
            Pool::Trees(index) => index.corpus().len(),
            Pool::Vectors(index) => index.len(),
        }
    }

    /// Gives `out` a row against the pool for each of `places`, as far as the examples
    /// from `from` on need it.
    fn fill_pool(
        &self,
        side: &PoolSide,
        places: &[u32],
        from: usize,
        out: &mut Vec<f64>,
        worker: &mut Worker,
        progress: &Progress,
    ) -> Result<()> {
        let (width, from) = (self.width(), self.lowest_places[from] as usize);
        out.resize(out.len().max(places.len() * width), 0.0);
        let rows = &Vec::from_iter(places.iter().map(|&place| place as usize));
        let out = &mut out[..rows.len() * width];
        match (&self.pool, side) {
            (Pool::Trees(index), PoolSide::Trees(side)) => {
                index.fill_rows(side, rows, from, out, worker, progress)?
            }
            (Pool::Trees(index), _) => {
                index.fill_rows(&index.columns, rows, from, out, worker, progress)?
            }
            (Pool::Vectors(index), PoolSide::Vectors(side)) => {
                index.fill_rows(side, rows, from, out)
            }
            (Pool::Vectors(index), _) => index.fill_rows(&index.columns, rows, from, out),
        }
        Ok(())
    }

    /// Adds the term to `out`, the columns from `from` on. `rows` has the pool's row for each part.
    fn add_row(&self, rows: &[&[f64]], columns: &[Vec<u32>], from: usize, out: &mut [f64]) {
        match rows {
            [row] if self.is_in_order => out
                .iter_mut()
                .zip(&row[from..])
                .for_each(|(out, value)| *out += self.weight * value),
            [row] => out
                .iter_mut()
                .zip(&columns[0][from..])
                .for_each(|(out, &place)| *out += self.weight * row[place as usize]),
            _ => {
                for (column, out) in (from..).zip(out) {
                    let between = |i: usize, j: usize| rows[i][columns[j][column] as usize];
                    *out += self.weight * self.term.pairing.value(rows.len(), between);
                }
            }
        }
    }
}

impl TermIndex {
    pub(super) fn new(kernel: &Kernel, corpus: &Corpus) -> Result<Self> {
        let training = kernel.training.as_ref().unwrap_or(corpus);
        let indexed = |resolved: Resolved| {
            let term = resolved.term.clone();
            IndexedTerm::new(resolved, corpus, training).map_err(|error| in_term(&term, error))
        };
        let (terms, sides) = kernel
            .resolved_terms()?
            .into_iter()
            .map(indexed)
            .collect::<Result<_>>()?;
        Ok(Self {
            terms,
            columns: Side::of_terms(corpus, sides),
        })
    }

    pub(super) fn side(&self, rows: &Corpus) -> Result<Side> {
        let sides = self
            .terms
            .iter()
            .map(|term| term.side(rows).map_err(|error| in_term(&term.term, error)));
        Ok(Side::of_terms(rows, sides.collect::<Result<_>>()?))
    }

    /// `K(x, x)` for one of its own examples.
    pub(super) fn with_itself(&self, example: usize, worker: &mut Worker) -> Result<f64> {
        let mut factors = vec![0.0; self.terms.last().map_or(0, |last| last.factor + 1)];
        for (term, TermSide { places, .. }) in self.terms.iter().zip(&self.columns.terms) {
            let places = Vec::from_iter(places.iter().map(|places| places[example] as usize));
            let mut values = Vec::new();
            for (&i, &j) in places
                .iter()
                .flat_map(|i| places.iter().map(move |j| (i, j)))
            {
                values.push(match &term.pool {
                    Pool::Trees(index) => index.between(i, j, worker)?,
                    Pool::Vectors(index) => index.between(i, j),
                });
            }
            factors[term.factor] += term.weight
                * term
                    .term
                    .pairing
                    .value(places.len(), |i, j| values[i * places.len() + j]);
        }
        Ok(factors.into_iter().product())
    }

    /// As `Index::fill_rows`.
    pub(super) fn fill_rows(
        &self,
        side: &Side,
        rows: &[usize],
        from: usize,
        out: &mut [f64],
        worker: &mut Worker,
        progress: &Progress,
    ) -> Result<()> {
        let width = self.columns.corpus.len();
        if from >= width {
            return Ok(());
        }
        let out = &mut out[..rows.len() * width];
        let (mut pool_rows, mut later_factor) = (
            std::mem::take(&mut worker.part_rows),
            std::mem::take(&mut worker.factor),
        );
        let terms = Vec::from_iter(self.terms.iter().zip(&side.terms).zip(&self.columns.terms));
        for (number, factor) in terms
            .chunk_by(|a, b| a.0.0.factor == b.0.0.factor)
            .enumerate()
        {
            later_factor.resize(
                if number > 0 {
                    out.len()
                } else {
                    later_factor.len()
                },
                0.0,
            );
            let sums = if number == 0 {
                &mut *out
            } else {
                &mut later_factor[..]
            };
            sums.chunks_mut(width).for_each(|row| row[from..].fill(0.0));
            for &((term, own), columns) in factor {
                let mut needed = Vec::from_iter(
                    own.places
                        .iter()
                        .flat_map(|places| rows.iter().map(|&row| places[row])),
                );
                needed.sort_unstable();
                needed.dedup();
                term.fill_pool(&own.pool, &needed, from, &mut pool_rows, worker, progress)?;
                let row_at = |place: u32| {
                    &pool_rows[needed.partition_point(|&other| other < place) * term.width()..]
                        [..term.width()]
                };
                for (&row, sums) in rows.iter().zip(sums.chunks_mut(width)) {
                    let parts = Vec::from_iter(own.places.iter().map(|places| row_at(places[row])));
                    term.add_row(&parts, &columns.places, from, &mut sums[from..]);
                }
            }
            for (out, sums) in out
                .chunks_mut(width)
                .zip(later_factor.chunks(width))
                .filter(|_| number > 0)
            {
                out[from..]
                    .iter_mut()
                    .zip(&sums[from..])
                    .for_each(|(out, sum)| *out *= sum);
            }
        }
        (worker.part_rows, worker.factor) = (pool_rows, later_factor);
        match out.chunks(width).position(|row| !are_finite(&row[from..])) {
            None => progress.check(),
            Some(row) => Err(Error::Overflow(format!(
                "a kernel of {} is too large for a 64-bit float; scale the vectors, or use {}",
                side.corpus.describe(rows[row]),
                option("normalize"),
            ))),
        }
    }
}
