use std::path::{Path, PathBuf};

use treekern::{Element, Gram, Index, Result};

use crate::context::{Context, print};
use crate::options::{KernelArgs, ReadArgs};
use crate::source::{Source, check_output, require_one_order};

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
    pub fn run(self, context: &Context) -> Result<()> {
        let kernel = self.kernel.kernel()?;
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
        let y = self
            .y
            .as_ref()
            .filter(|&y| *y != self.x || *y == Source::Stdin);
        let (rows, columns) = match self.x.corpora(y, &kernel, &self.read, context)? {
            (x, Some(y)) => require_one_order(&x, &y, &kernel).map(|()| (Some(x), y))?,
            (x, None) => (None, x),
        };
        let index = context.stage("indexing", || Index::new(&kernel, &columns))?;
        let gram = context.stage("indexing", || {
            let gram = rows.map_or(Ok(index.gram()), |rows| index.gram_of(&rows))?;
            if self.distance {
                gram.distances()
            } else {
                Ok(gram)
            }
        })?;
        context.tell(&gram.notices());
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
    context.tell(&context.stage("computing", || gram.write_file::<T>(output))?);
    Ok(())
}
