//! A parsed file, stored flat.

use std::ops::Range;

use crate::kind::{Field, Kind};

/// Which texts become leaves below their nodes.
#[derive(Clone, Copy, Debug)]
pub struct Keep {
    /// Names: `identifier(x)`, or else `identifier`.
    pub identifiers: bool,
    /// Numbers and strings: `integer(1)`, or else `integer`.
    pub literals: bool,
}

/// The tree of one file.
#[derive(Clone, Debug, Default)]
pub struct Syntax {
    /// Children before their parent, so the root is last.
    pub nodes: Vec<Node>,
    /// The functions that lie in no named one, in order.
    pub functions: Vec<Function>,
    /// The line of the first syntax error.
    pub error_line: Option<u32>,
}

/// One node.
#[derive(Clone, Debug)]
pub struct Node {
    pub(crate) kind: &'static Kind,
    pub(crate) field: Field,
    pub(crate) bytes: Range<u32>,
    /// The number of children.
    pub arity: u32,
    /// The nodes of its subtree, which end with it.
    pub size: u32,
    /// From 1.
    pub first_line: u32,
    /// The last line that it has text on.
    pub last_line: u32,
}

/// A function or method.
#[derive(Clone, Debug)]
pub struct Function {
    /// Its place in [`Syntax::nodes`].
    pub root: usize,
    /// As the source has it.
    pub name: String,
}

impl Syntax {
    /// Whether code that was parsed as C has keywords of C++ where C took them for names, as it
    /// takes `namespace a { … }` for a function. `source` is the text that was parsed.
    pub fn has_cpp_keywords(&self, source: &str) -> bool {
        self.nodes.iter().any(|node| match node.kind.name {
            "type_identifier" => {
                ["class", "namespace", "template", "using", "virtual"].contains(&node.text(source))
            }
            "statement_identifier" => {
                ["private", "protected", "public", "std"].contains(&node.text(source))
            }
            _ => false,
        })
    }
}

impl Node {
    /// The label. `source` is the text that was parsed.
    pub fn label<'a>(&self, source: &'a str) -> &'a str {
        match self.kind.name {
            "" => self.text(source),
            kind => kind,
        }
    }

    /// The part of `source` that it was made of.
    pub(crate) fn text<'a>(&self, source: &'a str) -> &'a str {
        source
            .get(self.bytes.start as usize..self.bytes.end as usize)
            .unwrap_or_default()
    }
}
