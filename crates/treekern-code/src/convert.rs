//! Converts tree-sitter's syntax tree to our flat `Syntax`, in one walk.

use std::ops::{ControlFlow, Range};

use tree_sitter::{ParseOptions, ParseState, Parser};

use crate::kind::{Field, Kind, Kinds, TEXT};
use crate::role::Role;
use crate::{Failure, Function, Keep, Language, Node, Syntax};

type Parsed<'a> = tree_sitter::Node<'a>;

/// A function's name is cut short past this many characters.
const NAME_CHARACTERS: usize = 80;

const ANONYMOUS: &str = "(anonymous)";

pub(crate) fn parse(
    text: &str,
    language: Language,
    grammar: &tree_sitter::Language,
    keep: Keep,
    goes_on: &dyn Fn() -> bool,
) -> Result<Syntax, Failure> {
    let mut parser = Parser::new();
    parser
        .set_language(grammar)
        .map_err(|_| Failure::NotBuiltIn)?;
    let mut watch = |_: &ParseState| match goes_on() {
        true => ControlFlow::Continue(()),
        false => ControlFlow::Break(()),
    };
    let options = ParseOptions::new().progress_callback(&mut watch);
    let mut read = |at: usize, _| text.as_bytes().get(at..).unwrap_or_default();
    let tree = parser
        .parse_with_options(&mut read, None, Some(options))
        .ok_or(Failure::Stopped)?;
    let mut converter = Converter {
        text,
        language,
        kinds: Kinds::of(language, grammar),
        keep,
        syntax: Syntax::default(),
        open: Vec::new(),
        is_in_function: false,
    };
    let root = tree.root_node();
    converter.walk(root);
    Ok(Syntax {
        error_line: first_error_line(root),
        ..converter.syntax
    })
}

/// That of the first error, or of the innermost node that lacks a token.
fn first_error_line(root: Parsed<'_>) -> Option<u32> {
    let mut node = Some(root).filter(Parsed::has_error)?;
    let mut cursor = root.walk();
    while let Some(child) = node.children(&mut cursor).find(Parsed::has_error) {
        node = child;
    }
    Some(lines_of(node).0)
}

struct Converter<'a> {
    text: &'a str,
    language: Language,
    kinds: &'static Kinds,
    keep: Keep,
    syntax: Syntax,
    open: Vec<Open<'a>>,
    is_in_function: bool,
}

/// A node whose children are being converted.
struct Open<'a> {
    node: Parsed<'a>,
    kind: &'static Kind,
    field: Field,
    /// Where its subtree starts among the nodes.
    start: usize,
    arity: u32,
    /// Its name, if it is one of the file's functions.
    function: Option<String>,
}

impl<'a> Converter<'a> {
    fn walk(&mut self, root: Parsed<'a>) {
        let mut cursor = root.walk();
        loop {
            let needs_field = self
                .open
                .last()
                .is_some_and(|parent| parent.kind.construct.needs_fields());
            let field = needs_field.then(|| cursor.field_id()).flatten();
            let field = field.map_or(Field::Other, |id| self.kinds.field(id.get()));
            if self.enter(cursor.node(), field) {
                if cursor.goto_first_child() {
                    continue;
                }
                self.close();
            }
            while !cursor.goto_next_sibling() {
                if !cursor.goto_parent() {
                    return;
                }
                self.close();
            }
        }
    }

    /// Returns whether `node` was opened, so that its children come next.
    fn enter(&mut self, node: Parsed<'a>, field: Field) -> bool {
        let kind = self.kinds.get(node.kind_id());
        let role = kind.role;
        let parent = self.open.last().map_or("", |parent| parent.kind.name);
        let keeps_text = match role {
            _ if node.is_missing() => return false,
            Role::Dropped => return false,
            Role::Colon if !parent.starts_with("slice") => return false,
            Role::Content => {
                if self.keep.literals {
                    let range = node.byte_range();
                    self.add_text(
                        node,
                        if kind.name.contains("string") {
                            range
                        } else {
                            self.trimmed(range)
                        },
                    );
                }
                return false;
            }
            Role::MacroBody => {
                self.add_macro_body(node);
                return false;
            }
            Role::Name => self.keep.identifiers,
            Role::Value => self.keep.literals,
            Role::Keyword => true,
            _ if self.is_docstring(node, kind.name, parent) => return false,
            Role::Plain | Role::Colon | Role::Grouping | Role::Function | Role::Lambda => {
                let function = self.function_name(node, role);
                self.open(node, kind, field, function);
                return true;
            }
        };
        self.open(node, kind, field, None);
        if keeps_text {
            self.add_text(node, node.byte_range());
        }
        self.close();
        false
    }

    /// In Python, a string that stands alone is a comment.
    fn is_docstring(&self, node: Parsed<'_>, kind: &str, parent: &str) -> bool {
        let is_statement =
            self.language == Language::Python && matches!(parent, "module" | "block");
        let holds_string = || {
            node.child_count() == 1 && node.child(0).is_some_and(|child| child.kind() == "string")
        };
        is_statement && (kind == "string" || kind == "expression_statement" && holds_string())
    }

    fn function_name(&self, node: Parsed<'_>, role: Role) -> Option<String> {
        let name = match role {
            _ if self.is_in_function => return None,
            Role::Function => declared_name(node),
            Role::Lambda => {
                let holder = self.open.last()?.node;
                let fields = ["name", "left", "lhs", "key", "property"].into_iter();
                let mut names = fields.filter_map(|field| holder.child_by_field_name(field));
                names
                    .find(|&name| name != node)
                    .or_else(|| node.child_by_field_name("name").filter(Parsed::is_named))?
            }
            _ => return None,
        };
        // An operator has no name of its own, so it is called by what stands before its parameters.
        let text = self.text.get(name.byte_range())?;
        let head = text
            .split(['(', '{', '\n'])
            .next()
            .unwrap_or_default()
            .trim();
        Some(head.chars().take(NAME_CHARACTERS).collect())
    }

    fn open(
        &mut self,
        node: Parsed<'a>,
        kind: &'static Kind,
        field: Field,
        function: Option<String>,
    ) {
        self.is_in_function |= function.is_some();
        self.open.push(Open {
            node,
            kind,
            field,
            start: self.syntax.nodes.len(),
            arity: 0,
            function,
        });
    }

    fn close(&mut self) {
        let Some(open) = self.open.pop() else { return };
        if let (Role::Grouping, Some(parent)) = (open.kind.role, self.open.last_mut()) {
            parent.arity += open.arity;
            // What was in the brackets takes their place.
            if let Some(inner) = self.syntax.nodes.last_mut().filter(|_| open.arity > 0) {
                inner.field = open.field;
            }
            return;
        }
        let root = self.syntax.nodes.len();
        // A function with no name takes in those within it, unless it wraps named ones, as a module does.
        let functions = &mut self.syntax.functions;
        let first_within = functions.partition_point(|function| function.root < open.start);
        let is_anonymous = open.kind.role == Role::Lambda
            && !self.is_in_function
            && functions[first_within..]
                .iter()
                .all(|function| function.name == ANONYMOUS);
        if is_anonymous {
            functions.truncate(first_within);
        }
        if let Some(name) = open.function.or(is_anonymous.then(|| ANONYMOUS.into())) {
            self.is_in_function = false;
            self.syntax.functions.push(Function { root, name });
        }
        let (first_line, last_line) = lines_of(open.node);
        self.add(Node {
            kind: open.kind,
            field: open.field,
            bytes: open.node.start_byte() as u32..open.node.end_byte() as u32,
            arity: open.arity,
            size: (root - open.start + 1) as u32,
            first_line,
            last_line,
        });
    }

    fn trimmed(&self, range: Range<usize>) -> Range<usize> {
        let text = self.text.get(range.clone()).unwrap_or_default();
        let start = range.start + (text.len() - text.trim_start().len());
        start..start + text.trim().len()
    }

    /// Unless it is one literal, it may hold names and literals alike.
    fn add_macro_body(&mut self, node: Parsed<'_>) {
        let text = self.text.get(node.byte_range()).unwrap_or_default();
        let is_string = text.trim_start().starts_with('"');
        let body = if is_string {
            text
        } else {
            text.split("//").next().unwrap_or_default()
        };
        let is_literal = is_string || body.trim().parse::<f64>().is_ok();
        if self.keep.literals && (is_literal || self.keep.identifiers) {
            self.add_text(
                node,
                self.trimmed(node.start_byte()..node.start_byte() + body.len()),
            );
        }
    }

    /// Adds some bytes of `node` as a leaf, unless there are none.
    fn add_text(&mut self, node: Parsed<'_>, Range { start, end }: Range<usize>) {
        if start < end {
            let (first_line, last_line) = lines_of(node);
            self.add(Node {
                kind: &TEXT,
                field: Field::Other,
                bytes: start as u32..end as u32,
                arity: 0,
                size: 1,
                first_line,
                last_line,
            });
        }
    }

    fn add(&mut self, node: Node) {
        self.syntax.nodes.push(node);
        if let Some(parent) = self.open.last_mut() {
            parent.arity += 1;
        }
    }
}

/// The node of a function's name, or else the function's own. C puts it below some declarators.
fn declared_name(function: Parsed<'_>) -> Parsed<'_> {
    let mut node = function;
    while let Some(inner) = match node.kind() {
        "reference_declarator" | "parenthesized_declarator" => node.named_child(0),
        "operator_cast" => None,
        _ => node.child_by_field_name("declarator"),
    } {
        node = inner;
    }
    match node == function {
        true => {
            // SQL has the name in a child with no field.
            let mut cursor = function.walk();
            let reference = function
                .children(&mut cursor)
                .find(|child| child.kind() == "object_reference");
            function
                .child_by_field_name("name")
                .or(reference)
                .unwrap_or(function)
        }
        false => node,
    }
}

/// The first and last line, from 1. A node that ends with a line's end has nothing on the next.
fn lines_of(node: Parsed<'_>) -> (u32, u32) {
    let (first, end) = (node.start_position().row as u32 + 1, node.end_position());
    (
        first,
        (end.row as u32 + u32::from(end.column > 0)).max(first),
    )
}
