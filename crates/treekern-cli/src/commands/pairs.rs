use serde_json::json;
use treekern::{Index, Result};

use super::search::{describe, origin};
use crate::context::{Context, print};
use crate::options::{KernelArgs, MeasureArgs, ReadArgs};
use crate::source::Source;

/// List near-duplicates: the two trees' numbers from 0, their normalized kernel, and their origins
#[derive(clap::Args)]
#[command(after_help = "Example:
  treekern pairs treebank/ --min 0.9 --kernel subset")]
pub struct Args {
    /// A file, a folder or `-`
    x: Source,

    /// The least normalized kernel of a listed pair
    #[arg(
        long,
        value_name = "SCORE",
        default_value_t = 0.8,
        allow_negative_numbers = true
    )]
    min: f64,

    /// Print one JSON array
    #[arg(long)]
    json: bool,

    #[command(flatten)]
    ranking: MeasureArgs,
    #[command(flatten)]
    kernel: KernelArgs,
    #[command(flatten)]
    read: ReadArgs,
}

impl Args {
    pub fn run(mut self, context: &Context) -> Result<()> {
        let kernel = self.kernel.normalized_kernel()?;
        self.read.suit(&kernel);
        let corpus = self.x.corpus(&self.read, context)?;
        let index = context.stage("indexing", || Index::new(&kernel, &corpus))?;
        context.report_words(&kernel);
        let mut is_first = true;
        print(|out| {
            let list = |i, j, score: f64| {
                let opening = if std::mem::take(&mut is_first) {
                    "["
                } else {
                    ","
                };
                match self.json {
                    true => write!(
                        out,
                        "{opening}\n{}",
                        json!({ "score": score, "first": describe(&corpus, i), "second": describe(&corpus, j) })
                    )?,
                    false => writeln!(
                        out,
                        "{i}\t{j}\t{score:.6}\t{}\t{}",
                        origin(&corpus, i),
                        origin(&corpus, j)
                    )?,
                }
                Ok(())
            };
            context.printing_stage("comparing", || {
                index.for_each_pair_by(self.ranking.measure, self.min, list)
            })?;
            if self.json {
                writeln!(out, "{}", if is_first { "[]" } else { "\n]" })?;
            }
            Ok(())
        })?;
        if is_first {
            context.notice(format!("no pair reaches --min {}", self.min));
        }
        Ok(())
    }
}
