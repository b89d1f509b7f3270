//! Tells brackets, terms and tables apart by their first line, since all three can start alike.

use crate::TreeBuilder;
use crate::read::definition::Head;
use crate::read::source::text::{Stop, content};
use crate::read::syntax::quoting::{leading_class, unquote};
use crate::read::syntax::term;

/// How much of a long first tree is tried.
const TRIED_BYTES: usize = 1 << 12;

pub(super) fn starts_term(text: &str) -> bool {
    let end = (0..=text.len().min(TRIED_BYTES)).rfind(|&at| text.is_char_boundary(at));
    let tried = term::example(&text[..end.unwrap_or(0)], &mut TreeBuilder::new());
    !matches!(tried, Err(Stop::Invalid(_)))
}

/// The text from the second line of content on.
pub(super) fn after_first_line<'a>(head: &Head<'a>) -> &'a str {
    content(&head.text[head.line.len()..])
}

/// What `line` has between any quoted start and its first bracket, and whether there is one.
pub(super) fn lead(line: &str) -> (&str, bool) {
    let quoted = line.starts_with('"').then(|| unquote(line)).flatten();
    let rest = &line[quoted.map_or(0, |(_, length)| length)..];
    rest.split_once('(')
        .map_or((rest, false), |(before, _)| (before, true))
}

pub(super) fn has_class_before_bracket(line: &str) -> bool {
    leading_class(line).is_some_and(|(_, at)| line[at..].starts_with('('))
}

pub(super) fn has_cells_after_tree(line: &str) -> bool {
    let after = line
        .rsplit_once(')')
        .map_or("", |(_, after)| after.trim_end());
    after.len() > 1 && after.starts_with(['\t', ',', ';', '|']) && !after.starts_with(";;")
}
