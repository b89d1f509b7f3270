//! Files of Newick phylogenies, each perhaps after a class.

use std::borrow::Cow;

use crate::read::definition::{Definition, Mark, Strength};
use crate::read::feed::Feed;
use crate::read::source::text::{Stop, Text, first_line, is_comment};
use crate::read::syntax::newick_tree::{self, after_comments};
use crate::read::syntax::quoting::leading_class;
use crate::{Format, Result, TreeBuilder, Views};

pub(crate) const DEFINITION: Definition = Definition {
    endings: &["nwk", "newick", "nw", "nhx", "treefile"],
    ending_outweighs: |found, _| matches!(found, Format::Brackets | Format::Terms | Format::Csv),
    marks: &[
        Mark(Strength::Distinctive, |head| {
            match head.text.bytes().next() {
                Some(b'[') => is_comment_before_newick(head.text),
                Some(b'(') => is_newick(head.text),
                _ => false,
            }
        }),
        Mark(Strength::FirstLine, |head| {
            after_count(head.text).is_some_and(is_newick)
        }),
        // After a class.
        Mark(Strength::FirstLine, |head| {
            head.before_bracket().ends_with([' ', '\t'])
                && head.line.ends_with(';')
                && is_newick(head.line)
        }),
        // A tree of one node.
        Mark(Strength::Faint, |head| {
            head.line.ends_with(';') && !head.line.contains('(') && is_newick(head.line)
        }),
    ],
    options: &["collapse"],
    ..Definition::new(&["newick"], read)
};

fn read(text: &mut Text<'_>, feed: &mut Feed<'_>) -> Result<()> {
    text.respace('\'');
    while let Some((first, _)) = text.skip_space()? {
        if after_count(text.rest()).is_some() {
            text.skip_line();
            continue;
        }
        if first != b';' && is_comment(text.rest()) {
            text.skip_line();
            continue;
        }
        let mut class = None;
        let parsed = text.parse(|rest, is_whole| {
            match (after_comments(rest, 0)?, class_before_tree(rest)) {
                (0, None) => parse(rest, 0, is_whole, &feed.options.views, &mut feed.builder)
                    .map(|end| (end, true)),
                (0, Some((name, start))) => {
                    class = Some(name.into_owned());
                    parse(
                        rest,
                        start,
                        is_whole,
                        &feed.options.views,
                        &mut feed.builder,
                    )
                    .map(|end| (end, true))
                }
                (comments, _) => Ok((comments, false)),
            }
        })?;
        match parsed {
            Ok((end, is_tree)) => {
                if is_tree {
                    feed.locate(text, end);
                    feed.emit_written(text, 0..end, class.as_deref())?;
                }
                text.consume(end);
            }
            Err(fault) => {
                feed.reject(text.error(fault))?;
                text.skip_past(';')?;
            }
        }
    }
    Ok(())
}

fn parse(
    text: &str,
    start: usize,
    is_whole: bool,
    views: &Views,
    builder: &mut TreeBuilder,
) -> Result<usize, Stop> {
    newick_tree::parse(text, start, is_whole, |_| None, views, builder)
}

/// The trees after the line on which PHYLIP gives their number, if `text` starts with one.
fn after_count(text: &str) -> Option<&str> {
    let rest = text.strip_prefix(|c: char| c.is_ascii_digit())?;
    let rest = rest
        .trim_start_matches(|c: char| c.is_ascii_digit())
        .trim_start_matches(' ');
    Some(rest.strip_prefix('\n')?.trim_start()).filter(|trees| trees.starts_with('('))
}

fn class_before_tree(text: &str) -> Option<(Cow<'_, str>, usize)> {
    let is_name = !text.starts_with(['(', '\'', ';']);
    is_name
        .then(|| leading_class(text))
        .flatten()
        .filter(|(name, at)| text[*at..].starts_with('(') && !name.contains(';'))
}

/// Whether `text` starts, perhaps after a class, with a tree that only Newick would spell so.
fn is_newick(text: &str) -> bool {
    let text = class_before_tree(text).map_or(text, |(_, start)| &text[start..]);
    let line = first_line(text).trim_ascii_end();
    if line.ends_with(");") && line.contains(',') && !line.contains(" (") && !line.contains('"') {
        return true;
    }
    let read = match parse(text, 0, true, &Views::default(), &mut TreeBuilder::new()) {
        Ok(end) => &text[..end],
        Err(Stop::Invalid(fault)) if fault.at > 0 => &text[..fault.at],
        Err(_) => text.split_inclusive(';').next().unwrap_or_default(),
    };
    // `(a) ; note` is an S-expression with a comment, and `(, ,)` a treebank's comma.
    let has_note = read.ends_with(" ;") && !first_line(&text[read.len()..]).trim().is_empty();
    read.ends_with(';') && !has_note || read.contains(',') && !read.contains("(, ,)")
}

fn is_comment_before_newick(text: &str) -> bool {
    if text[1..].trim_ascii_start().starts_with(['"', '[', '{']) {
        return false;
    }
    let tree = after_comments(text, 0).map_or("", |at| &text[at..]);
    tree.starts_with('(') || text.starts_with("[&")
}
