//! One Newick tree. Branch lengths and comments, those of NHX too, are not kept.

use std::borrow::Cow;

use super::bracket_tree::{EXTRA_CLOSE, UNCLOSED};
use crate::base::option::option;
use crate::read::source::text::{Stop, after_space};
use crate::tree::is_support_value;
use crate::{Tree, TreeBuilder, Views};

/// Reads the tree at `text[start..]`, and returns where it ends. `named` may give a tip another name.
/// An inner branch is contracted if it is no longer than the `collapse` of `views`.
pub(crate) fn parse<'n>(
    text: &str,
    start: usize,
    is_whole: bool,
    named: impl Fn(&str) -> Option<&'n str>,
    views: &Views,
    builder: &mut TreeBuilder,
) -> Result<usize, Stop> {
    let Some(longest) = views.collapse else {
        return parse_nodes(text, start, is_whole, named, |_| false, builder);
    };
    if longest.is_nan() {
        return Stop::invalid(0, format!("{} must be a number", option("collapse")));
    }
    let is_short = |length: Option<f64>| length.is_some_and(|length| length <= longest);
    let mut at_root = Vec::new();
    let contracts = |branch: Branch| {
        at_root.extend(branch.is_at_root.then_some(branch.length));
        is_short(branch.length)
    };
    let end = parse_nodes(text, start, is_whole, &named, contracts, builder)?;
    match at_root[..] {
        // Without the root, its two branches are one, which may be too long to contract.
        [Some(left), Some(right)] if views.unrooted && left + right > longest => {
            let contracts = |branch: Branch| !branch.is_at_root && is_short(branch.length);
            parse_nodes(text, start, is_whole, named, contracts, builder)
        }
        _ => Ok(end),
    }
}

/// The branch above a node.
struct Branch {
    length: Option<f64>,
    is_at_root: bool,
}

/// `contracts` is shown every branch, and says which of the inner ones to contract.
fn parse_nodes<'n>(
    text: &str,
    start: usize,
    is_whole: bool,
    named: impl Fn(&str) -> Option<&'n str>,
    mut contracts: impl FnMut(Branch) -> bool,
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
        let (tip, length) = label(text, &mut at, builder.depth() > 0)?;
        let is_at_root = builder.depth() == 1;
        contracts(Branch { length, is_at_root });
        builder.leaf(named(&tip).unwrap_or(&tip));
        while byte(at) == Some(b')') && builder.depth() > 0 {
            at += 1;
            let (name, length) = label(text, &mut at, builder.depth() > 1)?;
            builder.relabel(&name);
            let is_at_root = builder.depth() == 2;
            match builder.depth() > 1 && contracts(Branch { length, is_at_root }) {
                true => builder.dissolve(),
                false => builder.close(),
            }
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

/// Reads a name, which may be empty, and the length after it. It passes any comments.
fn label<'a>(
    text: &'a str,
    at: &mut usize,
    is_inside: bool,
) -> Result<(Cow<'a, str>, Option<f64>), Stop> {
    let mut length = None;
    *at = after_comments(text, *at)?;
    let name = match text.as_bytes().get(*at) {
        Some(&quote @ (b'\'' | b'"')) => quoted(text, quote as char, at)?.into(),
        _ => word(text, at, is_inside),
    };
    *at = after_comments(text, *at)?;
    while text[*at..].starts_with(':') {
        *at = after_comments(text, *at + 1)?;
        let start = *at;
        let number = word(text, at, is_inside).parse::<f64>().ok();
        length = length.or(number);
        if number.is_none() && *at > start {
            if text[*at..].trim_ascii().is_empty() {
                return Stop::short(start, "this branch length is cut short");
            }
            return Stop::invalid(
                start,
                "this branch length is not a number; a name with a colon needs 'quotes'",
            );
        }
        *at = after_comments(text, *at)?;
    }
    Ok((name, length))
}

/// Within brackets, a word goes on after a line end: some programs wrap lines at a fixed width.
fn word<'a>(text: &'a str, at: &mut usize, is_inside: bool) -> Cow<'a, str> {
    let is_plain = |byte: &u8| !byte.is_ascii_whitespace() && !b"(),:;[".contains(byte);
    let mut word = Cow::Borrowed("");
    loop {
        let length = text[*at..].bytes().take_while(is_plain).count();
        word += &text[*at..*at + length];
        *at += length;
        match &text.as_bytes()[*at..] {
            [b'\n', next, ..] if is_inside && length > 0 && is_plain(next) => *at += 1,
            _ => return word,
        }
    }
}

/// Inside quotes, a doubled quote stands for one.
pub(crate) fn quoted(text: &str, quote: char, at: &mut usize) -> Result<String, Stop> {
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
pub(crate) fn after_comments(text: &str, from: usize) -> Result<usize, Stop> {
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

/// Whether some inner node's label is a number, or several such as `95/100`.
pub(crate) fn has_support_values(tree: &Tree) -> bool {
    tree.bottom_up()
        .any(|(label, arity)| arity > 0 && is_support_value(label))
}
