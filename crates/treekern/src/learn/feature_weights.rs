//! A model as weights on features: for each output, `Σ coefficient × amount` over the support trees
//! that hold the feature.
//!
//! Most features are in one tree. Such a feature only names that tree, and its weights are read off
//! the tree's coefficients. It gets a row of its own when a second tree comes.

use super::coefficients::{Coefficients, FEW_OUTPUTS};

/// A row is dense if it is this long, and one in [`DENSE_SHARE`] of its numbers is not 0.
const LEAST_DENSE: usize = 16;
const DENSE_SHARE: usize = 8;

pub(crate) struct FeatureWeights {
    holders: Vec<Holders>,
    rows: Rows,
}

/// The support trees that have one feature.
#[derive(Clone, Copy)]
enum Holders {
    None,
    One { tree: u32, amount: f64 },
    Several { row: usize },
}

enum Rows {
    /// Row after row.
    Few { outputs: usize, weights: Vec<f64> },
    /// Further outputs may come at any time.
    Many(Vec<OutputWeights>),
}

/// The weights of one feature.
#[derive(Clone)]
enum OutputWeights {
    /// In the order of the outputs.
    Sparse(Vec<(u32, f64)>),
    /// Up to the last output that has one.
    Dense(Vec<f64>),
}

impl OutputWeights {
    fn add(&mut self, output: u32, amount: f64) {
        let entries = match self {
            Self::Sparse(entries) => entries,
            Self::Dense(weights) => {
                weights.resize(weights.len().max(output as usize + 1), 0.0);
                weights[output as usize] += amount;
                return;
            }
        };
        match entries.binary_search_by_key(&output, |&(own, _)| own) {
            Ok(place) => entries[place].1 += amount,
            Err(place) => entries.insert(place, (output, amount)),
        }
        let last = entries[entries.len() - 1].0 as usize;
        if entries.len() >= LEAST_DENSE && entries.len() * DENSE_SHARE > last {
            let mut weights = vec![0.0; last + 1];
            for &(output, weight) in entries.iter() {
                weights[output as usize] = weight;
            }
            *self = Self::Dense(weights);
        }
    }
}

impl Rows {
    /// Appends a copy of the row `like`, or else a row of zeros, and returns its number.
    fn push(&mut self, like: Option<usize>) -> usize {
        match self {
            Self::Few { outputs, weights } => {
                match like {
                    Some(row) => weights.extend_from_within(row * *outputs..(row + 1) * *outputs),
                    None => weights.resize(weights.len() + *outputs, 0.0),
                }
                weights.len() / *outputs - 1
            }
            Self::Many(rows) => {
                rows.push(like.map_or(OutputWeights::Sparse(Vec::new()), |row| rows[row].clone()));
                rows.len() - 1
            }
        }
    }

    #[inline]
    fn add(&mut self, row: usize, coefficients: &[(u32, f64)], amount: f64) {
        for &(output, coefficient) in coefficients {
            match self {
                Self::Few { outputs, weights } => {
                    weights[row * *outputs + output as usize] += coefficient * amount;
                }
                Self::Many(rows) => rows[row].add(output, coefficient * amount),
            }
        }
    }

    /// The weights of `row`, in one of the two forms.
    #[inline]
    fn get(&self, row: usize) -> (&[f64], &[(u32, f64)]) {
        match self {
            Self::Few { outputs, weights } => (&weights[row * outputs..][..*outputs], &[]),
            Self::Many(rows) => match &rows[row] {
                OutputWeights::Dense(weights) => (weights, &[]),
                OutputWeights::Sparse(entries) => (&[], entries),
            },
        }
    }
}

impl FeatureWeights {
    /// With no features yet.
    pub(super) fn new(outputs: usize) -> Self {
        let rows = match outputs <= FEW_OUTPUTS {
            true => Rows::Few {
                outputs,
                weights: Vec::new(),
            },
            false => Rows::Many(Vec::new()),
        };
        Self {
            holders: Vec::new(),
            rows,
        }
    }

    pub(super) fn takes_further_outputs(&self) -> bool {
        matches!(self.rows, Rows::Many(_))
    }

    #[inline]
    fn holders_of(&self, feature: u32) -> Holders {
        *self.holders.get(feature as usize).unwrap_or(&Holders::None)
    }

    #[inline]
    fn set_holders(&mut self, feature: u32, holders: Holders) {
        let features = self.holders.len().max(feature as usize + 1);
        self.holders.resize(features, Holders::None);
        self.holders[feature as usize] = holders;
    }

    /// Takes in that support tree number `tree` has this `amount` of `feature`.
    #[inline]
    pub(super) fn add(
        &mut self,
        feature: u32,
        tree: usize,
        amount: f64,
        coefficients: &Coefficients,
    ) {
        let row = match self.holders_of(feature) {
            Holders::None => {
                let tree = tree as u32;
                return self.set_holders(feature, Holders::One { tree, amount });
            }
            Holders::One {
                tree: first,
                amount,
            } => {
                let row = self.rows.push(None);
                self.rows.add(row, coefficients.of(first as usize), amount);
                self.set_holders(feature, Holders::Several { row });
                row
            }
            Holders::Several { row } => row,
        };
        self.rows.add(row, coefficients.of(tree), amount);
    }

    /// Gives the feature `new` the weights of `old`.
    pub(super) fn copy(&mut self, old: u32, new: u32) {
        let holders = match self.holders_of(old) {
            Holders::Several { row } => Holders::Several {
                row: self.rows.push(Some(row)),
            },
            few => few,
        };
        self.set_holders(new, holders);
    }

    /// Adds `factor()` times the weights of `feature` to `scores`. Says whether the feature counts
    /// and some support tree has it.
    #[inline]
    pub(super) fn add_to(
        &self,
        scores: &mut [f64],
        feature: u32,
        factor: impl FnOnce() -> f64,
        coefficients: &Coefficients,
    ) -> bool {
        let (amount, (dense, sparse)) = match self.holders_of(feature) {
            Holders::None => return false,
            Holders::One { tree, amount } => (amount, (&[][..], coefficients.of(tree as usize))),
            Holders::Several { row } => (1.0, self.rows.get(row)),
        };
        let factor = factor() * amount;
        for (score, weight) in scores.iter_mut().zip(dense) {
            *score += factor * weight;
        }
        for &(output, weight) in sparse {
            scores[output as usize] += factor * weight;
        }
        factor != 0.0
    }
}
