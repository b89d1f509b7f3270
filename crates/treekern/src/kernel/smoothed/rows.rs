//! Rows of the smoothed kernel.
//!
//! ```text
//! Δ(a, b) = σ(a, b) · what `partial` gives for equal labels
//! ```
//!
//! So a `sweep` for equal labels serves, with all words of one part of speech under one *key* in place of
//! their labels. A vector over such a group is then multiplied by `σ` with each member's word.
//!
//! ```text
//! the row cat(a), against the members cat(a) and lion(b), where σ(cat, lion) = 0.7
//!
//! as one label   [μ·(λ² + Δ(a,a)),  μ·λ²]
//! times σ        [1,                0.7]
//! ```

use hashbrown::{HashMap, HashSet};

use super::pair::{Meaning, Smoothed, key_of_words};
use super::similarities::{Lexicon, Query};
use super::sweep::{SHARD_SIZE, Shard, Sweeper};
use crate::corpus::Dag;
use crate::kernel::index::{Keyed, cut_into_shards};
use crate::kernel::method::Rows;
use crate::{Corpus, Progress, Result};

pub(super) struct SmoothedRows {
    kernel: Smoothed,
    lexicon: Lexicon,
    /// The labels of the columns that are never words there.
    other_labels: HashSet<u32>,
    /// Each with the words of its groups, by their keys.
    shards: Vec<(Shard, HashMap<u32, GroupWords>)>,
}

#[derive(Default)]
struct GroupWords {
    /// For each member, its label's rank in the class.
    ranks: Vec<u32>,
    /// The members that have a word's label where no word stands, such as the tag `,` above a comma.
    not_words: Vec<usize>,
}

impl SmoothedRows {
    pub(super) fn new(kernel: &Smoothed, corpus: &Corpus, progress: &Progress) -> Result<Self> {
        let all = Dag::of(&corpus.arena, &corpus.roots());
        let lexicon = Lexicon::new(&all, &kernel.meanings_in(&all));
        let place = |label: &u32| lexicon.place_of_label.get(label);
        let shards = cut_into_shards(corpus, SHARD_SIZE, progress, |trees, dag| {
            let mut keyed = dag.clone();
            for label in &mut keyed.labels {
                *label = place(label).map_or(*label, |place| key_of_words(place.class));
            }
            let (shard, groups) = Shard::new(kernel.partial, trees, &keyed);
            let mut words: HashMap<u32, GroupWords> = HashMap::new();
            for group in 0..groups.members.len() as u32 {
                for member in groups
                    .members
                    .list(group)
                    .iter()
                    .map(|&member| member as usize)
                {
                    let Some(place) = place(&dag.labels[member]) else {
                        break;
                    };
                    let words = words.entry(keyed.labels[member]).or_default();
                    words.not_words.extend(
                        kernel
                            .words
                            .of(dag, member)
                            .is_none()
                            .then_some(words.ranks.len()),
                    );
                    words.ranks.push(place.rank);
                }
            }
            (shard, words)
        })?;
        let other_labels = all
            .labels
            .iter()
            .copied()
            .filter(|label| place(label).is_none())
            .collect();
        Ok(Self {
            kernel: kernel.clone(),
            lexicon,
            other_labels,
            shards,
        })
    }

    /// The class that a subtree of a row is matched with, if any.
    fn class_of(&self, label: u32, meaning: &Option<Meaning<'_>>) -> Option<usize> {
        let as_word = || {
            self.lexicon
                .class_of_part_of_speech
                .get(meaning.as_ref()?.part_of_speech)
                .copied()
        };
        self.lexicon
            .place_of_label
            .get(&label)
            .map(|place| place.class)
            .or_else(as_word)
    }

    /// Whether a word of `row` has a label that the columns have, but never as a word. It would
    /// belong to two groups.
    fn needs_pairs(&self, row: &Dag<'_>, meanings: &[Option<Meaning<'_>>]) -> bool {
        row.labels
            .iter()
            .zip(meanings)
            .any(|(label, meaning)| meaning.is_some() && self.other_labels.contains(label))
    }
}

impl Rows for SmoothedRows {
    fn fill(&self, corpus: &Corpus, rows: &[Dag<'_>], from: usize, out: &mut [f64]) {
        let meanings = Vec::from_iter(rows.iter().map(|row| self.kernel.meanings_in(row)));
        let (mut keyed_rows, mut queries) = (rows.to_vec(), Vec::new());
        for (row, meanings) in keyed_rows.iter_mut().zip(&meanings) {
            for (label, meaning) in row.labels.iter_mut().zip(meanings) {
                let Some(class) = self.class_of(*label, meaning) else {
                    continue;
                };
                queries.extend(meaning.as_ref().map(|meaning| Query {
                    label: *label,
                    class,
                    vector: &meaning.vector,
                }));
                *label = key_of_words(class);
            }
        }
        let similarities = self.lexicon.similarities(&self.kernel, queries);
        let keyed = Vec::from_iter(keyed_rows.iter().map(|row| Keyed::new(row, &row.labels)));
        let mut sweeper = Sweeper::new(self.kernel.partial);
        for (shard, words) in self
            .shards
            .iter()
            .filter(|(shard, _)| shard.trees().end > from)
        {
            sweeper.fill(shard, &keyed, out, |row, subtree, deltas| {
                if let Some(words) = words.get(&keyed_rows[row].labels[subtree]) {
                    let label = rows[row].labels[subtree];
                    let own_rank = self
                        .lexicon
                        .place_of_label
                        .get(&label)
                        .map(|place| place.rank);
                    let similarities = meanings[row][subtree]
                        .as_ref()
                        .map(|_| &*similarities[&label]);
                    words.scale(own_rank, similarities, deltas);
                }
            });
        }
        for ((row, meanings), out) in rows.iter().zip(&meanings).zip(out.chunks_mut(corpus.len())) {
            if !self.needs_pairs(row, meanings) {
                continue;
            }
            for (column, out) in out.iter_mut().enumerate().skip(from) {
                *out = self.kernel.sum(
                    row,
                    &Dag::of(&corpus.arena, &[corpus.root(column)]),
                    |_, _, _| (),
                );
            }
        }
    }
}

impl GroupWords {
    /// Multiplies `deltas` by `σ`. The row's label has `own_rank`, and `similarities` if it is a word.
    #[inline(always)]
    fn scale(&self, own_rank: Option<u32>, similarities: Option<&[f64]>, deltas: &mut [f64]) {
        let is_unlike = |member: &usize| Some(self.ranks[*member]) != own_rank;
        let Some(similarities) = similarities else {
            return (0..self.ranks.len())
                .filter(is_unlike)
                .for_each(|member| deltas[member] = 0.0);
        };
        for (delta, &rank) in deltas.iter_mut().zip(&self.ranks) {
            *delta *= similarities[rank as usize];
        }
        self.not_words
            .iter()
            .copied()
            .filter(is_unlike)
            .for_each(|member| deltas[member] = 0.0);
    }
}
