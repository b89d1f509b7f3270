use std::path::PathBuf;

use treekern::internal::{Options, has_option};
use treekern::{Kernel, KernelKind, Result, Vocabulary};

use crate::context::Context;
use crate::options::{KernelArgs, ReadArgs};
use crate::source::{Source, check_output, require_one_order, two_corpora};

/// Write each tree's subtree or path counts as a sparse matrix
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

    #[command(flatten)]
    kernel: KernelArgs,
    #[command(flatten)]
    read: ReadArgs,
}

/// The options of the kernels that have no features are not listed. Giving one says so.
fn hidden_if_foreign(flag: clap::Arg) -> clap::Arg {
    let name = flag.get_id().as_str();
    let applies = [KernelKind::Subtree, KernelKind::Subpath]
        .iter()
        .any(|&kind| has_option(kind, name));
    match name {
        "kernel" => flag
            .hide_possible_values(true)
            .help("subtree or subpath [default: subtree]"),
        _ if Kernel::declared(name).is_some() && !applies => flag.hide(true),
        _ => flag,
    }
}

impl Args {
    pub fn run(self, context: &Context) -> Result<()> {
        let kernel = self.kernel.kernel()?;
        check_output(
            &self.output,
            &["npz", "svm"],
            self.columns_from.iter().chain([&self.x]),
        )?;
        let (training, trees) = match &self.columns_from {
            Some(training) => two_corpora(training, &self.x, &self.read, context)?,
            None => self
                .x
                .corpus(&self.read, context)
                .map(|trees| (trees.clone(), trees))?,
        };
        require_one_order(&trees, &training, &kernel)?;
        let notices = context.stage("counting", || {
            Vocabulary::new(&kernel, &training)?.save_features(&trees, &self.output)
        })?;
        notices
            .into_iter()
            .for_each(|notice| context.notice(notice));
        Ok(())
    }
}
