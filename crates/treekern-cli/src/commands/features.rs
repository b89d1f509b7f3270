//! `treekern features`: writes each tree as a sparse vector.

use std::path::PathBuf;

use treekern::internal::{Options, has_option, kernels_with_features};
use treekern::{Kernel, Per, Result, Vocabulary};

use crate::context::Context;
use crate::flags::per_parser;
use crate::options::{KernelArgs, ReadArgs};
use crate::source::{Source, check_output, require_no_input, require_one_order};

/// Write each tree's counts of subtrees, paths or clades as a sparse matrix
///
/// An entry is a count times the square root of its weight, so the dot product of two rows is the
/// kernel. The columns' names go beside OUT, with .columns.tsv for its ending.
#[derive(clap::Args)]
#[command(after_help = "Examples:
  treekern features train.txt -o train.npz
  treekern features test.txt --columns-from train.txt -o test.npz")]
#[command(mut_args(hidden_if_foreign))]
pub struct Args {
    /// A file, a folder, `-`, or a typed tree
    x: Source,

    /// A .npz (SciPy) or .svm (LIBLINEAR) file
    #[arg(short, long, value_name = "OUT")]
    output: PathBuf,

    /// Use the columns of these training trees [default: X]
    #[arg(long, value_name = "TRAIN")]
    columns_from: Option<Source>,

    /// Have a row for each document, file or group, as `train --per` does; their names go to .sets.tsv
    #[arg(long, value_name = "KIND", value_parser = per_parser())]
    per: Option<Per>,

    #[command(flatten)]
    kernel: KernelArgs,
    #[command(flatten)]
    read: ReadArgs,
}

/// The options of the kernels that have no features are not listed. Giving one says so.
fn hidden_if_foreign(flag: clap::Arg) -> clap::Arg {
    let name = flag.get_id().as_str();
    let kernels = kernels_with_features();
    let names = Vec::from_iter(kernels.iter().map(|kind| kind.name())).join(", ");
    let applies = kernels.iter().any(|&kind| has_option(kind, name));
    match name {
        "kernel" => flag
            .hide_possible_values(true)
            .help(format!("{names} [default: {}]", Kernel::default().kind)),
        _ if Kernel::declared(name).is_some() && !applies => flag.hide(true),
        _ => flag,
    }
}

impl Args {
    pub fn run(self, context: &Context) -> Result<()> {
        let mut kernel = self.kernel.kernel()?;
        let inputs = self.columns_from.iter().chain([&self.x]);
        check_output(&self.output, &["npz", "svm"], inputs.clone())?;
        require_no_input(&self.output.with_extension("columns.tsv"), inputs.clone())?;
        if self.per.is_some() {
            require_no_input(&self.output.with_extension("sets.tsv"), inputs)?;
            self.kernel.default_to_paths(&mut kernel);
        }
        let (training, trees) = match &self.columns_from {
            Some(training) => training.corpora(Some(&self.x), &kernel, &self.read, context)?,
            None => self.x.corpora(None, &kernel, &self.read, context)?,
        };
        let trees = trees.as_ref().unwrap_or(&training);
        require_one_order(trees, &training, &kernel)?;
        let write = || {
            let vocabulary = match self.per {
                Some(per) => Vocabulary::per(&kernel, &training, per)?,
                None => Vocabulary::new(&kernel, &training)?,
            };
            vocabulary.write_file(trees, &self.output)
        };
        context.tell(&context.stage("counting", write)?);
        Ok(())
    }
}
