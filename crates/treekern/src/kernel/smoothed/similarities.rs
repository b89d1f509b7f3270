//! The words of the columns, and `σ` between any word and all of them.
//!
//! A *class* is the words of one part of speech. Words are few beside nodes, so a word's
//! similarities to its whole class are one dense product, and are kept if it is a word of the columns.

use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::sync::{Arc, OnceLock};

use hashbrown::HashMap;

use super::pair::{Meaning, Smoothed};
use crate::corpus::Dag;
use crate::kernel::index::Panels;

/// The memory for kept similarities.
const KEPT_BYTES: usize = 1 << 29;

/// A word of the columns.
#[derive(Clone, Copy)]
pub(super) struct Place {
    pub class: usize,
    pub rank: u32,
}

struct Class {
    vectors: Panels,
    /// For each word.
    kept: Vec<OnceLock<Arc<[f64]>>>,
}

/// The words of the columns, sorted into classes by their part of speech.
pub(super) struct Lexicon {
    pub place_of_label: HashMap<u32, Place>,
    pub class_of_part_of_speech: HashMap<String, usize>,
    classes: Vec<Class>,
    kept_bytes: AtomicUsize,
}

/// A word of a row.
pub(super) struct Query<'a> {
    pub label: u32,
    pub class: usize,
    pub vector: &'a [f64],
}

impl Lexicon {
    pub(super) fn new(columns: &Dag<'_>, meanings: &[Option<Meaning<'_>>]) -> Self {
        let (mut place_of_label, mut class_of_part_of_speech) = (HashMap::new(), HashMap::new());
        let mut vectors: Vec<Vec<&[f64]>> = Vec::new();
        for (&label, meaning) in columns.labels.iter().zip(meanings) {
            let Some(meaning) = meaning else { continue };
            place_of_label.entry(label).or_insert_with(|| {
                let class = *class_of_part_of_speech
                    .entry(meaning.part_of_speech.to_owned())
                    .or_insert(vectors.len());
                vectors.resize(vectors.len().max(class + 1), Vec::new());
                vectors[class].push(&meaning.vector);
                Place {
                    class,
                    rank: vectors[class].len() as u32 - 1,
                }
            });
        }
        let class = |vectors: &Vec<&[f64]>| Class {
            vectors: Panels::new(vectors),
            kept: vec![OnceLock::new(); vectors.len()],
        };
        Self {
            place_of_label,
            class_of_part_of_speech,
            classes: vectors.iter().map(class).collect(),
            kept_bytes: AtomicUsize::new(0),
        }
    }

    fn kept(&self, label: u32) -> Option<&OnceLock<Arc<[f64]>>> {
        self.place_of_label
            .get(&label)
            .map(|place| &self.classes[place.class].kept[place.rank as usize])
    }

    /// For the label of each of `queries`, `σ` with each word of its class.
    pub(super) fn similarities(
        &self,
        kernel: &Smoothed,
        mut queries: Vec<Query<'_>>,
    ) -> HashMap<u32, Arc<[f64]>> {
        let mut found = HashMap::new();
        queries.sort_unstable_by_key(|query| (query.class, query.label));
        queries.dedup_by_key(|query| query.label);
        queries.retain(|query| {
            let kept = self.kept(query.label).and_then(OnceLock::get);
            kept.map(|kept| found.insert(query.label, kept.clone()))
                .is_none()
        });
        for queries in queries.chunk_by(|a, b| a.class == b.class) {
            let words = &self.classes[queries[0].class].vectors;
            let mut cosines = vec![0.0; queries.len() * words.len()];
            words.products(
                &Vec::from_iter(queries.iter().map(|query| query.vector)),
                0,
                &mut cosines,
            );
            for (query, cosines) in queries.iter().zip(cosines.chunks_mut(words.len())) {
                cosines
                    .iter_mut()
                    .for_each(|cosine| *cosine = kernel.similarity(*cosine));
                if let Some(own) = self.place_of_label.get(&query.label) {
                    cosines[own.rank as usize] = 1.0;
                }
                let row: Arc<[f64]> = Arc::from(&*cosines);
                let has_room =
                    |_: &_| self.kept_bytes.fetch_add(size_of_val(cosines), Relaxed) < KEPT_BYTES;
                if let Some(kept) = self.kept(query.label).filter(has_room) {
                    kept.get_or_init(|| row.clone());
                }
                found.insert(query.label, row);
            }
        }
        found
    }
}
