//! A small table of plain text, which has no trees to tell its separator by.

use super::layout::SEPARATORS;
use super::rows::Dialect;
use crate::read::source::text::{Text, first_line};
use crate::{Error, Result};

const LINES_SAMPLED: usize = 10;

/// The cells of each row of the file `name` that is not blank. The separator is the one that most
/// of the first lines have, or of several such the one that the very first has most of.
pub(crate) fn cells_of_rows(name: &str, content: &str) -> Result<Vec<Vec<String>>> {
    let text = Text::whole(name, content);
    let mut rest = text.rest().trim_start_matches('\n');
    let count = |separator: &u8| {
        let lines = rest.lines().take(LINES_SAMPLED);
        let holding = lines.filter(|line| line.as_bytes().contains(separator));
        let in_first = first_line(rest).bytes().filter(|byte| byte == separator);
        (holding.count(), in_first.count())
    };
    let separator = SEPARATORS.iter().copied().max_by_key(count).unwrap_or(b',');
    // Excel's own way to state the separator.
    if rest.starts_with("sep=") {
        rest = rest[first_line(rest).len()..].trim_start_matches('\n');
    }
    let (mut rows, mut cells) = (
        Dialect {
            separator,
            quotes: true,
        }
        .rows(),
        Vec::new(),
    );
    while !rest.is_empty() {
        let unclosed = |_| {
            Error::input(
                name,
                format!("a quote in row {} is not closed", cells.len() + 1),
            )
        };
        let row = rows.next(rest).map_err(unclosed)?;
        rest = rest[row.length..].trim_start_matches('\n');
        cells.extend(
            (!row.is_blank()).then(|| row.cells.into_iter().map(|cell| cell.text).collect()),
        );
    }
    Ok(cells)
}
