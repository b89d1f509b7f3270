//! Takes one score of a model apart: what in the example spoke for the class, and what against it.

use hashbrown::HashMap;

use crate::corpus::{Dag, DagLoader};
use crate::gram::Side;
use crate::kernel::{Number, Shared, Summands, Wide};
use crate::{Corpus, Error, Model, Noticed, Progress, Result, Vocabulary};

const NAME_CHARACTERS: usize = 200;

/// One prediction, taken apart. The bias and the values of all reasons add up to the score.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct ExplainedPrediction {
    /// The class with the highest score. A regression or a ranking has none.
    pub class: Option<String>,
    /// The score of that class, or the predicted value.
    pub score: f64,
    /// What the score would be for an example with nothing in it.
    pub bias: f64,
    /// The strongest reasons for the class, and then the strongest against it.
    pub reasons: Vec<Reason>,
    /// How many weaker reasons there are.
    pub other_reasons: usize,
    /// What those add to the score.
    pub other_value: f64,
}

/// A subtree, path or clade of an example. With a kernel that has no explicit features, a subtree
/// stands for all fragments that start at its root.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Reason {
    /// As a term, cut short past 200 characters.
    pub part: String,
    /// What it adds to the score. Below 0, it speaks against the class.
    pub value: f64,
    /// Its value over the sum of the absolute values of all reasons, from −1 to 1.
    pub share: f64,
    /// How often the example has it.
    pub count: u64,
    /// For a document, the numbers of the trees that hold it.
    pub sentences: Vec<usize>,
}

/// The values of an example's parts, by their numbers.
struct Ranking {
    /// The strongest for, and then the strongest against.
    listed: Vec<(usize, f64)>,
    others: Vec<f64>,
    absolute_sum: f64,
}

impl Ranking {
    fn new(values: impl Iterator<Item = (usize, f64)>, count: usize) -> Self {
        let mut values = Vec::from_iter(values.filter(|&(_, value)| value != 0.0));
        values.sort_by(|a, b| b.1.abs().total_cmp(&a.1.abs()));
        let absolute_sum = values.iter().map(|(_, value)| value.abs()).sum();
        let (in_favour, against): (Vec<_>, Vec<_>) =
            values.into_iter().partition(|&(_, value)| value > 0.0);
        let sides = [&in_favour, &against].into_iter();
        Self {
            listed: sides
                .clone()
                .flat_map(|side| side.iter().take(count))
                .copied()
                .collect(),
            others: sides
                .flat_map(|side| side.iter().skip(count))
                .map(|&(_, value)| value)
                .collect(),
            absolute_sum,
        }
    }

    fn reason(&self, value: f64, part: String, count: u64) -> Reason {
        Reason {
            part,
            value,
            share: value / self.absolute_sum,
            count,
            sentences: Vec::new(),
        }
    }
}

impl Model {
    /// Why the model gives number `example` of the [examples](Model::examples) in `trees` its class
    /// or value: the `count` strongest reasons for that, and as many against it.
    pub fn explain(
        &self,
        trees: &Corpus,
        example: usize,
        count: usize,
    ) -> Result<Noticed<ExplainedPrediction>> {
        let trees = trees.viewed(self.views())?;
        let mut all = match self.training.per {
            Some(per) => trees.members_of_examples(per)?.1,
            None => (0..trees.len()).map(|tree| vec![tree]).collect(),
        };
        if example >= all.len() {
            let cause = format!("there is no example {example} among {}", all.len());
            return Err(Error::Invalid(cause));
        }
        self.explain_members(&trees, &all.swap_remove(example), count)
    }

    /// As [`Model::explain`], for the one example that is made of these `members` of `trees`.
    #[doc(hidden)]
    pub fn explain_members(
        &self,
        trees: &Corpus,
        members: &[usize],
        count: usize,
    ) -> Result<Noticed<ExplainedPrediction>> {
        if !self.kernel.terms.is_empty() {
            let cause = "this model combines terms; only one with a single tree kernel can \
                         explain a prediction";
            return Err(Error::Invalid(cause.into()));
        }
        let own = trees
            .select(members.iter().copied())?
            .viewed(self.views())?;
        let example = match self.training.per {
            _ if own.is_empty() => {
                return Err(Error::Invalid("there is no tree to explain".into()));
            }
            Some(_) => own.documents_of(&[String::new()], &[(0..own.len()).collect()])?,
            None => own.clone(),
        };
        let predictions = self.predict_examples(&example)?;
        let class = predictions.class(0);
        let output = class
            .and_then(|class| predictions.place_of(class))
            .unwrap_or(0);
        let all = self.predicting_coefficients();
        let coefficients =
            Vec::from_iter((0..self.support.len()).map(|tree| all.get(tree, output)));
        let (ranking, mut reasons) = match self.kernel.kind.definition().has_columns() {
            true => self.by_features(&example, &own, &coefficients, count)?,
            false => self.by_subtrees(&example, &coefficients, count)?,
        };
        for sentence in reasons.iter_mut().flat_map(|reason| &mut reason.sentences) {
            *sentence = members[*sentence];
        }
        let value = ExplainedPrediction {
            class: class.map(String::from),
            score: predictions.scores(0)[output],
            bias: self.biases[output],
            reasons,
            other_reasons: ranking.others.len(),
            other_value: ranking.others.iter().fold(0.0, |sum, value| sum + value),
        };
        let notices = predictions.notices().to_vec();
        Ok(Noticed { value, notices })
    }

    /// `trees` are those that `example` is made of.
    fn by_features(
        &self,
        example: &Corpus,
        trees: &Corpus,
        coefficients: &[f64],
        count: usize,
    ) -> Result<(Ranking, Vec<Reason>)> {
        // Without an idf to learn, the example's own features are all the columns that matter.
        let vocabulary = match self.training.per {
            Some(per) => Vocabulary::of_documents(&self.kernel, &self.support, per)?,
            None => Vocabulary::new(&self.kernel, example)?,
        };
        let weights = vocabulary
            .rows(&self.support)?
            .sum_of_rows(|tree| coefficients[tree]);
        let row = vocabulary.rows(example)?;
        let values = row
            .row(0)
            .map(|(column, value)| (column, value * weights[column]));
        let ranking = Ranking::new(values, count);

        let listed = ranking.listed.iter();
        let places: HashMap<usize, usize> =
            listed.clone().map(|&(column, _)| column).zip(0..).collect();
        let mut reasons =
            Vec::from_iter(listed.map(|&(_, value)| ranking.reason(value, String::new(), 0)));
        for (column, name) in vocabulary.names().enumerate() {
            if let Some(&place) = places.get(&column) {
                reasons[place].part = name;
            }
        }
        for (tree, entries) in vocabulary.entries_of_each(trees)?.into_iter().enumerate() {
            for entry in entries {
                if let Some(&place) = places.get(&(entry.column as usize)) {
                    reasons[place].count += entry.count;
                    reasons[place]
                        .sentences
                        .extend(self.training.per.map(|_| tree));
                }
            }
        }
        Ok((ranking, reasons))
    }

    /// Gives each subtree of `example` what its matches with the support trees add.
    fn by_subtrees(
        &self,
        example: &Corpus,
        coefficients: &[f64],
        count: usize,
    ) -> Result<(Ranking, Vec<Reason>)> {
        let (method, progress) = (self.kernel.method()?, Progress::current());
        let own = Side::new(&self.kernel, &*method, example, &progress)?;
        let support = Side::new(&self.kernel, &*method, &self.support, &progress)?;
        let scale = |side: &Side, tree: usize| *side.wide_scales.get(tree).unwrap_or(&Wide::ONE);
        let mut tree = Dag::of(&own.corpus.arena, &[own.corpus.root(0)]);
        tree.use_labels_of(&support.corpus.arena);
        let (mut loader, mut other) = (DagLoader::default(), Dag::new(&support.corpus.arena));
        let mut values = vec![0.0; tree.len()];
        for (number, &coefficient) in coefficients
            .iter()
            .enumerate()
            .filter(|(_, own)| **own != 0.0)
        {
            progress.check()?;
            loader.load(&[support.corpus.root(number)], &mut other);
            let mut summands = Summands::largest(usize::MAX);
            method.wide_pair(&tree, &other, &mut summands);
            let scales = scale(&own, 0) * scale(&support, number);
            for summand in summands.into_sorted() {
                if let Shared::Subtrees(subtree, _) = summand.shared {
                    values[subtree] += coefficient * (summand.value * scales).to_f64();
                }
            }
        }
        let ranking = Ranking::new(values.into_iter().enumerate(), count);
        let reason = |&(subtree, value): &(usize, f64)| {
            let name = own
                .corpus
                .arena
                .abridged(tree.states[subtree], NAME_CHARACTERS);
            ranking.reason(value, name, tree.counts[subtree])
        };
        let reasons = ranking.listed.iter().map(reason).collect();
        Ok((ranking, reasons))
    }
}
