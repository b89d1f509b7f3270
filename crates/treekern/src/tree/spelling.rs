//! Trees as terms, whole or abridged, and labels in quotes.

use std::borrow::Cow;
use std::fmt::{self, Write};

use super::Tree;
use crate::base::printable::{clipped, is_unprintable};

/// `label` in double quotes, with the escapes of JSON.
pub(crate) fn quoted(label: &str) -> String {
    let mut text = String::with_capacity(label.len() + 2);
    text.push('"');
    for c in label.chars() {
        match c {
            '"' | '\\' => text.extend(['\\', c]),
            '\n' => text.push_str("\\n"),
            '\t' => text.push_str("\\t"),
            _ if is_unprintable(c) || c == '\u{a0}' => text += &format!("\\u{:04x}", c as u32),
            _ => text.push(c),
        }
    }
    text.push('"');
    text
}

/// `label` as a term spells it: in quotes unless no reader could take it for anything else.
pub(crate) fn term_label(label: &str) -> Cow<'_, str> {
    let is_special = |c| " (),;|\"".contains(c) || is_unprintable(c);
    let starts_badly =
        label.starts_with(['\'', '#', '<', '[', '{', '*']) || label.starts_with("```");
    let has_spacing = label.trim_matches('\u{a0}').len() < label.len();
    if label.is_empty() || starts_badly || has_spacing || label.contains(is_special) {
        quoted(label).into()
    } else {
        label.into()
    }
}

/// Spells the term at `root` in about `budget` characters, with `…` for what is left out. The time
/// follows the budget, not the size of the tree.
pub(crate) fn write_abridged<'a>(
    root: u32,
    budget: usize,
    node: impl Fn(u32) -> (&'a str, &'a [u32]),
) -> String {
    let mut text = String::new();
    let mut open: Vec<std::slice::Iter<'a, u32>> = Vec::new();
    let mut next = Some(root);
    let mut spent = 0;
    loop {
        if let Some(state) = next.take() {
            let (label, children) = node(state);
            let label = clipped(label, budget);
            text += &term_label(&label);
            spent += label.chars().count() + 1;
            if let [first, rest @ ..] = children {
                text.push('(');
                open.push(rest.iter());
                next = Some(*first);
                spent += 1;
            }
        } else if let Some(siblings) = open.last_mut() {
            next = siblings.next().copied();
            text.push(if next.is_some() { ',' } else { ')' });
            if next.is_none() {
                open.pop();
            }
        } else {
            return text;
        }
        if next.is_some() && spent > budget {
            return text + "…" + &")".repeat(open.len());
        }
    }
}

/// Spells a path, given from the bottom up, as a term. Past about `budget` characters, its top is
/// left out.
pub(crate) fn abridged_path<'a>(upward: impl Iterator<Item = &'a str>, budget: usize) -> String {
    let (mut labels, mut spent) = (Vec::new(), 0);
    for label in upward {
        if spent > budget {
            labels.push("…".to_owned());
            break;
        }
        labels.push(term_label(&clipped(label, budget)).into_owned());
        spent += label.chars().take(budget).count() + 2;
    }
    labels.reverse();
    labels.join("(") + &")".repeat(labels.len().saturating_sub(1))
}

impl fmt::Display for Tree {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if self.is_empty() {
            return f.write_str("()");
        }
        for visit in self.walk() {
            if visit.entering {
                if !visit.is_first {
                    f.write_char(',')?;
                }
                f.write_str(&term_label(visit.label))?;
            }
            if !visit.is_leaf {
                f.write_char(if visit.entering { '(' } else { ')' })?;
            }
        }
        Ok(())
    }
}
