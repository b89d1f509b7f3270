//! Copies as a table for a terminal.

use std::fmt;
use std::path::Path;

use crate::base::printable::{first_of, printable};
use crate::{CopiedPair, Copies, Lines, SourceTree};

/// The table names so many of a pair's runs, the longest; and so many groups and members.
const LISTED: usize = 8;

/// The summary, the ranking with the lines that each pair shares, and the groups.
impl fmt::Display for Copies {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write_table(self, f)
    }
}

fn write_table(copies: &Copies, out: &mut fmt::Formatter<'_>) -> fmt::Result {
    writeln!(out, "{}", copies.summary())?;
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
