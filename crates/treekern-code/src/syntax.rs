//! A parsed file, stored flat.

use std::ops::Range;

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
    pub(crate) label: Label,
    /// The number of children.
    pub arity: u32,
    /// The nodes of its subtree, which end with it.
    pub size: u32,
    /// From 1.
    pub first_line: u32,
    /// The last line that it has text on.
    pub last_line: u32,
}

#[derive(Clone, Debug)]
#[cfg_attr(not(feature = "parser"), expect(dead_code))]
pub(crate) enum Label {
    Kind(&'static str),
    /// Bytes of the source.
    Text(Range<u32>),
}

/// A function or method.
#[derive(Clone, Debug)]
pub struct Function {
    /// Its place in [`Syntax::nodes`].
    pub root: usize,
    /// As the source has it.
    pub name: String,
}

impl Node {
    /// The label. `source` is the text that was parsed.
    pub fn label<'a>(&self, source: &'a str) -> &'a str {
        match &self.label {
            Label::Kind(kind) => kind,
            Label::Text(bytes) => source
                .get(bytes.start as usize..bytes.end as usize)
                .unwrap_or_default(),
        }
    }
}
