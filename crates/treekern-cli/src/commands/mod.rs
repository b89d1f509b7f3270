//! The commands, a file each.

use treekern::Result;

use crate::context::Context;

/// Each command's module has an `Args`, whose doc comment is its help, and which can `run`.
macro_rules! commands {
    ($($variant:ident: $module:ident,)+) => {
        #[derive(clap::Subcommand)]
        pub enum Command {
            $($variant($module::Args),)+
        }

        impl Command {
            pub fn run(self, context: &Context) -> Result<()> {
                match self {
                    $(Self::$variant(args) => args.run(context),)+
                }
            }
        }
    };
}

mod automaton;
mod compare;
mod completions;
mod consensus;
mod convert;
mod copies;
mod count;
mod dedupe;
mod diff;
mod explain;
mod features;
mod generate;
mod gram;
mod index;
mod kernel;
mod outliers;
mod pairs;
mod predict;
mod score;
mod search;
mod show;
mod stats;
mod train;

commands! {
    Copies: copies,
    Score: score,
    Train: train,
    Predict: predict,
    Compare: compare,
    Count: count,
    Consensus: consensus,
    Outliers: outliers,
    Index: index,
    Search: search,
    Pairs: pairs,
    Dedupe: dedupe,
    Diff: diff,
    Gram: gram,
    Kernel: kernel,
    Features: features,
    Explain: explain,
    Show: show,
    Stats: stats,
    Convert: convert,
    Generate: generate,
    Automaton: automaton,
    Completions: completions,
}
