//! CSV and TSV with a column of trees.

mod layout;
mod mark;
mod rows;

use layout::{Layout, looks_like_tree};
use rows::Row;

use crate::read::definition::{Definition, Mark, Strength};
use crate::read::feed::{Feed, ParseEmbedded};
use crate::read::source::text::{Fault, Text};
use crate::{Result, Tree};

pub(crate) const DEFINITION: Definition = Definition {
    endings: &["csv", "tsv", "tab"],
    ending_outweighs: mark::ending_outweighs,
    marks: &[Mark(Strength::FirstRows, mark::has_rows_of_trees)],
    ..Definition::new(&["csv", "tsv"], read)
};

/// How spreadsheets, R and pandas spell a missing value.
const MISSING: &[&str] = &[
    "", "NA", "N/A", "#N/A", "NaN", "nan", "None", "null", "NULL",
];

fn read(text: &mut Text<'_>, feed: &mut Feed<'_>) -> Result<()> {
    if !skip_empty_lines(text)? {
        return Ok(());
    }
    let layout = Layout::find(text, feed)?;
    text.consume(layout.first_row);
    let mut rows = layout.dialect.rows();
    while skip_empty_lines(text)? {
        let row = match text.parse(|rest, _| rows.next(rest))? {
            Ok(row) => row,
            Err(fault) => return Err(text.error(fault).into()),
        };
        if !row.is_blank() && !layout.is_header(&row) {
            match example(&layout, &row, feed.parse_embedded) {
                Ok((tree, class)) => {
                    if !looks_like_tree(row.text(layout.trees)) {
                        feed.notice(&format!("the cell {tree} is read as a tree of one node"));
                    }
                    if let Some(class) = class.filter(|class| MISSING.contains(class)) {
                        feed.notice(&format!("{class} is read as a class like any other"));
                    }
                    feed.emit_tree(&tree, text.line(), class)?;
                }
                Err(_) if layout.is_aside(&row) => {
                    feed.notice(&format!(
                        "line {} holds no tree and is passed over",
                        text.line()
                    ));
                }
                Err(fault) => feed.reject(text.error(fault))?,
            }
        }
        text.consume(row.length);
    }
    Ok(())
}

/// Returns whether a row follows.
fn skip_empty_lines(text: &mut Text<'_>) -> Result<bool> {
    while let Some(line) = text.peek_line()? {
        if !line.is_empty() {
            return Ok(true);
        }
        text.skip_line();
    }
    Ok(false)
}

fn example<'a>(
    layout: &Layout,
    row: &'a Row,
    parse_embedded: ParseEmbedded,
) -> Result<(Tree, Option<&'a str>), Fault> {
    if let Some(extra) = row
        .cells
        .iter()
        .skip(layout.width)
        .find(|cell| !cell.text.is_empty())
    {
        let cause = format!(
            "this row has more than the table's {} columns; \
             a cell that holds the separator needs quotes",
            layout.width
        );
        return Err(Fault::new(extra.at, cause));
    }
    let swallows_rows = |text: &str| {
        let mut later_cells = text
            .split('\n')
            .flat_map(|line| line.split(layout.dialect.separator as char).skip(1));
        text.contains('\n') && later_cells.any(|cell| looks_like_tree(cell.trim()))
    };
    for (column, cell) in row.cells.iter().enumerate() {
        if column != layout.trees && swallows_rows(&cell.text) {
            return Err(Fault::new(
                cell.at,
                "this quote is not closed on its row, and takes in the next rows",
            ));
        }
    }
    let cell = row
        .cells
        .get(layout.trees)
        .filter(|cell| !MISSING.contains(&cell.text.as_str()));
    let cell = cell.ok_or_else(|| {
        Fault::new(
            0,
            format!("this row has no tree in column {}", layout.trees + 1),
        )
    })?;
    let tree = parse_embedded(&cell.text)
        .map_err(|fault| Fault::new(cell.place_of(fault.at), fault.cause))?;
    let class = layout.classes.map(|column| row.text(column));
    Ok((tree, class.filter(|class| !class.is_empty())))
}
