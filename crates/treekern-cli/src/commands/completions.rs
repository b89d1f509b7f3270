//! `treekern completions`: prints the script that lets a shell complete our flags.

use clap::CommandFactory;
use treekern::Result;

use crate::context::{Context, print};

/// Print a shell's completion script
#[derive(clap::Args)]
#[command(after_help = "Example:
  source <(treekern completions bash)")]
pub struct Args {
    shell: clap_complete::Shell,
}

impl Args {
    pub fn run(self, _: &Context) -> Result<()> {
        // The generator panics at a closed pipe, so it writes to memory.
        let mut script = Vec::new();
        clap_complete::generate(
            self.shell,
            &mut crate::Cli::command(),
            "treekern",
            &mut script,
        );
        print(|out| Ok(out.write_all(&script)?))
    }
}
