//! Quoted labels, and the class before a tree.

use std::borrow::Cow;

use crate::read::source::text::first_line;

/// The content of the string that starts `text`, and the length of the string with its quotes.
/// A backslash before anything but a known escape stays.
pub(crate) fn unquote(text: &str) -> Option<(Cow<'_, str>, usize)> {
    let quote = *text.as_bytes().first()?;
    let mut content = Cow::Borrowed("");
    let mut at = 1;
    loop {
        let stop = at + memchr::memchr2(quote, b'\\', &text.as_bytes()[at..])?;
        content += &text[at..stop];
        if text.as_bytes()[stop] == quote {
            return Some((content, stop + 1));
        }
        let (c, length) = match *text.as_bytes().get(stop + 1)? {
            b'n' => ('\n', 2),
            b't' => ('\t', 2),
            b'r' => ('\r', 2),
            literal @ (b'"' | b'\'' | b'\\') => (literal as char, 2),
            b'u' => code_point(&text[stop..]).unwrap_or(('\\', 1)),
            _ => ('\\', 1),
        };
        content.to_mut().push(c);
        at = stop + length;
    }
}

/// The character of the `\uXXXX`, or of the surrogate pair, that starts `text`.
fn code_point(text: &str) -> Option<(char, usize)> {
    let unit = |at: usize| {
        let digits = text
            .get(at..at + 6)?
            .strip_prefix("\\u")
            .filter(|digits| !digits.starts_with('+'))?;
        u16::from_str_radix(digits, 16).ok()
    };
    let c = char::decode_utf16([0, 6].into_iter().map_while(unit))
        .next()?
        .ok()?;
    Some((c, 6 * c.len_utf16()))
}

/// The class that starts `text`, and where the tree after it starts on the same line. A class is
/// one word, a quoted string, or several words before a tab.
pub(crate) fn leading_class(text: &str) -> Option<(Cow<'_, str>, usize)> {
    let (class, end) = if text.starts_with('"') {
        unquote(first_line(text))?
    } else {
        let words = &text[..text.find(['\t', '\n', '(']).unwrap_or(text.len())];
        let is_tabbed = text[words.len()..].starts_with('\t');
        let end = if is_tabbed {
            words.trim_end_matches(' ').len()
        } else {
            words.find(' ')?
        };
        (text[..end].into(), end)
    };
    let tree = text[end..].trim_start_matches([' ', '\t']);
    let start = text.len() - tree.len();
    (start > end && !tree.is_empty() && !tree.starts_with('\n')).then_some((class, start))
}
