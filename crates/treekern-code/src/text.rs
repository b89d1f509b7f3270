//! Code in a language that has no grammar here: its tokens, nested by their brackets.
//!
//! ```text
//! f(x, 2)   becomes   text(identifier(f), parentheses(identifier(x), number(2)))
//! ```

use crate::kind::{Field, Kind, TEXT};
use crate::role::Role;
use crate::{Keep, Node, Syntax};

static ROOT: Kind = Kind::fixed("text", Role::Plain);
static PARENTHESES: Kind = Kind::fixed("parentheses", Role::Plain);
static BRACKETS: Kind = Kind::fixed("brackets", Role::Plain);
static BRACES: Kind = Kind::fixed("braces", Role::Plain);
static IDENTIFIER: Kind = Kind::fixed("identifier", Role::Name);
static NUMBER: Kind = Kind::fixed("number", Role::Value);
static STRING: Kind = Kind::fixed("string", Role::Value);
static SYMBOL: Kind = Kind::fixed("symbol", Role::Keyword);

/// Words that many languages reserve. Any other word may be a name that a copy changes.
const KEYWORDS: &[&str] = &[
    "and", "begin", "break", "case", "class", "cond", "continue", "def", "define", "defun", "do",
    "else", "elseif", "end", "false", "for", "fun", "function", "if", "in", "lambda", "let",
    "match", "not", "of", "or", "repeat", "return", "switch", "then", "true", "until", "where",
    "while",
];

/// A bracket that is yet to be closed.
struct Open {
    kind: &'static Kind,
    /// Where its subtree starts among the nodes, and in the text.
    first_node: usize,
    first_byte: usize,
    first_line: u32,
    arity: u32,
}

/// Builds the tree of tokens, opening a node at each opening bracket.
struct Nester {
    nodes: Vec<Node>,
    open: Vec<Open>,
    line: u32,
}

pub(crate) fn parse(text: &str, keep: Keep) -> Syntax {
    let mut nester = Nester {
        nodes: Vec::new(),
        open: Vec::new(),
        line: 1,
    };
    nester.open(&ROOT, 0);
    let mut at = 0;
    while let Some(first) = text[at..].chars().next() {
        let end = at + token_length(&text[at..], first);
        let innermost = nester.open.last().map_or("", |open| open.kind.name);
        let token = match (first, innermost) {
            ('(' | '[' | '{', _) => {
                nester.open(
                    [&PARENTHESES, &BRACKETS, &BRACES]["([{".find(first).unwrap_or(0)],
                    at,
                );
                None
            }
            (')', "parentheses") | (']', "brackets") | ('}', "braces") => {
                nester.close(end);
                None
            }
            (',' | ';', _) => None,
            _ if first.is_whitespace() => None,
            ('"', _) if end > at + 1 => Some((&STRING, keep.literals)),
            _ if first.is_ascii_digit() => Some((&NUMBER, keep.literals)),
            _ if is_in_word(first) && !is_keyword(&text[at..end]) => {
                Some((&IDENTIFIER, keep.identifiers))
            }
            _ => Some((&SYMBOL, true)),
        };
        if let Some((kind, keeps_text)) = token {
            nester.open(kind, at);
            if keeps_text {
                nester.open(&TEXT, at);
                nester.close(end);
            }
            nester.close(end);
        }
        nester.line += u32::from(first == '\n' && end < text.len());
        at = end;
    }
    while !nester.open.is_empty() {
        nester.close(text.len());
    }
    Syntax {
        nodes: nester.nodes,
        ..Syntax::default()
    }
}

fn is_in_word(c: char) -> bool {
    c.is_alphanumeric() || c == '_'
}

fn is_keyword(word: &str) -> bool {
    KEYWORDS
        .iter()
        .any(|keyword| keyword.eq_ignore_ascii_case(word))
}

/// The bytes of the token that starts `rest` with `first`. A string ends on its line, or is only a quote.
fn token_length(rest: &str, first: char) -> usize {
    match first {
        '"' => {
            let end = rest[1..].find(['"', '\n']).map(|at| at + 1);
            end.filter(|&end| rest[end..].starts_with('"'))
                .map_or(1, |end| end + 1)
        }
        _ if is_in_word(first) => rest.find(|c| !is_in_word(c)).unwrap_or(rest.len()),
        _ => first.len_utf8(),
    }
}

impl Nester {
    fn open(&mut self, kind: &'static Kind, first_byte: usize) {
        self.open.push(Open {
            kind,
            first_node: self.nodes.len(),
            first_byte,
            first_line: self.line,
            arity: 0,
        });
    }

    fn close(&mut self, end: usize) {
        let Some(open) = self.open.pop() else { return };
        self.nodes.push(Node {
            kind: open.kind,
            field: Field::Other,
            bytes: open.first_byte as u32..end as u32,
            arity: open.arity,
            size: (self.nodes.len() - open.first_node + 1) as u32,
            first_line: open.first_line,
            last_line: self.line,
        });
        if let Some(parent) = self.open.last_mut() {
            parent.arity += 1;
        }
    }
}
