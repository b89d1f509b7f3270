//! `treekern kernel`: prints the kernel of two trees or sets.

use treekern::{Result, Value};

use crate::context::{Context, print};
use crate::options::{KernelArgs, ReadArgs};
use crate::source::Source;

/// Print the kernel between two trees, or its sum over all pairs of two sets
#[derive(clap::Args)]
#[command(after_help = "Examples:
  treekern kernel 'f(h(a),b)' 'g(h(a),a)'
  treekern kernel news.ptb fiction.ptb --normalize
  treekern kernel parsed.ptb gold.ptb --paired --kernel subset --normalize")]
pub struct Args {
    /// A file, a folder, `-`, or a typed tree
    x: Source,
    /// A file, a folder, `-`, or a typed tree
    y: Source,
    /// Print a line for each tree of X: its kernel with the tree at the same place in Y
    #[arg(long)]
    paired: bool,
    #[command(flatten)]
    kernel: KernelArgs,
    #[command(flatten)]
    read: ReadArgs,
}

impl Args {
    pub fn run(self, context: &Context) -> Result<()> {
        let kernel = self.kernel.kernel()?;
        if self.paired {
            let (x, y) = self
                .x
                .corpora(Some(&self.y), &kernel, &self.read, context)?;
            let values =
                context.job("comparing", || kernel.paired(&x, y.as_ref().unwrap_or(&x)))?;
            return print(|out| {
                values
                    .iter()
                    .try_for_each(|&value| Ok(writeln!(out, "{}", Value::Real(value))?))
            });
        }
        let (x, y) = (self.x.input(&self.read), self.y.input(&self.read));
        let compared = context.reading_for("comparing", self.read.options(), |reader| {
            kernel.between_inputs(reader, x, y)
        })?;
        context.tell(&compared.notices);
        print(|out| Ok(writeln!(out, "{}", compared.value)?))
    }
}
