//! `treekern consensus`: writes one tree that sums up many phylogenies.

use std::path::{Path, PathBuf};

use treekern::{ConsensusOptions, Result};

use crate::context::{Context, write_to};
use crate::flags::Flags;
use crate::options::ReadArgs;
use crate::source::{Source, check_output};

/// Write the majority-rule tree of some phylogenies as Newick, with the support of each clade
///
/// It is a topology, and has no branch lengths.
#[derive(clap::Args)]
#[command(after_help = "Examples:
  treekern consensus run1.t run2.t --unrooted --burn-in 0.25 -o consensus.nwk
  treekern consensus beast.trees --burn-in 0.1 --mcc")]
pub struct Args {
    /// Files, folders or `-`, whose trees are taken together
    #[arg(value_name = "RUNS", required = true)]
    runs: Vec<Source>,
    #[command(flatten)]
    choosing: Flags<ConsensusOptions>,
    /// A file for the Newick text [default: print it]
    #[arg(short, long, value_name = "OUT")]
    output: Option<PathBuf>,
    #[command(flatten)]
    read: ReadArgs,
}

impl Args {
    pub fn run(self, context: &Context) -> Result<()> {
        let output = self.output.as_deref();
        if let Some(file) = output.filter(|&path| path != Path::new("-")) {
            check_output(file, &[], &self.runs)?;
        }
        let inputs = Vec::from_iter(self.runs.iter().map(|run| run.input(&self.read)));
        let consensus = context.reading(self.read.options(), |reader| {
            reader.consensus(&inputs, &self.choosing.options)
        })?;
        context.tell(&consensus.notices);
        write_to(output, |out| Ok(writeln!(out, "{}", consensus.value)?))
    }
}
