//! CSV and TSV with a column of trees.

mod columns;
mod layout;
mod mark;
mod plain;
mod rows;

use layout::Layout;
pub(crate) use layout::SEPARATORS;
pub(crate) use plain::cells_of_rows;
pub(crate) use rows::Dialect;
use rows::TableRow;

use super::headings::{looks_like_tree, weight};
use crate::Result;
use crate::read::account::Skipped;
use crate::read::definition::{Definition, Mark, Strength};
use crate::read::feed::Feed;
use crate::read::fields::{Fields, Value};
use crate::read::notices::ContentNotice;
use crate::read::source::text::{Fault, Text};
use crate::read::syntax::vector;

pub(crate) const DEFINITION: Definition = Definition {
    endings: &["csv", "tsv", "tab"],
    ending_outweighs: mark::ending_outweighs,
    marks: &[Mark(Strength::FirstRows, mark::has_rows_of_trees)],
    options: &[
        "tree_column",
        "class_column",
        "group_column",
        "weight_column",
        "id_column",
        "cell_format",
        "language_column",
        "parts",
        "separator",
        "header",
    ],
    ignores: &[Skipped::Heading],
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
    feed.skip(text, layout.first_row, Skipped::Heading);
    let mut rows = layout.dialect.rows();
    while skip_empty_lines(text)? {
        let row = match text.parse(|rest, _| rows.next(rest))? {
            Ok(row) => row,
            Err(fault) => return Err(text.error(fault).into()),
        };
        let is_empty_file = feed.options.has_code_cells() && row.cells.len() >= layout.width;
        if row.is_blank() || layout.is_header(&row) {
            feed.skip(text, row.length, Skipped::Heading);
        } else if layout.is_aside(&row) && !is_empty_file {
            feed.skip(text, row.length, Skipped::Unknown);
        } else {
            feed.locate(text, row.length);
            if let Some(extent) = &mut feed.identity.extent {
                extent.is_row = true;
            }
            example(text, feed, &layout, &row)?;
            text.consume(row.length);
        }
    }
    Ok(())
}

/// Returns whether a row follows.
fn skip_empty_lines(text: &mut Text<'_>) -> Result<bool> {
    while let Some(line) = text.peek_line()? {
        if !line.is_empty() {
            return Ok(true);
        }
        text.consume_line();
    }
    Ok(false)
}

fn example(text: &Text<'_>, feed: &mut Feed<'_>, layout: &Layout, row: &TableRow) -> Result<()> {
    let has_code = feed.options.has_code_cells();
    let columns = &layout.columns;
    let cell_of = |column: Option<usize>| {
        column
            .map(|column| row.text(column))
            .filter(|cell| !cell.is_empty())
    };
    let weight = cell_of(columns.weights)
        .map(weight)
        .transpose()
        .map_err(|cause| Fault::new(0, cause));
    let weight = match require_one_row(layout, row, has_code).and(weight) {
        Ok(weight) => weight,
        Err(fault) => return feed.reject(text.error(fault)),
    };
    feed.identity.id = cell_of(columns.ids).map(Into::into);
    feed.identity.run = cell_of(columns.runs).map(Into::into);
    let class = cell_of(columns.classes);
    if let Some(class) = class.filter(|class| MISSING.contains(class)) {
        feed.notice(ContentNotice::MissingValueAsClass {
            class: class.into(),
        });
    }
    let main = columns
        .main()
        .ok_or_else(|| Fault::new(0, columns.ambiguity.clone().unwrap_or_default()));
    let record = Fields {
        fields: &columns.fields,
        main,
        class,
        group: cell_of(columns.groups),
        weight,
        language: cell_of(columns.languages),
    };
    feed.emit_fields(text, record, |at, feed| {
        let (column, is_tree) = (columns.places[at], columns.fields[at].is_tree);
        // An empty file is code too, and so is `None`.
        if has_code && is_tree && !feed.wants_parts() && column < row.cells.len() {
            return Ok(Value::Code(row.text(column).to_owned()));
        }
        let Some(cell) = row
            .cells
            .get(column)
            .filter(|cell| !MISSING.contains(&cell.text.as_str()))
        else {
            return match feed.wants_parts() {
                true => Ok(Value::Missing),
                false => Err(Fault::new(
                    0,
                    format!("this row has no tree in column {}", column + 1),
                )),
            };
        };
        if !is_tree {
            return vector::of_cell(&cell.text, layout.dialect.separator)
                .map(Value::Vector)
                .map_err(|cause| Fault::new(cell.at, cause));
        }
        if has_code {
            return Ok(Value::Code(cell.text.clone()));
        }
        let tree = feed
            .embedded(&cell.text)
            .map_err(|fault| Fault::new(cell.place_of(fault.at), fault.cause))?;
        Ok(Value::Tree(tree))
    })
}

/// Refuses a row that lost or gained a quote.
fn require_one_row(layout: &Layout, row: &TableRow, has_code: bool) -> Result<(), Fault> {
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
    // Beside code, a cell may hold tests or documentation, whose lines look like rows of trees.
    if has_code {
        return Ok(());
    }
    let swallows_rows = |text: &str| {
        let mut later_cells = text
            .split('\n')
            .flat_map(|line| line.split(layout.dialect.separator as char).skip(1));
        text.contains('\n') && later_cells.any(|cell| looks_like_tree(cell.trim()))
    };
    for (column, cell) in row.cells.iter().enumerate() {
        if !layout.columns.places.contains(&column) && swallows_rows(&cell.text) {
            return Err(Fault::new(
                cell.at,
                "this quote is not closed on its row, and takes in the next rows",
            ));
        }
    }
    Ok(())
}
