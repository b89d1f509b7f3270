//! The tree in a cell of a table or a record, which is in a format of its own.

use super::feed::Feed;
use super::source::text::{Fault, Stop};
use super::syntax::bracket_tree::parse_unlabelled;
use super::typed::{fault_in, format_of, parse_one};
use super::{Format, ReadOptions};
use crate::base::option::Scope;
use crate::{Notice, Tree, TreeBuilder};

impl Feed<'_> {
    /// Reads a tree that this format holds as a string in another.
    pub(super) fn embedded(&mut self, text: &str) -> Result<Tree, Fault> {
        let tree = match self.format_of_cell(text) {
            Some(format) => self.read_cell_as(format, text)?,
            None if self.options.views.unlabelled && text.starts_with('(') => {
                self.note_cell_format(Format::Brackets);
                return unlabelled(text);
            }
            None => (self.parse_embedded)(text)?,
        };
        if let Some(doubt) = self.doubt(text, &tree) {
            self.say(doubt);
        }
        Ok(tree)
    }

    /// `None` for a plain tree, which no option bears on.
    fn format_of_cell(&self, text: &str) -> Option<Format> {
        if self.options.cell_format.is_some() || !is_markup(text) {
            return self.options.cell_format;
        }
        // Many pages have no doctype, and all of one column must be read alike.
        let start = text.trim_start().get(..5);
        let is_page = start.is_some_and(|tag| tag.eq_ignore_ascii_case("<html"));
        match format_of(text) {
            Format::Xml if is_page || self.cells.formats.contains(&Format::Html) => {
                Some(Format::Html)
            }
            format => Some(format),
        }
    }

    fn read_cell_as(&mut self, format: Format, text: &str) -> Result<Tree, Fault> {
        self.note_cell_format(format);
        let own = self.options;
        let options = self.cells.options.get_or_insert_with(|| ReadOptions {
            language: own.language,
            views: own
                .views
                .filtered(|option| option.scope != Scope::Edit && option.name != "parts"),
            ..ReadOptions::default()
        });
        options.format = Some(format);
        let mut notices = Vec::new();
        let tree = parse_one(text, options, &mut notices).map_err(|error| fault_in(text, error))?;
        for notice in notices {
            if let Notice::Assumed(text) = notice {
                self.notice(&text.replacen(super::source::TYPED, "in a cell", 1));
            }
        }
        Ok(tree)
    }

    fn note_cell_format(&mut self, format: Format) {
        if !self.cells.formats.contains(&format) {
            self.cells.formats.push(format);
            self.sink.format(format);
        }
    }
}

/// Whether `cell` is meant as XML or HTML.
pub(super) fn is_markup(cell: &str) -> bool {
    cell.trim_start().starts_with('<') && cell.contains('>')
}

fn unlabelled(text: &str) -> Result<Tree, Fault> {
    let mut builder = TreeBuilder::new();
    let end = parse_unlabelled(text, 0, &mut builder).map_err(Stop::fault)?;
    if !text[end..].trim().is_empty() {
        return Err(Fault::new(end, "text after the tree"));
    }
    builder
        .finish()
        .map_err(|error| Fault::new(0, error.to_string()))
}
