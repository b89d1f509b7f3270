//! Which format a text is in.

use super::Format;
use super::definition::{Head, Mark, Strength};
use super::feed::ParseEmbedded;
use super::source::spacing::respaced;
use super::source::text::{Text, content, first_line, is_comment};
use crate::{Error, Result};

/// A first line with this and a format's name settles the format.
pub(crate) const DIRECTIVE: &str = "# treekern: ";

/// Marks are looked for in this many lines, unless those are long.
const HEAD_LINES: usize = 4;
const REPORT_LINES: usize = 200;
const HEAD_BYTES: usize = 1 << 20;

pub(super) fn declared(text: &str) -> Option<Format> {
    first_line(text.strip_prefix(DIRECTIVE)?)
        .trim()
        .parse()
        .ok()
}

/// The format that `ending` promises, unless the content says otherwise.
pub(super) fn detect(
    text: &mut Text<'_>,
    ending: &str,
    parse_embedded: ParseEmbedded,
) -> Result<Format> {
    fill_lines(text, HEAD_LINES)?;
    while content(text.rest()).is_empty() && text.fill()? {}
    text.fill_quoted_rows(HEAD_LINES)?;
    if let Some(cause) = refusal(text.rest()) {
        return Err(Error::input(text.name, cause));
    }
    let start = respaced(text.rest(), '"');
    let head = head_of(&start, Some(parse_embedded));
    let found = by_marks(&head);
    let is_promised = |format: &Format| {
        let definition = format.definition();
        definition.endings.contains(&ending) && (definition.ending_outweighs)(found, &head)
    };
    Ok(Format::ALL
        .iter()
        .copied()
        .find(is_promised)
        .unwrap_or(found))
}

/// The format of the trees among the prose of a report.
pub(super) fn of_report(text: &mut Text<'_>) -> Result<Format> {
    fill_lines(text, REPORT_LINES)?;
    let is_newick = |line: &str| {
        line.starts_with(['(', '['])
            && line.trim_end().ends_with(';')
            && by_content(line, None) == Format::Newick
    };
    Ok(match text.rest().lines().any(is_newick) {
        true => Format::Newick,
        false => Format::Brackets,
    })
}

fn fill_lines(text: &mut Text<'_>, lines: usize) -> Result<()> {
    while content(text.rest()).lines().nth(lines - 1).is_none()
        && text.rest().len() < HEAD_BYTES
        && text.fill()?
    {}
    Ok(())
}

/// The format of `text`, with no ending to go by.
pub(super) fn by_content(text: &str, parse_embedded: Option<ParseEmbedded>) -> Format {
    by_marks(&head_of(&respaced(text, '"'), parse_embedded))
}

/// What to say of a `text` that is known to be of a kind that no format reads.
pub(super) fn refusal(text: &str) -> Option<&'static str> {
    let mut lines = content(text).lines();
    let (first, second) = (lines.next()?, lines.next().unwrap_or_default());
    let is_ccg = |line: &str| line.starts_with("(<T ") || line.starts_with("(<L ");
    let is_open = |piece: &str| piece.matches('(').count() > piece.matches(')').count();
    if is_ccg(first) || is_ccg(second) {
        Some(
            "this is a CCG derivation in the AUTO format, which is not read; export it as brackets",
        )
    } else if first.split(' ').next() == Some("tread") && second.starts_with('(') {
        Some("these are trees as TNT saves them, which are not read; export them as NEXUS")
    } else if piece_of_parse(first).is_some_and(is_open) && piece_of_parse(second).is_some() {
        Some(
            "this has a piece of a parse on each line, as CoNLL-2012 has, which is not read; export it as brackets",
        )
    } else {
        None
    }
}

/// The column of `line` such as `(S(NP*` or `*))`, where the star stands for the line's word.
fn piece_of_parse(line: &str) -> Option<&str> {
    let is_piece = |column: &&str| match column.trim_end_matches(')').strip_suffix('*') {
        Some(opened) => opened.is_empty() || opened.starts_with('('),
        None => false,
    };
    let piece = line.split_ascii_whitespace().skip(2).find(is_piece);
    piece.filter(|_| !line.trim_start().starts_with('('))
}

/// Whether `text` has both trees and prose, as the report of a parser does.
pub(super) fn is_report(text: &str) -> bool {
    let lines = || {
        text.lines()
            .take(REPORT_LINES)
            .filter(|line| !is_comment(line))
    };
    let is_prose = |line: &str| {
        line.starts_with(char::is_alphabetic)
            && line.contains(' ')
            && !line.contains(['(', ')', '\t'])
    };
    lines().any(|line| line.starts_with('(')) && lines().any(is_prose)
}

/// Whether `text` is sentences, with nothing of a tree.
pub(super) fn is_prose(text: &str) -> bool {
    let line = first_line(content(text));
    line.split_whitespace().nth(2).is_some() && !line.contains(['(', '\t', '<', '{', '['])
}

fn head_of(text: &str, parse_embedded: Option<ParseEmbedded>) -> Head<'_> {
    let (with_comments, text) = (text.trim_start(), content(text));
    Head {
        with_comments,
        text,
        line: first_line(text).trim_ascii_end(),
        parse_embedded,
    }
}

fn by_marks(head: &Head<'_>) -> Format {
    let with_mark = |strength: Strength| {
        Format::ALL.iter().copied().find(|format| {
            let mut marks = format.definition().marks.iter();
            marks.any(|Mark(own, is_found)| *own == strength && is_found(head))
        })
    };
    // Any word is a term of one node.
    Strength::FROM_STRONGEST
        .into_iter()
        .find_map(with_mark)
        .unwrap_or(Format::Terms)
}

impl Format {
    /// The format that has this `ending`, in lower case and without the dot.
    pub(crate) fn of_ending(ending: &str) -> Option<Self> {
        let has_it = |format: &Self| format.definition().endings.contains(&ending);
        Self::ALL.iter().copied().find(has_it)
    }
}
