//! `treekern count`: lists subtrees by frequency.

use serde_json::{Value, json};
use treekern::{CountOptions, CountedSubtree, KernelKind, Result, printable};

use crate::context::{Context, print};
use crate::flags::Flags;
use crate::listing::ListingArgs;
use crate::options::{KernelArgs, ReadArgs};
use crate::source::Source;

const FIELDS: [&str; 9] = [
    "subtree", "count", "trees", "size", "support", "index", "source", "line", "lines",
];
/// Plain output shows so many of the places of a subtree in source code.
const PLACES_SHOWN: usize = 6;

/// List the subtrees, paths or clades of some trees, the most frequent first
#[derive(clap::Args)]
#[command(after_help = "Examples:
  treekern count treebank/ --drop-words --min-size 5
  treekern count src/ --maximal --min-size 60
  treekern count run1.t --kernel clades --unrooted --burn-in 0.25")]
pub struct Args {
    /// A file, a folder or `-`
    x: Source,
    #[command(flatten)]
    counting: Flags<CountOptions>,
    /// Print one JSON array, as --output-format json does
    #[arg(long, conflicts_with = "output_format")]
    json: bool,
    #[command(flatten)]
    listing: ListingArgs,
    #[command(flatten)]
    kernel: KernelArgs,
    #[command(flatten)]
    read: ReadArgs,
}

impl Args {
    pub fn run(self, context: &Context) -> Result<()> {
        let kernel = self.kernel.kernel()?;
        let counted = context.reading_for("counting", self.read.options(), |reader| {
            reader.count(self.x.input(&self.read), &kernel, &self.counting.options)
        })?;
        context.tell(&counted.notices);
        if counted.value.is_empty() {
            context.note("nothing is as frequent or as large as was asked for");
        }
        match self.listing.or_json(self.json) {
            Some(format) => format.print(FIELDS, |listing| {
                counted
                    .value
                    .iter()
                    .try_for_each(|row| listing.row(values(row)))
            }),
            None => print_plain(&counted.value, kernel.kind == KernelKind::Clades),
        }
    }
}

fn values(row: &CountedSubtree) -> [Value; 9] {
    let (source, line) = row.origin.clone().unzip();
    let lines = row
        .lines
        .iter()
        .map(|lines| json!({ "path": lines.path, "lines": [lines.first, lines.last] }));
    [
        json!(row.subtree),
        json!(row.count),
        json!(row.trees),
        json!(row.size),
        json!(row.support),
        json!(row.index),
        json!(source),
        json!(line),
        if row.lines.is_empty() {
            Value::Null
        } else {
            lines.collect()
        },
    ]
}

fn print_plain(rows: &[CountedSubtree], has_support: bool) -> Result<()> {
    print(|out| {
        writeln!(
            out,
            "{}\ttrees\tsize\texample\tsubtree",
            if has_support { "support" } else { "count" }
        )?;
        rows.iter().try_for_each(|row| {
            let frequency = if has_support {
                format!("{:.4}", row.support)
            } else {
                row.count.to_string()
            };
            let places =
                Vec::from_iter(row.lines.iter().take(PLACES_SHOWN).map(ToString::to_string));
            let example = match &row.origin {
                _ if !places.is_empty() => places.join(" "),
                Some((source, line)) => format!("{}:{line}", printable(source)),
                None => format!("tree {}", row.index),
            };
            Ok(writeln!(
                out,
                "{frequency}\t{}\t{}\t{example}\t{}",
                row.trees, row.size, row.subtree
            )?)
        })
    })
}
