use std::path::PathBuf;

use treekern::{Corpus, CrossValidation, Error, Kernel, Model, Result, Training};

use crate::context::{Context, print};
use crate::evaluation;
use crate::flags::Flags;
use crate::options::{KernelArgs, ReadArgs};
use crate::source::{Source, check_output};

const TREES_PER_BATCH: usize = 1 << 13;
const NOT_CONVERGED: &str = "the solver did not converge, so the model may be poor; \
    try a smaller -C, a normalized kernel, or more --max-passes";

/// Train a classifier or a regression on trees that have classes
#[derive(clap::Args)]
#[command(after_help = "Examples:
  treekern train train.txt --kernel subset -C 10 --cv 5
  treekern train train.txt --kernel subset -C 10 -o questions.model
  treekern train more.txt --online --resume questions.model -o questions.model")]
pub struct Args {
    /// A file, a folder or `-`
    x: Source,

    /// The model file
    #[arg(short, long, value_name = "MODEL", required_unless_present = "cv")]
    output: Option<PathBuf>,

    #[command(flatten)]
    training: Flags<Training>,

    /// Print scores from K-fold cross-validation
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
    kernel: KernelArgs,
    #[command(flatten)]
    read: ReadArgs,
}

impl Args {
    pub fn run(self, context: &Context) -> Result<()> {
        let mut kernel = self.kernel.kernel()?;
        kernel.normalize = !self.no_normalize;
        self.output
            .as_ref()
            .map(|output| check_output(output, &[], [&self.x]))
            .transpose()?;
        let training = self.training.options.clone();

        if let (Some(output), true) = (
            &self.output,
            training.online && self.cv.is_none() && kernel.weights.is_none(),
        ) {
            return self
                .stream(&kernel, &training, context)?
                .map_or(Ok(()), |model| model.save(output));
        }
        let corpus = self.x.corpus(&self.read, context)?;
        if let Some(folds) = self.cv {
            cross_validate(&kernel, &corpus, &training, folds, context)?;
        }
        let Some(output) = &self.output else {
            return Ok(());
        };
        let model = context.stage("training", || Model::train(&kernel, &corpus, &training))?;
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
        Ok(model)
    }
}

fn cross_validate(
    kernel: &Kernel,
    corpus: &Corpus,
    training: &Training,
    folds: usize,
    context: &Context,
) -> Result<()> {
    let CrossValidation {
        predictions,
        folds: fold_of_tree,
        converged,
        ..
    } = context.stage("cross-validating", || {
        Model::cross_validate(kernel, corpus, training, folds)
    })?;
    if !converged {
        context.warning(NOT_CONVERGED);
    }
    print(|out| {
        for fold in 0..folds {
            let trees = (0..corpus.len()).filter(|&tree| fold_of_tree[tree] == fold);
            let report = evaluation::report(&predictions, corpus, trees).unwrap_or_default();
            writeln!(
                out,
                "fold {}: {}",
                fold + 1,
                report.lines().next().unwrap_or_default()
            )?;
        }
        Ok(writeln!(
            out,
            "{}",
            evaluation::report(&predictions, corpus, 0..corpus.len()).unwrap_or_default()
        )?)
    })
}
