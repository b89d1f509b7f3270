use std::path::PathBuf;

use treekern::{Format, Result};

use crate::context::{Context, write_to};
use crate::flags::WithChoices;
use crate::options::ReadArgs;
use crate::source::{Source, check_output};

/// Write trees in another format, a line each, so that they read back the same
#[derive(clap::Args)]
#[command(after_help = "Examples:
  treekern convert parses.conllu --shape lct --to brackets
  treekern convert treebank/ --class-from file --strip-tags --to json -o all.jsonl")]
pub struct Args {
    /// A file, a folder, `-`, or a typed tree
    x: Source,

    /// The format to write; json is JSON Lines
    #[arg(long, value_name = "FORMAT", value_parser = WithChoices {
        parse: <Format as std::str::FromStr>::from_str,
        choices: Format::WRITABLE.iter().map(|format| format.name()).collect(),
    })]
    to: Format,

    /// A file for the trees [default: print them]
    #[arg(short, long, value_name = "OUT")]
    output: Option<PathBuf>,

    #[command(flatten)]
    read: ReadArgs,
}

impl Args {
    pub fn run(self, context: &Context) -> Result<()> {
        self.output
            .as_ref()
            .map(|output| check_output(output, &[], [&self.x]))
            .transpose()?;
        let corpus = self.x.corpus(&self.read, context)?;
        if self.to == Format::Newick && (0..corpus.len()).any(|tree| corpus.class(tree).is_some()) {
            context.notice("Newick has no classes, so they are not written");
        }
        write_to(self.output.as_deref(), |out| corpus.write(self.to, out))
    }
}
