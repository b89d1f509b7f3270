//! `TreeBuilder`: builds a flat tree from "open a node" and "close it" events, which every parser
//! emits.

use std::fmt;

use super::spans::SpanStacks;
use super::{Node, Spans, Tree};
use crate::base::limits::{LABEL_BYTES, RECORD_BYTES, TREE_NODES};
use crate::{Error, Result};

const TOO_MANY_NODES: &str = "this tree passes the limit of 134,217,728 nodes";

/// Builds a [`Tree`] from open and close events. Mistakes show at [`TreeBuilder::finish`].
///
/// ```
/// let mut builder = treekern::TreeBuilder::new();
/// builder.open("f");
/// builder.leaf("a");
/// builder.leaf("b");
/// builder.close();
/// assert_eq!(builder.finish()?.to_string(), "f(a,b)");
/// # Ok::<(), treekern::Error>(())
/// ```
#[derive(Clone, Default)]
pub struct TreeBuilder {
    tree: Tree,
    open: Vec<Node>,
    roots: usize,
    fault: Option<&'static str>,
    scratch: SpanStacks,
}

impl TreeBuilder {
    /// A builder that holds the empty tree.
    pub fn new() -> Self {
        Self::default()
    }

    /// Begins a node.
    #[inline]
    pub fn open(&mut self, label: &str) {
        let node = self.labelled(label);
        if self.open.len() == TREE_NODES {
            self.fault = Some(TOO_MANY_NODES);
            return;
        }
        self.open.push(node);
    }

    /// Ends the innermost open node.
    #[inline]
    pub fn close(&mut self) {
        match self.open.pop() {
            Some(node) => self.attach(node),
            None => self.fault = self.fault.or(Some("a node was closed that was not open")),
        }
    }

    /// Adds a node with no children.
    #[inline(always)]
    pub fn leaf(&mut self, label: &str) {
        let node = self.labelled(label);
        self.attach(node);
    }

    /// Takes the tree out, and leaves the builder ready for the next.
    pub fn finish(&mut self) -> Result<Tree> {
        let tree = self.tree().cloned();
        self.clear();
        tree.map_err(|cause| Error::Invalid(cause.to_owned()))
    }

    pub(crate) fn tree(&self) -> Result<&Tree, &'static str> {
        match self.fault {
            Some(fault) => Err(fault),
            None if !self.open.is_empty() => Err("a node was opened and not closed"),
            None if self.roots > 1 => Err("a tree has one root, and this has several"),
            None => Ok(&self.tree),
        }
    }

    pub(crate) fn clear(&mut self) {
        self.tree.text.clear();
        self.tree.nodes.clear();
        self.open.clear();
        self.roots = 0;
        self.fault = None;
    }

    /// Holds the tree that `build` makes of the start of `text`, if it returns that start's length.
    #[inline(always)]
    pub(crate) fn build_from(
        &mut self,
        text: &str,
        build: impl FnOnce(&mut Spans<'_>) -> Option<usize>,
    ) -> Option<usize> {
        self.clear();
        let mut spans = Spans::new(&mut self.tree.nodes, &mut self.scratch);
        let Some(length) = build(&mut spans) else {
            self.clear();
            return None;
        };
        self.tree.text.push_str(&text[..length]);
        self.roots = 1;
        Some(length)
    }

    /// Holds the tree that `arrange` makes of nodes of `tree`, which it lists children first.
    pub(super) fn rearrange(&mut self, tree: &Tree, arrange: impl FnOnce(&mut Vec<Node>)) {
        self.clear();
        self.tree.text.push_str(&tree.text);
        arrange(&mut self.tree.nodes);
        self.roots = 1;
    }

    /// The first mistake or passed limit so far.
    pub(crate) fn fault(&self) -> Option<&'static str> {
        self.fault
    }

    pub(crate) fn depth(&self) -> usize {
        self.open.len()
    }

    /// The number of children that the innermost open node has so far.
    pub(crate) fn arity(&self) -> usize {
        self.open.last().map_or(0, |node| node.arity as usize)
    }

    /// Labels the innermost open node, for formats that give a label after the children.
    pub(crate) fn relabel(&mut self, label: &str) {
        let labelled = self.labelled(label);
        if let Some(node) = self.open.last_mut() {
            *node = Node {
                arity: node.arity,
                ..labelled
            };
        }
    }

    /// If the only open node has just one child whose label `is_aside` refuses, drops the others.
    pub(crate) fn drop_asides(&mut self, is_aside: impl Fn(&str) -> bool) {
        let [root] = &mut self.open[..] else { return };
        let (starts, tree) = (self.tree.subtree_starts(), &mut self.tree);
        let before = |&child: &usize| (starts[child] as usize).checked_sub(1);
        let children = std::iter::successors(tree.len().checked_sub(1), before);
        let mut kept =
            children.filter(|&child| tree.arity(child) == 0 || !is_aside(tree.label(child)));
        if let (Some(only), None) = (kept.next(), kept.next()) {
            tree.nodes.truncate(only + 1);
            tree.nodes.drain(..starts[only] as usize);
            root.arity = 1;
        }
    }

    /// Forgets the innermost open node. Its children take its place.
    pub(crate) fn dissolve(&mut self) {
        if let Some(node) = self.open.pop() {
            self.count_children(node.arity);
        }
    }

    #[inline]
    fn labelled(&mut self, label: &str) -> Node {
        let start = self.tree.text.len();
        if label.len() > LABEL_BYTES {
            self.fault = Some("a label passes the limit of 16 MiB");
        } else if start > RECORD_BYTES {
            self.fault = Some("the labels of this tree pass the limit of 1 GiB");
        } else if let [ascii] = *label.as_bytes() {
            // Punctuation and small alphabets need no call to memcpy.
            self.tree.text.push(char::from(ascii & 0x7f));
        } else {
            self.tree.text.push_str(label);
        }
        Node {
            label_start: start as u32,
            label_end: self.tree.text.len() as u32,
            arity: 0,
        }
    }

    #[inline]
    fn attach(&mut self, node: Node) {
        if self.tree.nodes.len() == TREE_NODES {
            self.fault = Some(TOO_MANY_NODES);
            return;
        }
        self.tree.nodes.push(node);
        self.count_children(1);
    }

    #[inline]
    fn count_children(&mut self, children: u32) {
        match self.open.last_mut() {
            Some(parent) => parent.arity += children,
            None => self.roots += children as usize,
        }
    }
}

impl fmt::Debug for TreeBuilder {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(
            f,
            "TreeBuilder of {} closed and {} open nodes",
            self.tree.len(),
            self.depth()
        )
    }
}
