//! One bracketed tree or S-expression.

use std::borrow::Cow;

use super::quoting::unquote;
use super::{plain, tree_sitter};
use crate::TreeBuilder;
use crate::base::option::option;
use crate::read::source::text::{Stop, after_space, first_line};

pub(crate) const UNCLOSED: &str = "the tree that starts here lacks a closing bracket";
pub(crate) const EXTRA_CLOSE: &str = "a closing bracket too many";

/// How many unindented lines a tree may run on before it is taken for unclosed.
const UNINDENTED_LINES: usize = 1000;

/// What a double quote at the start of a token means.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Quotes {
    /// A character like any other, as in treebanks.
    Ordinary,
    /// The start of a string. If `comments`, a semicolon comments out the rest of a line.
    Strings { comments: bool },
    /// The first quote will settle it.
    Unknown,
}

impl Quotes {
    /// The bytes that can mean more than themselves in a token.
    pub(crate) fn special_bytes(self) -> [u8; 3] {
        match self {
            Self::Ordinary => [b'\\'; 3],
            Self::Strings { comments: true } => *b"\\\";",
            _ => *b"\\\"\"",
        }
    }
}

/// Where a tree stands in the text that holds it.
#[derive(Clone, Copy)]
pub(crate) struct Place {
    pub start: usize,
    /// The indentation of the line on which it starts.
    pub indent: usize,
    /// Whether the text is all that there is.
    pub is_whole: bool,
}

/// Reads the tree at `place` into `builder`, and returns where it ends.
pub(crate) fn parse(
    text: &str,
    place: Place,
    quotes: &mut Quotes,
    builder: &mut TreeBuilder,
) -> Result<usize, Stop> {
    let (tree, quotes_before) = (&text[place.start..], *quotes);
    let end = match plain::brackets(tree, quotes.special_bytes(), place.indent == 0, builder) {
        Some(length) => place.start + length,
        None => parse_in_full(text, place, quotes, builder)?,
    };
    // Grammars name their nodes in lower case, which spares treebanks the search.
    let could_be_annotated =
        tree[1..].starts_with(|c: char| c.is_ascii_lowercase()) || tree.starts_with("(ERROR");
    let plain =
        could_be_annotated.then(|| tree_sitter::without_annotations(&text[place.start..end]));
    if let Some(plain) = plain.flatten() {
        *quotes = quotes_before;
        let place = Place {
            start: 0,
            is_whole: true,
            ..place
        };
        parse_in_full(&plain, place, &mut Quotes::Ordinary, builder)
            .or_else(|stop| Stop::invalid(0, stop.fault().cause))?;
    }
    Ok(end)
}

/// As [`parse`], where every word is a leaf and no other node has a label.
pub(crate) fn parse_unlabelled(
    text: &str,
    start: usize,
    builder: &mut TreeBuilder,
) -> Result<usize, Stop> {
    builder.clear();
    let mut at = start;
    while let Some(&byte) = text.as_bytes().get(at) {
        let is_plain = |byte: &u8| !byte.is_ascii_whitespace() && !b"()".contains(byte);
        let length = text[at..].bytes().take_while(is_plain).count();
        match byte {
            b'(' => builder.open(""),
            b')' if builder.arity() == 0 => return Stop::invalid(at, "empty brackets"),
            b')' => builder.close(),
            _ if length > 0 => builder.leaf(&text[at..at + length]),
            _ => {}
        }
        at += length.max(1);
        match builder.fault() {
            Some(fault) => return Stop::invalid(start, fault),
            None if builder.depth() == 0 => return Ok(at),
            None => {}
        }
    }
    Stop::short(start, UNCLOSED)
}

/// Whether `tree`, which was read from `text` with labels, looks like a binary parse that has none.
pub(crate) fn lacks_labels(text: &str, tree: &crate::Tree) -> bool {
    let is_binary =
        |(label, arity): (&str, usize)| arity == 0 || arity + usize::from(!label.is_empty()) == 2;
    text.starts_with("( ")
        && text.ends_with(" )")
        && tree.bottom_up().all(is_binary)
        && tree.bottom_up().any(|(label, _)| label.is_empty())
}

pub(crate) fn parse_in_full(
    text: &str,
    Place {
        start,
        indent,
        is_whole,
    }: Place,
    quotes: &mut Quotes,
    builder: &mut TreeBuilder,
) -> Result<usize, Stop> {
    let mut parser = Parser {
        text,
        start,
        indent,
        quotes,
        escapes: true,
        met_escape: false,
    };
    let escaped = parser.tree(builder);
    if !parser.met_escape {
        return escaped;
    }
    // A backslash escapes a bracket only where the tree balances that way.
    let is_undecided = |outcome: &Result<usize, Stop>| match outcome {
        Ok(end) => !is_whole && after_space(text, *end) == text.len(),
        Err(stop) => !is_whole && matches!(stop, Stop::Short(_)),
    };
    if is_undecided(&escaped) {
        return Stop::short(start, UNCLOSED);
    }
    if escaped.as_ref().is_ok_and(|&end| parser.ends_cleanly(end)) {
        return escaped;
    }
    parser.escapes = false;
    match parser.tree(builder) {
        literal if is_undecided(&literal) => Stop::short(start, UNCLOSED),
        Ok(end) if parser.ends_cleanly(end) => Ok(end),
        _ => Parser {
            escapes: true,
            met_escape: false,
            ..parser
        }
        .tree(builder),
    }
}

struct Parser<'a, 'q> {
    text: &'a str,
    start: usize,
    indent: usize,
    quotes: &'q mut Quotes,
    escapes: bool,
    met_escape: bool,
}

/// Whether a byte ends a token, or is a backslash.
const STOPS_TOKEN: [bool; 256] = {
    let mut stops = [false; 256];
    let mut byte = 0u8;
    while byte < 128 {
        stops[byte as usize] = byte.is_ascii_whitespace() || matches!(byte, b'(' | b')' | b'\\');
        byte += 1;
    }
    stops
};

impl<'a> Parser<'a, '_> {
    fn tree(&mut self, builder: &mut TreeBuilder) -> Result<usize, Stop> {
        builder.clear();
        let (text, bytes) = (self.text, self.text.as_bytes());
        let mut layout = Layout::default();
        let mut is_wrapped = false;
        let mut at = self.start;
        while let Some(&byte) = bytes.get(at) {
            match byte {
                b'(' => {
                    let open = at;
                    at = self.after_comments(after_space(text, at + 1));
                    let is_labelled = !matches!(bytes.get(at), None | Some(b'(' | b')'));
                    if is_labelled {
                        builder.open(&self.token(&mut at)?);
                        continue;
                    }
                    is_wrapped |= builder.depth() == 0;
                    builder.open("");
                    if bytes.get(at) == Some(&b')') && builder.depth() > 1 {
                        // `(())` is how parsers report a sentence that they could not parse.
                        let next = after_space(text, at + 1);
                        if after_space(text, self.start + 1) == open
                            && bytes.get(next) == Some(&b')')
                        {
                            builder.clear();
                            return Ok(next + 1);
                        }
                        if !matches!(self.quotes, Quotes::Strings { .. }) {
                            let cause = format!(
                                "empty brackets; a bracket that is a word is written \\( \
                                 or -LRB-, and an empty list needs {}",
                                option("format").set_to("sexp")
                            );
                            return Stop::invalid(open, cause);
                        }
                    }
                }
                b')' if builder.depth() > 1 => {
                    builder.close();
                    at += 1;
                }
                b')' => {
                    // Historical treebanks put these beside the sentence.
                    if is_wrapped && builder.arity() > 1 {
                        builder.drop_asides(|label| matches!(label, "ID" | "METADATA"));
                    }
                    if is_wrapped && builder.arity() <= 1 {
                        builder.dissolve();
                    } else {
                        builder.close();
                    }
                    return Ok(at + 1);
                }
                b'\n' => {
                    let end = at;
                    at += 1 + bytes[at + 1..]
                        .iter()
                        .take_while(|&&byte| byte == b' ')
                        .count();
                    if at - end - 1 <= self.indent && self.starts_another(end, at, &mut layout) {
                        return Stop::invalid(self.start, UNCLOSED);
                    }
                }
                b' ' | b'\t' | b'\r' | b'\x0c' => at += 1,
                b';' if *self.quotes == (Quotes::Strings { comments: true }) => {
                    at += first_line(&text[at..]).len()
                }
                _ => builder.leaf(&self.token(&mut at)?),
            }
            if let Some(fault) = builder.fault() {
                return Stop::invalid(self.start, fault);
            }
        }
        Stop::short(self.start, UNCLOSED)
    }

    #[inline(always)]
    fn token(&mut self, at: &mut usize) -> Result<Cow<'a, str>, Stop> {
        let (start, bytes) = (*at, self.text.as_bytes());
        let end = start
            + bytes[start..]
                .iter()
                .take_while(|&&byte| !STOPS_TOKEN[byte as usize])
                .count();
        if bytes[start] == b'"' || bytes.get(end) == Some(&b'\\') {
            return self.unusual_token(at);
        }
        *at = end;
        Ok(self.text[start..end].into())
    }

    #[cold]
    fn unusual_token(&mut self, at: &mut usize) -> Result<Cow<'a, str>, Stop> {
        let rest = &self.text[*at..];
        if rest.starts_with('"') {
            if *self.quotes == Quotes::Unknown {
                *self.quotes = settle_quotes(rest);
            }
            if *self.quotes != Quotes::Ordinary {
                let Some((label, length)) = unquote(rest) else {
                    let remedy = option("format").set_to("brackets");
                    let cause = format!(
                        "this string is not closed; if quotes are words here, use {remedy}"
                    );
                    return Stop::short(*at, cause);
                };
                *at += length;
                return Ok(label);
            }
        }
        let mut label = String::new();
        let mut chars = rest.chars().peekable();
        while let Some(c) = chars.next_if(|&c| !c.is_ascii_whitespace() && c != '(' && c != ')') {
            let escaped = chars.next_if(|&next| self.escapes && c == '\\' && "()".contains(next));
            self.met_escape |= escaped.is_some();
            *at += c.len_utf8() + usize::from(escaped.is_some());
            label.push(escaped.unwrap_or(c));
        }
        Ok(label.into())
    }

    #[inline]
    fn after_comments(&self, mut at: usize) -> usize {
        while *self.quotes == (Quotes::Strings { comments: true })
            && self.text[at..].starts_with(';')
        {
            at = after_space(self.text, at + first_line(&self.text[at..]).len());
        }
        at
    }

    /// Whether the line at `at`, no more indented than the tree's first, starts another tree. Were
    /// it read as a child, a bracket too many further down would hide the mistake.
    #[cold]
    fn starts_another(&self, line_end: usize, at: usize, layout: &mut Layout) -> bool {
        let line = first_line(&self.text[at..]);
        let Some(open) = line
            .find('(')
            .filter(|_| !line.starts_with(['\t', ')', ';']))
        else {
            return false;
        };
        let before = self.text[..line_end].trim_ascii_end();
        layout.is_flush_left |= !before.ends_with(')');
        layout.unindented_lines += 1;
        let follows_blank_line = self.text[before.len()..line_end].contains('\n');
        !layout.is_flush_left
            && (self.met_escape
                || follows_blank_line
                || layout.unindented_lines > UNINDENTED_LINES
                || root_label(&line[open..]) == root_label(&self.text[self.start..]))
    }

    /// Whether all that follows `end` is the end of the text or a line that starts another tree.
    fn ends_cleanly(&self, end: usize) -> bool {
        let next = after_space(self.text, end);
        let indent = self.text[end..next]
            .rsplit_once('\n')
            .map(|(_, indent)| indent.len());
        next == self.text.len()
            || indent.is_some_and(|indent| indent <= self.indent)
                && !self.text[next..].starts_with(')')
    }
}

#[derive(Default)]
struct Layout {
    /// Whether the tree has shown that it does not indent its children.
    is_flush_left: bool,
    unindented_lines: usize,
}

fn root_label(tree: &str) -> &str {
    let label = tree[1..].trim_ascii_start();
    &label[..label
        .bytes()
        .take_while(|&byte| !STOPS_TOKEN[byte as usize])
        .count()]
}

/// Quotes make strings if each one in `text`, which starts with the first, opens a string that is
/// a whole token. A treebank has quotes that stand alone.
fn settle_quotes(text: &str) -> Quotes {
    let is_boundary =
        |byte: Option<&u8>| byte.is_none_or(|&byte| STOPS_TOKEN[byte as usize] && byte != b'\\');
    let mut at = 0;
    while let Some(quote) = text[at..]
        .find('"')
        .map(|found| at + found)
        .filter(|&quote| quote < 1 << 16)
    {
        at = quote + 1;
        if quote > 0 && !is_boundary(text.as_bytes().get(quote - 1)) {
            continue;
        }
        match unquote(&text[quote..]) {
            Some((content, length)) if is_boundary(text.as_bytes().get(quote + length)) => {
                // From one lone quote to the next, a treebank closes a node and opens another.
                if content
                    .find(')')
                    .is_some_and(|close| content.find('(') > Some(close))
                {
                    return Quotes::Ordinary;
                }
                at = quote + length;
            }
            _ => return Quotes::Ordinary,
        }
    }
    Quotes::Strings { comments: false }
}
