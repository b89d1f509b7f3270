//! The `treekern` command. It is a library only so that the Python package can ship it too, and
//! nothing in it is promised to others.

mod commands;
mod context;
mod flags;
mod grid;
mod help;
mod listing;
mod measure;
mod options;
mod released_json;
mod source;
mod stdout;
mod tree_output;
mod windows;

use std::ffi::OsString;
use std::io::{self, Write};
use std::num::NonZeroUsize;

use clap::{CommandFactory, FromArgMatches, Parser};
use treekern::{Error, Result};

use crate::commands::Command;
use crate::context::Context;

const JOBS: &str = "Exact, fast tree kernels: compare, classify and search trees.

Jobs:
  Find copied code        treekern copies submissions/ -o report.html
  Score a model's output  treekern score results.jsonl -o report.html
  Classify parses         treekern train train.txt --kernel partial -o my.model
                          treekern predict my.model test.txt
  Search many trees       treekern index treebank/ -o treebank.tki
                          treekern search treebank.tki '(NP (DT the) (NN end))'
  Drop near-duplicates    treekern dedupe treebank/ -o clean.txt
  Compare corpora         treekern compare news.conllu fiction.conllu -o report.html
  Compare phylogenies     treekern compare run1.t run2.t --kernel clades --unrooted --burn-in 0.25
                          treekern consensus run1.t run2.t --unrooted --burn-in 0.25
  Get a kernel matrix     treekern gram treebank/ --kernel subset --normalize -o K.npy";

#[derive(Parser)]
#[command(
    name = "treekern",
    bin_name = "treekern",
    version,
    max_term_width = 100,
    about = JOBS,
    after_help = "An input is a file, a folder, `-` for standard input, or a tree typed in quotes. \
                  Formats, encodings and gzip are detected."
)]
struct Cli {
    #[command(subcommand)]
    command: Command,

    /// The number of threads [default: all cores]
    #[arg(
        long,
        global = true,
        value_name = "N",
        help_heading = "General",
        hide_short_help = true
    )]
    threads: Option<NonZeroUsize>,

    /// Show no progress bar and no notes. Results and warnings stay
    #[arg(
        long,
        short,
        global = true,
        help_heading = "General",
        hide_short_help = true
    )]
    quiet: bool,
}

/// More threads than this are a mistake, and could exhaust the system.
const MOST_THREADS: usize = 1024;

/// Runs the command line `arguments`, which start with the program's name. Returns the exit code:
/// 0 for success, 1 for a failure, and 2 for a command line that cannot be parsed.
pub fn run(arguments: impl IntoIterator<Item = OsString>) -> u8 {
    let (mut command, mut arguments) = (Cli::command(), Vec::from_iter(arguments));
    if cfg!(windows) {
        arguments = windows::as_a_shell_reads(&command, arguments);
    }
    if arguments.iter().any(|argument| argument == "-h") {
        command = help::shortened(command);
    }
    let matches = command.try_get_matches_from(arguments);
    let cli = match matches.and_then(|matches| Cli::from_arg_matches(&matches)) {
        Ok(cli) => cli,
        Err(error) => {
            let _nowhere_to_report = error.print();
            return if error.use_stderr() { 2 } else { 0 };
        }
    };
    // On Linux, an unfinished file has no name, and so vanishes with the process.
    if cfg!(not(target_os = "linux")) {
        clean_up_on_ctrl_c();
    }
    let threads = cli
        .threads
        .map_or(0, |threads| threads.get().min(MOST_THREADS));
    match on_threads(threads, || cli.command.run(&Context::new(cli.quiet))) {
        Ok(()) => 0,
        Err(Error::Io { cause, .. }) if stdout::is_harmless(&cause) => 0,
        Err(error) => {
            let _nowhere_to_report = writeln!(io::stderr(), "error: {error}");
            1
        }
    }
}

/// Runs `job` on a pool of `count` threads, of which this is one, or of all cores if that is 0.
fn on_threads(count: usize, job: impl FnOnce() -> Result<()> + Send) -> Result<()> {
    // The scope keeps a quick job from ending the process while a thread is still starting.
    rayon::ThreadPoolBuilder::new()
        .num_threads(count)
        .use_current_thread()
        .build_scoped(|thread| thread.run(), |pool| pool.install(job))
        .map_err(|error| Error::Limit(format!("cannot start threads: {error}")))?
}

fn clean_up_on_ctrl_c() {
    const INTERRUPTED: i32 = 130;
    let _another_handler_stays = ctrlc::try_set_handler(|| {
        treekern::remove_unfinished_files();
        std::process::exit(INTERRUPTED);
    });
}

#[cfg(test)]
mod tests {
    use clap::CommandFactory;

    #[test]
    fn every_flag_of_the_short_help_exists() {
        let cli = super::Cli::command();
        for &(command, needed) in crate::help::NEEDED {
            let flags = Vec::from_iter(cli.find_subcommand(command).unwrap().get_arguments());
            for name in needed {
                let exists = flags.iter().any(|flag| flag.get_id() == name);
                assert!(exists, "{command} has no {name}");
            }
        }
    }
}
