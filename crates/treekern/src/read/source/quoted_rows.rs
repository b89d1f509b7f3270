//! Reading ahead far enough to see whole rows of a table, whose quoted cells may have many lines.

use super::text::Text;
use crate::Result;

/// A quote that is still open after so much text is taken for a character like any other.
const LONGEST_ROWS: usize = 1 << 26;

/// The lines of `text` that do not end within a quoted cell, and whether the text does.
fn whole_rows(text: &str) -> (usize, bool) {
    let (mut rows, mut is_quoted, mut last) = (0, false, b'\n');
    for byte in text.bytes() {
        match byte {
            // A quote just after the closing one is a doubled quote.
            b'"' => is_quoted = !is_quoted && b"\n\t,;|\"".contains(&last),
            b'\n' if !is_quoted => rows += 1,
            _ => {}
        }
        last = if byte == b' ' && last != b'"' {
            last
        } else {
            byte
        };
    }
    (rows, is_quoted)
}

impl Text<'_> {
    /// Reads on while the text ends within a quoted cell of one of its first `rows`.
    pub(crate) fn fill_quoted_rows(&mut self, rows: usize) -> Result<()> {
        loop {
            let (whole, is_quoted) = whole_rows(self.rest());
            if whole >= rows || !is_quoted || self.rest().len() > LONGEST_ROWS || !self.fill()? {
                return Ok(());
            }
        }
    }
}
