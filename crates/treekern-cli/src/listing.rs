//! How trees are named in lists of results.

use std::io::Write;

use serde_json::{Value, json};
use treekern::{Corpus, Result};

/// Where tree `index` was read, or else its number.
pub fn origin(corpus: &Corpus, index: usize) -> String {
    corpus
        .origin(index)
        .map_or_else(|| format!("tree {index}"), |origin| origin.to_string())
}

pub fn describe(corpus: &Corpus, index: usize) -> Value {
    let origin = corpus.origin(index);
    let (source, line) = (
        origin.map(|origin| origin.source),
        origin.map(|origin| origin.line),
    );
    json!({ "index": index, "source": source, "line": line, "class": corpus.class(index) })
}

/// An array that is printed as it is found, an item a line.
pub struct JsonArray {
    is_wanted: bool,
    is_empty: bool,
}

impl JsonArray {
    pub fn new(is_wanted: bool) -> Self {
        Self {
            is_wanted,
            is_empty: true,
        }
    }

    pub fn push(&mut self, item: Value, out: &mut dyn Write) -> Result<()> {
        let opening = if std::mem::take(&mut self.is_empty) {
            "["
        } else {
            ","
        };
        Ok(write!(out, "{opening}\n{item}")?)
    }

    pub fn close(self, out: &mut dyn Write) -> Result<()> {
        if self.is_wanted {
            writeln!(out, "{}", if self.is_empty { "[]" } else { "\n]" })?;
        }
        Ok(())
    }
}
