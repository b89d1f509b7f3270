use treekern::{Pairs, Result};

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
    pub fn run(mut self, context: &Context) -> Result<()> {
        let kernel = self.kernel.normalized_kernel_or(self.x.as_index())?;
        self.read.suit(&kernel);
        self.output.check(&self.x, context)?;
        let corpus = self.x.corpus(&self.read, context)?;
        let (measure, min) = self.threshold.get();
        let pairs = context.stage("indexing", || Pairs::within(&kernel, &corpus, measure, min))?;
        context.report_words(&kernel);

        let (mut is_kept, mut mixed) = (vec![true; corpus.len()], 0);
        for group in context.stage("comparing", || pairs.groups())? {
            group[1..].iter().for_each(|&later| is_kept[later] = false);
            let is_of_other_class = |&tree: &usize| corpus.class(tree) != corpus.class(group[0]);
            mixed += usize::from(group.iter().any(is_of_other_class));
        }
        let kept = corpus.select((0..corpus.len()).filter(|&tree| is_kept[tree]))?;
        self.output.write(&kept, context)?;
        context.notice(format!("kept {} of {} trees", kept.len(), corpus.len()));
        if mixed > 0 {
            context.notice(format!(
                "the classes differ within {mixed} of the groups; `pairs --groups` lists all"
            ));
        }
        Ok(())
    }
}
