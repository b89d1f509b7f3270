//! The layout of a segment.
//!
//! As in the arena, a state is found from its key through its youngest child if it is that child's
//! first parent, and else through a hash table. Keys decide, never hashes.

use super::pages::Span;
use crate::base::limits::TREES;
use crate::store::envelope::{Damage, Decoder, Encoder, INCONSISTENT};

/// The records of so many states are found through one offset.
pub(super) const BLOCK: usize = 16;
/// A tree's root, class and file in four bytes each, and its line in eight.
pub(super) const TREE_BYTES: usize = 20;

/// A tree's kernel with itself, its scale and its remainder, as reals.
pub(super) const NORMS_BYTES: usize = 24;

#[derive(Clone, Copy)]
pub(super) enum Section {
    /// Offsets of eight bytes into the next section: where each item starts, and the last ends.
    LabelOffsets,
    Labels,
    NameOffsets,
    Names,
    BlockOffsets,
    /// For each state: its label, its children, its first parent and its list.
    Blocks,
    /// Slots of eight bytes: a hash, and an item's number plus 1 or 0 for none.
    LabelTable,
    StateTable,
    LongLists,
    Trees,
    /// Each tree's kernel with itself, before any idf.
    OwnKernels,
    /// The sections from here on came with version 3 of the catalog, and may be empty.
    IdentityOffsets,
    Identities,
    /// Each tree's norms, if the lists are those of the kernel's bound.
    Norms,
}

const FIRST_SECTIONS: usize = Section::OwnKernels as usize + 1;
const LATER_SECTIONS_SINCE: u32 = 3;

#[derive(Clone, Default)]
pub(crate) struct Segment {
    pub trees: usize,
    pub(super) states: usize,
    /// The first so many states are those of the trees. The others are features.
    pub(super) tree_states: usize,
    /// The states that it was expected to need, by which the memory for merging it is judged.
    pub cost: u64,
    pub(super) sections: [Span; Section::Norms as usize + 1],
}

impl Segment {
    pub(super) fn section(&self, section: Section) -> Span {
        self.sections[section as usize]
    }

    /// Whether it lists the features of its kernel's bound, in place of subtrees.
    pub(super) fn is_bounded(&self) -> bool {
        self.section(Section::Norms).length > 0
    }

    pub(super) fn encode(&self, out: &mut Encoder) {
        for count in [self.trees, self.states, self.tree_states] {
            out.count(count);
        }
        out.number(self.cost);
        let (first, later) = self.sections.split_at(FIRST_SECTIONS);
        first.iter().for_each(|&span| encode_span(span, out));
        let has_later = later.iter().any(|span| span.length > 0);
        if out.section_since(LATER_SECTIONS_SINCE, has_later) {
            later.iter().for_each(|&span| encode_span(span, out));
        }
    }

    /// All of it must lie before `end`.
    pub(super) fn decode(input: &mut Decoder<'_>, end: u64) -> Result<Self, Damage> {
        let (trees, states) = (input.below(TREES + 1)?, input.below(1 << 31)?);
        let mut segment = Self {
            trees,
            states,
            tree_states: input.below(states + 1)?,
            cost: input.below(usize::MAX)? as u64,
            ..Self::default()
        };
        let (first, later) = segment.sections.split_at_mut(FIRST_SECTIONS);
        for span in first {
            *span = decode_span(input, end)?;
        }
        if input.section_since(LATER_SECTIONS_SINCE)? {
            for span in later {
                *span = decode_span(input, end)?;
            }
        }
        let lengths = [
            (Section::Trees, trees * TREE_BYTES),
            (Section::OwnKernels, trees * 8),
            (Section::BlockOffsets, (states.div_ceil(BLOCK) + 1) * 8),
        ];
        let agrees =
            |&(section, length): &(_, usize)| segment.section(section).length == length as u64;
        let has_all_norms = agrees(&(Section::Norms, trees * NORMS_BYTES));
        if lengths.iter().all(agrees) && (has_all_norms || !segment.is_bounded()) {
            Ok(segment)
        } else {
            Err(INCONSISTENT)
        }
    }
}

pub(super) fn encode_span(span: Span, out: &mut Encoder) {
    out.number(span.start);
    out.number(span.length);
}

pub(super) fn decode_span(input: &mut Decoder<'_>, end: u64) -> Result<Span, Damage> {
    let (start, length) = (input.below(usize::MAX)?, input.below(usize::MAX)?);
    Span {
        start: 0,
        length: end,
    }
    .part(start as u64, length as u64)
}

fn mixed(hash: u64, number: u32) -> u64 {
    (hash.rotate_left(26) ^ u64::from(number)).wrapping_mul(0x9e37_79b9_7f4a_7c15)
}

/// Hashes are stored, so these never change.
pub(super) fn hash_of_key(label: u32, children: &[u32]) -> u32 {
    (children
        .iter()
        .fold(mixed(1, label), |hash, &child| mixed(hash, child))
        >> 32) as u32
}

pub(super) fn hash_of_label(label: &str) -> u32 {
    hash_of_key(crc32fast::hash(label.as_bytes()), &[])
}

/// The slots of a table in which to look for `hash`, until an empty one comes.
pub(super) fn probes(hash: u32, slots: u64) -> impl Iterator<Item = u64> {
    let first = ((u128::from(hash) * u128::from(slots)) >> 32) as u64;
    (first..slots).chain(0..first)
}
