//! The dual problem that both solvers take, for classes and for regression alike:
//!
//! maximize `Σ target·β − ε·Σ |β| − ½·βᵀKβ`, with `Σ β = 0` and each `β` within its bounds.
//!
//! A tree whose bounds are both 0 is left out. So one matrix serves every fold of a cross-validation.

#[derive(Clone)]
pub(in crate::learn) struct Problem {
    pub targets: Vec<f64>,
    pub bounds: Vec<(f64, f64)>,
    pub epsilon: f64,
    /// In passes over the trees.
    pub max_passes: usize,
}

pub(in crate::learn) struct Solution {
    pub coefficients: Vec<f64>,
    pub bias: f64,
    pub converged: bool,
}

impl Problem {
    /// One class against the rest. If `balanced`, the two sides may weigh the same in all.
    pub(in crate::learn) fn one_against_rest(
        is_member: &[bool],
        costs: &[f64],
        balanced: bool,
        max_passes: usize,
    ) -> Self {
        let mut counts = [0, 0];
        for (&is_member, _) in is_member.iter().zip(costs).filter(|(_, cost)| **cost > 0.0) {
            counts[usize::from(is_member)] += 1;
        }
        let target_and_bounds = |(&is_member, &cost): (&bool, &f64)| {
            let side = counts[usize::from(is_member)].max(1);
            let cost = if balanced {
                cost * (counts[0] + counts[1]) as f64 / (2 * side) as f64
            } else {
                cost
            };
            if is_member {
                (1.0, (0.0, cost))
            } else {
                (-1.0, (-cost, 0.0))
            }
        };
        let (targets, bounds) = is_member.iter().zip(costs).map(target_and_bounds).unzip();
        Self {
            targets,
            bounds,
            epsilon: 0.0,
            max_passes,
        }
    }

    /// The problem for some `trees` alone.
    pub(in crate::learn) fn of_trees(&self, trees: &[usize]) -> Self {
        Self {
            targets: trees.iter().map(|&tree| self.targets[tree]).collect(),
            bounds: trees.iter().map(|&tree| self.bounds[tree]).collect(),
            ..*self
        }
    }

    /// The trees that are not left out.
    pub(in crate::learn) fn trees(&self) -> Vec<usize> {
        let is_free = |&tree: &usize| self.bounds[tree].0 < self.bounds[tree].1;
        (0..self.bounds.len()).filter(is_free).collect()
    }

    /// If all trees are on one side, no coefficient can move, and this is that side's target.
    pub(in crate::learn) fn only_side(&self) -> Option<f64> {
        let can_rise = self.bounds.iter().any(|&(_, high)| high > 0.0);
        let can_fall = self.bounds.iter().any(|&(low, _)| low < 0.0);
        (!can_rise || !can_fall).then_some(if can_rise { 1.0 } else { -1.0 })
    }

    /// A guess at the bias: the median of a regression's targets, and 0 for classes.
    pub(in crate::learn) fn first_bias(&self) -> f64 {
        let both_ways = self
            .bounds
            .iter()
            .zip(&self.targets)
            .filter(|((low, high), _)| *low < 0.0 && *high > 0.0);
        let mut targets = Vec::from_iter(both_ways.map(|(_, &target)| target));
        match targets.len() {
            0 => 0.0,
            count => *targets.select_nth_unstable_by(count / 2, f64::total_cmp).1,
        }
    }

    /// What to add to a residual `target − Kβ` for the objective's slope as `β` rises, and for that
    /// as it falls, negated. They are infinite where a bound forbids the move.
    #[inline]
    pub(in crate::learn) fn offsets(&self, tree: usize, beta: f64) -> (f64, f64) {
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
    pub(in crate::learn) fn reach(&self, tree: usize, beta: f64) -> (f64, f64) {
        let (low, high) = self.bounds[tree];
        (
            if beta > 0.0 { 0.0 } else { low },
            if beta < 0.0 { 0.0 } else { high },
        )
    }
}
