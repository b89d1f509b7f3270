//! One Newick tree. Branch lengths, marks and comments, those of NHX too, are not kept.

use std::borrow::Cow;
use std::ops::Range;

use super::bracket_tree::{EXTRA_CLOSE, UNCLOSED};
use super::plain_newick;
use crate::base::option::option;
use crate::read::source::text::{Stop, after_space};
use crate::tree::is_support_value;
use crate::{Tree, TreeBuilder, Views};

/// The marks that PAML and BPP put on branches: `#1`, `$2`, `#0.004`, `@0.7`, `>0.6<0.8`.
#[derive(Default)]
pub(crate) struct Marks {
    /// Whether one may follow a name with no space between. Elsewhere, `lane#1` is a name.
    pub may_end_names: bool,
    /// Those of the last tree: how many there are, and where the first is.
    pub count: usize,
    pub first: Range<usize>,
}

impl Marks {
    /// Passes the mark at `at`, if there is one.
    #[inline]
    fn take(&mut self, text: &str, at: &mut usize) -> bool {
        let Some(length) = mark_length(&text.as_bytes()[*at..]) else {
            return false;
        };
        if self.count == 0 {
            self.first = *at..*at + length;
        }
        self.count += 1;
        *at += length;
        true
    }
}

#[inline]
fn mark_length(text: &[u8]) -> Option<usize> {
    let [b'#' | b'$' | b'@' | b'<' | b'>', rest @ ..] = text else {
        return None;
    };
    let number = rest.strip_prefix(b" ").unwrap_or(rest);
    let is_in_number = |byte: &&u8| byte.is_ascii_digit() || b".eE+-<>".contains(byte);
    let (number, after) = number.split_at(number.iter().take_while(is_in_number).count());
    let is_whole_word = after.first().is_none_or(|&byte| ENDS_WORD[byte as usize]);
    (is_whole_word && number.iter().any(u8::is_ascii_digit)).then_some(text.len() - after.len())
}

/// Cuts a mark off the end of `word`, which was read up to `at`, and moves `at` back to that mark.
fn without_mark<'a>(word: Cow<'a, str>, text: &'a str, at: &mut usize) -> Cow<'a, str> {
    let start = *at - word.len();
    match word.rfind(['#', '$']).map(|mark| start + mark) {
        // A word that was wrapped is not in the text as it is.
        Some(mark)
            if matches!(word, Cow::Borrowed(_))
                && mark_length(&text.as_bytes()[mark..]).is_some() =>
        {
            *at = mark;
            text[start..mark].into()
        }
        _ => word,
    }
}

/// The comment among `comments` that gives the next tree a weight, such as `[&W 0.4]` or `[&W 1/3]`,
/// and that weight unless it cannot be one.
pub(crate) fn weight_among(comments: &str) -> Option<(&str, Option<f64>)> {
    comments.split_inclusive(']').find_map(|piece| {
        let comment = &piece[piece.rfind('[')?..];
        let value = comment.strip_prefix("[&")?.strip_prefix(['W', 'w'])?;
        let value = value.trim_end_matches(']').trim_start_matches([' ', '=']);
        let (above, below) = value.split_once('/').unwrap_or((value, "1"));
        let [above, below] = [above, below].map(|number| number.trim().parse::<f64>().ok());
        let weight = above.zip(below).map(|(above, below)| above / below);
        let weight = weight.filter(|weight| weight.is_finite() && *weight >= 0.0);
        let starts_number = |c: char| c.is_ascii_digit() || ".-+".contains(c);
        value
            .starts_with(starts_number)
            .then_some((comment, weight))
    })
}

/// Reads the tree at `text[start..]`, and returns where it ends. `named` may give a tip another name.
/// An inner branch is contracted if it is no longer than the `collapse` of `views`.
pub(crate) fn parse<'n>(
    text: &str,
    start: usize,
    is_whole: bool,
    named: impl Fn(&str) -> Option<&'n str>,
    views: &Views,
    marks: &mut Marks,
    builder: &mut TreeBuilder,
) -> Result<usize, Stop> {
    let Some(longest) = views.collapse else {
        let plain = (!marks.may_end_names)
            .then(|| plain_newick::parse(text, start, &named, builder))
            .flatten();
        marks.count = 0;
        return plain.map_or_else(
            || parse_nodes(text, start, is_whole, named, |_| false, marks, builder),
            Ok,
        );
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
    let end = parse_nodes(text, start, is_whole, &named, contracts, marks, builder)?;
    match at_root[..] {
        // Without the root, its two branches are one, which may be too long to contract.
        [Some(left), Some(right)] if views.unrooted && left + right > longest => {
            let contracts = |branch: Branch| !branch.is_at_root && is_short(branch.length);
            parse_nodes(text, start, is_whole, named, contracts, marks, builder)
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
    marks: &mut Marks,
    builder: &mut TreeBuilder,
) -> Result<usize, Stop> {
    builder.clear();
    marks.count = 0;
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
        let (tip, length) = label(text, &mut at, builder.depth() > 0, marks)?;
        let is_at_root = builder.depth() == 1;
        contracts(Branch { length, is_at_root });
        builder.leaf(named(&tip).unwrap_or(&tip));
        while byte(at) == Some(b')') && builder.depth() > 0 {
            at = after_comments(text, at + 1)?;
            marks.take(text, &mut at);
            let (name, length) = label(text, &mut at, builder.depth() > 1, marks)?;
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

/// Reads a name, which may be empty, and the length after it. It passes any comments and marks.
fn label<'a>(
    text: &'a str,
    at: &mut usize,
    is_inside: bool,
    marks: &mut Marks,
) -> Result<(Cow<'a, str>, Option<f64>), Stop> {
    let mut length = None;
    let name = match text.as_bytes().get(*at) {
        Some(&quote @ (b'\'' | b'"')) => quoted(text, quote as char, at)?.into(),
        _ if marks.may_end_names => without_mark(word(text, at, is_inside), text, at),
        _ => word(text, at, is_inside),
    };
    loop {
        *at = after_comments(text, *at)?;
        if text.as_bytes().get(*at) == Some(&b':') {
            *at = after_comments(text, *at + 1)?;
            let number = branch_length(text, at, is_inside)?;
            length = length.or(number);
        } else if !marks.take(text, at) {
            return Ok((name, length));
        }
    }
}

fn branch_length(text: &str, at: &mut usize, is_inside: bool) -> Result<Option<f64>, Stop> {
    let (start, word) = (*at, word(text, at, is_inside));
    let number = word.parse::<f64>().ok();
    let number = number.or_else(|| without_mark(word, text, at).parse().ok());
    if number.is_some() || *at == start {
        Ok(number)
    } else if text[*at..].trim_ascii().is_empty() {
        Stop::short(start, "this branch length is cut short")
    } else {
        let cause = "this branch length is not a number; a name with a colon needs 'quotes'";
        Stop::invalid(start, cause)
    }
}

const ENDS_WORD: [bool; 256] = {
    let mut ends = [false; 256];
    let mut byte = 0u8;
    while byte < 128 {
        ends[byte as usize] =
            byte.is_ascii_whitespace() || matches!(byte, b'(' | b')' | b',' | b':' | b';' | b'[');
        byte += 1;
    }
    ends
};

/// Within brackets, a word goes on after a line end: some programs wrap lines at a fixed width.
fn word<'a>(text: &'a str, at: &mut usize, is_inside: bool) -> Cow<'a, str> {
    let is_plain = |byte: &u8| !ENDS_WORD[*byte as usize];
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
#[inline]
pub(crate) fn after_comments(text: &str, from: usize) -> Result<usize, Stop> {
    let at = after_space(text, from);
    match text.as_bytes().get(at) {
        Some(b'[') => after_nested_comments(text, at),
        _ => Ok(at),
    }
}

fn after_nested_comments(text: &str, mut at: usize) -> Result<usize, Stop> {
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
    tree.named_inner_nodes()
        .any(|(label, _)| is_support_value(label))
}
