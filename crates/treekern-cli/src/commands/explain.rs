//! `treekern explain`: what two trees share, what a model has learned, or why it predicts a class.

mod model;

use std::io::Write;
use std::path::{Path, PathBuf};

use serde_json::json;
use treekern::{Error, Explanation, Model, Result, Value, printable, write_file};

use crate::context::{Context, print};
use crate::listing::{ListingArgs, OutputFormat};
use crate::options::{KernelArgs, ReadArgs};
use crate::source::{Source, check_output, require_no_input};

/// List what two trees share, what weighs most in a model, or why it predicts a class
#[derive(clap::Args)]
#[command(
    override_usage = "treekern explain [OPTIONS] <X> <Y>
       treekern explain [OPTIONS] <MODEL> [Y]",
    after_help = "Examples:
  treekern explain 'f(h(a),b)' 'g(h(a),a)'
  treekern explain treebank/ treebank/ --trees 12 408 --kernel partial -o report.html
  treekern explain questions.model
  treekern explain questions.model test.txt --example 3"
)]
pub struct Args {
    /// A typed tree, a file, a folder or `-`; or a model
    x: Source,
    /// A typed tree, a file, a folder or `-`; after a model, what it is to predict for
    y: Option<Source>,

    /// Which tree of X and which of Y, numbered from 0, where they hold several
    #[arg(long, num_args = 2, value_names = ["I", "J"])]
    #[arg(requires = "y", action = clap::ArgAction::Set)]
    trees: Option<Vec<usize>>,

    /// After a model, which tree or document of Y, numbered from 0, where it holds several
    #[arg(long, value_name = "I", requires = "y", conflicts_with = "trees")]
    example: Option<usize>,

    /// How many parts, subtrees for each class, or reasons on each side. Unlike in other commands, 0 lists none
    #[arg(short = 'k', long, value_name = "N", default_value_t = 20)]
    top: usize,

    /// A .html page with both trees drawn [default: print a table]
    #[arg(short, long, value_name = "OUT", conflicts_with = "output_format")]
    output: Option<PathBuf>,

    #[command(flatten)]
    listing: ListingArgs,

    #[command(flatten)]
    kernel: KernelArgs,
    #[command(flatten)]
    read: ReadArgs,
}

impl Args {
    pub fn run(self, context: &Context) -> Result<()> {
        let y = match (&self.x, &self.y) {
            (Source::Path(model), Some(y)) if self.example.is_some() || Model::is_at(model) => {
                return self.explain_prediction(model, y, context);
            }
            _ if self.example.is_some() => {
                return Err(Error::Invalid("--example needs a model for X".into()));
            }
            (_, Some(y)) => y,
            _ if self.output.is_some() => {
                return Err(Error::Invalid(
                    "-o draws two trees; a model has only a table".into(),
                ));
            }
            (Source::Path(model), None) if !self.kernel.are_given() => {
                return model::print_heaviest(model, self.top, self.listing.output_format);
            }
            _ => {
                return Err(Error::Invalid(
                    "give two trees, or a model with no kernel options".into(),
                ));
            }
        };
        let kernel = self.kernel.kernel()?;
        if let Some(output) = &self.output {
            check_output(output, &["html", "htm"], [&self.x, y])?;
            require_no_input(output, [&self.x, y])?;
        }
        let (x, y) = context.reading(self.read.options(), |reader| {
            reader
                .read_for(&kernel)
                .corpora(self.x.input(&self.read), y.input(&self.read))
        })?;
        let (i, j) = match self.trees.as_deref() {
            Some(&[i, j]) => (i, j),
            _ if x.len() == 1 && y.len() == 1 => (0, 0),
            _ => {
                return Err(Error::Invalid(format!(
                    "X has {} trees and Y has {}; choose one of each with --trees I J",
                    x.len(),
                    y.len()
                )));
            }
        };
        let explanation = context.job("comparing", || {
            kernel.explain_in((&x, i), (&y, j), self.top)
        })?;
        match &self.output {
            Some(output) => write_file(output, |out| {
                Ok(out.write_all(explanation.to_html().as_bytes())?)
            }),
            None => match self.listing.output_format {
                Some(format) => print_listing(format, &explanation),
                None => print(|out| write_table(&explanation, out)),
            },
        }
    }

    fn explain_prediction(&self, model: &Path, y: &Source, context: &Context) -> Result<()> {
        if self.output.is_some() || self.trees.is_some() || self.kernel.are_given() {
            let cause = "-o, --trees and a kernel's options are for two trees; \
                         after a model, --example I chooses what to explain";
            return Err(Error::Invalid(cause.into()));
        }
        let model = Model::load(model)?;
        let trees = context.reading(self.read.options(), |reader| {
            model.read(reader, y.input(&self.read))
        })?;
        let example = match self.example {
            Some(example) => example,
            None => match model.examples(&trees)?.value.len() {
                1 => 0,
                several => {
                    let cause = format!("Y has {several} examples; choose one with --example I");
                    return Err(Error::Invalid(cause));
                }
            },
        };
        let explained = context.job("explaining", || model.explain(&trees, example, self.top))?;
        match self.listing.output_format {
            Some(format) => model::list_reasons(format, &explained, &trees),
            None => print(|out| model::write_reasons(&explained, &trees, out)),
        }
    }
}

fn print_listing(format: OutputFormat, explanation: &Explanation) -> Result<()> {
    let fields = [
        "rank",
        "share",
        "value",
        "first_count",
        "second_count",
        "first_subtree",
        "second_subtree",
    ];
    format.print(fields, |listing| {
        (1..).zip(&explanation.parts).try_for_each(|(rank, part)| {
            let numbers = [
                json!(rank),
                json!(part.value / explanation.value),
                json!(part.value),
            ];
            let counts = part.counts.map(|count| json!(count));
            let terms = part.terms.each_ref().map(|term| json!(term));
            listing.row(numbers.into_iter().chain(counts).chain(terms))
        })
    })
}

fn write_table(explanation: &Explanation, out: &mut dyn Write) -> Result<()> {
    let numbers = |value: f64| {
        let share = if explanation.value == 0.0 {
            0.0
        } else {
            100.0 * value / explanation.value
        };
        // Twelve digits leave out the noise of rounding.
        format!(
            "{share:.2}%\t{}",
            Value::Real(format!("{value:.11e}").parse().unwrap_or(value))
        )
    };
    writeln!(out, "share\tvalue\tin X\tin Y\tpart")?;
    for part in &explanation.parts {
        let [first, second] = &part.terms;
        let other = if first == second {
            String::new()
        } else {
            format!("  ~  {second}")
        };
        writeln!(
            out,
            "{}\t{}\t{}\t{first}{other}",
            numbers(part.value),
            part.counts[0],
            part.counts[1]
        )?;
    }
    if explanation.other_parts > 0 {
        writeln!(
            out,
            "{}\t\t\t({} smaller parts)",
            numbers(explanation.other_value),
            explanation.other_parts
        )?;
    }
    writeln!(out, "{}\t\t\t(the kernel)", numbers(explanation.value))?;
    if !explanation.similar_words.is_empty() {
        writeln!(out, "\nsimilarity\tin X\tin Y")?;
    }
    for pair in &explanation.similar_words {
        let [first, second] = pair.words.each_ref().map(|word| printable(word));
        writeln!(out, "{:.4}\t{first}\t{second}", pair.similarity)?;
    }
    Ok(())
}
