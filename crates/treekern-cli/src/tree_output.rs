//! Where a command writes trees, and in which format.

use std::path::{Path, PathBuf};

use treekern::internal::{format_by_ending, printable};
use treekern::{Corpus, Error, Format, Result};

use crate::context::{Context, write_to};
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

fn has_ending(path: &Path, ending: &str) -> bool {
    path.extension()
        .is_some_and(|own| own.eq_ignore_ascii_case(ending))
}

impl TreeOutput {
    /// Refuses, before any work, an output that cannot be written.
    pub fn check(&self, input: &Source, context: &Context) -> Result<()> {
        let Some(output) = &self.output else {
            return Ok(());
        };
        let name = printable(&output.to_string_lossy()).into_owned();
        let is_packed = has_ending(output, "gz") || has_ending(output, "zip");
        match (self.to, format_by_ending(output)) {
            (None, promised)
                if is_packed || promised.is_some_and(|own| !Format::WRITABLE.contains(&own)) =>
            {
                let cause = "trees cannot be written in the format of this ending; \
                             use .ptb, .sexp, .jsonl, .nwk or .rwta, or name one with --to";
                return Err(Error::Invalid(format!("{name}: {cause}")));
            }
            (Some(to), promised)
                if is_packed
                    || has_ending(output, "rwta")
                    || promised.is_some_and(|own| own != to) =>
            {
                context.notice(format!(
                    "{name} is written as plain {to}, whatever its ending says"
                ));
            }
            _ => {}
        }
        check_output(output, &[], [input])
    }

    pub fn write(&self, corpus: &Corpus, context: &Context) -> Result<()> {
        let output = self.output.as_deref();
        if let Some(stored) = output.filter(|&path| self.to.is_none() && has_ending(path, "rwta")) {
            return corpus.save(stored);
        }
        let format = self
            .to
            .or(output.and_then(format_by_ending))
            .unwrap_or(Format::Brackets);
        if format == Format::Newick && (0..corpus.len()).any(|tree| corpus.class(tree).is_some()) {
            context.notice("Newick has no classes, so they are not written");
        }
        write_to(output, |out| corpus.write(format, out))
    }
}
