//! Finding a table's separator and header.

use super::columns::{Columns, FirstRows, no_column_of_trees};
use super::rows::{Dialect, TableRow};
use crate::base::option::option;
use crate::read::feed::{Feed, ParseEmbedded};
use crate::read::formats::headings::{is_tree, is_tree_heading, looks_like_tree};
use crate::read::notices::ContentNotice;
use crate::read::source::text::{Fault, Text, first_line};
use crate::{Error, ReadOptions, Result};

pub(crate) const SEPARATORS: &[u8] = b"\t,;|";
const SAMPLED_ROWS: usize = 50;
/// However long their cells are, the sample has so many rows.
const WHOLE_ROWS: usize = 5;

pub(super) struct Layout {
    pub dialect: Dialect,
    pub width: usize,
    pub columns: Columns,
    /// Where the first row of data starts.
    pub first_row: usize,
    header: Vec<String>,
}

/// The first rows of a table, read in one dialect.
struct Sample {
    dialect: Dialect,
    /// The rows that are not blank, each with where it starts.
    rows: Vec<(usize, TableRow)>,
    /// For each column, how many of its cells are trees.
    trees: Vec<usize>,
}

/// Whether, from its first tree on, half of the first rows of `text` have a tree in one column.
pub(super) fn is_table(text: &str, parse: ParseEmbedded) -> bool {
    let sample = Sample::best(text, parse);
    let from_first_tree = sample
        .rows
        .iter()
        .skip_while(|(_, row)| !row.cells.iter().any(|cell| is_tree(&cell.text, parse)));
    sample.most_trees() > 0 && 2 * sample.most_trees() >= from_first_tree.count()
}

impl Sample {
    fn best(text: &str, parse: ParseEmbedded) -> Self {
        let mut best = Self::of(text, SEPARATORS[0], parse);
        for &separator in &SEPARATORS[1..] {
            let sample = Self::of(text, separator, parse);
            if sample.score() > best.score() {
                best = sample;
            }
        }
        best
    }

    fn of(text: &str, separator: u8, parse: ParseEmbedded) -> Self {
        let (quoted, is_well_quoted) = Self::read(
            text,
            Dialect {
                separator,
                quotes: true,
            },
            parse,
        );
        if is_well_quoted || separator != b'\t' {
            return quoted;
        }
        let (raw, _) = Self::read(
            text,
            Dialect {
                separator,
                quotes: false,
            },
            parse,
        );
        if raw.most_trees() >= quoted.most_trees() {
            raw
        } else {
            quoted
        }
    }

    /// Code has every separator and many lines, so it is quoted. No cell beside it is taken for a tree.
    fn of_code(text: &str, separator: u8) -> Self {
        let no_tree: ParseEmbedded = |_| Err(Fault::new(0, ""));
        let read = |quotes| Self::read(text, Dialect { separator, quotes }, no_tree).0;
        let quoted = read(true);
        let has_stray_quote = quoted.rows.iter().any(|(_, row)| row.has_stray_quote);
        match separator == b'\t' && has_stray_quote {
            true => read(false),
            false => quoted,
        }
    }

    fn read(text: &str, dialect: Dialect, parse: ParseEmbedded) -> (Self, bool) {
        let mut sample = Self {
            dialect,
            rows: Vec::new(),
            trees: Vec::new(),
        };
        let (mut rows, mut at, mut is_well_quoted) = (dialect.rows(), 0, true);
        while sample.rows.len() < SAMPLED_ROWS {
            at = text.len() - text[at..].trim_start_matches('\n').len();
            if at == text.len() {
                break;
            }
            let Ok(row) = rows.next(&text[at..]) else {
                return (sample, false);
            };
            sample
                .trees
                .resize(sample.trees.len().max(row.cells.len()), 0);
            for (trees, cell) in sample.trees.iter_mut().zip(&row.cells) {
                *trees += usize::from(is_tree(&cell.text, parse));
                is_well_quoted &=
                    !row.has_stray_quote && !cell.text.contains(dialect.separator as char);
            }
            let start = at;
            at += row.length;
            sample
                .rows
                .extend((!row.is_blank()).then_some((start, row)));
        }
        (sample, is_well_quoted)
    }

    /// The place of the header among `rows`, if there is one, and that of the first row of data.
    fn header_and_data(
        &self,
        rows: &[(usize, TableRow)],
        options: &ReadOptions,
    ) -> (Option<usize>, usize) {
        let has_tree = |row: &TableRow| {
            let mut cells = row.cells.iter().zip(&self.trees);
            cells.any(|(cell, &trees)| trees == self.most_trees() && looks_like_tree(&cell.text))
        };
        let first_tree = rows.iter().position(|(_, row)| has_tree(row));
        let above = || {
            rows[..first_tree.unwrap_or(rows.len())]
                .iter()
                .map(|(_, row)| row)
        };
        // A title fills one cell, and a header as many as the data or two.
        let least = first_tree.map_or(1, |first| rows[first].1.filled().min(2));
        let named = above().position(|row| names_trees(row, options) && row.filled() >= least);
        let widest = above()
            .map(TableRow::filled)
            .max()
            .filter(|&widest| widest >= least);
        match (
            options.header,
            named.or(above().position(|row| Some(row.filled()) == widest)),
        ) {
            (Some(false), _) => (None, 0),
            (_, Some(header)) => (Some(header), header + 1),
            (Some(true), None) => (Some(0), 1),
            (None, None) => (None, first_tree.unwrap_or(0)),
        }
    }

    fn most_trees(&self) -> usize {
        self.trees.iter().copied().max().unwrap_or(0)
    }

    /// A wrong separator leaves whole rows, which can pass for terms, or cuts trees into pieces.
    /// It also takes the lines of an indented tree in quotes for rows, many of which are trees.
    fn score(&self) -> (bool, usize, usize, bool) {
        let cells = || {
            self.rows
                .iter()
                .flat_map(|(_, row)| &row.cells)
                .map(|cell| cell.text.as_str())
        };
        let is_cut = |cell: &&str| cell.matches('(').count() != cell.matches(')').count();
        let whole = usize::MAX - cells().filter(is_cut).count();
        let is_indented_tree =
            |cell: &str| cell.contains('\n') && looks_like_tree(cell) && !is_cut(&cell);
        let has_indented_trees = self.most_trees() > 0 && cells().any(is_indented_tree);
        (
            has_indented_trees,
            self.most_trees(),
            whole,
            self.trees.len() > 1,
        )
    }
}

impl Layout {
    pub(super) fn find(text: &mut Text<'_>, feed: &mut Feed<'_>) -> Result<Self> {
        while text.rest().lines().nth(SAMPLED_ROWS).is_none() && text.fill()? {}
        text.fill_quoted_rows(WHOLE_ROWS)?;
        let (options, parse) = (feed.options, feed.parse_embedded);
        let refuse = |cause: String| Error::input(text.name, cause);
        // Excel's own way to state the separator.
        let stated = first_line(text.rest())
            .strip_prefix("sep=")
            .and_then(|rest| rest.chars().next());
        let sample_with = |separator| match options.has_code_cells() {
            true => Sample::of_code(text.rest(), separator),
            false => Sample::of(text.rest(), separator, parse),
        };
        let sample = match options.separator.or(stated) {
            Some(c) if c.is_ascii() && !"\"\n\r".contains(c) => sample_with(c as u8),
            Some(c) => {
                return Err(Error::Invalid(format!(
                    "{c:?} cannot be the {}",
                    option("separator")
                )));
            }
            None => match separator_beside(text.rest(), options.tree_column.as_deref()) {
                Some(separator) => sample_with(separator),
                None if options.has_code_cells() => sample_with(first_separator(text.rest())),
                None => Sample::best(text.rest(), parse),
            },
        };
        let rows = &sample.rows[sample.rows.len().min(usize::from(stated.is_some()))..];

        let (header, first_data) = sample.header_and_data(rows, options);
        let Some((first_row, data)) = rows.get(first_data) else {
            return Err(refuse(no_column_of_trees()));
        };
        let heading_row = header.map(|header| &rows[header].1);
        let headings = headings(heading_row, data, parse);

        let first_rows = FirstRows {
            headings: &headings,
            has_header: header.is_some(),
            rows: &rows[first_data..],
            trees: &sample.trees,
        };
        let columns = Columns::find(&first_rows, feed).map_err(refuse)?;
        feed.announce(&columns.fields, columns.main());
        // Above several parts, a row with no tree can only name them.
        let names_columns = |row: &TableRow| {
            names_trees(row, options)
                || columns.runs.is_some()
                || columns.fields.len() > 1 && row.filled() > 1
        };
        let is_sure = options.header.is_some() || heading_row.is_some_and(names_columns);
        if first_data > usize::from(is_sure) {
            let line = text.line() + text.rest()[..*first_row].matches('\n').count() as u64;
            feed.notice(ContentNotice::RowsAboveTrees { first_line: line });
        }
        Ok(Self {
            dialect: sample.dialect,
            width: headings.len(),
            columns,
            first_row: *first_row,
            header: headings,
        })
    }

    /// Whether `row` is a lone note outside the column of trees.
    pub(super) fn is_aside(&self, row: &TableRow) -> bool {
        let is_note =
            row.filled() == 1 && self.width > 1 && row.text(self.columns.trees).is_empty();
        let is_class = self
            .columns
            .classes
            .is_some_and(|column| !row.text(column).is_empty() && row.cells.len() >= self.width);
        is_note && !is_class && !row.cells.iter().any(|cell| cell.text.contains('('))
    }

    /// Joined files repeat their header.
    pub(super) fn is_header(&self, row: &TableRow) -> bool {
        self.header
            .iter()
            .enumerate()
            .all(|(column, heading)| row.text(column).trim_start_matches('\u{feff}') == heading)
    }
}

/// The separator that comes first in the first line, or else a comma.
fn first_separator(text: &str) -> u8 {
    let line = first_line(text).bytes();
    let mut before_quotes = line.take_while(|&byte| byte != b'"');
    before_quotes
        .find(|byte| SEPARATORS.contains(byte))
        .unwrap_or(b',')
}

/// The separator that makes `heading` one of several cells of the first line.
fn separator_beside(text: &str, heading: Option<&str>) -> Option<u8> {
    let (line, heading) = (
        first_line(text),
        heading.filter(|name| name.parse::<usize>().is_err())?,
    );
    SEPARATORS.iter().copied().find(|&separator| {
        let mut cells = line.split(separator as char);
        line.contains(separator as char)
            && cells.any(|cell| cell.trim_matches([' ', '"']) == heading)
    })
}

fn names_trees(row: &TableRow, options: &ReadOptions) -> bool {
    let is_named =
        |cell: &str| is_tree_heading(cell) || Some(cell) == options.tree_column.as_deref();
    row.cells.iter().any(|cell| is_named(&cell.text))
}

/// A heading for each column, which is empty where there is none.
fn headings(header: Option<&TableRow>, data: &TableRow, parse: ParseEmbedded) -> Vec<String> {
    let Some(header) = header else {
        return vec![String::new(); data.cells.len()];
    };
    // R writes no heading over its row names.
    let named = header
        .cells
        .iter()
        .position(|cell| is_tree_heading(&cell.text));
    let lacks_first = data.cells.len() == header.cells.len() + 1
        && named
            .is_some_and(|at| is_tree(data.text(at + 1), parse) && !looks_like_tree(data.text(at)));
    lacks_first
        .then(String::new)
        .into_iter()
        .chain(header.cells.iter().map(|cell| cell.text.clone()))
        .collect()
}
