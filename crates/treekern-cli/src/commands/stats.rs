use serde_json::json;
use treekern::Result;
use treekern::internal::printable;

use crate::context::{Context, print};
use crate::options::ReadArgs;
use crate::source::Source;

/// Count trees, nodes and distinct subtrees (states), and list the parts of records, whose
/// trees all count; the reduction is states / nodes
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
    pub fn run(mut self, context: &Context) -> Result<()> {
        self.read.take_every_tree();
        let (automaton, parts) =
            self.x
                .automaton_and_parts(self.unordered, &Default::default(), &self.read, context)?;
        let reduction = automaton.len() as f64 / automaton.total_weight().max(1) as f64;
        let mut figures = vec![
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
        if parts.len() > 1 {
            let parts = parts
                .iter()
                .map(|(name, is_tree)| (name, if *is_tree { "tree" } else { "vector" }));
            let listed = match self.json {
                true => json!(Vec::from_iter(
                    parts.map(|(name, kind)| json!({ "name": name, "kind": kind }))
                ))
                .to_string(),
                false => Vec::from_iter(
                    parts.map(|(name, kind)| format!("{} ({kind})", printable(name))),
                )
                .join(", "),
            };
            figures.push(("parts", listed));
        }
        let lines = figures.iter().map(|(name, figure)| match self.json {
            true => format!("\"{name}\": {figure}"),
            false => format!("{name:<10} {figure}"),
        });
        let text = match self.json {
            true => format!("{{{}}}", Vec::from_iter(lines).join(", ")),
            false => Vec::from_iter(lines).join("\n"),
        };
        print(|out| Ok(writeln!(out, "{text}")?))
    }
}
