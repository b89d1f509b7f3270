//! The `treekern` command. It is a library only so that the Python package can ship it too, and
//! nothing in it is promised to others.

mod commands;
mod context;
mod flags;
mod grid;
mod listing;
mod options;
mod source;
mod tree_output;
mod validation;

use std::ffi::OsString;
use std::io::{self, Write};
use std::num::NonZeroUsize;

use clap::Parser;
use treekern::Error;

use crate::commands::Command;
use crate::context::Context;

/// Exact, fast tree kernels: compare, classify and search trees.
///
/// X and Y are each a file, a folder, `-` for standard input, or a tree typed in quotes. Formats,
/// encodings and gzip are detected.
#[derive(Parser)]
#[command(
    name = "treekern",
    bin_name = "treekern",
    version,
    max_term_width = 100,
    after_help = "Examples:
  treekern show '(S (NP we) (VP eat))'
  treekern kernel 'f(h(a),b)' 'g(h(a),a)'
  treekern copies submissions/ -o report.html
  treekern gram treebank/ --kernel subset --normalize -o K.npy
  treekern train train.txt --kernel partial -o questions.model
  treekern search treebank/ '(NP (DT the) (NN end))'"
)]
struct Cli {
    #[command(subcommand)]
    command: Command,

    /// The number of threads [default: all cores]
    #[arg(long, global = true, value_name = "N", help_heading = "General")]
    threads: Option<NonZeroUsize>,

    /// Show no progress bar and no notices, but for the trees that are left out
    #[arg(long, short, global = true, help_heading = "General")]
    quiet: bool,
}

/// More threads than this are a mistake, and could exhaust the system.
const MOST_THREADS: usize = 1024;

/// Runs the command line `arguments`, which start with the program's name. Returns the exit code:
/// 0 for success, 1 for a failure, and 2 for a command line that cannot be parsed.
pub fn run(arguments: impl IntoIterator<Item = OsString>) -> u8 {
    let cli = match Cli::try_parse_from(arguments) {
        Ok(cli) => cli,
        Err(error) => {
            let _nowhere_to_report = error.print();
            return if error.use_stderr() { 2 } else { 0 };
        }
    };
    let threads = cli
        .threads
        .map_or(0, |threads| threads.get().min(MOST_THREADS));
    let pool = rayon::ThreadPoolBuilder::new()
        .num_threads(threads)
        .use_current_thread()
        .build();
    let pool = pool.map_err(|error| Error::Limit(format!("cannot start threads: {error}")));
    match pool.and_then(|pool| pool.install(|| cli.command.run(&Context::new(cli.quiet)))) {
        Ok(()) => 0,
        Err(Error::Io { cause, .. }) if cause.kind() == io::ErrorKind::BrokenPipe => 0,
        Err(error) => {
            let _nowhere_to_report = writeln!(io::stderr(), "error: {error}");
            1
        }
    }
}
