//! Making a segment of trees whose features have been counted.

use std::io;

use super::list::List;
use super::listed::Contents;
use super::pages::{PageWriter, Span};
use super::segment::{BLOCK, Section, Segment, hash_of_key, hash_of_label, probes};
use crate::Corpus;
use crate::corpus::{Arena, NONE};
use crate::kernel::FeatureCounts;
use crate::store::envelope::Encoder;
use crate::store::identities::{encode_identity, has_identities};
use crate::tree::Labels;

impl Segment {
    pub(super) fn write(
        corpus: &Corpus,
        Contents {
            features,
            own,
            norms,
        }: &Contents,
        out: &mut PageWriter,
    ) -> io::Result<Self> {
        let arena = &*features.arena;
        let mut sections = Self::default().sections;
        let mut put = |section: Section, bytes: &[u8]| {
            out.append(bytes)
                .map(|span: Span| sections[section as usize] = span)
        };
        let (offsets, text) = texts(&arena.labels);
        put(Section::LabelOffsets, &offsets)?;
        put(Section::Labels, &text)?;
        let (offsets, text) = texts(&corpus.names);
        put(Section::NameOffsets, &offsets)?;
        put(Section::Names, &text)?;
        let labels = 0..arena.labels.len() as u32;
        let labels = labels.map(|label| (hash_of_label(arena.labels.name(label)), label));
        put(Section::LabelTable, &table(&Vec::from_iter(labels)))?;

        let ((first_parents, state_table), lists) = rayon::join(
            || ways_to_states(arena),
            || Transposed::new(&features.counts, arena.len()),
        );
        put(Section::StateTable, &state_table)?;
        let [offsets, blocks, long_lists] = records(arena, &first_parents, &lists, corpus.len());
        put(Section::BlockOffsets, &offsets)?;
        put(Section::Blocks, &blocks)?;
        put(Section::LongLists, &long_lists)?;

        let mut trees = Vec::new();
        for entry in corpus.entries.iter() {
            trees.extend(
                [entry.root, entry.class, entry.source]
                    .map(u32::to_le_bytes)
                    .as_flattened(),
            );
            trees.extend(entry.line.to_le_bytes());
        }
        put(Section::Trees, &trees)?;
        put(
            Section::OwnKernels,
            &Vec::from_iter(own.iter().flat_map(|own| own.to_le_bytes())),
        )?;
        if has_identities(corpus) {
            let (offsets, identities) = identities(corpus);
            put(Section::IdentityOffsets, &offsets)?;
            put(Section::Identities, &identities)?;
        }
        if !norms.is_empty() {
            let reals = norms
                .iter()
                .flat_map(|norms| [norms.own, norms.scale, norms.remainder]);
            put(
                Section::Norms,
                &Vec::from_iter(reals.flat_map(f64::to_le_bytes)),
            )?;
        }
        out.flush()?;
        Ok(Self {
            trees: corpus.len(),
            states: arena.len(),
            tree_states: corpus.arena.len(),
            cost: 0,
            sections,
        })
    }
}

/// The offsets, and the text.
fn texts(labels: &Labels) -> (Vec<u8>, Vec<u8>) {
    let (mut offsets, mut text) = (vec![0; 8], Vec::new());
    for id in 0..labels.len() as u32 {
        text.extend(labels.name(id).as_bytes());
        offsets.extend((text.len() as u64).to_le_bytes());
    }
    (offsets, text)
}

/// The offsets, and each tree's id, text and document.
fn identities(corpus: &Corpus) -> (Vec<u8>, Vec<u8>) {
    let (mut offsets, mut out) = (vec![0; 8], Encoder::default());
    for tree in 0..corpus.len() {
        encode_identity(corpus.identity(tree), &mut out);
        offsets.extend((out.bytes.len() as u64).to_le_bytes());
    }
    (offsets, out.bytes)
}

/// A hash table of (hash, number).
fn table(items: &[(u32, u32)]) -> Vec<u8> {
    let mut slots = vec![[0u32; 2]; items.len() + items.len() / 3 + 1];
    for &(hash, number) in items {
        let free = probes(hash, slots.len() as u64).find(|&slot| slots[slot as usize][1] == 0);
        slots[free.expect("there are more slots than items") as usize] =
            [hash.to_le(), (number + 1).to_le()];
    }
    bytemuck::cast_slice(&slots).to_vec()
}

/// Each state's first parent, and the table of the states that are nobody's.
fn ways_to_states(arena: &Arena) -> (Vec<u32>, Vec<u8>) {
    let (mut first_parents, mut hashed) = (vec![NONE; arena.len()], Vec::new());
    for state in 0..arena.len() as u32 {
        let children = arena.children(state);
        match children
            .iter()
            .max()
            .map(|&youngest| &mut first_parents[youngest as usize])
        {
            Some(first @ &mut NONE) => *first = state,
            _ => hashed.push((hash_of_key(arena.label(state), children), state)),
        }
    }
    (first_parents, table(&hashed))
}

/// The (tree, count) of each state.
struct Transposed {
    ends: Vec<u32>,
    held: Vec<(u32, u32)>,
}

impl Transposed {
    fn new(counts: &FeatureCounts, states: usize) -> Self {
        // Each starts as its list's start, and moves to its end.
        let (mut ends, mut total) = (counts.holders(states), 0);
        for cursor in &mut ends {
            total += std::mem::replace(cursor, total);
        }
        let mut held = vec![(0, 0); total as usize];
        for (tree, counts) in (0..).zip(counts.trees()) {
            for &(state, count) in counts {
                held[ends[state as usize] as usize] = (tree, count);
                ends[state as usize] += 1;
            }
        }
        Self { ends, held }
    }
}

/// The offsets of the blocks, the blocks, and the long lists.
fn records(arena: &Arena, first_parents: &[u32], lists: &Transposed, trees: usize) -> [Vec<u8>; 3] {
    let (mut offsets, mut out, mut long) = (Vec::new(), Encoder::default(), Encoder::default());
    let mut start = 0;
    for (state, (&first_parent, &end)) in (0..).zip(first_parents.iter().zip(&lists.ends)) {
        if (state as usize).is_multiple_of(BLOCK) {
            offsets.extend((out.bytes.len() as u64).to_le_bytes());
        }
        let children = arena.children(state);
        out.number(arena.label(state));
        out.count(children.len());
        children
            .iter()
            .for_each(|child| out.number(state - 1 - child));
        out.number(if first_parent == NONE {
            0
        } else {
            first_parent - state
        });
        List::encode(&lists.held[start..end as usize], trees, &mut out, &mut long);
        start = end as usize;
    }
    offsets.extend((out.bytes.len() as u64).to_le_bytes());
    [offsets, out.bytes, long.bytes]
}
