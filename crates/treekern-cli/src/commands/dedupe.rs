use treekern::Result;

use crate::context::Context;
use crate::options::{KernelArgs, ReadArgs, ThresholdArgs};
use crate::source::Source;
use crate::tree_output::TreeOutput;

/// Keep the first tree of each group of near-duplicates, with its class
#[derive(clap::Args)]
#[command(after_help = "Example:
  treekern dedupe treebank/ --min 0.9 -o clean.ptb")]
pub struct Args {
    /// A file, a folder or `-`
    x: Source,
    #[command(flatten)]
    output: TreeOutput,
    #[command(flatten)]
    threshold: ThresholdArgs,
    #[command(flatten)]
    kernel: KernelArgs,
    #[command(flatten)]
    read: ReadArgs,
}

impl Args {
    pub fn run(self, context: &Context) -> Result<()> {
        let kernel = self
            .kernel
            .normalized_or_stored([self.x.input(&self.read)])?;
        self.output.check(&self.x)?;
        let (corpus, _) = self.x.corpora(None, &kernel, &self.read, context)?;
        let (measure, min) = self.threshold.get();
        let kept = context.stage("comparing", || corpus.dedupe(&kernel, measure, min))?;
        self.output
            .write(&corpus.select(kept.value.iter().copied())?, context)?;
        context.note(format!(
            "kept {} of {} trees",
            kept.value.len(),
            corpus.len()
        ));
        context.tell(&kept.notices);
        Ok(())
    }
}
