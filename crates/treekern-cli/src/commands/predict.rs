use std::path::PathBuf;

use treekern::internal::{Options, Scope, printable};
use treekern::{Error, Model, Result, Value, Views};

use crate::context::{Context, print};
use crate::evaluation;
use crate::options::ReadArgs;
use crate::source::Source;

/// Print a model's class or value for each tree; where X has classes, rate them on stderr
#[derive(clap::Args)]
#[command(after_help = "Examples:
  treekern predict questions.model test.txt
  treekern predict questions.model '(SBARQ (WHNP (WP Who)))' --scores")]
pub struct Args {
    /// A file from `treekern train`; X is read through its views
    model: PathBuf,
    /// A file, a folder, `-`, or a typed tree
    x: Source,

    /// After each class, print CLASS=SCORE for every class
    #[arg(long)]
    scores: bool,

    #[command(flatten)]
    read: ReadArgs,
}

/// The model's views. Others would give it trees of a kind that it never saw.
pub fn views_of(model: &Model, read: &ReadArgs) -> Result<Views> {
    let (own, asked) = (model.views(), read.options().views);
    // Which of a line's trees to take depends on the file, and a model may have been trained on
    // trees that were shaped already.
    let is_reshaped =
        own.shape.is_some() && asked.shape.is_some_and(|shape| Some(shape) != own.shape);
    let has_other_edits = asked
        .changed()
        .any(|(option, setting)| option.scope == Scope::Edit && (option.get)(own) != Some(setting));
    if is_reshaped || has_other_edits {
        return Err(Error::Invalid(
            "the model was trained through other views; leave them out, and its own are used"
                .into(),
        ));
    }
    Ok(own.clone())
}

impl Args {
    pub fn run(self, context: &Context) -> Result<()> {
        let model = Model::load(&self.model)?;
        let trees = self
            .x
            .corpus_like(&views_of(&model, &self.read)?, &self.read, context)?;
        let predictions = context.stage("predicting", || model.predict(&trees))?;
        if trees.len() > 2
            && (1..trees.len()).all(|tree| predictions.scores(tree) == predictions.scores(0))
        {
            context.notice(
                "all trees got the same scores, as when they share nothing with the model's",
            );
        }
        print(|out| {
            for tree in 0..trees.len() {
                let scores = predictions.scores(tree);
                match predictions.class(tree) {
                    Some(class) => write!(out, "{}", printable(class))?,
                    None => write!(out, "{}", Value::Real(scores[0]))?,
                }
                for (class, score) in predictions
                    .classes()
                    .iter()
                    .zip(scores)
                    .filter(|_| self.scores)
                {
                    write!(out, "\t{}={score:.6}", printable(class))?;
                }
                writeln!(out)?;
            }
            Ok(())
        })?;
        if let (Some(report), false) = (
            evaluation::report(&predictions, &trees, 0..trees.len()),
            context.quiet,
        ) {
            context.say(report);
        }
        Ok(())
    }
}
