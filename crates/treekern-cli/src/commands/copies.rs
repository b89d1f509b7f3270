use std::io::Write;
use std::path::{Path, PathBuf};

use serde_json::json;
use treekern::internal::{first_of, printable, write_file};
use treekern::{CopiedPair, Copies, CopyOptions, Lines, Result, SourceTree};

use crate::context::{Context, print};
use crate::flags::Flags;
use crate::options::CodeArgs;
use crate::source::{Source, check_output};

/// The table names so many of a pair's runs, the longest; and so many groups and members.
const LISTED: usize = 8;

/// Find copied source code: the most alike pairs, the lines that they share, and groups
///
/// Names, comments and layout do not count. A score is a lead for a person to read, not proof, and
/// compares only with those of the same run.
#[derive(clap::Args)]
#[command(after_help = "Examples:
  treekern copies submissions/
  treekern copies submissions.zip --unit folder --template starter/ -o report.html
  treekern copies 2026/ --against 2025/ --against 2024/ --top 50
  treekern copies src/ --unit function --min 0.9 --json")]
pub struct Args {
    /// A folder or zip archive of source files, or the entries of one
    #[arg(value_name = "DIR", required = true)]
    paths: Vec<PathBuf>,

    /// Code that was handed out, which counts for nothing; may be repeated
    #[arg(long, value_name = "DIR")]
    template: Vec<PathBuf>,

    /// Earlier work, to compare with the new and not with itself; may be repeated
    #[arg(long, value_name = "DIR")]
    against: Vec<PathBuf>,

    #[command(flatten)]
    ranking: Flags<CopyOptions>,

    /// Print a JSON record for each pair, a line each
    #[arg(long)]
    json: bool,

    /// Also write a .html page, with each pair side by side
    #[arg(short, long, value_name = "OUT")]
    output: Option<PathBuf>,

    #[command(flatten)]
    code: CodeArgs,
}

impl Args {
    pub fn run(self, context: &Context) -> Result<()> {
        if let Some(output) = &self.output {
            let inputs: Vec<Source> = self.paths.iter().cloned().map(Source::Path).collect();
            check_output(output, &["html", "htm"], &inputs)?;
        }
        let mut options = self.ranking.options;
        options.reading = self.code.options();
        (options.template, options.against) = (self.template, self.against);
        let copies = context.stage("comparing", || Copies::find(&self.paths, &options))?;
        copies
            .notices
            .iter()
            .for_each(|notice| context.input_notice(notice));
        if copies.pairs.is_empty() {
            context.notice(match options.min {
                Some(min) => format!("no pair reaches --min {min}"),
                None => "no two have anything in common".into(),
            });
        }
        if let Some(output) = &self.output {
            write_file(
                output,
                |out| Ok(out.write_all(copies.to_html().as_bytes())?),
            )?;
        }
        print(|out| match self.json {
            true => copies
                .pairs
                .iter()
                .try_for_each(|pair| Ok(writeln!(out, "{}", record(pair))?)),
            false => write_table(&copies, out),
        })
    }
}

fn record(pair: &CopiedPair) -> serde_json::Value {
    let place = |lines: &Lines| json!({ "path": lines.path, "lines": [lines.first, lines.last] });
    let shared = pair.shared.iter().map(|run| json!({ "first": place(&run.first), "second": place(&run.second), "nodes": run.nodes }));
    let mut record = json!({
        "score": pair.score,
        "standing": pair.standing,
        "group": pair.group.map(|group| group + 1),
        "shared": Vec::from_iter(shared),
    });
    for (side, source) in [("first", &pair.first), ("second", &pair.second)] {
        record[side] = json!(source.origin().source);
        if let Some(name) = source.function() {
            record[format!("{side}_function")] =
                json!({ "name": name, "line": source.origin().line });
        }
    }
    record
}

fn write_table(copies: &Copies, out: &mut dyn Write) -> Result<()> {
    writeln!(out, "{}", treekern::internal::copies_summary(copies))?;
    if !copies.pairs.is_empty() {
        writeln!(
            out,
            "\nrank  score  stands out  pair, and the lines that it shares"
        )?;
    }
    for (rank, pair) in (1..).zip(&copies.pairs) {
        let CopiedPair {
            first,
            second,
            score,
            ..
        } = pair;
        let standing = pair
            .standing
            .map_or("-".into(), |standing| format!("{standing:+.1}σ"));
        writeln!(
            out,
            "{rank:>4}  {score:.3}  {standing:>10}  {first}  {second}"
        )?;
        if !pair.shared.is_empty() {
            writeln!(out, "{:25}{}", "", longest_runs(pair))?;
        }
    }
    if !copies.groups.is_empty() {
        writeln!(out)?;
    }
    let shown = LISTED.max(
        copies
            .pairs
            .iter()
            .filter_map(|pair| pair.group)
            .max()
            .map_or(0, |last| last + 1),
    );
    for (number, group) in (1..).zip(copies.groups.iter().take(shown)) {
        let names: Vec<String> = group.iter().map(SourceTree::to_string).collect();
        writeln!(
            out,
            "group {number}, of {}: {}",
            group.len(),
            first_of(&names, 5 * LISTED)
        )?;
    }
    if copies.groups.len() > shown {
        writeln!(out, "and {} more groups", copies.groups.len() - shown)?;
    }
    Ok(())
}

fn longest_runs(pair: &CopiedPair) -> String {
    // Within a folder, a range needs its file.
    let range = |lines: &Lines, source: &SourceTree| {
        let below = Path::new(&lines.path).strip_prefix(source.origin().source);
        let file = below.map_or(lines.path.as_str().into(), Path::to_string_lossy);
        let colon = if file.is_empty() { "" } else { ":" };
        format!("{}{colon}{}-{}", printable(&file), lines.first, lines.last)
    };
    let mut runs = Vec::from_iter(pair.shared.iter().enumerate());
    runs.sort_by_key(|(_, run)| std::cmp::Reverse(run.nodes));
    runs[..LISTED.min(pair.shared.len())].sort_by_key(|&(place, _)| place);
    let ranges = runs.iter().map(|(_, run)| {
        format!(
            "{} ~ {}",
            range(&run.first, &pair.first),
            range(&run.second, &pair.second)
        )
    });
    first_of(&Vec::from_iter(ranges), LISTED)
}
