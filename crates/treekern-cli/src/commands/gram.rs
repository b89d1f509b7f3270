use std::path::{Path, PathBuf};

use treekern::internal::unshared_tip;
use treekern::{Element, Gram, Index, Result};

use crate::context::{Context, print};
use crate::options::{KernelArgs, ReadArgs};
use crate::source::{Source, check_output, require_one_order, two_corpora};

/// Compute the matrix of kernels, with a row for each tree of X and a column for each of Y
#[derive(clap::Args)]
#[command(after_help = "Examples:
  treekern gram treebank/ -o K.npy
  treekern gram train.txt --kernel subset --normalize -o train.svm
  treekern gram test.txt train.txt --kernel subset --normalize -o test.svm
  treekern gram run1.t run2.t --kernel clades --unrooted -o map.svg")]
pub struct Args {
    /// The rows: a file, a folder, `-`, or a typed tree
    x: Source,
    /// The columns, which are the training trees [default: X]
    y: Option<Source>,

    /// A .npy, .csv, .tsv, .svm (LIBSVM) or .png file, or a .svg map of the trees [default: print
    /// tab-separated rows]
    #[arg(short, long, value_name = "OUT")]
    output: Option<PathBuf>,

    /// Give K(x,x) + K(y,y) − 2·K(x,y); with the clades kernel, the Robinson–Foulds distance
    #[arg(long)]
    distance: bool,
    /// The precision of the entries
    #[arg(long, value_enum, default_value_t)]
    dtype: Dtype,

    #[command(flatten)]
    kernel: KernelArgs,
    #[command(flatten)]
    read: ReadArgs,
}

#[derive(Clone, Copy, Default, clap::ValueEnum)]
enum Dtype {
    #[default]
    #[value(alias = "float64")]
    F64,
    #[value(alias = "float32")]
    F32,
}

impl Args {
    pub fn run(mut self, context: &Context) -> Result<()> {
        let kernel = self.kernel.kernel()?;
        self.read.suit(&kernel);
        let output = self
            .output
            .as_deref()
            .filter(|&path| path != Path::new("-"));
        if let Some(output) = output {
            check_output(
                output,
                &["npy", "csv", "tsv", "svm", "png", "svg"],
                self.y.iter().chain([&self.x]),
            )?;
        }
        let (rows, columns) = match self
            .y
            .as_ref()
            .filter(|&y| *y != self.x || *y == Source::Stdin)
        {
            Some(y) => two_corpora(&self.x, y, &self.read, context).map(|(x, y)| (Some(x), y))?,
            None => (None, self.x.corpus(&self.read, context)?),
        };
        rows.iter()
            .try_for_each(|rows| require_one_order(rows, &columns, &kernel))?;
        if columns.views().unrooted || columns.views().taxa {
            let both = Vec::from_iter(rows.iter().chain([&columns]));
            unshared_tip(&both)
                .into_iter()
                .for_each(|notice| context.notice(notice));
        }
        let index = context.stage("indexing", || Index::new(&kernel, &columns))?;
        let gram = context.stage("indexing", || {
            let gram = rows.map_or(Ok(index.gram()), |rows| index.gram_of(&rows))?;
            if self.distance {
                gram.distances()
            } else {
                Ok(gram)
            }
        })?;
        context.report_words(&kernel);
        match self.dtype {
            Dtype::F64 => write::<f64>(&gram, output, context),
            Dtype::F32 => write::<f32>(&gram, output, context),
        }
    }
}

fn write<T: Element>(gram: &Gram<'_>, output: Option<&Path>, context: &Context) -> Result<()> {
    let Some(output) = output else {
        return context.printing_stage("computing", || print(|out| gram.write_tsv::<T>(out)));
    };
    let notices = context.stage("computing", || gram.save::<T>(output))?;
    notices
        .into_iter()
        .for_each(|notice| context.notice(notice));
    Ok(())
}
