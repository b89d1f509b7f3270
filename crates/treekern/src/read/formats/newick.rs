//! Newick phylogenies. Branch lengths and comments are dropped.

use std::borrow::Cow;

use crate::read::definition::{Definition, Mark, Strength};
use crate::read::feed::Feed;
use crate::read::source::text::{Stop, Text, after_space, first_line, is_comment};
use crate::read::syntax::bracket_tree::{EXTRA_CLOSE, UNCLOSED};
use crate::read::syntax::quoting::leading_class;
use crate::{Format, Result, TreeBuilder};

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
    ..Definition::new(&["newick"], read)
};

fn read(text: &mut Text<'_>, feed: &mut Feed<'_>) -> Result<()> {
    while let Some((first, _)) = text.skip_space()? {
        if first != b';' && is_comment(text.rest()) {
            text.skip_line();
            continue;
        }
        let mut class = None;
        let parsed = text.parse(|rest, is_whole| {
            match (after_comments(rest, 0)?, class_before_tree(rest)) {
                (0, None) => parse(rest, 0, is_whole, &mut feed.builder).map(|end| (end, true)),
                (0, Some((name, start))) => {
                    class = Some(name.into_owned());
                    parse(rest, start, is_whole, &mut feed.builder).map(|end| (end, true))
                }
                (comments, _) => Ok((comments, false)),
            }
        })?;
        match parsed {
            Ok((end, is_tree)) => {
                if is_tree {
                    feed.emit(text, class.as_deref())?;
                }
                text.consume(end);
            }
            Err(fault) => {
                feed.reject(text.error(fault))?;
                let end =
                    text.parse(|rest, _| rest.find(';').map_or_else(|| Stop::short(0, ""), Ok))?;
                text.consume(end.map_or(text.rest().len(), |end| end + 1));
            }
        }
    }
    Ok(())
}

fn class_before_tree(text: &str) -> Option<(Cow<'_, str>, usize)> {
    let is_name = !text.starts_with(['(', '\'', ';']);
    is_name
        .then(|| leading_class(text))
        .flatten()
        .filter(|(name, at)| text[*at..].starts_with('(') && !name.contains(';'))
}

/// Reads the tree at `text[start..]`, and returns where it ends.
fn parse(
    text: &str,
    start: usize,
    is_whole: bool,
    builder: &mut TreeBuilder,
) -> Result<usize, Stop> {
    builder.clear();
    let byte = |at: usize| text.as_bytes().get(at).copied();
    let mut at = after_comments(text, start)?;
    if byte(at) == Some(b';') {
        return Ok(at + 1);
    }
    loop {
        while byte(at) == Some(b'(') {
            builder.open("");
            at = after_comments(text, at + 1)?;
        }
        builder.leaf(&label(text, &mut at)?);
        while byte(at) == Some(b')') && builder.depth() > 0 {
            at += 1;
            builder.relabel(&label(text, &mut at)?);
            builder.close();
        }
        if let Some(fault) = builder.fault() {
            return Stop::invalid(0, fault);
        }
        let starts_line = || text[text[..at].trim_ascii_end().len()..at].contains('\n');
        match (byte(at), builder.depth()) {
            (Some(b','), 1..) => at = after_comments(text, at + 1)?,
            (Some(b';'), 0) => return Ok(at + 1),
            // Many programs leave the semicolon out.
            (None, 0) if is_whole => return Ok(at),
            (Some(b'('), 0) if starts_line() => return Ok(at),
            (None, _) => return Stop::short(0, UNCLOSED),
            (Some(b';'), _) => return Stop::invalid(0, UNCLOSED),
            (Some(b')'), _) => return Stop::invalid(at, EXTRA_CLOSE),
            (Some(b','), _) => return Stop::invalid(at, "a comma outside all brackets"),
            _ => {
                return Stop::invalid(
                    at,
                    "expected `,`, `)` or `;`; a name with a space needs 'quotes'",
                );
            }
        }
    }
}

/// Reads a name, which may be empty, and passes the lengths and comments after it.
fn label<'a>(text: &'a str, at: &mut usize) -> Result<Cow<'a, str>, Stop> {
    *at = after_comments(text, *at)?;
    let name = match text.as_bytes().get(*at) {
        Some(&quote @ (b'\'' | b'"')) => quoted(text, quote as char, at)?.into(),
        _ => word(text, at).into(),
    };
    *at = after_comments(text, *at)?;
    while text[*at..].starts_with(':') {
        *at = after_comments(text, *at + 1)?;
        let start = *at;
        if word(text, at).parse::<f64>().is_err() && *at > start {
            return Stop::invalid(
                start,
                "this branch length is not a number; a name with a colon needs 'quotes'",
            );
        }
        *at = after_comments(text, *at)?;
    }
    Ok(name)
}

fn word<'a>(text: &'a str, at: &mut usize) -> &'a str {
    let rest = &text[*at..];
    let is_plain = |byte: &u8| !byte.is_ascii_whitespace() && !b"(),:;[".contains(byte);
    let length = rest.bytes().take_while(is_plain).count();
    *at += length;
    &rest[..length]
}

/// Inside quotes, a doubled quote stands for one.
fn quoted(text: &str, quote: char, at: &mut usize) -> Result<String, Stop> {
    let (start, mut name) = (*at, String::new());
    loop {
        let Some((piece, after)) = text[*at + 1..].split_once(quote) else {
            return Stop::short(start, "this quote is not closed");
        };
        name += piece;
        *at += piece.len() + 2;
        if !after.starts_with(quote) {
            return Ok(name);
        }
        name.push(quote);
    }
}

/// Passes white space and comments, which nest.
fn after_comments(text: &str, from: usize) -> Result<usize, Stop> {
    let mut at = after_space(text, from);
    while text[at..].starts_with('[') {
        let mut depth = 0usize;
        let closes = |byte: u8| {
            depth = depth + usize::from(byte == b'[') - usize::from(byte == b']');
            depth == 0
        };
        let Some(length) = text[at..].bytes().position(closes) else {
            return Stop::short(at, "this comment is not closed");
        };
        at = after_space(text, at + length + 1);
    }
    Ok(at)
}

/// Whether `text` starts, perhaps after a class, with a tree that only Newick would spell so.
fn is_newick(text: &str) -> bool {
    let text = class_before_tree(text).map_or(text, |(_, start)| &text[start..]);
    let line = first_line(text).trim_ascii_end();
    if line.ends_with(");") && line.contains(',') && !line.contains(" (") && !line.contains('"') {
        return true;
    }
    let read = match parse(text, 0, true, &mut TreeBuilder::new()) {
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
