//! `treekern stats`: counts the trees, nodes and distinct subtrees of an input.

use serde_json::{Value, json};
use treekern::{Result, Stats, printable};

use crate::context::{Context, print};
use crate::listing::ListingArgs;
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
    #[arg(long, conflicts_with = "output_format")]
    json: bool,
    #[command(flatten)]
    listing: ListingArgs,

    /// Ignore the order of siblings
    #[arg(long)]
    unordered: bool,

    #[command(flatten)]
    read: ReadArgs,
}

impl Args {
    pub fn run(self, context: &Context) -> Result<()> {
        let stats = context.reading(self.read.options(), |reader| {
            reader.stats(self.x.input(&self.read), self.unordered)
        })?;
        let Some(format) = self.listing.output_format else {
            let text = if self.json {
                as_json(&stats)
            } else {
                as_table(&stats)
            };
            return print(|out| Ok(writeln!(out, "{text}")?));
        };
        format.print(
            ["trees", "nodes", "states", "reduction", "parts"],
            |listing| {
                let counts = [stats.trees, stats.nodes, stats.states as u128].map(as_number);
                listing.row(
                    counts
                        .into_iter()
                        .chain([json!(stats.reduction()), parts(&stats)]),
                )
            },
        )
    }
}

/// A product's counts can pass 64 bits, and JSON's readers then round them anyway.
fn as_number(count: u128) -> Value {
    u64::try_from(count).map_or(json!(count as f64), Value::from)
}

fn kind(is_tree: bool) -> &'static str {
    if is_tree { "tree" } else { "vector" }
}

fn parts(stats: &Stats) -> Value {
    let parts = stats.parts.iter();
    parts
        .map(|(name, is_tree)| json!({ "name": name, "kind": kind(*is_tree) }))
        .collect()
}

fn as_json(stats: &Stats) -> String {
    let Stats {
        trees,
        nodes,
        states,
        ..
    } = stats;
    let parts = match stats.parts.len() {
        0 | 1 => String::new(),
        _ => format!(r#", "parts": {}"#, parts(stats)),
    };
    let reduction = stats.reduction();
    format!(
        r#"{{"trees": {trees}, "nodes": {nodes}, "states": {states}, "reduction": {reduction:?}{parts}}}"#
    )
}

fn as_table(stats: &Stats) -> String {
    let mut lines = vec![
        format!("trees      {}", stats.trees),
        format!("nodes      {}", stats.nodes),
        format!("states     {}", stats.states),
        format!("reduction  {:.6}", stats.reduction()),
    ];
    if stats.parts.len() > 1 {
        let parts = stats.parts.iter();
        let parts =
            parts.map(|(name, is_tree)| format!("{} ({})", printable(name), kind(*is_tree)));
        lines.push(format!("parts      {}", Vec::from_iter(parts).join(", ")));
    }
    lines.join("\n")
}
