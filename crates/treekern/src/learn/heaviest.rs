//! The subtrees that weigh most in a model.

use super::Model;
use crate::corpus::NONE;
use crate::gram::Side;
use crate::{Counts, Kernel, Progress, Result, SparseMatrix, Vocabulary};

const NAME_CHARACTERS: usize = 200;

impl Model {
    /// For each class, or for the regression, the `count` subtrees that speak most for it, with
    /// their weights in the merged automaton. With the subtree kernel, a weight is what one
    /// occurrence adds to the score, before that is divided by the tree's norm. A model of documents
    /// gives the weights of its own features, which are paths unless it has another kernel.
    pub fn heaviest_subtrees(&self, count: usize) -> Result<Vec<Vec<(String, f64)>>> {
        if !self.kernel.terms.is_empty() {
            let cause = "this model combines terms; only one with a single tree kernel has \
                         weights of subtrees to list";
            return Err(crate::Error::Invalid(cause.into()));
        }
        if let Some(per) = self.training.per {
            let vocabulary = Vocabulary::of_documents(&self.kernel, &self.support, per)?;
            return Ok(self.heaviest_columns(&vocabulary, &vocabulary.rows(&self.support)?, count));
        }
        let method = self.kernel.method()?;
        let product = method.as_automaton_product();
        if product.is_none() && self.kernel.kind.definition().has_few_features() {
            return self.heaviest_features(count);
        }
        let (arena, coefficients) = (&*self.support.arena, self.predicting_coefficients());
        let scales = Side::new(&self.kernel, &*method, &self.support, &Progress::current())?.scales;
        let is_counted = |state| method.counts_leaves() || !arena.is_leaf(state);
        let states = 0..arena.len() as u32;
        let mut factors: Vec<f64> = states.map(|state| f64::from(is_counted(state))).collect();
        if let Some(product) = product {
            product.weigh_states(arena, &mut |state, weight| factors[state] = weight.to_f64());
        }
        let of_output = |output: usize| {
            let mut weights = vec![0.0; arena.len()];
            for (tree, root) in self
                .support
                .roots()
                .into_iter()
                .enumerate()
                .filter(|&(_, root)| root != NONE)
            {
                weights[root as usize] +=
                    coefficients.get(tree, output) * scales.get(tree).unwrap_or(&1.0);
            }
            arena.spread_down(&mut weights, |a, b| a + b);
            let weights = weights
                .iter()
                .zip(&factors)
                .map(|(weight, factor)| weight * factor);
            self.heaviest(weights, count, |state| {
                arena.abridged(state as u32, NAME_CHARACTERS)
            })
        };
        Ok((0..self.outputs()).map(of_output).collect())
    }

    /// The same by way of explicit features, where those are not counts of the support's states.
    fn heaviest_features(&self, count: usize) -> Result<Vec<Vec<(String, f64)>>> {
        // Counted once and not normalized, an entry is the root of its column's weight.
        let once = Kernel {
            counts: Some(Counts::Presence),
            normalize: false,
            ..self.kernel.clone()
        };
        let vocabulary = Vocabulary::new(&self.kernel, &self.support)?;
        let mut features = vocabulary.features(&self.support)?;
        let roots = Vocabulary::new(&once, &self.support)?.features(&self.support)?;
        let mut root_of_column = vec![0.0; features.width];
        for (&column, &root) in roots.columns.iter().zip(&roots.values) {
            root_of_column[column as usize] = root;
        }
        for (value, &column) in features.values.iter_mut().zip(&features.columns) {
            *value *= root_of_column[column as usize];
        }
        Ok(self.heaviest_columns(&vocabulary, &features, count))
    }

    /// `rows` has a row for each support tree.
    fn heaviest_columns(
        &self,
        vocabulary: &Vocabulary,
        rows: &SparseMatrix,
        count: usize,
    ) -> Vec<Vec<(String, f64)>> {
        let (names, coefficients) = (
            Vec::from_iter(vocabulary.names()),
            self.predicting_coefficients(),
        );
        let of_output = |output: usize| {
            let weights = rows.sum_of_rows(|tree| coefficients.get(tree, output));
            self.heaviest(weights.into_iter(), count, |column| names[column].clone())
        };
        (0..self.outputs()).map(of_output).collect()
    }

    fn heaviest(
        &self,
        weights: impl Iterator<Item = f64>,
        count: usize,
        name: impl Fn(usize) -> String,
    ) -> Vec<(String, f64)> {
        let strength = |weight: f64| {
            if self.training.has_values() {
                weight.abs()
            } else {
                weight
            }
        };
        let mut weights: Vec<(usize, f64)> = weights
            .enumerate()
            .filter(|&(_, weight)| strength(weight) > 0.0 && weight.is_finite())
            .collect();
        weights.sort_by(|a, b| strength(b.1).total_cmp(&strength(a.1)));
        weights.truncate(count);
        weights
            .into_iter()
            .map(|(at, weight)| (name(at), weight))
            .collect()
    }
}
