use std::collections::HashSet;
use std::path::PathBuf;

use treekern::internal::learns_weights;

use treekern::{Corpus, Error, Kernel, Model, Result, Training};

use crate::context::Context;
use crate::flags::Flags;
use crate::options::{KernelArgs, ReadArgs};
use crate::source::{Source, check_output};
use crate::validation::{NOT_CONVERGED, choose};

const TREES_PER_BATCH: usize = 1 << 13;
/// Train a classifier, a regression or a ranker on trees that have classes
#[derive(clap::Args)]
#[command(after_help = "Examples:
  treekern train train.txt --kernel subset -C 1,3,10 --cv 5
  treekern train train.txt --kernel subset -C 10 -o questions.model
  treekern train pairs.jsonl --rank --term 'answer partial' --term 'overlap rbf' -o answers.model
  treekern train more.txt --online --resume questions.model -o questions.model")]
pub struct Args {
    /// A file, a folder or `-`
    x: Source,

    /// The model file
    #[arg(short, long, value_name = "MODEL", required_unless_present = "cv")]
    output: Option<PathBuf>,

    #[command(flatten)]
    training: Flags<Training, false, true>,

    /// Print scores from K-fold cross-validation; where -C or a kernel's option has several
    /// values, as in -C 1,3,10, choose the best
    #[arg(long, value_name = "K")]
    cv: Option<usize>,

    /// Go on from this model, with its kernel and views
    #[arg(long, value_name = "MODEL", requires = "online")]
    #[arg(conflicts_with_all = ["cv", "weights", "no_normalize"])]
    resume: Option<PathBuf>,

    /// Use the raw kernel
    #[arg(long, conflicts_with = "normalize")]
    no_normalize: bool,

    #[command(flatten)]
    kernel: KernelArgs<true>,
    #[command(flatten)]
    read: ReadArgs,
}

impl Args {
    pub fn run(mut self, context: &Context) -> Result<()> {
        let kernels = self.kernel.candidates(!self.no_normalize)?;
        let trainings = &self.training.candidates;
        if kernels.len() * trainings.len() > 1 && self.cv.is_none() {
            return Err(Error::Invalid(
                "an option has several values; add --cv 5 to choose among them".into(),
            ));
        }
        let (mut kernel, mut training) = (&kernels[0].options, &trainings[0].options);
        self.read.suit(kernel);
        self.output
            .as_ref()
            .map(|output| check_output(output, &[], [&self.x]))
            .transpose()?;
        let can_stream = training.online && self.cv.is_none() && !learns_weights(kernel);
        if let (Some(output), true) = (&self.output, can_stream) {
            return self
                .stream(kernel, training, context)?
                .map_or(Ok(()), |model| model.save(output));
        }
        let corpus = self.x.corpus(&self.read, context)?;
        if !training.multilabel
            && !training.regression
            && !training.rank
            && has_several_labels(&corpus)
        {
            context.notice("a class such as \"a b\" counts as one; --multilabel makes it two");
        }
        if let Some(folds) = self.cv {
            (kernel, training) = choose(&kernels, trainings, &corpus, folds, context)?;
            context.report_words(kernel);
        }
        let Some(output) = &self.output else {
            return Ok(());
        };
        let model = context.stage("training", || Model::train(kernel, &corpus, training))?;
        context.report_words(kernel);
        if !model.converged() {
            context.warning(NOT_CONVERGED);
        }
        model.save(output)
    }

    fn stream(
        &self,
        kernel: &Kernel,
        training: &Training,
        context: &Context,
    ) -> Result<Option<Model>> {
        if self.resume.is_some() && self.kernel.are_given() {
            return Err(Error::Invalid(
                "--resume takes the kernel from the model, so leave the kernel's options out"
                    .into(),
            ));
        }
        let mut model = self.resume.as_ref().map(Model::load).transpose()?;
        let views = model
            .as_ref()
            .map(|model| super::predict::views_of(model, &self.read))
            .transpose()?
            .unwrap_or_default();
        let (mut trees, mut changes) = (0, 0);
        let learn = |batch: &Corpus| {
            trees += batch.len();
            changes += (1..batch.len())
                .filter(|&tree| batch.class(tree) != batch.class(tree - 1))
                .count();
            match &mut model {
                Some(model) => model.update(batch, training),
                None => Model::train(kernel, batch, training).map(|first| model = Some(first)),
            }
        };
        self.x.read(&self.read, &views, context, |reader, input| {
            reader.for_each_batch(input, TREES_PER_BATCH, learn)
        })?;
        if trees >= 20
            && changes > 0
            && model
                .as_ref()
                .is_some_and(|model| changes < model.classes().len())
        {
            context.warning(
                "the trees are sorted by class, and --online then learns mostly the last; \
                 shuffle them first",
            );
        }
        model
            .iter()
            .for_each(|model| context.report_words(model.kernel()));
        Ok(model)
    }
}

/// Whether some class is made of others that occur alone.
fn has_several_labels(corpus: &Corpus) -> bool {
    let classes: HashSet<&str> = (0..corpus.len())
        .filter_map(|tree| corpus.class(tree))
        .collect();
    let is_made_of_others = |class: &&str| {
        class.contains([' ', ',']) && class.split([' ', ',']).all(|label| classes.contains(label))
    };
    classes.iter().any(is_made_of_others)
}
