//! The dual problem that both solvers take, for classes and for regression alike:
//!
//! maximize `Σ target·β − ε·Σ |β| − ½·βᵀKβ`, with `Σ β = 0` and each `β` within its bounds.

pub(super) struct Problem {
    pub targets: Vec<f64>,
    pub bounds: Vec<(f64, f64)>,
    pub epsilon: f64,
    /// In passes over the trees.
    pub max_passes: usize,
}

pub(super) struct Solution {
    pub coefficients: Vec<f64>,
    pub bias: f64,
    pub converged: bool,
}

impl Problem {
    /// One class against the rest. If `balanced`, the two sides may weigh the same in all.
    pub(super) fn one_against_rest(
        is_member: &[bool],
        c: f64,
        balanced: bool,
        max_passes: usize,
    ) -> Self {
        let members = is_member.iter().filter(|&&is_member| is_member).count();
        let cost = |side: usize| {
            if balanced {
                c * is_member.len() as f64 / (2 * side) as f64
            } else {
                c
            }
        };
        let (inside, outside) = (
            (0.0, cost(members)),
            (-cost(is_member.len() - members), 0.0),
        );
        let (targets, bounds) = is_member
            .iter()
            .map(|&is_member| {
                if is_member {
                    (1.0, inside)
                } else {
                    (-1.0, outside)
                }
            })
            .unzip();
        Self {
            targets,
            bounds,
            epsilon: 0.0,
            max_passes,
        }
    }

    /// A guess at the bias: the median of a regression's targets, and 0 for classes.
    pub(super) fn first_bias(&self) -> f64 {
        let is_regression = self
            .bounds
            .iter()
            .all(|&(low, high)| low < 0.0 && high > 0.0);
        if !is_regression {
            return 0.0;
        }
        *self
            .targets
            .clone()
            .select_nth_unstable_by(self.targets.len() / 2, f64::total_cmp)
            .1
    }

    /// What to add to a residual `target − Kβ` for the objective's slope as `β` rises, and for that
    /// as it falls, negated. They are infinite where a bound forbids the move.
    #[inline]
    pub(super) fn offsets(&self, tree: usize, beta: f64) -> (f64, f64) {
        let (low, high) = self.bounds[tree];
        let penalty = |is_positive: bool| {
            if is_positive {
                -self.epsilon
            } else {
                self.epsilon
            }
        };
        (
            if beta < high {
                penalty(beta >= 0.0)
            } else {
                f64::NEG_INFINITY
            },
            if beta > low {
                penalty(beta > 0.0)
            } else {
                f64::INFINITY
            },
        )
    }

    /// How far down and up `β` can go with one slope: to its bound, or to zero.
    #[inline]
    pub(super) fn reach(&self, tree: usize, beta: f64) -> (f64, f64) {
        let (low, high) = self.bounds[tree];
        (
            if beta > 0.0 { 0.0 } else { low },
            if beta < 0.0 { 0.0 } else { high },
        )
    }
}
