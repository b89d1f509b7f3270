//! The smoothed kernel of one pair: the plain reference for the rows.

use std::sync::Arc;

use hashbrown::HashMap;

use crate::WordVectors;
use crate::corpus::{Dag, NONE, States};
use crate::kernel::index::{Groups, Keyed, Vectors, dot};
use crate::kernel::method::SimilarWords;
use crate::kernel::number::Number;
use crate::kernel::pairwise::{Subsequences, sum_over_matches};
use crate::kernel::partial::Partial;
use crate::kernel::words::Words;

#[derive(Clone)]
pub(super) struct Smoothed {
    pub partial: Partial,
    pub vectors: WordVectors,
    pub min_similarity: f64,
    pub words: Words,
}

/// A word that has a vector.
#[derive(Clone)]
pub(super) struct Meaning<'a> {
    pub part_of_speech: &'a str,
    pub vector: Arc<[f64]>,
}

/// For each subtree of a tree.
pub(super) struct Meanings<'a> {
    pub of: Vec<Option<Meaning<'a>>>,
    /// Equal for any two subtrees that can match: one for each part of speech, or else the label.
    pub keys: Vec<u32>,
}

/// The key of part of speech number `number`. No label has it, and neither has a missing group.
pub(super) fn key_of_words(number: usize) -> u32 {
    NONE - 2 - number as u32
}

impl Smoothed {
    pub(super) fn meanings_in<'a>(&self, tree: &'a Dag<'_>) -> Vec<Option<Meaning<'a>>> {
        let known = self.vectors.known();
        let meaning = |subtree| {
            let word = self.words.of(tree, subtree)?;
            Some(Meaning {
                part_of_speech: word.part_of_speech(),
                vector: known.get(word)?.clone(),
            })
        };
        (0..tree.len()).map(meaning).collect()
    }

    pub(super) fn meanings<'a>(&self, x: &'a Dag<'_>, y: &'a Dag<'_>) -> [Meanings<'a>; 2] {
        let both = [x, y].map(|tree| (tree, self.meanings_in(tree)));
        // A label that is a word anywhere has the words' key everywhere, so that it meets itself.
        let (mut key_of_label, mut parts_of_speech) = (HashMap::new(), HashMap::new());
        for (&label, meaning) in both
            .iter()
            .flat_map(|(tree, of)| tree.labels.iter().zip(of))
        {
            if let Some(meaning) = meaning {
                let unused = key_of_words(parts_of_speech.len());
                key_of_label.insert(
                    label,
                    *parts_of_speech
                        .entry(meaning.part_of_speech)
                        .or_insert(unused),
                );
            }
        }
        both.map(|(tree, of)| {
            let keys = tree
                .labels
                .iter()
                .map(|label| *key_of_label.get(label).unwrap_or(label));
            Meanings {
                of,
                keys: keys.collect(),
            }
        })
    }

    /// `σ` of two unlike words with this cosine.
    pub(super) fn similarity(&self, cosine: f64) -> f64 {
        if cosine >= self.min_similarity {
            cosine.min(1.0)
        } else {
            0.0
        }
    }

    fn of_unlike(&self, a: &Option<Meaning<'_>>, b: &Option<Meaning<'_>>) -> f64 {
        match (a, b) {
            (Some(a), Some(b)) if a.part_of_speech == b.part_of_speech => {
                self.similarity(dot(&a.vector, &b.vector))
            }
            _ => 0.0,
        }
    }

    pub(super) fn sum<N: Number>(
        &self,
        x: &Dag<'_>,
        y: &Dag<'_>,
        term: impl FnMut(usize, usize, N),
    ) -> N {
        let [own, other] = self.meanings(x, y);
        let (groups, mut subsequences) = (Groups::new(&other.keys), Subsequences::new());
        let delta = |a: usize, b: usize, vectors: &Vectors<N>| {
            let similarity = if x.labels[a] == y.labels[b] {
                1.0
            } else {
                self.of_unlike(&own.of[a], &other.of[b])
            };
            if similarity == 0.0 {
                return N::ZERO;
            }
            let below = |child, other: u32| vectors.delta(child, groups.of[other as usize]);
            N::from(similarity)
                * self
                    .partial
                    .delta(x.children(a), y.children(b), &mut subsequences, below)
        };
        sum_over_matches(&Keyed::new(x, &own.keys), y, &groups, delta, term)
    }

    /// The pairs of different words that match, the most similar first.
    pub(super) fn unlike_matches(&self, x: &Dag<'_>, y: &Dag<'_>) -> Vec<SimilarWords> {
        let [own, other] = [x, y].map(|tree| {
            let named = tree.states.iter().map(|&state| tree.arena().name(state));
            let mut words = Vec::from_iter(
                named
                    .zip(self.meanings_in(tree))
                    .filter(|(_, of)| of.is_some()),
            );
            words.sort_by_key(|&(label, _)| label);
            words.dedup_by_key(|(label, _)| *label);
            words
        });
        let mut matches = Vec::new();
        for (first, a) in &own {
            for (second, b) in other.iter().filter(|(second, _)| second != first) {
                let similarity = self.of_unlike(a, b);
                matches.extend((similarity > 0.0).then(|| SimilarWords {
                    words: [first.to_string(), second.to_string()],
                    similarity,
                }));
            }
        }
        matches.sort_by(|a, b| b.similarity.total_cmp(&a.similarity));
        matches
    }
}
