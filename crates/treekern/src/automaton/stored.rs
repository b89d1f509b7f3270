//! The `.rwta` file. `docs/files.md` describes the layout.

use std::fmt::Display;
use std::path::Path;
use std::sync::Arc;

use super::corpus::Entry;
use super::{Arena, Container, Corpus, Damage, Decoder, Encoder, NONE, SubtreeAutomaton};
use crate::limits::{LABEL_BYTES, TREE_NODES, TREES};
use crate::tree::Labels;
use crate::{Error, Result, Views, write_file};

pub(crate) const RWTA_FILE: Container =
    Container { magic: *b"\x89RWTA\r\n\x1a", version: 1, noun: "stored automaton" };

/// The content of a `.rwta` file.
pub(crate) struct Stored {
    pub corpus: Corpus,
    /// How often each tree counts, where not all count once.
    copies: Option<Vec<u128>>,
    /// The root weights, where they are not the counts of the trees' subtrees.
    weights: Option<Vec<u128>>,
}

impl Stored {
    pub(crate) fn decode(name: impl Display, bytes: &[u8]) -> Result<Self> {
        RWTA_FILE.open(name, bytes, |input| {
            let corpus = Corpus::decode(input)?;
            let mut counts = |len| {
                let mut positive = || Some(input.number()?).filter(|&n| n > 0).ok_or(INCONSISTENT);
                (0..len).map(|_| positive()).collect::<Result<Vec<_>, _>>()
            };
            let [copies, weights] = [corpus.len(), corpus.arena.len()];
            let (copies, weights) = match counts(1)?[0] {
                LIST => (None, None),
                LANGUAGE => (Some(counts(copies)?), None),
                WEIGHTED => (Some(counts(copies)?), Some(counts(weights)?)),
                _ => return Err(INCONSISTENT),
            };
            let stored = Self { corpus, copies, weights };
            stored.check_weights().map(|()| stored)
        })
    }

    /// A subtree must weigh as much as its parents and its own copies together, or taking a tree
    /// out could leave a state without its children.
    fn check_weights(&self) -> Result<(), Damage> {
        let (Some(copies), Some(weights)) = (&self.copies, &self.weights) else {
            return Ok(());
        };
        let mut left = weights.clone();
        let arena = &self.corpus.arena;
        let edges = weights.iter().zip(0..).flat_map(|(weight, state)| {
            arena.children(state).iter().map(move |&child| (child, weight))
        });
        for (state, weight) in edges.chain(self.corpus.roots().into_iter().zip(copies)) {
            if let Some(left) = left.get_mut(state as usize) {
                *left = left.checked_sub(*weight).ok_or(INCONSISTENT)?;
            }
        }
        Ok(())
    }

    /// Whether the weights say more than the trees do, as those of a product.
    pub(crate) fn is_weighted(&self) -> bool {
        self.weights.is_some()
    }

    pub(crate) fn into_corpus(self) -> Result<Corpus> {
        let Some(copies) = self.copies else {
            return Ok(self.corpus);
        };
        if copies.iter().copied().fold(0, u128::saturating_add) > TREES as u128 {
            let limit = "the automaton has more than the 268,435,456 trees that a corpus holds";
            return Err(Error::Limit(limit.into()));
        }
        let repeated = |(index, &copies)| std::iter::repeat_n(index, copies as usize);
        self.corpus.select(copies.iter().enumerate().flat_map(repeated))
    }

    pub(crate) fn into_automaton(self) -> Result<SubtreeAutomaton> {
        let copies = self.copies.into_iter().flatten().chain(std::iter::repeat(1));
        let language = self.corpus.roots().into_iter().zip(copies);
        SubtreeAutomaton::of_language(
            Arc::unwrap_or_clone(self.corpus.arena),
            language,
            self.weights,
        )
    }
}

/// What follows the corpus: nothing, the copies, or the copies and the weights.
const LIST: u128 = 1;
const LANGUAGE: u128 = 2;
const WEIGHTED: u128 = 3;

const INCONSISTENT: Damage = Damage("its parts do not agree");

impl Corpus {
    /// Writes the trees, with their classes and origins, as a `.rwta` file.
    pub fn save(&self, path: impl AsRef<Path>) -> Result<()> {
        let bytes = self.to_bytes()?;
        write_file(path, |out| Ok(out.write_all(&bytes)?))
    }

    /// The bytes of the `.rwta` file.
    pub fn to_bytes(&self) -> Result<Vec<u8>> {
        let corpus = self.trimmed()?;
        Ok(RWTA_FILE.seal(|out| {
            corpus.encode(out);
            out.number(LIST);
        }))
    }

    /// The corpus without the subtrees that only other selections use.
    pub(crate) fn trimmed(&self) -> Result<Self> {
        let mut is_used = vec![false; self.arena.len()];
        for root in self.roots().into_iter().filter(|&root| root != NONE) {
            is_used[root as usize] = true;
        }
        self.arena.spread_down(&mut is_used, |a, b| a | b);
        match is_used.contains(&false) {
            true => self.copied(self.is_unordered()),
            false => Ok(self.clone()),
        }
    }

    pub(crate) fn encode(&self, out: &mut Encoder) {
        out.number(self.is_unordered());
        out.number(self.views.switches());
        out.optional_text(self.views.view.as_deref());
        out.optional_text(self.views.shape.map(|shape| shape.name()));
        encode_labels(&self.arena.labels, out);
        out.count(self.arena.len());
        for state in 0..self.arena.len() as u32 {
            let children = self.arena.children(state);
            out.number(self.arena.label(state));
            out.count(children.len());
            children.iter().for_each(|child| out.number(state - 1 - child));
        }
        encode_labels(&self.names, out);
        out.count(self.len());
        for entry in self.entries.iter() {
            for id in [entry.root, entry.class, entry.source] {
                out.number(id.wrapping_add(1));
            }
            out.number(entry.line);
        }
    }

    pub(crate) fn decode(input: &mut Decoder<'_>) -> Result<Self, Damage> {
        let mut arena = Arena::new(input.flag()?);
        let mut views = Views::default();
        views.set_switches(input.below(1 << Views::SWITCHES)? as u64);
        views.view = input.optional_text()?.map(str::to_owned);
        views.shape = input.optional_text()?.map(str::parse).transpose()?;
        arena.labels = decode_labels(input)?;
        let mut children = Vec::new();
        for state in 0..input.count()? {
            let label = input.below(arena.labels.len())? as u32;
            children.clear();
            for _ in 0..input.count()? {
                let distance = input.below(state)?;
                children.push((state - 1 - distance) as u32);
            }
            arena.make_room(children.len() + 1)?;
            if arena.intern(label, &mut children) as usize != state {
                return Err(INCONSISTENT);
            }
        }
        if arena.sizes().into_iter().any(|size| size as usize > TREE_NODES) {
            return Err(Damage("a tree in it passes the limit on nodes"));
        }
        let names = decode_labels(input)?;
        let mut entries = Vec::new();
        for _ in 0..input.count()? {
            let mut id =
                |len: usize| Ok::<_, Damage>((input.below(len + 1)? as u32).wrapping_sub(1));
            entries.push(Entry {
                root: id(arena.len())?,
                class: id(names.len())?,
                source: id(names.len())?,
                line: input.below(usize::MAX)? as u64,
            });
        }
        Ok(Self {
            arena: Arc::new(arena),
            entries: Arc::new(entries),
            names: Arc::new(names),
            views,
        })
    }
}

impl SubtreeAutomaton {
    /// Writes the automaton as a `.rwta` file.
    pub fn save(&self, path: impl AsRef<Path>) -> Result<()> {
        let bytes = self.to_bytes()?;
        write_file(path, |out| Ok(out.write_all(&bytes)?))
    }

    /// The bytes of the `.rwta` file.
    pub fn to_bytes(&self) -> Result<Vec<u8>> {
        let compact = self.compacted(self.is_unordered());
        let is_weighted = compact.is_product();
        let mut language: Vec<(u32, u128)> = compact.copies.into_iter().collect();
        language.sort_unstable();
        let mut corpus = Corpus { arena: Arc::new(compact.arena), ..Corpus::default() };
        language.iter().try_for_each(|&(root, _)| corpus.push_root(root, None, None))?;
        Ok(RWTA_FILE.seal(|out| {
            corpus.encode(out);
            out.number(if is_weighted { WEIGHTED } else { LANGUAGE });
            language.iter().for_each(|&(_, copies)| out.number(copies));
            if is_weighted {
                compact.weights.iter().for_each(|&weight| out.number(weight));
            }
        }))
    }
}

fn encode_labels(labels: &Labels, out: &mut Encoder) {
    out.count(labels.len());
    (0..labels.len() as u32).for_each(|id| out.text(labels.name(id)));
}

fn decode_labels(input: &mut Decoder<'_>) -> Result<Labels, Damage> {
    let mut labels = Labels::default();
    for id in 0..input.count()? {
        let label = input.text()?;
        if label.len() > LABEL_BYTES || labels.intern(label) as usize != id {
            return Err(INCONSISTENT);
        }
    }
    Ok(labels)
}
