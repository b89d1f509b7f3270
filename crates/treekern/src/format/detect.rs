//! Which format a text is in.

use super::quoting::{leading_class, unquote};
use super::text::{Stop, Text, first_line, is_comment};
use super::{Format, newick, table, terms};
use crate::{Error, Result, TreeBuilder};

/// A first line with this and a format's name settles the format.
pub(super) const DIRECTIVE: &str = "# treekern: ";

const MARKS: &[&str] = &["|BT|", "|BT:", "|BS:", "|BV:", "|BDV:", "|<|"];

const SEPARATORS: [char; 3] = [',', ';', '|'];

/// How much of a long first tree is tried.
const TRIED_BYTES: usize = 1 << 12;

pub(super) fn declared(text: &str) -> Option<Format> {
    first_line(text.strip_prefix(DIRECTIVE)?).trim().parse().ok()
}

/// The format that `ending` promises, unless the content says otherwise.
pub(super) fn detect(text: &mut Text<'_>, ending: &str) -> Result<Format> {
    if text
        .rest()
        .trim_ascii_start()
        .get(..6)
        .is_some_and(|head| head.eq_ignore_ascii_case("#nexus"))
    {
        return Err(Error::input(text.name, "this is a NEXUS file; export its trees as Newick"));
    }
    while content(text.rest()).lines().nth(3).is_none()
        && text.rest().len() < 1 << 20
        && text.fill()?
    {}
    while content(text.rest()).is_empty() && text.fill()? {}
    let content = content(text.rest());
    if has_ranges(content) {
        return Err(Error::input(
            text.name,
            "this has tree-sitter's ranges; write it with --no-ranges",
        ));
    }
    Ok(match (ending, by_content(content, true)) {
        ("csv" | "tsv" | "tab", Format::Brackets | Format::Terms | Format::Newick)
            if !is_spread_out(content) =>
        {
            Format::Csv
        }
        ("conllu" | "conll" | "conllx", Format::Terms | Format::Csv) => Format::Conllu,
        ("sexp" | "sexpr" | "sx" | "lisp" | "scm" | "el", Format::Brackets) => Format::Sexp,
        (
            "nwk" | "newick" | "nw" | "nhx" | "treefile",
            Format::Brackets | Format::Terms | Format::Csv,
        ) => Format::Newick,
        ("json" | "jsonl" | "ndjson", Format::Newick) if content.starts_with('[') => Format::Json,
        ("ptb" | "mrg", Format::Newick | Format::Csv | Format::Xml) => Format::Brackets,
        (_, format) => format,
    })
}

pub(super) fn has_ranges(content: &str) -> bool {
    content.starts_with('(') && first_line(content).contains(" [0, 0] - [")
}

fn is_spread_out(content: &str) -> bool {
    content.starts_with('(') && content.lines().nth(1).is_some_and(|line| line.starts_with("  ("))
}

/// `text` from its first line that is neither blank nor a comment.
pub(super) fn content(mut text: &str) -> &str {
    loop {
        text = text.trim_start_matches(|c: char| c.is_ascii_whitespace() || c == '\u{feff}');
        if !is_comment(text) {
            return text;
        }
        text = &text[first_line(text).len()..];
    }
}

pub(super) fn by_content(text: &str, may_be_table: bool) -> Format {
    let line = first_line(text).trim_ascii_end();
    let before_bracket = line.split('(').next().unwrap_or_default();
    match text.bytes().next() {
        Some(b'[') if is_comment_before_newick(text) => Format::Newick,
        Some(b'[' | b'{') => Format::Json,
        Some(b'<') if text[1..].starts_with(|c: char| c.is_alphabetic() || "?!_".contains(c)) => {
            Format::Xml
        }
        Some(b'(') if newick::is_newick(text) => Format::Newick,
        Some(b'(') if !has_cells_after_tree(line) => Format::Brackets,
        _ if !line.starts_with('"') && MARKS.iter().any(|mark| before_bracket.contains(mark)) => {
            Format::Svmlight
        }
        _ if is_conllu(line) => Format::Conllu,
        _ if before_bracket.ends_with([' ', '\t'])
            && line.ends_with(';')
            && newick::is_newick(line) =>
        {
            Format::Newick
        }
        _ => {
            let (format, could_be_row) = brackets_or_terms(text, line);
            if could_be_row && may_be_table && table::is_table(text) {
                Format::Csv
            } else if line.ends_with(';') && !line.contains('(') && newick::is_newick(line) {
                Format::Newick
            } else {
                format
            }
        }
    }
}

/// The likelier of the two formats, and whether the first `line` could be a table's row instead.
fn brackets_or_terms(text: &str, line: &str) -> (Format, bool) {
    let starts_term = |text: &str| {
        let end = (0..=text.len().min(TRIED_BYTES)).rfind(|&at| text.is_char_boundary(at));
        let tried = terms::example(&text[..end.unwrap_or(0)], &mut TreeBuilder::new());
        !matches!(tried, Err(Stop::Invalid(_)))
    };
    let (is_term, (before_bracket, has_bracket)) = (starts_term(text), lead(line));
    let is_quoted_cell = line.starts_with("\"(") && line.ends_with('"');
    if !has_bracket {
        // A tree of one node, a title or a header.
        let next = content(&text[line.len()..]);
        let is_header = |line: &str| {
            line.split('\t').any(|cell| table::is_tree_heading(cell.trim_matches('"')))
        };
        let is_row = |line| is_header(line) || lead(line).0.contains(SEPARATORS);
        let format = if next.starts_with('(') { Format::Brackets } else { Format::Terms };
        return (
            format,
            !is_term || is_quoted_cell || !starts_term(next) || text.lines().take(10).any(is_row),
        );
    }
    // `f (a, b)` is a term, and `pos (S (NP a))` a class before a bracketed tree.
    let is_spaced_term = is_term && line.contains(',') && !before_bracket.contains('\t');
    let is_classed = leading_class(line).is_some_and(|(_, at)| line[at..].starts_with('('));
    let is_brackets = line.starts_with('(') || before_bracket.ends_with([' ', '\t']) || is_classed;
    let could_be_row = !(is_term || is_classed)
        || before_bracket.contains(SEPARATORS)
        || has_cells_after_tree(line);
    (if is_brackets && !is_spaced_term { Format::Brackets } else { Format::Terms }, could_be_row)
}

/// What `line` has between any quoted start and its first bracket, and whether there is one.
fn lead(line: &str) -> (&str, bool) {
    let quoted = line.starts_with('"').then(|| unquote(line)).flatten();
    let rest = &line[quoted.map_or(0, |(_, length)| length)..];
    rest.split_once('(').map_or((rest, false), |(before, _)| (before, true))
}

fn has_cells_after_tree(line: &str) -> bool {
    let after = line.rsplit_once(')').map_or("", |(_, after)| after.trim_end());
    after.len() > 1 && after.starts_with(['\t', ',', ';', '|']) && !after.starts_with(";;")
}

fn is_comment_before_newick(text: &str) -> bool {
    if text[1..].trim_ascii_start().starts_with(['"', '[', '{']) {
        return false;
    }
    let tree = newick::after_comments(text, 0).map_or("", |at| &text[at..]);
    tree.starts_with('(') || text.starts_with("[&")
}

fn is_conllu(line: &str) -> bool {
    let fields: Vec<&str> = line.splitn(12, '\t').collect();
    let is_head = |field: &str| field == "_" || field.trim().parse::<u32>().is_ok();
    (8..12).contains(&fields.len())
        && matches!(fields[0].split(['-', '.']).next(), Some("0" | "1"))
        && is_head(fields[6])
        && !fields.iter().any(|field| field.starts_with('(') && field.contains(' '))
}
