//! The steps of passive-aggressive learning (PA-I; Crammer and others, 2006) through one batch.
//!
//! The batch has been scored by the model as it was before. The batch's own Gram matrix carries each
//! step on to the later trees, so the result is that of taking the trees singly.

use super::stream::Stream;
use super::training::Training;
use crate::Matrix;

/// Scores that differ by less are equal, and a smaller loss is none. Rounding depends on where the
/// batches start, and must not decide anything.
const ROUNDING: f64 = 1e-9;

/// What is to be learned of one example.
#[derive(Clone, Copy)]
pub(super) enum Target {
    Class(usize),
    Value(f64),
}

/// A tree of the batch that has changed the model.
pub(super) struct Step {
    pub tree: usize,
    /// In pairs, as a [`Stream`] has them.
    pub coefficients: Vec<(usize, f64)>,
}

pub(super) struct Learner<'a> {
    pub training: &'a Training,
    pub classes: &'a [String],
    /// How many of the classes have had an example, or were announced. Only those are rivals.
    pub known: &'a mut usize,
    pub stream: &'a mut Stream,
}

impl Learner<'_> {
    /// `examples` has each tree's target and weight, and `scores` its scores in pairs.
    pub(super) fn steps(
        mut self,
        examples: &[(Target, f64)],
        scores: &mut [f64],
        gram: &Matrix<f64>,
    ) -> Vec<Step> {
        let mut steps: Vec<Step> = Vec::new();
        let rows = gram.rows().zip(scores.chunks_mut(self.stream.biases.len()));
        for (tree, ((row, scores), &(target, weight))) in rows.zip(examples).enumerate() {
            // A regression learns its bias as the weight of one more feature, which every tree has.
            let constant = f64::from(matches!(target, Target::Value(_)));
            for step in &steps {
                for &(place, coefficient) in &step.coefficients {
                    scores[place] += coefficient * (row[step.tree] + constant);
                }
            }
            let (own_kernel, cost) = (row[tree] + constant, self.training.c * weight);
            let (error, changes) = match target {
                Target::Class(class) => self.toward_class(scores, class, own_kernel, cost),
                Target::Value(value) => self.toward_value(scores, value, own_kernel, cost),
            };
            if cost == 0.0 {
                continue;
            }
            let pairs = changes
                .iter()
                .flat_map(|&(output, change)| self.stream.pair(output, change));
            let coefficients = Vec::from_iter(pairs);
            for &(place, coefficient) in &coefficients {
                self.stream.biases[place] += constant * coefficient;
            }
            steps.extend((!changes.is_empty()).then_some(Step { tree, coefficients }));
            self.stream.errors += error;
            self.stream.seen += 1;
        }
        steps
    }

    /// The error, and the (output, change) that bring `class` a margin of 1 over its best rival.
    fn toward_class(
        &mut self,
        scores: &[f64],
        class: usize,
        own_kernel: f64,
        cost: f64,
    ) -> (f64, Vec<(usize, f64)>) {
        let predicted = self.best(self.stream.means(scores).take(*self.known).enumerate());
        *self.known = (class + 1).max(*self.known);
        let latest = scores.iter().copied().step_by(2).take(*self.known);
        let rival = self.best(latest.enumerate().filter(|&(other, _)| other != class));
        // Until there is a second class, the rival is any class to come, whose score is 0.
        let loss = 1.0 - scores[2 * class] + rival.map_or(0.0, |rival| scores[2 * rival]);
        let mut changes = Vec::new();
        if loss > ROUNDING && own_kernel > 0.0 {
            let change = cost.min(loss / (2.0 * own_kernel));
            changes.push((class, change));
            changes.extend(rival.map(|rival| (rival, -change)));
        }
        (f64::from(predicted != Some(class)), changes)
    }

    fn toward_value(
        &self,
        scores: &[f64],
        value: f64,
        own_kernel: f64,
        cost: f64,
    ) -> (f64, Vec<(usize, f64)>) {
        let predicted: f64 = self.stream.means(scores).sum();
        let loss = (value - scores[0]).abs() - self.training.epsilon;
        let change = cost.min(loss / own_kernel).copysign(value - scores[0]);
        let is_needed = loss > ROUNDING * value.abs();
        (
            (value - predicted).powi(2),
            Vec::from_iter(is_needed.then_some((0, change))),
        )
    }

    /// The class with the highest score. Of equal ones it is the first by name, since their numbers
    /// depend on where the stream was resumed.
    fn best(&self, scores: impl Iterator<Item = (usize, f64)>) -> Option<usize> {
        let better = |best: (usize, f64), next: (usize, f64)| {
            let is_better = match next.1 - best.1 {
                lead if lead.abs() > ROUNDING => lead > 0.0,
                _ => self.classes[next.0] < self.classes[best.0],
            };
            if is_better { next } else { best }
        };
        scores.reduce(better).map(|(class, _)| class)
    }
}
