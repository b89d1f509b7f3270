//! Trees drawn for a terminal.

use std::io::Write;

use crate::base::printable::is_unprintable;
use crate::tree::quoted;
use crate::{Lines, Result, SourceTree, Tree};

/// Deeper lines show their depth as a number, or a long chain would print quadratic text.
const INDENTED_LEVELS: usize = 40;

impl Tree {
    /// Draws the tree as an outline, a node to a line. A label is quoted if it is empty or holds
    /// white space or control characters.
    pub fn draw(&self, out: impl Write) -> Result<()> {
        self.draw_with(std::iter::empty(), out)
    }

    /// `notes` has a text to put after each node, from the root down.
    fn draw_with(
        &self,
        mut notes: impl Iterator<Item = String>,
        mut out: impl Write,
    ) -> Result<()> {
        if self.is_empty() {
            return Ok(writeln!(out, "(the empty tree)")?);
        }
        let mut is_last_on_path = Vec::new();
        for visit in self.walk() {
            if !visit.entering {
                is_last_on_path.pop();
                continue;
            }
            let depth = is_last_on_path.len();
            for &is_last in is_last_on_path.iter().skip(1).take(INDENTED_LEVELS) {
                out.write_all(if is_last { "   " } else { "│  " }.as_bytes())?;
            }
            if depth > INDENTED_LEVELS + 1 {
                write!(out, "[depth {depth}] ")?;
            }
            if depth > 0 {
                out.write_all(if visit.is_last { "└─ " } else { "├─ " }.as_bytes())?;
            }
            let note = notes.next().unwrap_or_default();
            let is_hard_to_see = |c: char| c.is_whitespace() || is_unprintable(c);
            if visit.label.is_empty() || visit.label.contains(is_hard_to_see) {
                writeln!(out, "{}{note}", quoted(visit.label))?;
            } else {
                writeln!(out, "{}{note}", visit.label)?;
            }
            is_last_on_path.push(visit.is_last);
        }
        Ok(())
    }
}

impl SourceTree {
    /// As [`Tree::draw`], with the lines of each node after it.
    pub fn draw(&self, out: impl Write) -> Result<()> {
        let note = |lines: Option<Lines>| match lines {
            None => String::new(),
            Some(lines) if self.is_folder => format!("  [{lines}]"),
            Some(lines) if lines.first == lines.last => format!("  [{}]", lines.first),
            Some(lines) => format!("  [{}-{}]", lines.first, lines.last),
        };
        self.tree()?
            .draw_with(self.lines()?.into_iter().map(note), out)
    }
}
