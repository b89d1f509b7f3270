//! One term, such as `f(a,b)`, perhaps after a class.

use std::borrow::Cow;

use super::bracket_tree::{EXTRA_CLOSE, UNCLOSED};
use super::plain;
use super::quoting::{leading_class, unquote};
use crate::TreeBuilder;
use crate::read::source::text::{Stop, after_space, first_line};
/// Reads the class and the term that start `text`. Returns the class, and where the term ends.
pub(crate) fn example(
    text: &str,
    builder: &mut TreeBuilder,
) -> Result<(Option<String>, usize), Stop> {
    builder.clear();
    let starts_term = |tree: &str| !tree.starts_with(['(', '#']) || tree.starts_with("()");
    let classed =
        leading_class(text).filter(|&(_, at)| !text.starts_with('\'') && starts_term(&text[at..]));
    let (class, start) = classed.map_or((None, 0), |(class, at)| (Some(class.into_owned()), at));
    let end = match text[start..].starts_with("()") {
        true => start + 2,
        false => match plain::term(&text[start..], builder) {
            Some(length) => start + length,
            None => term_in_full(text, start, builder)?,
        },
    };
    let after = first_line(&text[end..]).trim_ascii_start();
    let at = end + first_line(&text[end..]).len() - after.len();
    match after.bytes().next() {
        None | Some(b'#') => Ok((class, end)),
        Some(b')') => Stop::invalid(at, EXTRA_CLOSE),
        Some(_) => Stop::invalid(
            at,
            "text after the term; a line holds one term, after one class at most",
        ),
    }
}

const ENDS_LABEL: [bool; 256] = {
    let mut ends = [false; 256];
    let mut byte = 0u8;
    while byte < 128 {
        ends[byte as usize] = byte.is_ascii_whitespace() || matches!(byte, b'(' | b')' | b',');
        byte += 1;
    }
    ends
};

pub(crate) fn term_in_full(
    text: &str,
    start: usize,
    builder: &mut TreeBuilder,
) -> Result<usize, Stop> {
    let bytes = text.as_bytes();
    let mut at = start;
    loop {
        let label = match bytes.get(at) {
            None => return Stop::short(start, UNCLOSED),
            Some(b'(' | b')' | b',') => {
                return Stop::invalid(at, "a label is missing; an empty one is written \"\"");
            }
            Some(_) => label(text, &mut at)?,
        };
        let open = at
            + bytes[at..]
                .iter()
                .take_while(|&&byte| byte == b' ' || byte == b'\t')
                .count();
        if bytes.get(open) == Some(&b'(') {
            builder.open(&label);
            at = after_space(text, open + 1);
            if bytes.get(at) != Some(&b')') {
                continue;
            }
        } else {
            builder.leaf(&label);
        }
        loop {
            if let Some(fault) = builder.fault() {
                return Stop::invalid(start, fault);
            }
            if builder.depth() == 0 {
                return Ok(at);
            }
            let next = after_space(text, at);
            match bytes.get(next) {
                Some(b')') => builder.close(),
                Some(b',') => break at = after_space(text, next + 1),
                None => return Stop::short(start, UNCLOSED),
                Some(_) if text[at..next].contains('\n') => {
                    return Stop::invalid(
                        start,
                        format!("{UNCLOSED}, or a comma at the end of a line"),
                    );
                }
                Some(_) => {
                    return Stop::invalid(
                        next,
                        "expected `,` or `)`; a label with a space needs quotes",
                    );
                }
            }
            at = next + 1;
        }
    }
}

#[inline]
fn label<'a>(text: &'a str, at: &mut usize) -> Result<Cow<'a, str>, Stop> {
    let rest = &text[*at..];
    if let quote @ (b'"' | b'\'') = rest.as_bytes()[0] {
        let ends_label = |length: usize| {
            rest.as_bytes()
                .get(length)
                .is_none_or(|&byte| ENDS_LABEL[byte as usize])
        };
        // Single quotes are common in words, as in `'s` and `''`, so they quote only where they can.
        match unquote(rest).filter(|&(_, length)| !rest[..length].contains('\n')) {
            Some((label, length)) if quote == b'"' || length > 2 && ends_label(length) => {
                *at += length;
                return Ok(label);
            }
            None if quote == b'"' => {
                return Stop::invalid(*at, "this quote is not closed on its line");
            }
            _ => {}
        }
    }
    let length = rest
        .bytes()
        .take_while(|&byte| !ENDS_LABEL[byte as usize])
        .count();
    *at += length;
    Ok(rest[..length].into())
}
