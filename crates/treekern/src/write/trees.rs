//! Trees as text that reads back the same, whatever the labels hold.

use std::borrow::Cow;
use std::io::{self, Write};

use crate::base::printable::is_unprintable;
use crate::read::{DIRECTIVE, is_detected_as, is_reserved_key};
use crate::tree::{quoted, term_label};
use crate::{Corpus, Error, Format, Record, Result, Tree, Vector};

/// Detection passes over rows that look blank, so no number of trees is sure to be enough.
const DETECTED_BYTES: usize = 1 << 20;

impl Corpus {
    /// Writes the trees a line each, with their classes but in Newick, which has none.
    ///
    /// Where the text could be taken for another format, a first line `# treekern: FORMAT` says
    /// which it is. Brackets become S-expressions if a label needs quotes. Records with
    /// several parts are written whole as JSON. The other formats take the tree that was chosen.
    pub fn write(&self, format: Format, mut out: impl Write) -> Result<()> {
        let are_records = self.parts().count() > 1 || self.require_main_tree().is_err();
        if format == Format::Json && are_records {
            for index in 0..self.len() {
                let record = self.record(index)?;
                check_part_names(&record)?;
                write_record(&record, self.class(index), &mut out)?;
            }
            return Ok(out.flush()?);
        }
        let (format, is_declared) = self.plan(format)?;
        if is_declared {
            writeln!(out, "{DIRECTIVE}{format}")?;
        }
        for index in 0..self.len() {
            write_line(format, &self.tree(index)?, self.class(index), &mut out)?;
        }
        Ok(out.flush()?)
    }

    /// The format to write, and whether to declare it.
    fn plan(&self, format: Format) -> Result<(Format, bool)> {
        let arena = &self.arena;
        let mut labels = (0..arena.labels.len() as u32).map(|label| arena.labels.name(label));
        // Detection reads the start of a file, which is where an odd tree would mislead it.
        let reads_back = |format| {
            let mut head = Vec::new();
            for index in 0..self.len() {
                write_line(format, &self.tree(index)?, self.class(index), &mut head)?;
                if head.len() > DETECTED_BYTES {
                    break;
                }
            }
            Ok::<_, Error>(is_detected_as(&String::from_utf8_lossy(&head), format))
        };
        match format {
            _ if self.is_empty() => Ok((format, false)),
            Format::Brackets if labels.any(needs_quotes_in_brackets) => Ok((Format::Sexp, true)),
            Format::Sexp => Ok((format, true)),
            Format::Brackets => Ok((format, has_quotes(self) || !reads_back(format)?)),
            Format::Terms => Ok((format, !reads_back(format)?)),
            Format::Newick => match labels.find(|label| label.contains(['\r', '\0'])) {
                Some(label) => Err(Error::Invalid(format!(
                    "Newick cannot spell the label {}",
                    quoted(label)
                ))),
                None => Ok((format, !reads_back(format)?)),
            },
            Format::Json => Ok((format, false)),
            _ => Err(Error::Invalid(format!(
                "trees can be written as brackets, sexp, terms, newick or json, not as {format}"
            ))),
        }
    }
}

/// Whether the quotes that are words here could be taken for those of strings.
fn has_quotes(corpus: &Corpus) -> bool {
    let arena = &corpus.arena;
    let states = || 0..arena.len() as u32;
    let is_quote = |state: u32| arena.name(state) == "\"";
    let opens_string = |state: u32| {
        let (label, children) = (arena.name(state), arena.children(state));
        label.starts_with('"') && (label.len() > 1 || !children.is_empty())
            || children.len() > 1 && children.iter().copied().any(is_quote)
    };
    if states().any(opens_string) {
        return true;
    }
    // A treebank's quote stands alone under its tag. It is recognized there, unless another quote
    // ends a token before the next bracket opens: that of a later sibling, or of the next class.
    let has_closing_child = |state: u32| {
        let mut later_children = arena.children(state).iter().skip(1);
        later_children.any(|&child| arena.name(child).contains('"'))
    };
    let mut classes = (0..corpus.len()).filter_map(|index| corpus.class(index));
    states().any(is_quote)
        && (states().any(has_closing_child)
            || classes.any(|class| class.starts_with([' ', '(', ')'])))
}

fn needs_quotes_in_brackets(label: &str) -> bool {
    // The first would be read as spacing, and the second could start a range of tree-sitter's.
    label.trim_matches('\u{a0}').len() < label.len()
        || label.starts_with('[') && label.ends_with(',')
        || label.is_empty()
        || label.ends_with('\\')
        || label.contains(|c| " ()".contains(c) || is_unprintable(c))
}

fn write_line(
    format: Format,
    tree: &Tree,
    class: Option<&str>,
    out: &mut impl Write,
) -> io::Result<()> {
    match (format, class) {
        // Other programs read a bare underscore as a space.
        (Format::Newick, _) => write_newick(tree, "-+./", out)?,
        (Format::Json, _) => write_json(tree, class, out)?,
        (_, class) => {
            class
                .map(|class| write!(out, "{}\t", term_label(class)))
                .transpose()?;
            match format {
                Format::Terms => write!(out, "{tree}")?,
                _ => write_brackets(tree, format == Format::Sexp, out)?,
            }
        }
    }
    out.write_all(b"\n")
}

fn write_brackets(tree: &Tree, with_quotes: bool, out: &mut impl Write) -> io::Result<()> {
    if tree.is_empty() {
        return out.write_all(b"()");
    }
    for visit in tree.walk() {
        let is_root = visit.node + 1 == tree.len();
        let is_bracketed = is_root || !visit.is_leaf;
        if visit.entering {
            let label = visit.label;
            let is_quoted =
                with_quotes && (needs_quotes_in_brackets(label) || label.starts_with(['"', ';']));
            let label = if is_quoted {
                Cow::from(quoted(label))
            } else {
                label.into()
            };
            write!(
                out,
                "{}{}{label}",
                if is_root { "" } else { " " },
                if is_bracketed { "(" } else { "" }
            )?;
        } else if is_bracketed {
            out.write_all(b")")?;
        }
    }
    Ok(())
}

/// Newick for the programs that wrote the phylogenies behind `tree`. They leave underscores and bars
/// bare, and some would take a name in quotes for another.
pub(crate) fn phylogeny_as_newick(tree: &Tree) -> String {
    let mut text = Vec::new();
    // Writing to memory cannot fail.
    let _ = write_newick(tree, "-+./_|", &mut text);
    String::from_utf8_lossy(&text).into_owned()
}

/// A label gets quotes unless it has only letters, digits and `bare_marks`.
fn write_newick(tree: &Tree, bare_marks: &str, out: &mut impl Write) -> io::Result<()> {
    for visit in tree.walk() {
        if visit.entering {
            write!(
                out,
                "{}{}",
                if visit.is_first { "" } else { "," },
                if visit.is_leaf { "" } else { "(" }
            )?;
            continue;
        }
        out.write_all(if visit.is_leaf { b"" } else { b")" })?;
        let is_plain = visit
            .label
            .chars()
            .all(|c| c.is_alphanumeric() || bare_marks.contains(c));
        // Other programs read an unnamed lone node as no tree.
        if is_plain && !(visit.label.is_empty() && tree.len() == 1) {
            out.write_all(visit.label.as_bytes())?;
        } else {
            write!(out, "'{}'", visit.label.replace('\'', "''"))?;
        }
    }
    out.write_all(b";")
}

fn write_json(tree: &Tree, class: Option<&str>, out: &mut impl Write) -> io::Result<()> {
    let is_wrapped = class.is_some() || tree.is_empty();
    if is_wrapped {
        let class = class.map(|class| format!("\"class\": {}, ", quoted(class)));
        write!(
            out,
            "{{{}\"tree\": {}",
            class.unwrap_or_default(),
            if tree.is_empty() { "null" } else { "" }
        )?;
    }
    for visit in tree.walk() {
        if visit.entering {
            let comma = if visit.is_first { "" } else { ", " };
            write!(
                out,
                "{comma}{{\"label\": {}, \"children\": [",
                quoted(visit.label)
            )?;
        } else {
            out.write_all(b"]}")?;
        }
    }
    out.write_all(if is_wrapped { b"}" } else { b"" })
}

/// Refuses a part that would be read back as something else, such as the class.
fn check_part_names(record: &Record) -> Result<()> {
    let trees = record.trees.iter().map(|(name, _)| (name, true));
    let vectors = record.vectors.iter().map(|(name, _)| (name, false));
    let mut parts = trees.chain(vectors);
    match parts.find(|&(name, is_tree)| is_reserved_key(name, is_tree)) {
        Some((name, _)) => Err(Error::Invalid(format!(
            "the part {name:?} cannot be written as JSON, where that key means something else; \
             rename it, or store the records as .rwta"
        ))),
        None => Ok(()),
    }
}

/// Its trees are strings, and its weight is left out, since only an option could name it.
fn write_record(record: &Record, class: Option<&str>, out: &mut impl Write) -> io::Result<()> {
    let texts = [("class", class), ("group", record.group.as_deref())];
    let texts = texts
        .into_iter()
        .filter_map(|(key, text)| Some((key, quoted(text?))));
    let trees = record.trees.iter().map(|(name, tree)| {
        // A bare word would not be taken for a tree.
        let brackets = if tree.len() == 1 { "()" } else { "" };
        (name.as_str(), quoted(&format!("{tree}{brackets}")))
    });
    let vectors = record.vectors.iter().map(|(name, vector)| {
        let text = match vector {
            Vector::Dense(values) => format!("{values:?}"),
            Vector::Sparse(entries) => {
                let entries = entries
                    .iter()
                    .map(|(name, value)| format!("{}: {value:?}", quoted(name)));
                format!("{{{}}}", Vec::from_iter(entries).join(", "))
            }
        };
        (name.as_str(), text)
    });
    let members = texts
        .chain(trees)
        .chain(vectors)
        .map(|(key, value)| format!("{}: {value}", quoted(key)));
    writeln!(out, "{{{}}}", Vec::from_iter(members).join(", "))
}
