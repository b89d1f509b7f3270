//! Helpers for the flag `--json`. Its shape differs by command and is promised, so it does not go
//! through `listing`.

use std::io::Write;

use serde_json::Value;
use treekern::{Corpus, Result};

use crate::listing::{TREE_FIELDS, tree_fields};

/// Tree number `index`, of which `corpus` has a copy at `place`.
pub fn describe(index: usize, corpus: &Corpus, place: usize) -> Value {
    let fields = TREE_FIELDS
        .into_iter()
        .zip(tree_fields(index, corpus, place));
    let identity = [("id", corpus.id(place)), ("text", corpus.text(place))];
    let identity = identity
        .into_iter()
        .filter_map(|(field, value)| Some((field, value?.into())));
    fields.chain(identity).collect()
}

/// Prints an array as `fill` finds its items, one to a line.
pub fn write_array(
    out: &mut dyn Write,
    fill: impl FnOnce(&mut dyn FnMut(Value) -> Result<()>) -> Result<()>,
) -> Result<()> {
    let mut is_empty = true;
    fill(&mut |item| {
        let opening = if std::mem::take(&mut is_empty) {
            "["
        } else {
            ","
        };
        Ok(write!(out, "{opening}\n{item}")?)
    })?;
    Ok(writeln!(out, "{}", if is_empty { "[]" } else { "\n]" })?)
}
