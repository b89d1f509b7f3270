//! Stores the fields that an example may have besides its tree: named parts, a group, a weight and
//! an id.

use std::sync::Arc;

use super::{Identity, NONE};
use crate::Vector;

/// Lists by example. Each may stop short, where the later examples have nothing.
#[derive(Clone, Default)]
pub(crate) struct Extras {
    pub parts: Vec<PartColumn>,
    pub main: Main,
    /// Among the corpus's names, or [`NONE`].
    pub groups: Vec<u32>,
    pub weights: Vec<Option<f64>>,
    pub identities: Vec<Option<Arc<Identity>>>,
}

/// Which tree of an example a kernel without terms compares.
#[derive(Clone, Default, PartialEq)]
pub(crate) enum Main {
    /// Its only one, which is no part.
    #[default]
    Only,
    Part(String),
    /// It has several, and none was chosen.
    Undecided,
}

#[derive(Clone)]
pub(crate) struct PartColumn {
    pub name: String,
    pub cells: Vec<Cell>,
}

#[derive(Clone, Default)]
pub(crate) enum Cell {
    #[default]
    Missing,
    /// The root.
    Tree(u32),
    Vector(Arc<Vector>),
}

pub(super) fn set<T: Clone>(list: &mut Vec<T>, index: usize, value: T, nothing: T) {
    list.resize(list.len().max(index + 1), nothing);
    list[index] = value;
}

impl Extras {
    pub(super) fn set_cell(&mut self, name: &str, index: usize, cell: Cell) {
        let known = self.parts.iter().position(|part| part.name == name);
        let place = known.unwrap_or_else(|| {
            self.parts.push(PartColumn {
                name: name.to_owned(),
                cells: Vec::new(),
            });
            self.parts.len() - 1
        });
        set(&mut self.parts[place].cells, index, cell, Cell::Missing);
    }

    pub(super) fn set_main(&mut self, main: Main) {
        if self.main != Main::Undecided {
            self.main = main;
        }
    }

    pub(super) fn select(&self, indices: &[usize]) -> Self {
        fn picked<T: Clone>(list: &[T], indices: &[usize], nothing: T) -> Vec<T> {
            let indices = indices.iter().filter(|_| !list.is_empty());
            indices
                .map(|&index| list.get(index).unwrap_or(&nothing).clone())
                .collect()
        }
        let part = |part: &PartColumn| PartColumn {
            name: part.name.clone(),
            cells: picked(&part.cells, indices, Cell::Missing),
        };
        Self {
            parts: self.parts.iter().map(part).collect(),
            main: self.main.clone(),
            groups: picked(&self.groups, indices, NONE),
            weights: picked(&self.weights, indices, None),
            identities: picked(&self.identities, indices, None),
        }
    }

    /// The roots of the parts that are trees, part after part.
    pub(super) fn roots(&self) -> impl Iterator<Item = u32> {
        self.parts
            .iter()
            .flat_map(|part| &part.cells)
            .filter_map(|cell| match cell {
                Cell::Tree(root) => Some(*root),
                _ => None,
            })
    }

    /// Whether the examples are plain trees, with or without identities.
    pub(crate) fn is_empty(&self) -> bool {
        self.parts.is_empty() && self.groups.is_empty() && self.weights.is_empty()
    }
}
