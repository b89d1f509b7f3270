//! `treekern predict`: applies a model to trees.

use std::io::Write;
use std::path::PathBuf;

use serde_json::json;
use treekern::{Corpus, Error, Model, Predictions, Rating, Result, Value, WordVectors, printable};

use crate::context::{Context, print};
use crate::listing::{ListingArgs, OutputFormat, TREE_FIELDS, tree_fields};
use crate::options::{ReadArgs, all_if_zero};
use crate::source::{Source, further_columns, origin};

/// Print a model's class or value for each tree or document; where X has classes, rate them on stderr
#[derive(clap::Args)]
#[command(after_help = "Examples:
  treekern predict questions.model test.txt
  treekern predict questions.model '(SBARQ (WHNP (WP Who)))' --scores")]
pub struct Args {
    /// A file from `treekern train` or SVM-light-TK; X is read as its training trees were
    model: PathBuf,
    /// A file, a folder, `-`, or a typed tree
    x: Source,

    /// After each class, print CLASS=SCORE for every class
    #[arg(long)]
    scores: bool,

    /// Likewise CLASS=PROBABILITY, from a model trained with --probability
    #[arg(long, conflicts_with = "scores")]
    probabilities: bool,

    /// With a ranker, list the N best of each group: group, rank, score and origin; 0 lists all
    #[arg(long, value_name = "N")]
    top: Option<usize>,

    #[command(flatten)]
    listing: ListingArgs,

    /// Where the model's file of word vectors is now, if it has moved
    #[arg(long, value_name = "FILE")]
    vectors: Option<PathBuf>,

    #[command(flatten)]
    read: ReadArgs,
}

impl Args {
    pub fn run(self, context: &Context) -> Result<()> {
        let model = self.model()?;
        let trees = context.reading(self.read.options(), |reader| {
            model.read(reader, self.x.input(&self.read))
        })?;
        let trees = context.job("reading", || model.examples(&trees))?;
        let predictions = context.stage("predicting", || model.predict_briefly(&trees))?;
        context.tell(predictions.notices());
        match self.listing.output_format {
            format if model.training().rank && (format.is_some() || self.top.is_some()) => {
                self.print_rankings(&predictions, &trees)?
            }
            Some(format) => self.print_listing(format, &model, &predictions, &trees)?,
            None => print(|out| {
                let shows_ids = self.read.shows_ids() || model.training().per.is_some();
                self.for_each(&model, &predictions, &trees, |tree, predictions, place| {
                    self.write_prediction(predictions, place, out)?;
                    Ok(writeln!(
                        out,
                        "{}",
                        further_columns(shows_ids, [trees.id(tree)])
                    )?)
                })
            })?,
        }
        if let Some(rating) = Rating::new(&predictions, &trees, 0..trees.len()) {
            context.say(rating.to_string());
        }
        Ok(())
    }

    fn model(&self) -> Result<Model> {
        let mut model = Model::load(&self.model)?;
        if let Some(path) = &self.vectors {
            model.use_vectors(&WordVectors::from_file(path))?;
        }
        let refusal = if self.probabilities && !model.training().probability {
            "--probabilities needs a model that was trained with --probability"
        } else if self.top.is_some() && !model.training().rank {
            "--top needs a model that was trained with --rank"
        } else {
            return Ok(model);
        };
        Err(Error::Invalid(refusal.into()))
    }

    /// Gives `each` the number of each tree, predictions with all that is printed of it, and its
    /// place in those.
    fn for_each(
        &self,
        model: &Model,
        predictions: &Predictions,
        trees: &Corpus,
        mut each: impl FnMut(usize, &Predictions, usize) -> Result<()>,
    ) -> Result<()> {
        match self.scores || self.probabilities {
            true => model.for_each_scored(trees, predictions, each),
            false => (0..trees.len()).try_for_each(|tree| each(tree, predictions, tree)),
        }
    }

    /// The number for each class that a flag asks for.
    fn numbers(&self, predictions: &Predictions, tree: usize) -> Vec<f64> {
        let mut numbers = match (self.scores, self.probabilities) {
            (true, _) => predictions.scores(tree).to_vec(),
            (_, true) => predictions.probabilities(tree).unwrap_or_default(),
            _ => Vec::new(),
        };
        numbers.truncate(predictions.classes().len());
        numbers
    }

    fn write_prediction(
        &self,
        predictions: &Predictions,
        tree: usize,
        out: &mut dyn Write,
    ) -> Result<()> {
        match predictions.classes() {
            [] => write!(out, "{}", Value::Real(predictions.scores(tree)[0]))?,
            _ => write!(out, "{}", printable(&predictions.labels(tree).join(" ")))?,
        }
        for (class, number) in predictions
            .classes()
            .iter()
            .zip(self.numbers(predictions, tree))
        {
            write!(out, "\t{}={number:.6}", printable(class))?;
        }
        Ok(())
    }

    fn print_listing(
        &self,
        format: OutputFormat,
        model: &Model,
        predictions: &Predictions,
        trees: &Corpus,
    ) -> Result<()> {
        let kind = if self.scores { "score" } else { "probability" };
        let classes = predictions
            .classes()
            .iter()
            .filter(|_| self.scores || self.probabilities);
        let fields = TREE_FIELDS
            .into_iter()
            .chain(["prediction"])
            .map(String::from);
        let fields = fields
            .chain(classes.map(|class| format!("{kind}_{class}")))
            .chain(["id".into()]);
        format.print(fields, |listing| {
            self.for_each(model, predictions, trees, |tree, predictions, place| {
                let prediction = match predictions.classes() {
                    [] => json!(predictions.scores(place)[0]),
                    _ => json!(predictions.labels(place).join(" ")),
                };
                let numbers = self
                    .numbers(predictions, place)
                    .into_iter()
                    .map(|number| json!(number));
                let own = tree_fields(tree, trees, tree).into_iter();
                listing.row(
                    own.chain([prediction])
                        .chain(numbers)
                        .chain([json!(trees.id(tree))]),
                )
            })
        })
    }

    /// Each group's examples, from the best down.
    fn print_rankings(&self, predictions: &Predictions, trees: &Corpus) -> Result<()> {
        let top = all_if_zero(self.top.unwrap_or(0));
        let rankings = predictions.rankings(trees).into_iter();
        let mut ranked = rankings.flat_map(|ranking| (1usize..).zip(ranking).take(top));
        let Some(format) = self.listing.output_format else {
            return print(|out| {
                ranked.try_for_each(|(rank, tree)| {
                    let group = printable(trees.group(tree).unwrap_or_default());
                    let (score, origin) = (predictions.scores(tree)[0], origin(tree, trees, tree));
                    let id = further_columns(self.read.shows_ids(), [trees.id(tree)]);
                    Ok(writeln!(out, "{group}\t{rank}\t{score:.6}\t{origin}{id}")?)
                })
            });
        };
        let fields = TREE_FIELDS
            .into_iter()
            .chain(["prediction", "group", "rank", "id"]);
        format.print(fields, |listing| {
            ranked.try_for_each(|(rank, tree)| {
                let place = [
                    json!(predictions.scores(tree)[0]),
                    json!(trees.group(tree)),
                    json!(rank),
                    json!(trees.id(tree)),
                ];
                listing.row(tree_fields(tree, trees, tree).into_iter().chain(place))
            })
        })
    }
}
