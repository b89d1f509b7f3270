//! Writes the rewritten tree as a flat list of nodes, without the statements that have no effect.

use super::item::{BLOCK, Id, Items, Shape};

/// What a node is within the code.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Place {
    /// A keyword or an operator.
    Word,
    /// A name, whose symbol is that of every name.
    Name,
    /// A number or a string, whose symbol is that of every number or string.
    Literal,
    /// Its children are statements.
    Block,
    /// A function, with or without a name.
    Function,
    /// Any other.
    Other,
}

/// One node of a canonical form.
#[derive(Clone, Copy, Debug)]
pub struct CanonicalNode<'a> {
    /// A hash of its label.
    pub symbol: u64,
    /// What it is.
    pub place: Place,
    /// The number of its children.
    pub arity: u32,
    /// The line that it came from.
    pub line: u32,
    /// That of a name or a literal.
    pub text: &'a str,
}

/// A node whose children are being written.
struct Open {
    id: Id,
    next_child: usize,
    arity: u32,
    /// A block within a block leaves no node, and hands its statements to the outer one.
    is_spliced: bool,
}

/// The tree at `root` without the statements that `is_left_out`, children first.
pub(super) fn flattened<'a>(
    items: &Items<'a>,
    root: Id,
    is_left_out: &[bool],
) -> Vec<CanonicalNode<'a>> {
    let is_block = |id: Id| matches!(items[id].shape, Shape::Block | Shape::Statements);
    let opened = |id, is_spliced| Open {
        id,
        next_child: 0,
        arity: 0,
        is_spliced,
    };
    let (mut nodes, mut path) = (Vec::with_capacity(items.len()), vec![opened(root, false)]);
    while let Some(open) = path.last_mut() {
        if let Some(&child) = items.children(open.id).get(open.next_child) {
            open.next_child += 1;
            let is_bare_declaration =
                items[child].shape == Shape::Definition && items.children(child).len() == 1;
            if !is_left_out[child as usize] && !is_bare_declaration {
                let is_spliced = is_block(open.id) && is_block(child);
                path.push(opened(child, is_spliced));
            }
            continue;
        }
        let Some(Open {
            id,
            mut arity,
            is_spliced,
            ..
        }) = path.pop()
        else {
            break;
        };
        let item = &items[id];
        // An `else` with nothing in it is no `else`.
        let ends_in_empty_block =
            |last: &CanonicalNode<'_>| last.symbol == BLOCK && last.arity == 0;
        if item.shape == Shape::If && arity == 5 && nodes.last().is_some_and(ends_in_empty_block) {
            nodes.truncate(nodes.len() - 2);
            arity = 3;
        }
        if let Some(parent) = path.last_mut() {
            parent.arity += if is_spliced { arity } else { 1 };
        }
        let place = match item.shape {
            Shape::Word => Place::Word,
            Shape::Name | Shape::Member => Place::Name,
            Shape::Literal => Place::Literal,
            Shape::Block | Shape::Statements => Place::Block,
            Shape::Function => Place::Function,
            _ => Place::Other,
        };
        let (symbol, line, text) = (item.symbol, item.line, item.text);
        nodes.extend((!is_spliced).then_some(CanonicalNode {
            symbol,
            place,
            arity,
            line,
            text,
        }));
    }
    nodes
}
