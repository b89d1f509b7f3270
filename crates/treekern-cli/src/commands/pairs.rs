use std::io::Write;

use serde_json::json;
use treekern::{Corpus, Pairs, Result};

use crate::context::{Context, print};
use crate::listing::{JsonArray, describe, origin};
use crate::options::{KernelArgs, ReadArgs, ThresholdArgs};
use crate::source::{Source, require_one_order, two_corpora};

/// List near-duplicates: the two trees' numbers from 0, their normalized kernel, and their origins
#[derive(clap::Args)]
#[command(after_help = "Examples:
  treekern pairs treebank/ --min 0.9 --groups
  treekern pairs test.ptb train.ptb")]
pub struct Args {
    /// A file, a folder or `-`
    x: Source,
    /// Pair the trees of X with these, and not with each other
    y: Option<Source>,
    #[command(flatten)]
    threshold: ThresholdArgs,
    /// List the trees that pairs connect: the group's number, the tree's, and its origin
    #[arg(long, conflicts_with = "y")]
    groups: bool,
    /// Print one JSON array
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    kernel: KernelArgs,
    #[command(flatten)]
    read: ReadArgs,
}

impl Args {
    pub fn run(mut self, context: &Context) -> Result<()> {
        let index = self.y.iter().chain([&self.x]).find_map(Source::as_index);
        let kernel = self.kernel.normalized_kernel_or(index)?;
        self.read.suit(&kernel);
        let (x, y) = match &self.y {
            Some(y) => two_corpora(&self.x, y, &self.read, context).map(|(x, y)| (x, Some(y)))?,
            None => (self.x.corpus(&self.read, context)?, None),
        };
        y.iter()
            .try_for_each(|y| require_one_order(&x, y, &kernel))?;
        let (measure, min) = self.threshold.get();
        let pairs = context.stage("indexing", || match &y {
            Some(y) => Pairs::between(&kernel, &x, y, measure, min),
            None => Pairs::within(&kernel, &x, measure, min),
        })?;
        context.report_words(&kernel);
        let mut listed = 0;
        print(|out| {
            listed = match self.groups {
                true => {
                    self.write_groups(&context.stage("comparing", || pairs.groups())?, &x, out)?
                }
                false => context.printing_stage("comparing", || {
                    self.write_pairs(&pairs, &x, y.as_ref().unwrap_or(&x), out)
                })?,
            };
            Ok(())
        })?;
        if listed == 0 {
            context.notice(format!("no pair reaches --min {min}"));
        }
        Ok(())
    }

    /// Returns how many there are.
    fn write_pairs(
        &self,
        pairs: &Pairs,
        x: &Corpus,
        y: &Corpus,
        out: &mut dyn Write,
    ) -> Result<usize> {
        let (mut array, mut count) = (JsonArray::new(self.json), 0);
        pairs.for_each(|i, j, score| {
            count += 1;
            match self.json {
                true => array.push(
                    json!({ "score": score, "first": describe(x, i), "second": describe(y, j) }),
                    out,
                ),
                false => Ok(writeln!(
                    out,
                    "{i}\t{j}\t{score:.6}\t{}\t{}",
                    origin(x, i),
                    origin(y, j)
                )?),
            }
        })?;
        array.close(out).map(|()| count)
    }

    fn write_groups(
        &self,
        groups: &[Vec<usize>],
        x: &Corpus,
        out: &mut dyn Write,
    ) -> Result<usize> {
        let mut array = JsonArray::new(self.json);
        for (number, group) in groups.iter().enumerate() {
            match self.json {
                true => array.push(group.iter().map(|&tree| describe(x, tree)).collect(), out)?,
                false => group
                    .iter()
                    .try_for_each(|&tree| writeln!(out, "{number}\t{tree}\t{}", origin(x, tree)))?,
            }
        }
        array.close(out).map(|()| groups.len())
    }
}
