//! Where a command writes trees, and in which format.

use std::path::{Path, PathBuf};

use treekern::{Corpus, Error, Format, Result};

use crate::context::{Context, print};
use crate::flags::WithChoices;
use crate::source::{Source, check_output};

#[derive(clap::Args)]
pub struct TreeOutput {
    /// The format to write; json is JSON Lines [default: by the ending of OUT, or else brackets]
    #[arg(long, value_name = "FORMAT", value_parser = WithChoices {
        parse: <Format as std::str::FromStr>::from_str,
        choices: Format::WRITABLE.iter().map(|format| format.name()).collect(),
    })]
    to: Option<Format>,
    /// A file for the trees, such as a .ptb, .jsonl, .nwk or .rwta file [default: print them]
    #[arg(short, long, value_name = "OUT")]
    output: Option<PathBuf>,
}

impl TreeOutput {
    pub fn file(&self) -> Option<&Path> {
        self.output
            .as_deref()
            .filter(|&path| path != Path::new("-"))
    }

    /// Refuses, before any work, an output that cannot be written.
    pub fn check(&self, input: &Source) -> Result<()> {
        let Some(file) = self.file() else {
            return Ok(());
        };
        if self.to.is_none() {
            Format::for_file(file).map_err(|error| Error::Invalid(format!("{error} with --to")))?;
        }
        check_output(file, &[], [input])
    }

    pub fn write(&self, corpus: &Corpus, context: &Context) -> Result<()> {
        if let Some(file) = self.file() {
            context.tell(&corpus.write_file(file, self.to)?);
            return Ok(());
        }
        let format = self.to.unwrap_or(Format::Brackets);
        context.tell(&corpus.losses_in(format));
        print(|out| corpus.write(format, out))
    }
}
