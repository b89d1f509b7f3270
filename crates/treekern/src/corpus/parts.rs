//! A corpus of records: getting and setting the parts, groups and weights of its examples.

use std::sync::Arc;

use super::extras::{Cell, Main, PartColumn, set};
use super::{Corpus, NONE};
use crate::base::option::option;
use crate::{Error, Origin, Record, Result, Vector};

/// The name that stands for an example's main tree, unless a part has it.
pub(crate) const MAIN_TREE: &str = "tree";

impl Corpus {
    /// Appends an example with parts, as it is. If it has one tree, that serves a kernel without terms.
    pub fn push_record(&mut self, record: &Record, class: Option<&str>) -> Result<()> {
        self.push_record_from(record, None, class, None)
    }

    pub(crate) fn push_record_from(
        &mut self,
        record: &Record,
        main: Option<&str>,
        class: Option<&str>,
        origin: Option<Origin<'_>>,
    ) -> Result<()> {
        if let Some((name, _)) = record
            .vectors
            .iter()
            .find(|(_, vector)| !vector.is_finite())
        {
            return Err(Error::Invalid(format!(
                "the vector {name:?} has a value that is not finite"
            )));
        }
        require_weight(record.weight)?;
        let only = Some(&record.trees[..]).and_then(|trees| match trees {
            [(name, _)] => Some(name.as_str()),
            _ => None,
        });
        let (main, index, mut main_root) = (main.or(only), self.len(), NONE);
        let mut cells = Vec::new();
        for (name, tree) in &record.trees {
            let root = Arc::make_mut(&mut self.arena).add(tree, |_| ())?;
            if main == Some(name) {
                main_root = root;
            }
            cells.extend((!name.is_empty()).then_some((name, Cell::Tree(root))));
        }
        let vectors = record.vectors.iter();
        cells.extend(vectors.map(|(name, vector)| (name, Cell::Vector(Arc::new(vector.clone())))));
        self.push_root(main_root, class, origin)?;
        let extras = Arc::make_mut(&mut self.extras);
        cells
            .into_iter()
            .for_each(|(name, cell)| extras.set_cell(name, index, cell));
        extras.set_main(match main {
            Some("") => Main::Only,
            Some(name) => Main::Part(name.to_owned()),
            None => Main::Undecided,
        });
        self.set_group(index, record.group.as_deref())?;
        self.set_weight(index, record.weight)
    }

    /// Example number `index`, with all that it has.
    pub fn record(&self, index: usize) -> Result<Record> {
        let entry = self.entry(index)?;
        let mut record = Record {
            group: self.group(index).map(String::from),
            weight: self.given_weight(index),
            ..Record::default()
        };
        if self.extras.main == Main::Only {
            record
                .trees
                .push((String::new(), self.arena.tree(entry.root)?));
        }
        for PartColumn { name, cells } in &self.extras.parts {
            match cells.get(index) {
                Some(Cell::Tree(root)) => {
                    record.trees.push((name.clone(), self.arena.tree(*root)?))
                }
                Some(Cell::Vector(vector)) => {
                    record.vectors.push((name.clone(), (**vector).clone()))
                }
                _ => {}
            }
        }
        Ok(record)
    }

    /// The names of the parts that the examples have.
    pub fn parts(&self) -> impl Iterator<Item = &str> {
        self.extras.parts.iter().map(|part| part.name.as_str())
    }

    /// The group of example number `index`, if it has one.
    pub fn group(&self, index: usize) -> Option<&str> {
        self.name(*self.extras.groups.get(index)?)
    }

    /// Gives example number `index` another group, or none.
    pub fn set_group(&mut self, index: usize, group: Option<&str>) -> Result<()> {
        self.entry(index)?;
        if group.is_some() || index < self.extras.groups.len() {
            let group = self.name_id(group);
            set(
                &mut Arc::make_mut(&mut self.extras).groups,
                index,
                group,
                NONE,
            );
        }
        Ok(())
    }

    /// Multiplies the cost of an error on example number `index` by `weight`, which is 0 or above.
    pub fn set_weight(&mut self, index: usize, weight: Option<f64>) -> Result<()> {
        self.entry(index)?;
        require_weight(weight)?;
        if weight.is_some() || index < self.extras.weights.len() {
            set(
                &mut Arc::make_mut(&mut self.extras).weights,
                index,
                weight,
                None,
            );
        }
        Ok(())
    }

    pub(crate) fn given_weight(&self, index: usize) -> Option<f64> {
        *self.extras.weights.get(index)?
    }

    /// Gives the examples from `first` on the extras of `other`, whose parts have the `roots` here.
    pub(super) fn append_extras(
        &mut self,
        first: usize,
        other: &Self,
        roots: &[u32],
    ) -> Result<()> {
        if other.extras.is_empty() {
            return Ok(());
        }
        let (extras, mut roots) = (Arc::make_mut(&mut self.extras), roots.iter());
        extras.set_main(other.extras.main.clone());
        for part in &other.extras.parts {
            for (index, cell) in (first..).zip(&part.cells) {
                let cell = match cell {
                    Cell::Tree(_) => Cell::Tree(*roots.next().unwrap_or(&NONE)),
                    other => other.clone(),
                };
                extras.set_cell(&part.name, index, cell);
            }
        }
        (0..other.len()).try_for_each(|index| {
            self.set_group(first + index, other.group(index))?;
            self.set_weight(first + index, other.given_weight(index))
        })
    }

    /// Refuses records that have several trees, or none, for work on one tree each.
    pub(crate) fn require_main_tree(&self) -> Result<()> {
        if self.extras.main != Main::Undecided {
            return Ok(());
        }
        Err(Error::Invalid(format!(
            "these are records with the parts {}; combine them with {} for a matrix or a model, \
             or choose one tree with {} (tables, JSON) or {} (SVM-light-TK, KeLP)",
            Vec::from_iter(self.parts()).join(", "),
            option("terms"),
            option("tree_column"),
            option("view"),
        )))
    }

    fn cells(&self, name: &str) -> Option<&[Cell]> {
        let part = self.extras.parts.iter().find(|part| part.name == name);
        part.map(|part| &part.cells[..])
    }

    fn lacks(&self, index: usize, what: &str, name: &str) -> Error {
        let record = self.record(index).unwrap_or_default();
        let trees = record.trees.iter().map(|(name, _)| match name.as_str() {
            "" => format!("one tree, called {MAIN_TREE}"),
            name => format!("the tree {name}"),
        });
        let vectors = record
            .vectors
            .iter()
            .map(|(name, _)| format!("the vector {name}"));
        let has = Vec::from_iter(trees.chain(vectors)).join(", ");
        Error::Invalid(format!(
            "{} has no {what} {name:?}; it has {has}",
            self.describe(index)
        ))
    }

    /// The root of each example's tree `name`.
    pub(crate) fn roots_of_part(&self, name: &str) -> Result<Vec<u32>> {
        let cells = match self.cells(name) {
            None if name == MAIN_TREE => return self.require_main_tree().map(|()| self.roots()),
            cells => cells.unwrap_or_default(),
        };
        let root = |index| match cells.get(index) {
            Some(Cell::Tree(root)) => Ok(*root),
            _ => Err(self.lacks(index, "tree", name)),
        };
        (0..self.len()).map(root).collect()
    }

    /// Each example's vector `name`.
    pub(crate) fn vectors_of_part(&self, name: &str) -> Result<Vec<Arc<Vector>>> {
        let cells = self.cells(name).unwrap_or_default();
        let vector = |index| match cells.get(index) {
            Some(Cell::Vector(vector)) => Ok(vector.clone()),
            _ => Err(self.lacks(index, "vector", name)),
        };
        (0..self.len()).map(vector).collect()
    }

    /// Plain trees of the part `name`: each root, with the class and the origin of the example beside it.
    pub(crate) fn trees_of_part(
        &self,
        name: &str,
        trees: impl Iterator<Item = (usize, u32)>,
    ) -> Self {
        let entries = trees.map(|(example, root)| super::Entry {
            root,
            ..self.entries[example]
        });
        let mut trees = Self {
            entries: Arc::new(entries.collect()),
            extras: Arc::default(),
            ..self.clone()
        };
        // The parts of a CoNLL-U file are named after their shapes, which say where the words are.
        trees.views.shape = name.parse().ok().or(trees.views.shape);
        trees
    }
}

fn require_weight(weight: Option<f64>) -> Result<()> {
    match weight.is_none_or(|weight| weight.is_finite() && weight >= 0.0) {
        true => Ok(()),
        false => Err(Error::Invalid(
            "the weight of an example must be a number, 0 or above".into(),
        )),
    }
}
