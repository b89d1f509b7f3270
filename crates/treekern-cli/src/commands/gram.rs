//! `treekern gram`: writes the kernel of every pair of trees as a matrix.

use std::path::{Path, PathBuf};

use treekern::{
    Element, Gram, Index, Per, Result, SetMatch, Sets, inert_cell, printable, write_file,
};

use crate::context::{Context, print};
use crate::flags::{WithChoices, per_parser};
use crate::measure::EditArgs;
use crate::options::{KernelArgs, ReadArgs};
use crate::source::{Source, check_output, require_no_input, require_one_order};

/// Compute a matrix of kernels or distances, with a row for each tree of X and a column for each of Y
#[derive(clap::Args)]
#[command(after_help = "Examples:
  treekern gram treebank/ -o K.npy
  treekern gram treebank/ --measure edit -o D.csv
  treekern gram essays/ --per file --kernel label --match best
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

    /// Give edit distances in place of kernels; with --normalize, 1 − the edit similarity
    #[arg(long, value_name = "NAME", value_parser = ["edit"])]
    #[arg(conflicts_with_all = ["distance", "shared_tips", "per", "matching"])]
    measure: Option<String>,
    /// Give K(x,x) + K(y,y) − 2·K(x,y); with the clades kernel, the Robinson–Foulds distance
    #[arg(long)]
    distance: bool,
    /// For distances of phylogenies: first prune each pair to the tips that both have
    #[arg(long, requires = "distance")]
    shared_tips: bool,
    /// Have a row for each set of trees, in place of each tree
    #[arg(long, value_name = "KIND", conflicts_with_all = ["distance", "dtype"])]
    #[arg(value_parser = per_parser())]
    per: Option<Per>,
    /// For sets: the mean kernel of their trees, or that of the best one-to-one match [default: mean]
    #[arg(long = "match", value_name = "HOW", requires = "per")]
    #[arg(value_parser = WithChoices {
        parse: <SetMatch as std::str::FromStr>::from_str,
        choices: SetMatch::ALL.iter().map(|matching| matching.name()).collect(),
    })]
    matching: Option<SetMatch>,
    /// The precision of the entries
    #[arg(long, value_enum, default_value_t)]
    dtype: Dtype,

    #[command(flatten)]
    kernel: KernelArgs,
    #[command(flatten)]
    edit: EditArgs,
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
        let edit = match self.measure {
            Some(_) => self
                .kernel
                .require_none_beside_edits(&["normalize"])
                .and(self.edit.distance())
                .map(Some)?,
            None => self.edit.require_none().map(|()| None)?,
        };
        let kernel = self.kernel.kernel()?;
        let output = self
            .output
            .as_deref()
            .filter(|&path| path != Path::new("-"));
        if let Some(output) = output {
            let inputs = self.y.iter().chain([&self.x]);
            let endings = ["npy", "csv", "tsv", "svm", "png", "svg"];
            check_output(output, &endings, inputs.clone())?;
            if self.per.is_some() {
                require_no_input(&output.with_extension("sets.tsv"), inputs)?;
            }
        }
        let y = self
            .y
            .as_ref()
            .filter(|&y| *y != self.x || *y == Source::Stdin);
        let (rows, columns) = match self.x.corpora(y, &kernel, &self.read, context)? {
            (x, Some(y)) => require_one_order(&x, &y, &kernel).map(|()| (Some(x), y))?,
            (x, None) => (None, x),
        };
        if let Some(per) = self.per {
            let columns = Sets::per(&columns, per)?;
            let rows = rows.map(|rows| Sets::per(&rows, per)).transpose()?;
            let sides = match &rows {
                Some(rows) => (rows, Some(&columns)),
                None => (&columns, None),
            };
            let matrix = context.job("computing", || {
                sides
                    .0
                    .gram(sides.1, &kernel, self.matching.unwrap_or_default())
            })?;
            output.map_or_else(
                || print(|out| matrix.write_tsv(out)),
                |output| matrix.write_file(output),
            )?;
            return name_sets(sides.0, &columns, output, context);
        }
        if let Some(edit) = edit {
            let (x, y) = rows
                .as_ref()
                .map_or((&columns, None), |rows| (rows, Some(&columns)));
            let gram = context.stage("checking", || edit.gram(x, y, kernel.normalize))?;
            return self.write(&gram, output, context);
        }
        let index = context.stage("indexing", || Index::new(&kernel, &columns))?;
        let gram = context.stage("indexing", || {
            let gram = rows.map_or(Ok(index.gram()), |rows| index.gram_of(&rows))?;
            match (self.distance, self.shared_tips) {
                (_, true) => gram.distances_on_shared_tips(),
                (true, _) => gram.distances(),
                _ => Ok(gram),
            }
        })?;
        self.write(&gram, output, context)
    }

    fn write(&self, gram: &Gram<'_>, output: Option<&Path>, context: &Context) -> Result<()> {
        context.tell(&gram.notices());
        match self.dtype {
            Dtype::F64 => write::<f64>(gram, output, context),
            Dtype::F32 => write::<f32>(gram, output, context),
        }?;
        context.tell(&gram.notices());
        Ok(())
    }
}

/// Says which set each row and column is: in a note, or in a file beside the matrix.
fn name_sets(rows: &Sets, columns: &Sets, output: Option<&Path>, context: &Context) -> Result<()> {
    let sides = [("row", rows.names()), ("column", columns.names())];
    let Some(output) = output else {
        for (side, names) in &sides[..if rows.names() == columns.names() {
            1
        } else {
            2
        }] {
            context.note(format!("the {side}s are {}", printable(&names.join(", "))));
        }
        return Ok(());
    };
    write_file(output.with_extension("sets.tsv"), |out| {
        writeln!(out, "side\tindex\tname")?;
        for (side, names) in sides {
            for (index, name) in names.iter().enumerate() {
                writeln!(out, "{side}\t{index}\t{}", inert_cell(&printable(name)))?;
            }
        }
        Ok(())
    })
}

fn write<T: Element>(gram: &Gram<'_>, output: Option<&Path>, context: &Context) -> Result<()> {
    let Some(output) = output else {
        return context.printing_stage("computing", || print(|out| gram.write_tsv::<T>(out)));
    };
    context.tell(&context.stage("computing", || gram.write_file::<T>(output))?);
    Ok(())
}
