//! `treekern convert`: writes trees in another format.

use treekern::Result;

use crate::context::Context;
use crate::options::ReadArgs;
use crate::source::Source;
use crate::tree_output::TreeOutput;

/// Write trees in another format, a line each, so that they read back the same
#[derive(clap::Args)]
#[command(after_help = "Examples:
  treekern convert parses.conllu --shape lct --to brackets
  treekern convert treebank/ --class-from file --strip-tags -o all.jsonl")]
pub struct Args {
    /// A file, a folder, `-`, or a typed tree
    x: Source,
    #[command(flatten)]
    output: TreeOutput,
    #[command(flatten)]
    read: ReadArgs,
}

impl Args {
    pub fn run(self, context: &Context) -> Result<()> {
        self.output.check(&self.x)?;
        self.output
            .write(&self.x.corpus(&self.read, context)?, context)
    }
}
