//! Copies as a table for a terminal.

use std::fmt;

use super::names::{reason_for_no_code, within};
use crate::base::printable::{counted, first_of, printable};
use crate::{CopiedPair, Copies, Lines, SourceTree, Unit};

/// The table names so many of a pair's runs, the longest; and five times as many of a group's members.
const LISTED: usize = 8;
const LISTED_FILES: usize = 3;
const LISTED_WITHOUT_CODE: usize = 20;
/// What stands before a pair's evidence.
const INDENT: &str = "                         ";

/// The summary, the ranking with the lines that each pair shares, and the groups.
impl fmt::Display for Copies {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        writeln!(out, "{}", self.summary())?;
        write_accounts(self, out)?;
        if !self.pairs.is_empty() {
            writeln!(
                out,
                "\nrank  score  stands out  pair, and the lines that it shares"
            )?;
        }
        for (rank, pair) in (1..).zip(&self.pairs) {
            let standing = pair
                .standing
                .map_or("-".into(), |standing| format!("{standing:+.1}σ"));
            let [first, second] = pair.submissions.map(|submission| name_of(self, submission));
            writeln!(
                out,
                "{rank:>4}  {:.3}  {standing:>10}  {first}  {second}",
                pair.score
            )?;
            write_evidence(pair, out)?;
        }
        write_groups(self, out)
    }
}

/// The author where that is known, and the path where that says more.
fn name_of(copies: &Copies, submission: usize) -> String {
    let (source, author) = (
        &copies.submissions()[submission].source,
        copies.author_of(submission),
    );
    let earlier = if author.is_earlier { " (earlier)" } else { "" };
    match (copies.knows_authors(), copies.unit()) {
        (false, _) => source.to_string(),
        (true, Unit::Folder) => format!("{}{earlier}", printable(&author.name)),
        (true, _) => format!("{} ({source})", printable(&author.name)),
    }
}

fn write_accounts(copies: &Copies, out: &mut fmt::Formatter<'_>) -> fmt::Result {
    let count =
        |files: fn(&crate::Author) -> usize| copies.authors.iter().map(files).sum::<usize>();
    let (read, left_out) = (
        count(|author| author.read.len()),
        count(|author| author.left_out.len()),
    );
    if !copies.is_one_case && (copies.knows_authors() || left_out > 0) {
        writeln!(
            out,
            "Read {}, and left out {left_out}.",
            counted(read, "file")
        )?;
    }
    let without_code = Vec::from_iter(
        copies
            .authors
            .iter()
            .filter(|author| author.read.is_empty()),
    );
    for author in without_code.iter().take(LISTED_WITHOUT_CODE) {
        writeln!(
            out,
            "Not compared: {} ({})",
            printable(&author.name),
            printable(&reason_for_no_code(author))
        )?;
    }
    if without_code.len() > LISTED_WITHOUT_CODE {
        writeln!(
            out,
            "Not compared: {} more, which the report names",
            without_code.len() - LISTED_WITHOUT_CODE
        )?;
    }
    Ok(())
}

fn write_evidence(pair: &CopiedPair, out: &mut fmt::Formatter<'_>) -> fmt::Result {
    if pair.shared.is_empty() {
        return Ok(());
    }
    let percent = |share: f64| format!("{:.0}%", (100.0 * share).floor());
    writeln!(out, "{INDENT}{}", longest_runs(pair))?;
    let (first, second) = (percent(pair.first_share), percent(pair.second_share));
    writeln!(
        out,
        "{INDENT}{first} of the first and {second} of the second; the longest run has {}",
        counted(pair.longest_run, "line")
    )?;
    if pair.first.pieces.len() + pair.second.pieces.len() > 2 {
        let file = |path, source, share| {
            let name = Some(within(path, source))
                .filter(|name| !name.is_empty())
                .unwrap_or("its file");
            format!("{} ({})", printable(name), percent(share))
        };
        let files = pair.files.iter().map(|files| {
            format!(
                "{} ~ {}",
                file(&files.first, &pair.first, files.first_share),
                file(&files.second, &pair.second, files.second_share)
            )
        });
        writeln!(
            out,
            "{INDENT}{}",
            first_of(&Vec::from_iter(files), LISTED_FILES)
        )?;
    }
    Ok(())
}

fn longest_runs(pair: &CopiedPair) -> String {
    // Within a folder, a range needs its file.
    let range = |lines: &Lines, source: &SourceTree| {
        let file = within(&lines.path, source);
        let colon = if file.is_empty() { "" } else { ":" };
        format!("{}{colon}{}-{}", printable(file), lines.first, lines.last)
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

fn write_groups(copies: &Copies, out: &mut fmt::Formatter<'_>) -> fmt::Result {
    let groups = &copies.group_members;
    if !groups.is_empty() {
        writeln!(out)?;
    }
    let last_listed = copies.pairs.iter().filter_map(|pair| pair.group).max();
    let shown = LISTED.max(last_listed.map_or(0, |last| last + 1));
    for (number, group) in (1..).zip(groups.iter().take(shown)) {
        let names = Vec::from_iter(group.iter().map(|&member| name_of(copies, member)));
        writeln!(
            out,
            "group {number}, of {}: {}",
            group.len(),
            first_of(&names, 5 * LISTED)
        )?;
    }
    if groups.len() > shown {
        writeln!(out, "and {} more groups", groups.len() - shown)?;
    }
    Ok(())
}
