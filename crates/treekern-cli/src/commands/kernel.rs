use treekern::Result;
use treekern::internal::compares_automata;

use crate::context::{Context, print};
use crate::options::{KernelArgs, ReadArgs};
use crate::source::{Source, two_automata, two_corpora};

/// Print the kernel between two trees, or its sum over all pairs of two sets
#[derive(clap::Args)]
#[command(after_help = "Examples:
  treekern kernel 'f(h(a),b)' 'g(h(a),a)'
  treekern kernel news.ptb fiction.ptb --normalize")]
pub struct Args {
    /// A file, a folder, `-`, or a typed tree
    x: Source,
    /// Likewise
    y: Source,
    #[command(flatten)]
    kernel: KernelArgs,
    #[command(flatten)]
    read: ReadArgs,
}

impl Args {
    pub fn run(self, context: &Context) -> Result<()> {
        let kernel = self.kernel.kernel()?;
        let value = if compares_automata(&kernel)? {
            if self.x == self.y && self.x != Source::Stdin {
                let both = self.x.automaton(kernel.unordered, &self.read, context)?;
                kernel.between_automata(&both, &both)?
            } else {
                let (x, y) =
                    two_automata((&self.x, &self.y), kernel.unordered, &self.read, context)?;
                kernel.between_automata(&x, &y)?
            }
        } else {
            let (x, y) = two_corpora(&self.x, &self.y, &self.read, context)?;
            context.stage("comparing", || kernel.between_sets(&x, &y))?
        };
        context.report_words(&kernel);
        print(|out| Ok(writeln!(out, "{value}")?))
    }
}
