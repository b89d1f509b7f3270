//! Recognizes a table by its content, for the detection of formats.

use super::layout::is_table;
use crate::Format;
use crate::read::definition::Head;
use crate::read::formats::first_tree::{
    after_first_line, has_cells_after_tree, has_class_before_bracket, lead, starts_term,
};
use crate::read::formats::headings::is_tree_heading;

/// A tab is left out, because it also stands between a class and its tree.
const SEPARATORS: [char; 3] = [',', ';', '|'];

pub(super) fn has_rows_of_trees(head: &Head<'_>) -> bool {
    head.parse_embedded
        .is_some_and(|parse| could_start_table(head) && is_table(head.text, parse))
}

/// A table's ending is believed, unless the file starts with an indented tree.
pub(super) fn ending_outweighs(found: Format, head: &Head<'_>) -> bool {
    let second_line = head.text.lines().nth(1).unwrap_or_default();
    let is_indented_tree = head.text.starts_with('(') && second_line.starts_with("  (");
    matches!(found, Format::Brackets | Format::Terms | Format::Newick) && !is_indented_tree
}

fn could_start_table(head: &Head<'_>) -> bool {
    let (is_term, (before_bracket, has_bracket)) = (starts_term(head.text), lead(head.line));
    if has_bracket {
        return !(is_term || has_class_before_bracket(head.line))
            || before_bracket.contains(SEPARATORS)
            || has_cells_after_tree(head.line);
    }
    // The line is a tree of one node, a title or a header.
    let is_quoted_cell = head.line.starts_with("\"(") && head.line.ends_with('"');
    let is_header = |line: &str| {
        line.split('\t')
            .any(|cell| is_tree_heading(cell.trim_matches('"')))
    };
    let is_row = |line| is_header(line) || lead(line).0.contains(SEPARATORS);
    !is_term
        || is_quoted_cell
        || !starts_term(after_first_line(head))
        || head.text.lines().take(10).any(is_row)
}
