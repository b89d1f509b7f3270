//! Predicting so many trees with so many classes that not all scores can be held at once.

use super::coefficients::FEW_OUTPUTS;
use super::{Model, Predictions};
use crate::{Corpus, Progress, Result};

const SCORES_AT_ONCE: usize = 1 << 20;
/// Taking a part out of the trees goes through all their subtrees, so the parts are few.
const MOST_PARTS: usize = 64;

impl Model {
    /// As [`Model::predict_examples`], but where the classes and the trees are many, it keeps only the
    /// classes that were chosen. [`Model::for_each_scored`] then gives the scores.
    #[doc(hidden)]
    pub fn predict_briefly(&self, trees: &Corpus) -> Result<Predictions> {
        if self.outputs() <= FEW_OUTPUTS || trees.len() * self.outputs() <= SCORES_AT_ONCE {
            return self.predict_examples(trees);
        }
        let mut brief = Predictions::new(self.classes.clone(), Vec::new(), &self.training);
        let mut chosen = Vec::with_capacity(trees.len());
        self.for_each_in_parts(trees, |_, part, place| {
            chosen.push(part.chosen(place).into_boxed_slice());
            brief.is_related.push(part.is_related[place]);
            Ok(())
        })?;
        brief.only_chosen = Some(chosen);
        Ok(self.with_notices(brief, &trees.viewed(self.views())?))
    }

    /// Gives `each` the number of each of `trees`, predictions that have its scores, and its place
    /// in those. `brief` is what [`Model::predict_briefly`] gave for `trees`.
    #[doc(hidden)]
    pub fn for_each_scored(
        &self,
        trees: &Corpus,
        brief: &Predictions,
        mut each: impl FnMut(usize, &Predictions, usize) -> Result<()>,
    ) -> Result<()> {
        match brief.only_chosen {
            Some(_) => self.for_each_in_parts(trees, each),
            None => (0..trees.len()).try_for_each(|tree| each(tree, brief, tree)),
        }
    }

    fn for_each_in_parts(
        &self,
        trees: &Corpus,
        mut each: impl FnMut(usize, &Predictions, usize) -> Result<()>,
    ) -> Result<()> {
        let (trees, progress) = (trees.viewed(self.views())?, Progress::current());
        let size = (SCORES_AT_ONCE / self.outputs()).max(trees.len().div_ceil(MOST_PARTS));
        progress.begin(trees.len() as u64);
        for first in (0..trees.len()).step_by(size) {
            let part = trees.select(first..trees.len().min(first + size))?;
            let part = part.copied(trees.is_unordered())?;
            let predictions = progress.silent().watch(|| self.predict_viewed(&part))?;
            (0..part.len()).try_for_each(|place| each(first + place, &predictions, place))?;
            progress.advance(part.len() as u64)?;
        }
        Ok(())
    }
}
