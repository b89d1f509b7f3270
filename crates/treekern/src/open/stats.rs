//! The size of an input.

use crate::{Input, Reader, Result};

/// How large an input is, and how far sharing its subtrees shrinks it.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Stats {
    /// The trees. Where a record has several and none is chosen, each counts.
    pub trees: u128,
    /// The nodes of all trees.
    pub nodes: u128,
    /// The distinct subtrees.
    pub states: usize,
    /// The names of the records' trees and vectors, each with whether it is a tree.
    pub parts: Vec<(String, bool)>,
}

impl Stats {
    /// The states, divided by the nodes.
    pub fn reduction(&self) -> f64 {
        self.states as f64 / self.nodes.max(1) as f64
    }
}

impl Reader {
    /// Counts what `input` holds, without keeping its trees.
    pub fn stats<'a>(&mut self, input: impl Into<Input<'a>>, unordered: bool) -> Result<Stats> {
        self.fields.clear();
        self.options.takes_every_tree = true;
        let automaton = self.automaton(input, unordered);
        self.options.takes_every_tree = false;
        let automaton = automaton?;
        let parts = self.fields.drain(..);
        Ok(Stats {
            trees: automaton.tree_count(),
            nodes: automaton.total_weight(),
            states: automaton.len(),
            parts: parts.map(|field| (field.name, field.is_tree)).collect(),
        })
    }
}
