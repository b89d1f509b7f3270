//! The `.rwta` file.

use std::fmt::Display;
use std::path::Path;
use std::sync::Arc;

use super::envelope::{Container, Damage, INCONSISTENT};
use super::index::{self, IndexFile};
use crate::base::files::write_file;
use crate::base::limits::TREES;
use crate::base::printable::printable;
use crate::corpus::Entry;
use crate::{Corpus, Error, Result, SubtreeAutomaton, Views};

pub(crate) const RWTA_FILE: Container = Container {
    magic: *b"\x89RWTA\r\n\x1a",
    version: 3,
    noun: "stored automaton",
};

/// The content of a `.rwta` file, or the trees of a stored index.
pub(crate) struct Stored {
    pub corpus: Corpus,
    /// How often each tree counts, where not all count once.
    copies: Option<Vec<u128>>,
    /// The root weights, where they are not the counts of the trees' subtrees.
    weights: Option<Vec<u128>>,
}

impl From<Corpus> for Stored {
    fn from(corpus: Corpus) -> Self {
        Self {
            corpus,
            copies: None,
            weights: None,
        }
    }
}

impl Stored {
    pub(crate) fn decode(name: impl Display, bytes: &[u8]) -> Result<Self> {
        if bytes.starts_with(&index::MAGIC) {
            let corpus = IndexFile::of_bytes(name.to_string(), bytes)?.corpus()?;
            return Ok(corpus.into());
        }
        RWTA_FILE.open(name, bytes, |input| {
            let mut corpus = Corpus::decode(input)?;
            corpus.decode_identities(input)?;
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
            // An automaton has plain trees, which is why a copy is no more than an entry.
            let has_extras = !corpus.extras.is_empty() || !corpus.extras.identities.is_empty();
            if copies.is_some() && has_extras {
                return Err(INCONSISTENT);
            }
            let stored = Self {
                corpus,
                copies,
                weights,
            };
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
            arena
                .children(state)
                .iter()
                .map(move |&child| (child, weight))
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

    /// The same after the edits of `views`, which are made once for all copies of a tree. The
    /// weights of a product do not survive edits.
    pub(crate) fn viewed(self, views: &Views) -> Result<Self> {
        Ok(Self {
            corpus: self.corpus.viewed(views)?,
            copies: self.copies,
            weights: None,
        })
    }

    /// A list that has each tree as often as it counts. `name` is the file's.
    pub(crate) fn into_corpus(self, name: &str) -> Result<Corpus> {
        let Some(copies) = self.copies else {
            return Ok(self.corpus);
        };
        let trees = copies.iter().copied().fold(0, u128::saturating_add);
        if trees > TREES as u128 {
            let limit = "the automaton has more than the 268,435,456 trees that a corpus holds";
            return Err(Error::Limit(limit.into()));
        }
        // A few bytes can stand for gigabytes of copies, so a lack of memory must not abort.
        let mut entries: Vec<Entry> = Vec::new();
        if entries.try_reserve_exact(trees as usize).is_err() {
            return Err(Error::Limit(format!(
                "{}: there is no memory to list its {trees} trees, which takes {} MiB; \
                 only {} of them are distinct, and it can still be used as an automaton",
                printable(name),
                (trees * size_of::<Entry>() as u128) >> 20,
                copies.len(),
            )));
        }
        for (&entry, &copies) in self.corpus.entries.iter().zip(&copies) {
            entries.extend(std::iter::repeat_n(entry, copies as usize));
        }
        Ok(Corpus {
            entries: Arc::new(entries),
            ..self.corpus
        })
    }

    pub(crate) fn into_automaton(self) -> Result<SubtreeAutomaton> {
        self.corpus.require_main_tree()?;
        let copies = self
            .copies
            .into_iter()
            .flatten()
            .chain(std::iter::repeat(1));
        let language = self.corpus.roots().into_iter().zip(copies);
        let arena = Arc::unwrap_or_clone(self.corpus.arena);
        let mut automaton = SubtreeAutomaton::of_language(arena, language, self.weights)?;
        automaton.views = self.corpus.views;
        Ok(automaton)
    }
}

/// What follows the corpus: nothing, the copies, or the copies and the weights.
const LIST: u128 = 1;
const LANGUAGE: u128 = 2;
const WEIGHTED: u128 = 3;

impl Corpus {
    /// Writes the trees, with their classes, origins and ids, as a `.rwta` file.
    pub fn save(&self, path: impl AsRef<Path>) -> Result<()> {
        let bytes = self.to_bytes()?;
        write_file(path, |out| Ok(out.write_all(&bytes)?))
    }

    /// The bytes of the `.rwta` file.
    pub fn to_bytes(&self) -> Result<Vec<u8>> {
        let corpus = self.trimmed()?;
        Ok(RWTA_FILE.seal(|out| {
            corpus.encode(out);
            corpus.encode_identities(out);
            out.number(LIST);
        }))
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
        let mut corpus = Corpus {
            arena: Arc::new(compact.arena),
            views: compact.views,
            ..Corpus::default()
        };
        language
            .iter()
            .try_for_each(|&(root, _)| corpus.push_root(root, None, None))?;
        Ok(RWTA_FILE.seal(|out| {
            corpus.encode(out);
            corpus.encode_identities(out);
            out.number(if is_weighted { WEIGHTED } else { LANGUAGE });
            language.iter().for_each(|&(_, copies)| out.number(copies));
            if is_weighted {
                compact
                    .weights
                    .iter()
                    .for_each(|&weight| out.number(weight));
            }
        }))
    }
}
