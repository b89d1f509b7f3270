//! The features of whole documents: the sums of their sentences' counts, weighed as in tf-idf.

use rayon::prelude::*;

use crate::corpus::{Dag, DagLoader};
use crate::kernel::{Entry, Features, Number, Wide, idf};
use crate::{Corpus, Counts, Progress, Result};

pub(super) struct DocumentWeights {
    /// With none, a count `n` becomes `1 + ln n`, so that no frequent feature drowns the others.
    counts: Option<Counts>,
    /// For each column, the square root of its idf.
    idf_roots: Vec<f64>,
}

impl DocumentWeights {
    pub(super) fn new(
        columns: &dyn Features,
        counts: Option<Counts>,
        documents: &Corpus,
    ) -> Result<Self> {
        let held = for_each_document(columns, documents, |entries| {
            Vec::from_iter(entries.iter().map(|entry| entry.column))
        })?;
        let mut holders = vec![0; columns.width() as usize];
        for column in held.into_iter().flatten() {
            holders[column as usize] += 1;
        }
        let idf_root = |holders| idf(holders, documents.len()).sqrt();
        Ok(Self {
            counts,
            idf_roots: holders.into_iter().map(idf_root).collect(),
        })
    }

    /// For each of the joined `documents`, its columns in order with their values.
    pub(super) fn rows(
        &self,
        columns: &dyn Features,
        documents: &Corpus,
    ) -> Result<Vec<Vec<(u32, f64)>>> {
        for_each_document(columns, documents, |entries| {
            let values = Vec::from_iter(entries.iter().map(|entry| self.value(entry)));
            let square = values
                .iter()
                .fold(Wide::ZERO, |sum, &value| sum + value * value);
            let scale = square.inverse_root();
            let scaled = values.into_iter().map(|value| (value * scale).to_f64());
            entries
                .iter()
                .map(|entry| entry.column)
                .zip(scaled)
                .collect()
        })
    }

    fn value(&self, entry: &Entry) -> Wide {
        let frequency = match self.counts {
            None => 1.0 + (entry.count as f64).ln(),
            Some(Counts::Occurrences) => entry.count as f64,
            Some(Counts::Presence) => 1.0,
        };
        entry.root * Wide::from(frequency * self.idf_roots[entry.column as usize])
    }
}

/// What `make` makes of each document's entries, which have each column once, in order.
fn for_each_document<T: Send>(
    columns: &dyn Features,
    documents: &Corpus,
    make: impl Fn(&[Entry]) -> T + Sync,
) -> Result<Vec<T>> {
    let progress = Progress::current();
    progress.begin(documents.len() as u64);
    let of_document = |loader: &mut DagLoader, document: usize| {
        let (mut sentence, mut entries_of) = (Dag::new(&documents.arena), columns.extractor());
        let mut entries = Vec::new();
        for &root in documents.sentences_of(document) {
            loader.load(&[root], &mut sentence);
            entries.append(&mut entries_of(&mut sentence));
        }
        entries.sort_unstable_by_key(|entry| entry.column);
        entries.dedup_by(|entry, kept| {
            let is_same = entry.column == kept.column;
            kept.count += if is_same { entry.count } else { 0 };
            is_same
        });
        progress.advance(1).map(|()| make(&entries))
    };
    let all = (0..documents.len()).into_par_iter();
    all.map_init(DagLoader::default, of_document).collect()
}
