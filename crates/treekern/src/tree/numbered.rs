//! Trees whose labels are numbers, as a reading thread hands them to the one that fills the automaton.

use std::ops::Range;

use super::{Labels, Tree};

/// What an automaton needs of a tree: its nodes, children before parents.
pub(crate) trait BottomUp {
    fn nodes(&self) -> usize;

    /// The number that `labels` has for the node's label, or now gives it, and its number of children.
    fn node(&mut self, node: usize, labels: &mut Labels) -> NumberedNode;
}

#[derive(Clone, Copy, Default)]
pub(crate) struct NumberedNode {
    pub label: u32,
    pub arity: u32,
}

impl BottomUp for &Tree {
    fn nodes(&self) -> usize {
        self.len()
    }

    #[inline(always)]
    fn node(&mut self, node: usize, labels: &mut Labels) -> NumberedNode {
        let label = match self.packed_label(node) {
            Some(digest) => labels.intern_packed(digest, || self.label(node)),
            None => labels.intern(self.label(node)),
        };
        let arity = self.arity(node) as u32;
        NumberedNode { label, arity }
    }
}

/// The labels of one reading thread, by its numbers.
#[derive(Default)]
pub(crate) struct Dictionary {
    text: String,
    /// Where each starts and ends in `text`.
    spans: Vec<Range<usize>>,
    /// For each, one more than its number in the automaton, or 0 if that is not known.
    translations: Vec<u32>,
    translated: Vec<u32>,
}

impl Dictionary {
    /// Gives `name` the next number.
    pub(crate) fn push(&mut self, name: &str) {
        self.spans
            .push(self.text.len()..self.text.len() + name.len());
        self.text.push_str(name);
        self.translations.push(0);
    }

    /// To be called when the next trees go to another automaton.
    pub(crate) fn forget_translations(&mut self) {
        for own in self.translated.drain(..) {
            self.translations[own as usize] = 0;
        }
    }

    #[cold]
    fn translate(&mut self, own: u32, labels: &mut Labels) -> u32 {
        let label = labels.intern(&self.text[self.spans[own as usize].clone()]);
        self.translations[own as usize] = label + 1;
        self.translated.push(own);
        label
    }
}

pub(crate) struct NumberedTree<'a> {
    pub nodes: &'a [NumberedNode],
    pub dictionary: &'a mut Dictionary,
}

impl BottomUp for NumberedTree<'_> {
    fn nodes(&self) -> usize {
        self.nodes.len()
    }

    #[inline(always)]
    fn node(&mut self, node: usize, labels: &mut Labels) -> NumberedNode {
        let NumberedNode { label, arity } = self.nodes[node];
        let label = match self.dictionary.translations[label as usize] {
            0 => self.dictionary.translate(label, labels),
            successor => successor - 1,
        };
        NumberedNode { label, arity }
    }
}
