//! The first two principal components of trees under a kernel (Schölkopf, Smola and Müller, 1998).
//! Distances are drawn the same way, by classical scaling, which takes `−d²/2` for the kernel.

use rayon::prelude::*;

use super::{Index, Matrix, SharedTips};
use crate::kernel::dot;
use crate::{Corpus, Kernel, Progress, Result};

/// Of more trees, so many drawn at random decide the axes, and the others are placed by those.
const LANDMARKS: usize = 2000;
const MOST_ITERATIONS: usize = 500;
/// A tree is misplaced if its squared distance from the plane is so many times the mean from the centre.
const MISPLACED: f64 = 3.0;
const TOLERANCE: f64 = 1e-10;

pub(crate) struct Components {
    pub points: Vec<[f64; 2]>,
    /// For each point, whether the tree lies far from the plane of the two axes.
    pub are_misplaced: Vec<bool>,
    /// The share of the variance that lies along each axis.
    pub shares: [f64; 2],
    /// For the map's title.
    pub method: &'static str,
}

impl Components {
    pub(crate) fn new(kernel: &Kernel, trees: &Corpus) -> Result<Self> {
        kernel.require_symmetric("a map")?;
        // Gene trees with different tips share no split, so the kernel would show only their sizes.
        if trees.are_phylogenies()
            && Corpus::unshared_tip(&[trees]).is_some()
            && SharedTips::new(kernel, None, trees).is_ok()
        {
            return Self::on_shared_tips(kernel, trees);
        }
        let index = Index::new(kernel, &landmarks_of(trees)?)?;
        let among_landmarks: Matrix = index.gram().to_matrix()?;
        let of_block = |block: &Corpus| {
            if index.corpus().len() == trees.len() {
                let own = among_landmarks.iter().step_by(trees.len() + 1);
                return Ok((among_landmarks.copy()?, own.copied().collect()));
            }
            let own = Index::new(&index.kernel, &block.trimmed()?)?.diagonal()?;
            Ok((index.gram_of(block)?.to_matrix()?, own))
        };
        Self::of_kernels(trees, among_landmarks.copy()?, of_block, "kernel PCA")
    }

    /// The distances are always normalized, or else the largest trees would lie farthest out.
    pub(super) fn on_shared_tips(kernel: &Kernel, trees: &Corpus) -> Result<Self> {
        let kernel = Kernel {
            normalize: true,
            ..kernel.clone()
        };
        let distances = |x: &Corpus, y: Option<&Corpus>| {
            let index = Index::new(&kernel, y.unwrap_or(x))?;
            let gram = y.map_or(Ok(index.gram()), |_| index.gram_of(x))?;
            gram.distances_on_shared_tips()?.to_matrix()
        };
        Ok(Self {
            method: "classical scaling of their normalized distances on shared tips",
            ..Self::of_distances(trees, distances)?
        })
    }

    /// `distances` gives the matrix from some trees to others, or else to themselves.
    pub(crate) fn of_distances(
        trees: &Corpus,
        distances: impl Fn(&Corpus, Option<&Corpus>) -> Result<Matrix>,
    ) -> Result<Self> {
        let as_kernels = |mut matrix: Matrix| {
            matrix.iter_mut().for_each(|value| *value *= -*value / 2.0);
            matrix
        };
        let landmarks = landmarks_of(trees)?;
        let among_landmarks = as_kernels(distances(&landmarks, None)?);
        let of_block = |block: &Corpus| {
            let matrix = match landmarks.len() == trees.len() {
                true => among_landmarks.copy()?,
                false => as_kernels(distances(block, Some(&landmarks))?),
            };
            Ok((matrix, vec![0.0; block.len()]))
        };
        Self::of_kernels(
            trees,
            among_landmarks.copy()?,
            of_block,
            "classical scaling of their distances",
        )
    }

    /// `matrix` is that of the landmarks. `of_block` gives the kernels of some trees with the
    /// landmarks, and each with itself.
    fn of_kernels(
        trees: &Corpus,
        mut matrix: Matrix,
        of_block: impl Fn(&Corpus) -> Result<(Matrix, Vec<f64>)>,
        method: &'static str,
    ) -> Result<Self> {
        let size = matrix.shape().0;
        // At this scale no sum overflows.
        let scale = matrix
            .iter()
            .fold(f64::MIN_POSITIVE, |largest, value| largest.max(value.abs()));
        matrix.iter_mut().for_each(|value| *value /= scale);
        let means = Vec::from_iter(matrix.rows().map(mean));
        let overall = mean(&means);
        let centre = |row: &mut [f64]| {
            let own = mean(row);
            row.iter_mut()
                .zip(&means)
                .for_each(|(value, other)| *value += overall - own - other);
        };
        matrix.chunks_mut(size).for_each(centre);
        let variance: f64 = matrix.iter().step_by(size + 1).sum();

        let first = leading(&matrix, &[])?;
        let axes = [first.clone(), leading(&matrix, &first.1)?];
        let is_real = |value: f64| value > 1e-12 * size as f64;
        let (mut points, mut are_misplaced) = (Vec::new(), Vec::new());
        for first in (0..trees.len()).step_by(LANDMARKS) {
            let block = trees.select(first..trees.len().min(first + LANDMARKS))?;
            let (mut rows, own) = of_block(&block)?;
            for (row, own) in rows.chunks_mut(size).zip(own) {
                row.iter_mut().for_each(|value| *value /= scale);
                let from_centre = own / scale - 2.0 * mean(row) + overall;
                centre(row);
                let along = |(value, axis): &(f64, Vec<f64>)| {
                    if is_real(*value) {
                        dot(row, axis) / value.sqrt()
                    } else {
                        0.0
                    }
                };
                let point = axes.each_ref().map(along);
                let from_plane = from_centre - dot(&point, &point);
                are_misplaced.push(from_plane > MISPLACED * variance / size as f64 + 1e-9);
                points.push(point);
            }
        }
        Ok(Self {
            method,
            points,
            are_misplaced,
            shares: axes.map(|(value, _)| {
                if is_real(value) {
                    (value / variance).min(1.0)
                } else {
                    0.0
                }
            }),
        })
    }
}

fn landmarks_of(trees: &Corpus) -> Result<Corpus> {
    let mut landmarks = Vec::from_iter(0..trees.len());
    fastrand::Rng::with_seed(0).shuffle(&mut landmarks);
    landmarks.truncate(LANDMARKS);
    landmarks.sort_unstable();
    trees.select(landmarks)
}

fn mean(values: &[f64]) -> f64 {
    values.iter().sum::<f64>() / values.len() as f64
}

/// The greatest eigenvalue and its vector, apart from the vector `taken`.
fn leading(matrix: &Matrix, taken: &[f64]) -> Result<(f64, Vec<f64>)> {
    let (value, vector) = dominant(matrix, taken, 0.0)?;
    let image = Vec::from_iter(matrix.rows().map(|row| dot(row, &vector)));
    if dot(&image, &vector) >= (1.0 - 1e-3) * value {
        return Ok((value, vector));
    }
    // Distances that fit no flat space give negative eigenvalues, and one of those has won.
    let (shifted, vector) = dominant(matrix, taken, value)?;
    Ok((shifted - value, vector))
}

/// The eigenvalue of the greatest size once `shift` is added to the diagonal, by the power method.
fn dominant(matrix: &Matrix, taken: &[f64], shift: f64) -> Result<(f64, Vec<f64>)> {
    let (size, mut rng) = (
        matrix.shape().0,
        fastrand::Rng::with_seed(taken.len() as u64),
    );
    let (mut value, mut vector) = (0.0, Vec::from_iter((0..size).map(|_| rng.f64() - 0.5)));
    for _ in 0..MOST_ITERATIONS {
        Progress::current().check()?;
        vector = matrix
            .par_chunks(size)
            .zip(&vector)
            .map(|(row, own)| dot(row, &vector) + shift * own)
            .collect();
        let overlap = dot(&vector, taken);
        vector
            .iter_mut()
            .zip(taken)
            .for_each(|(own, other)| *own -= overlap * other);
        let before = std::mem::replace(&mut value, dot(&vector, &vector).sqrt());
        vector
            .iter_mut()
            .for_each(|own| *own /= value.max(f64::MIN_POSITIVE));
        if (value - before).abs() <= TOLERANCE * value {
            break;
        }
    }
    Ok((value, vector))
}

#[cfg(test)]
mod tests {
    use super::{Matrix, leading};

    #[test]
    fn a_large_negative_eigenvalue_makes_no_axis() {
        let mut matrix = Matrix::zeros((3, 3)).unwrap();
        (matrix[0], matrix[4], matrix[8]) = (3.0, -2.0, 1.0);
        let (value, vector) = leading(&matrix, &[1.0, 0.0, 0.0]).unwrap();
        assert!(
            (value - 1.0).abs() < 1e-6 && vector[2].abs() > 0.999,
            "{value}, {vector:?}"
        );
    }
}
