//! Vectors prepared for one kernel. Dense ones go through panels, and sparse ones through a list of
//! the vectors that have each feature.

use std::borrow::Cow;
use std::collections::BTreeMap;
use std::sync::Arc;

use hashbrown::HashMap;

use crate::Vector;
use crate::kernel::{Panels, VectorKernel, dot};

/// The vectors along one side of a matrix.
pub(crate) struct VectorSide {
    vectors: Vec<Arc<Vector>>,
    squares: Vec<f64>,
    /// What normalizing multiplies by, or 1.
    scales: Vec<f64>,
}

pub(super) struct VectorIndex {
    kernel: VectorKernel,
    pub columns: VectorSide,
    products: Products,
}

/// The vectors of the columns, laid out for quick dot products.
enum Products {
    Dense(Panels),
    /// For each feature, the columns that have it, in order, with their values.
    Sparse(HashMap<String, Vec<(u32, f64)>>),
}

/// The length of a dense vector.
fn length(vector: &Vector) -> Option<usize> {
    match vector {
        Vector::Dense(values) => Some(values.len()),
        Vector::Sparse(_) => None,
    }
}

/// The first of `vectors` that is not of the form of `model`, and how they differ.
pub(super) fn first_misfit(vectors: &[Arc<Vector>], model: &Vector) -> Option<(usize, String)> {
    let describe = |vector| {
        length(vector).map_or("named features".into(), |length| {
            format!("{length} numbers")
        })
    };
    let misfit = vectors
        .iter()
        .position(|vector| length(vector) != length(model))?;
    Some((
        misfit,
        format!(
            "{}, where the first has {}",
            describe(&vectors[misfit]),
            describe(model)
        ),
    ))
}

fn values(vector: &Vector) -> &[f64] {
    match vector {
        Vector::Dense(values) => values,
        Vector::Sparse(_) => &[],
    }
}

/// Each feature once, by name, so that sums have one order whichever vector is the row.
fn features(vector: &Vector) -> Cow<'_, [(String, f64)]> {
    match vector {
        Vector::Dense(_) => Cow::Borrowed(&[]),
        Vector::Sparse(entries) if entries.is_sorted_by(|a, b| a.0 < b.0) => entries.into(),
        Vector::Sparse(entries) => {
            let mut sums = BTreeMap::new();
            entries
                .iter()
                .for_each(|(name, value)| *sums.entry(name.clone()).or_insert(0.0) += value);
            sums.into_iter().collect()
        }
    }
}

/// The plain reference.
fn product(a: &Vector, b: &Vector) -> f64 {
    let others = features(b);
    let term = |(name, value): &(String, f64)| {
        let found = others.binary_search_by(|(other, _)| other.cmp(name));
        found.map_or(0.0, |at| value * others[at].1)
    };
    features(a)
        .iter()
        .map(term)
        .fold(dot(values(a), values(b)), |sum, term| sum + term)
}

/// The kernel of `a` and `b`, which have the dot `product` and whose squares add up to `squares`.
#[inline(always)]
fn value(kernel: &VectorKernel, [a, b]: [&Vector; 2], product: f64, squares: f64) -> f64 {
    match kernel.needs_distance(product, squares) {
        true => kernel.value(0.0, squared_distance(a, b)),
        false => kernel.value(product, squares),
    }
}

fn squared_distance(a: &Vector, b: &Vector) -> f64 {
    let (own, others) = (features(a), features(b));
    let mut differences = BTreeMap::from_iter(own.iter().map(|(name, value)| (name, *value)));
    for (name, value) in others.iter() {
        *differences.entry(name).or_insert(0.0) -= value;
    }
    let dense = values(a).iter().zip(values(b)).map(|(a, b)| a - b);
    dense
        .chain(differences.into_values())
        .map(|difference| difference * difference)
        .sum()
}

impl VectorSide {
    fn new(kernel: &VectorKernel, vectors: Vec<Arc<Vector>>) -> Self {
        let squares = Vec::from_iter(vectors.iter().map(|vector| product(vector, vector)));
        let scale = |&square: &f64| match kernel.value(square, 2.0 * square) {
            _ if !kernel.normalize => 1.0,
            // Scaling by 0 would hide that the kernel overflowed.
            own if !own.is_finite() => f64::NAN,
            own if own > 0.0 => own.sqrt().recip(),
            _ => 0.0,
        };
        Self {
            scales: squares.iter().map(scale).collect(),
            squares,
            vectors,
        }
    }
}

impl VectorIndex {
    /// The `vectors` are all of one form.
    pub(super) fn new(kernel: VectorKernel, vectors: Vec<Arc<Vector>>) -> Self {
        let products = match vectors.first().and_then(|first| length(first)) {
            Some(_) => Products::Dense(Panels::new(&Vec::from_iter(
                vectors.iter().map(|vector| values(vector)),
            ))),
            None => {
                let mut lists: HashMap<String, Vec<(u32, f64)>> = HashMap::new();
                for (column, vector) in (0..).zip(&vectors) {
                    for (name, value) in features(vector).iter() {
                        lists
                            .entry_ref(name.as_str())
                            .or_default()
                            .push((column, *value));
                    }
                }
                Products::Sparse(lists)
            }
        };
        Self {
            columns: VectorSide::new(&kernel, vectors),
            kernel,
            products,
        }
    }

    pub(super) fn len(&self) -> usize {
        self.columns.vectors.len()
    }

    pub(super) fn first(&self) -> Option<&Vector> {
        self.columns.vectors.first().map(|first| &**first)
    }

    pub(super) fn side(&self, vectors: Vec<Arc<Vector>>) -> VectorSide {
        VectorSide::new(&self.kernel, vectors)
    }

    /// The kernel between two of its own vectors.
    pub(super) fn between(&self, first: usize, second: usize) -> f64 {
        let VectorSide {
            vectors,
            squares,
            scales,
        } = &self.columns;
        let raw = value(
            &self.kernel,
            [&vectors[first], &vectors[second]],
            product(&vectors[first], &vectors[second]),
            squares[first] + squares[second],
        );
        raw * (scales[first] * scales[second])
    }

    /// Sets the columns from `from` on of `out`, which has a full row for each of `rows` of `side`.
    pub(super) fn fill_rows(
        &self,
        side: &VectorSide,
        rows: &[usize],
        from: usize,
        out: &mut [f64],
    ) {
        let vectors = Vec::from_iter(rows.iter().map(|&row| &side.vectors[row]));
        match &self.products {
            Products::Dense(panels) => panels.products(
                &Vec::from_iter(vectors.iter().map(|vector| values(vector))),
                from,
                out,
            ),
            Products::Sparse(lists) => {
                for (vector, out) in vectors.iter().zip(out.chunks_mut(self.len())) {
                    out[from..].fill(0.0);
                    for (name, value) in features(vector).iter() {
                        let list = lists.get(name).map_or(&[][..], Vec::as_slice);
                        let wanted =
                            &list[list.partition_point(|&(column, _)| (column as usize) < from)..];
                        wanted
                            .iter()
                            .for_each(|&(column, other)| out[column as usize] += value * other);
                    }
                }
            }
        }
        for (&row, out) in rows.iter().zip(out.chunks_mut(self.len())) {
            let (square, scale) = (side.squares[row], side.scales[row]);
            let columns = self.columns.squares[from..]
                .iter()
                .zip(&self.columns.scales[from..])
                .zip(&self.columns.vectors[from..]);
            for (out, ((other_square, other_scale), other)) in out[from..].iter_mut().zip(columns) {
                let both = [&*side.vectors[row], &**other];
                *out =
                    value(&self.kernel, both, *out, square + other_square) * (scale * other_scale);
            }
        }
    }
}
