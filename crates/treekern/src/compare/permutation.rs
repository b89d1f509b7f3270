//! The permutation test: how often a random split of two sets has as large an MMD as they have.
//!
//! *Units* are dealt out whole. A unit is a document, or else a single tree.

use hashbrown::HashMap;
use rayon::prelude::*;

use super::vectors::Vectors;
use crate::{Matrix, Progress, Result};

/// So that rounding does not decide between two splits that have the same MMD.
const TIE: f64 = 1e-12;

/// The sums that the mean within one set is made of.
#[derive(Clone, Copy)]
pub(super) struct Within {
    pub trees: f64,
    /// Over all pairs of its trees.
    pub sum: f64,
    /// Over the pairs of a tree with itself.
    pub own: f64,
}

impl Within {
    pub(super) fn mean(self) -> f64 {
        (self.sum - self.own) / (self.trees * (self.trees - 1.0))
    }
}

/// The squared, unbiased MMD of two sets with the sum `between`.
pub(super) fn mmd(a: Within, b: Within, between: f64) -> f64 {
    a.mean() + b.mean() - 2.0 * between / (a.trees * b.trees)
}

/// The documents or trees that are dealt out, with the sums of the kernel within and between them.
pub(super) struct Units {
    /// Each unit's sums with itself.
    own: Vec<Within>,
    /// Each unit's sum with all units.
    totals: Vec<f64>,
    sums: Sums,
}

/// The sum of the kernel between each two units: stored as a matrix, or given by their feature
/// vectors.
enum Sums {
    /// Between each two units.
    Matrix(Matrix),
    /// For each unit, its values times the roots of their weights, for the features that another has
    /// too; and the number of those features.
    Vectors(Vec<Vec<(u32, f64)>>, usize),
}

impl Units {
    /// `own` has the sum of each unit's trees with themselves.
    pub(super) fn of_matrix(sums: Matrix, units: &[Vec<usize>], own: &[f64]) -> Self {
        let within = |(unit, row): (usize, &[f64])| Within {
            trees: units[unit].len() as f64,
            sum: row[unit],
            own: own[unit],
        };
        Self {
            own: sums.rows().enumerate().map(within).collect(),
            totals: sums.rows().map(|row| row.iter().sum()).collect(),
            sums: Sums::Matrix(sums),
        }
    }

    pub(super) fn of_vectors(vectors: &Vectors, units: &[Vec<usize>]) -> Result<Self> {
        let (all, weights) = (vectors.of_sets(units)?, &vectors.listing.weights);
        // For each feature, how many units have it and their total, and then its new number.
        let mut features = HashMap::<u32, (u32, f64, u32)>::new();
        for entry in all.iter().flatten() {
            let (holders, total, _) = features.entry(entry.feature).or_insert((0, 0.0, u32::MAX));
            (*holders, *total) = (*holders + 1, *total + entry.value);
        }
        let (mut own, mut totals, mut shared, mut count) = (Vec::new(), Vec::new(), Vec::new(), 0);
        for (entries, trees) in all.into_iter().zip(units) {
            own.push(Within {
                trees: trees.len() as f64,
                sum: vectors.product(&entries, &entries),
                own: vectors.own_sum(trees),
            });
            let (mut total, mut vector) = (0.0, Vec::new());
            for entry in entries {
                let weight = weights[entry.feature as usize];
                let (holders, of_all, number) = features.entry(entry.feature).or_default();
                total += weight * entry.value * *of_all;
                if *holders > 1 {
                    if *number == u32::MAX {
                        (*number, count) = (count, count + 1);
                    }
                    vector.push((*number, weight.sqrt() * entry.value));
                }
            }
            totals.push(total);
            shared.push(vector);
        }
        Ok(Self {
            own,
            totals,
            sums: Sums::Vectors(shared, count as usize),
        })
    }

    /// The sum over the pairs of two different units among `members`, which are in order.
    fn across(&self, members: &[usize], scratch: &mut Vec<f64>) -> f64 {
        let mut sum = 0.0;
        match &self.sums {
            Sums::Matrix(sums) => {
                for (nth, &unit) in members.iter().enumerate() {
                    let row = &sums[unit * self.own.len()..];
                    sum += members[..nth].iter().map(|&other| row[other]).sum::<f64>();
                }
            }
            Sums::Vectors(vectors, features) => {
                scratch.clear();
                scratch.resize(*features, 0.0);
                for &(feature, value) in members.iter().flat_map(|&unit| &vectors[unit]) {
                    sum += value * scratch[feature as usize];
                    scratch[feature as usize] += value;
                }
            }
        }
        2.0 * sum
    }

    /// The MMD between `members` and the other units. `None` if either side has only one tree.
    fn mmd(&self, members: &[usize], all: Within, scratch: &mut Vec<f64>) -> Option<f64> {
        let sum_of =
            |value: &dyn Fn(usize) -> f64| members.iter().map(|&unit| value(unit)).sum::<f64>();
        let a = Within {
            trees: sum_of(&|unit| self.own[unit].trees),
            sum: sum_of(&|unit| self.own[unit].sum) + self.across(members, scratch),
            own: sum_of(&|unit| self.own[unit].own),
        };
        let between = sum_of(&|unit| self.totals[unit]) - a.sum;
        let b = Within {
            trees: all.trees - a.trees,
            sum: all.sum - a.sum - 2.0 * between,
            own: all.own - a.own,
        };
        (a.trees > 1.0 && b.trees > 1.0).then(|| mmd(a, b, between))
    }

    /// The p of the split into the `first` units and the others, by so many random `splits`.
    pub(super) fn p(&self, first: usize, splits: usize, seed: u64) -> Result<f64> {
        let all = Within {
            trees: self.own.iter().map(|unit| unit.trees).sum(),
            sum: self.totals.iter().sum(),
            own: self.own.iter().map(|unit| unit.own).sum(),
        };
        let (units, progress) = (self.own.len(), Progress::current());
        // The smaller side is the quicker to add up.
        let observed = Vec::from_iter(if 2 * first <= units {
            0..first
        } else {
            first..units
        });
        let least = self
            .mmd(&observed, all, &mut Vec::new())
            .map_or(f64::MIN, |mmd| mmd - TIE);
        let mut seeds = fastrand::Rng::with_seed(seed);
        let seeds = Vec::from_iter((0..splits).map(|_| seeds.u64(..)));
        progress.begin(splits as u64);
        let reaches = |scratch: &mut Vec<f64>, seed: u64| {
            let mut members =
                fastrand::Rng::with_seed(seed).choose_multiple(0..units, observed.len());
            members.sort_unstable();
            // A split that cannot be measured counts against the difference.
            let reaches = self
                .mmd(&members, all, scratch)
                .is_none_or(|mmd| mmd >= least);
            progress.advance(1).map(|()| usize::from(reaches))
        };
        let reaching: usize = seeds
            .into_par_iter()
            .map_init(Vec::new, reaches)
            .sum::<Result<_>>()?;
        Ok((1 + reaching) as f64 / (1 + splits) as f64)
    }
}
