//! The parts, groups and weights of a stored corpus, which version 1 does not have.

use std::sync::Arc;

use super::envelope::{Damage, Decoder, Encoder, INCONSISTENT};
use crate::Vector;
use crate::corpus::{Cell, Extras, Main, PartColumn};

const MISSING: usize = 0;
const TREE: usize = 1;
const DENSE: usize = 2;
const SPARSE: usize = 3;

/// What the numbers in the extras refer to.
pub(super) struct Counts {
    pub examples: usize,
    pub states: usize,
    pub names: usize,
}

impl Extras {
    pub(super) fn encode(&self, out: &mut Encoder) {
        if !out.further_section(!self.is_empty()) {
            return;
        }
        out.optional_text(match &self.main {
            Main::Only => Some(""),
            Main::Part(name) => Some(name),
            Main::Undecided => None,
        });
        out.count(self.parts.len());
        for part in &self.parts {
            out.text(&part.name);
            out.count(part.cells.len());
            part.cells.iter().for_each(|cell| encode_cell(cell, out));
        }
        out.count(self.groups.len());
        self.groups
            .iter()
            .for_each(|group| out.number(group.wrapping_add(1)));
        out.count(self.weights.len());
        self.weights
            .iter()
            .for_each(|&weight| out.optional_real(weight));
    }

    pub(super) fn decode(input: &mut Decoder<'_>, counts: &Counts) -> Result<Self, Damage> {
        let mut extras = Self::default();
        if !input.further_section()? {
            return Ok(extras);
        }
        extras.main = match input.optional_text()? {
            Some("") => Main::Only,
            Some(name) => Main::Part(name.to_owned()),
            None => Main::Undecided,
        };
        let examples = |input: &mut Decoder<'_>| input.below(counts.examples + 1);
        for _ in 0..input.count()? {
            let name = input.text()?.to_owned();
            let cells = (0..examples(input)?).map(|_| decode_cell(input, counts.states));
            extras.parts.push(PartColumn {
                name,
                cells: cells.collect::<Result<_, _>>()?,
            });
        }
        for _ in 0..examples(input)? {
            extras.groups.push(input.optional_id(counts.names)?);
        }
        for _ in 0..examples(input)? {
            extras.weights.push(input.optional_real()?);
        }
        match extras.weights.iter().flatten().all(|&weight| weight >= 0.0) {
            true => Ok(extras),
            false => Err(INCONSISTENT),
        }
    }
}

fn encode_cell(cell: &Cell, out: &mut Encoder) {
    match cell {
        Cell::Missing => out.count(MISSING),
        Cell::Tree(root) => {
            out.count(TREE);
            out.number(root.wrapping_add(1));
        }
        Cell::Vector(vector) => match &**vector {
            Vector::Dense(values) => {
                out.count(DENSE);
                out.count(values.len());
                values.iter().for_each(|&value| out.real(value));
            }
            Vector::Sparse(entries) => {
                out.count(SPARSE);
                out.count(entries.len());
                for (name, value) in entries {
                    out.text(name);
                    out.real(*value);
                }
            }
        },
    }
}

fn decode_cell(input: &mut Decoder<'_>, states: usize) -> Result<Cell, Damage> {
    let vector = match input.below(SPARSE + 1)? {
        MISSING => return Ok(Cell::Missing),
        TREE => return Ok(Cell::Tree(input.optional_id(states)?)),
        DENSE => Vector::Dense(
            (0..input.count()?)
                .map(|_| input.real())
                .collect::<Result<_, _>>()?,
        ),
        _ => {
            let entries =
                (0..input.count()?).map(|_| Ok((input.text()?.to_owned(), input.real()?)));
            Vector::Sparse(entries.collect::<Result<_, Damage>>()?)
        }
    };
    Ok(Cell::Vector(Arc::new(vector)))
}
