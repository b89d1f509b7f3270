use std::io::Write;
use std::path::PathBuf;

use treekern::internal::{place_of_class, printable};
use treekern::{Corpus, Error, Model, Predictions, Rating, Result, Value, Views, WordVectors};

use crate::context::{Context, print};
use crate::options::ReadArgs;
use crate::source::{Source, require_same_views};

/// Print a model's class or value for each tree; where X has classes, rate them on stderr
#[derive(clap::Args)]
#[command(after_help = "Examples:
  treekern predict questions.model test.txt
  treekern predict questions.model '(SBARQ (WHNP (WP Who)))' --scores")]
pub struct Args {
    /// A file from `treekern train`, through whose views X is read, or from SVM-light-TK
    model: PathBuf,
    /// A file, a folder, `-`, or a typed tree
    x: Source,

    /// After each class, print CLASS=SCORE for every class
    #[arg(long)]
    scores: bool,

    /// Likewise CLASS=PROBABILITY, from a model trained with --probability
    #[arg(long, conflicts_with = "scores")]
    probabilities: bool,

    /// Where the model's file of word vectors is now, if it has moved
    #[arg(long, value_name = "FILE")]
    vectors: Option<PathBuf>,

    #[command(flatten)]
    read: ReadArgs,
}

/// The model's views. Others would give it trees of a kind that it never saw.
pub fn views_of(model: &Model, read: &ReadArgs) -> Result<Views> {
    require_same_views(model.views(), read, "the model was trained")?;
    Ok(model.views().clone())
}

impl Args {
    pub fn run(self, context: &Context) -> Result<()> {
        let mut model = Model::load(&self.model)?;
        if let Some(path) = &self.vectors {
            model.use_vectors(&WordVectors::from_file(path))?;
        }
        if self.probabilities && !model.training().probability {
            return Err(Error::Invalid(
                "--probabilities needs a model that was trained with --probability".into(),
            ));
        }
        let trees = self
            .x
            .corpus_like(&views_of(&model, &self.read)?, &self.read, context)?;
        let predictions = context.stage("predicting", || model.predict(&trees))?;
        context.report_words(model.kernel());
        report_strangers(&predictions, &trees, context);
        report_missed_columns(&model, &predictions, &trees, context);
        print(|out| {
            (0..trees.len()).try_for_each(|tree| self.write_line(&predictions, tree, out))
        })?;
        if let (Some(rating), false) = (
            Rating::new(&predictions, &trees, 0..trees.len()),
            context.quiet,
        ) {
            context.say(rating.to_string());
        }
        Ok(())
    }

    fn write_line(
        &self,
        predictions: &Predictions,
        tree: usize,
        out: &mut dyn Write,
    ) -> Result<()> {
        let scores = predictions.scores(tree);
        match predictions.classes() {
            [] => write!(out, "{}", Value::Real(scores[0]))?,
            _ => write!(out, "{}", printable(&predictions.labels(tree).join(" ")))?,
        }
        let numbers = match (self.scores, self.probabilities) {
            (true, _) => scores.to_vec(),
            (_, true) => predictions.probabilities(tree).unwrap_or_default(),
            _ => Vec::new(),
        };
        for (class, number) in predictions.classes().iter().zip(numbers) {
            write!(out, "\t{}={number:.6}", printable(class))?;
        }
        Ok(writeln!(out)?)
    }
}

/// A model does not know which columns it was trained from, and a rating needs the right ones.
fn report_missed_columns(
    model: &Model,
    predictions: &Predictions,
    trees: &Corpus,
    context: &Context,
) {
    let classes = || (0..trees.len()).filter_map(|tree| trees.class(tree));
    if classes().next().is_none() {
        return;
    }
    let is_known = |class| place_of_class(predictions, class).is_some();
    let has_one_class_each = !predictions.classes().is_empty() && !model.training().multilabel;
    if has_one_class_each && model.training().target.is_none() && !classes().any(is_known) {
        context.notice("the model knows none of these classes; --class-column names their column");
    }
    if model.training().rank && (0..trees.len()).all(|tree| trees.group(tree).is_none()) {
        context.notice("a ranking is rated by groups; --group-column names their column");
    }
}

/// Names the trees whose answer is only the model's bias.
fn report_strangers(predictions: &Predictions, trees: &Corpus, context: &Context) {
    let mut strangers = (0..trees.len()).filter(|&tree| predictions.shares_nothing(tree));
    let Some(first) = strangers.next() else {
        return;
    };
    let first = crate::listing::origin(trees, first);
    context.notice(match strangers.count() {
        0 => format!("{first} shares nothing with the model, so its answer is a guess"),
        others => format!(
            "{first} and {others} more share nothing with the model, so their answers are guesses"
        ),
    });
}
