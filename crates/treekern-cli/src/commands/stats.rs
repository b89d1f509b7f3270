use treekern::Result;

use crate::context::{Context, print};
use crate::options::ReadArgs;
use crate::source::Source;

/// Count trees, nodes and distinct subtrees (states); the reduction is states / nodes
#[derive(clap::Args)]
#[command(after_help = "Example:
  treekern stats treebank/ --json")]
pub struct Args {
    /// A file, a folder, `-`, or a typed tree
    x: Source,

    /// Print one JSON object
    #[arg(long)]
    json: bool,

    /// Ignore the order of siblings
    #[arg(long)]
    unordered: bool,

    #[command(flatten)]
    read: ReadArgs,
}

impl Args {
    pub fn run(self, context: &Context) -> Result<()> {
        let automaton = self.x.automaton(self.unordered, &self.read, context)?;
        let reduction = automaton.len() as f64 / automaton.total_weight().max(1) as f64;
        let figures = [
            ("trees", automaton.tree_count().to_string()),
            ("nodes", automaton.total_weight().to_string()),
            ("states", automaton.len().to_string()),
            (
                "reduction",
                if self.json {
                    format!("{reduction:?}")
                } else {
                    format!("{reduction:.6}")
                },
            ),
        ];
        let text = match self.json {
            true => format!(
                "{{{}}}",
                figures
                    .map(|(name, figure)| format!("\"{name}\": {figure}"))
                    .join(", ")
            ),
            false => figures
                .map(|(name, figure)| format!("{name:<10} {figure}"))
                .join("\n"),
        };
        print(|out| Ok(writeln!(out, "{text}")?))
    }
}
