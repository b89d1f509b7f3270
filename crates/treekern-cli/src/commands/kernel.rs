use treekern::Result;

use crate::context::{Context, print};
use crate::options::{KernelArgs, ReadArgs};
use crate::source::Source;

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
        let (x, y) = (self.x.input(&self.read), self.y.input(&self.read));
        let compared = context.reading_for("comparing", self.read.options(), |reader| {
            kernel.between_inputs(reader, x, y)
        })?;
        context.tell(&compared.notices);
        print(|out| Ok(writeln!(out, "{}", compared.value)?))
    }
}
