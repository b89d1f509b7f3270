//! `treekern generate`: writes random trees.

use std::path::PathBuf;

use treekern::{RandomTrees, Result};

use crate::context::{Context, write_to};

/// Write seeded random trees as terms
#[derive(clap::Args)]
#[command(after_help = "Examples:
  treekern generate --count 1000 --size 200 --alphabet 10 -o random.txt
  treekern generate --preset DS1")]
pub struct Args {
    /// The sets of the paper's experiments; each tree's class names its set
    #[arg(long, value_parser = ["DS1", "DS2", "DS3"], ignore_case = true)]
    #[arg(conflicts_with_all = ["alphabet", "arity", "depth", "size"])]
    preset: Option<String>,

    /// The number of labels
    #[arg(long, value_name = "N", default_value_t = RandomTrees::default().alphabet)]
    alphabet: usize,

    /// The most children of a node
    #[arg(long, value_name = "N", default_value_t = RandomTrees::default().arity)]
    arity: usize,

    /// The most nodes on a path from the root down
    #[arg(long, value_name = "N", default_value_t = RandomTrees::default().depth)]
    depth: usize,

    /// The mean number of nodes
    #[arg(long, value_name = "N", default_value_t = RandomTrees::default().size)]
    size: usize,

    /// The number of trees, in each set of a preset
    #[arg(long, value_name = "N", default_value_t = 100)]
    count: usize,

    /// The same seed gives the same trees
    #[arg(long, value_name = "N", default_value_t = 0)]
    seed: u64,

    /// A file for the trees [default: print them]
    #[arg(short, long, value_name = "OUT")]
    output: Option<PathBuf>,
}

impl Args {
    pub fn run(self, _: &Context) -> Result<()> {
        let mut own = RandomTrees::default();
        (own.alphabet, own.arity, own.depth, own.size) =
            (self.alphabet, self.arity, self.depth, self.size);
        let sets = self
            .preset
            .as_deref()
            .map_or(Ok(vec![own]), RandomTrees::preset)?;
        write_to(self.output.as_deref(), |out| {
            for mut set in sets {
                set.seed = self.seed;
                let class = self
                    .preset
                    .as_ref()
                    .map(|_| format!("A{}-D{}\t", set.arity, set.depth))
                    .unwrap_or_default();
                set.generate()?
                    .take(self.count)
                    .try_for_each(|tree| writeln!(out, "{class}{tree}"))?;
            }
            Ok(())
        })
    }
}
