//! `treekern train`: trains a model, or rates settings by cross-validation.

use std::path::PathBuf;

use serde_json::{Value, json};
use treekern::internal::WriteLock;
use treekern::{Corpus, Error, Kernel, Model, Rating, Result, Training, Trial};

use crate::context::{Context, print};
use crate::flags::Flags;
use crate::grid::Candidate;
use crate::listing::{ListingArgs, OutputFormat};
use crate::options::{KernelArgs, ReadArgs, all_if_zero};
use crate::source::{Source, check_output};

/// Train a classifier, a regression or a ranker on trees that have classes
#[derive(clap::Args)]
#[command(after_help = "Examples:
  treekern train train.txt --kernel subset -C 1,3,10 --cv 5
  treekern train train.txt --kernel subset -C 10 -o questions.model
  treekern train texts/ --per document --class-column meta::genre --cv 5
  treekern train pairs.jsonl --rank --term 'answer partial' --term 'overlap rbf' -o answers.model
  treekern train more.txt --online --resume questions.model -o questions.model")]
#[command(mut_arg("output_format", |flag| flag.requires("cv")))]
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

    /// With --cv, list only the N best settings, best first; 0 sorts them all
    #[arg(long, value_name = "N", requires = "cv")]
    top: Option<usize>,

    #[command(flatten)]
    listing: ListingArgs,

    /// Go on from this model, with its kernel and reading options
    #[arg(long, value_name = "MODEL", requires = "online")]
    #[arg(conflicts_with_all = ["cv", "weights", "no_normalize"])]
    resume: Option<PathBuf>,

    /// Use the raw kernel
    #[arg(long, conflicts_with_all = ["normalize", "per"])]
    no_normalize: bool,

    #[command(flatten)]
    kernel: KernelArgs<true>,
    #[command(flatten)]
    read: ReadArgs,
}

impl Args {
    pub fn run(self, context: &Context) -> Result<()> {
        let mut kernels = self.kernel.candidates(!self.no_normalize)?;
        if self.training.options.per.is_some() {
            kernels
                .iter_mut()
                .for_each(|candidate| self.kernel.default_to_paths(&mut candidate.options));
        }
        let grid = Grid {
            kernels: &kernels,
            trainings: &self.training.candidates,
        };
        if grid.has_choice() && self.cv.is_none() {
            let cause = "an option has several values; add --cv 5 to choose among them";
            return Err(Error::Invalid(cause.into()));
        }
        self.output
            .iter()
            .try_for_each(|output| check_output(output, &[], [&self.x]))?;
        let (kernel, training) = (&grid.kernels[0].options, &grid.trainings[0].options);
        // A model that is resumed must not change between reading it and replacing it.
        let early_lock = match self.resume {
            Some(_) => self.lock_output(context)?,
            None => None,
        };
        let model = match self.cv {
            None if training.online || self.resume.is_some() => {
                self.train_as_read(kernel, training, context)?
            }
            None => {
                let corpus = self.read_all(kernel, training, context)?;
                context.stage("training", || Model::train(kernel, &corpus, training))?
            }
            Some(folds) => {
                let corpus = self.read_all(kernel, training, context)?;
                let best = self.choose(&grid, &corpus, folds, context)?;
                if self.output.is_none() {
                    return Ok(());
                }
                let kernel = &grid.kernels[best.kernel].options;
                let training = &grid.trainings[best.training].options;
                context.stage("training", || Model::train(kernel, &corpus, training))?
            }
        };
        context.tell(&model.notices());
        let _lock = match early_lock {
            Some(lock) => Some(lock),
            None => self.lock_output(context)?,
        };
        self.output.iter().try_for_each(|output| model.save(output))
    }

    /// Only a file that exists can be in the middle of another command's update.
    fn lock_output(&self, context: &Context) -> Result<Option<WriteLock>> {
        let file = self.output.as_ref().filter(|output| output.is_file());
        file.map(|file| context.lock(file)).transpose()
    }

    fn read_all(&self, kernel: &Kernel, training: &Training, context: &Context) -> Result<Corpus> {
        let (corpus, _) = self.x.corpora(None, kernel, &self.read, context)?;
        context.tell(&training.advice(kernel, &corpus));
        Ok(corpus)
    }

    fn train_as_read(
        &self,
        kernel: &Kernel,
        training: &Training,
        context: &Context,
    ) -> Result<Model> {
        if self.resume.is_some() && self.kernel.are_given() {
            let cause =
                "--resume takes the kernel from the model, so leave the kernel's options out";
            return Err(Error::Invalid(cause.into()));
        }
        let input = self.x.input(&self.read);
        let mut reported = 0;
        // A stream may have no end, so it is reported on whenever it has doubled.
        let watch = |model: &Model| {
            if model.trees_so_far() >= 2 * reported {
                reported = model.trees_so_far();
                report_so_far(model, context);
            }
        };
        let model = context.reading_for("training", self.read.options(), |reader| {
            match self.resume.as_ref().map(Model::load).transpose()? {
                Some(mut model) => {
                    let training = self.to_resume(training, &model);
                    model.update_watched(reader, input, &training, watch)?;
                    Ok(model)
                }
                None => Model::train_watched(kernel, reader, input, training, watch),
            }
        })?;
        report_so_far(&model, context);
        Ok(model)
    }

    /// `training`, with the costs of a `model` that was trained online where no flag gives them.
    fn to_resume(&self, training: &Training, model: &Model) -> Training {
        let (mut training, stored) = (training.clone(), model.training());
        let is_kept = |name| {
            stored.online
                && self
                    .training
                    .given
                    .iter()
                    .all(|(option, _)| option.name != name)
        };
        if is_kept("C") {
            training.c = stored.c;
        }
        if is_kept("epsilon") {
            training.epsilon = stored.epsilon;
        }
        if is_kept("class_weight") {
            training.class_weight.clone_from(&stored.class_weight);
        }
        training
    }

    /// Prints how well each setting did, and returns the best.
    fn choose(
        &self,
        grid: &Grid<'_>,
        corpus: &Corpus,
        folds: usize,
        context: &Context,
    ) -> Result<Trial> {
        let print_line = |trial: &Trial| {
            print(|out| {
                Ok(writeln!(
                    out,
                    "{}: {}",
                    grid.flags(trial),
                    trial.rating.summary()
                )?)
            })
        };
        let is_plain_grid = grid.has_choice() && self.listing.output_format.is_none();
        // A large grid takes long, so each line comes as soon as it can.
        let is_live = is_plain_grid && self.top.is_none();
        let (kernels, trainings) = (options_of(grid.kernels), options_of(grid.trainings));
        let mut trials = context.job("cross-validating", || {
            let each = |trial: &Trial| if is_live { print_line(trial) } else { Ok(()) };
            Model::choose(&kernels, corpus, &trainings, folds, each)
        })?;
        trials.truncate(all_if_zero(self.top.unwrap_or(0)));
        if is_plain_grid {
            trials
                .iter()
                .filter(|_| !is_live)
                .try_for_each(print_line)?;
            print(|out| Ok(writeln!(out, "best: {}", grid.flags(&trials[0]))?))?;
        }
        match self.listing.output_format {
            Some(format) => grid.print_listing(format, &trials)?,
            None => print(|out| Ok(writeln!(out, "{}", trials[0])?))?,
        }
        Ok(trials.swap_remove(0))
    }
}

fn report_so_far(model: &Model, context: &Context) {
    let figure = match (model.accuracy_so_far(), model.rmse_so_far()) {
        (Some(accuracy), _) => format!("accuracy so far {:.1}%", 100.0 * accuracy),
        (_, Some(rmse)) => format!("RMSE so far {rmse:.4}"),
        _ => return,
    };
    let trees = model.trees_so_far();
    context.note(format!(
        "{figure}, on {trees} trees, each predicted before it was learned"
    ));
}

/// Every combination of the values that the flags have.
struct Grid<'a> {
    kernels: &'a [Candidate<Kernel>],
    trainings: &'a [Candidate<Training>],
}

fn options_of<T: Clone>(candidates: &[Candidate<T>]) -> Vec<T> {
    candidates
        .iter()
        .map(|candidate| candidate.options.clone())
        .collect()
}

impl Grid<'_> {
    fn has_choice(&self) -> bool {
        self.kernels.len() * self.trainings.len() > 1
    }

    /// The flags that tell `trial` from the others.
    fn flags(&self, trial: &Trial) -> String {
        let (kernel, training) = (&self.kernels[trial.kernel], &self.trainings[trial.training]);
        [&kernel.flags[..], &training.flags].concat().join(" ")
    }

    /// For each trial, a row for all its examples and then a row for each fold.
    fn print_listing(&self, format: OutputFormat, trials: &[Trial]) -> Result<()> {
        let names = Vec::from_iter(trials[0].rating.figures().into_iter().map(|(name, _)| name));
        let figure = |rating: Option<&Rating>, name: &str| {
            let mut figures = rating.map(Rating::figures).unwrap_or_default().into_iter();
            match figures.find(|&(own, _)| own == name) {
                Some(("examples", count)) => json!(count as u64),
                found => json!(found.map(|(_, figure)| figure)),
            }
        };
        format.print(
            ["rank", "settings", "fold"]
                .into_iter()
                .chain(names.clone()),
            |listing| {
                for (rank, trial) in (1..).zip(trials) {
                    let folds = (1..)
                        .zip(&trial.folds)
                        .map(|(fold, rating)| (json!(fold), rating.as_ref()));
                    for (fold, rating) in [(Value::Null, Some(&trial.rating))]
                        .into_iter()
                        .chain(folds)
                    {
                        let place = [json!(rank), json!(self.flags(trial)), fold];
                        listing.row(
                            place
                                .into_iter()
                                .chain(names.iter().map(|name| figure(rating, name))),
                        )?;
                    }
                }
                Ok(())
            },
        )
    }
}
