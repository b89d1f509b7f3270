//! Productions, numbered from 0: a label, then its children's labels. A leaf's is its label alone.

use std::hash::{BuildHasher, Hasher};

use hashbrown::{DefaultHashBuilder, HashTable};

#[derive(Default)]
pub(super) struct Productions {
    labels: Vec<u32>,
    table: HashTable<Entry>,
    hasher: DefaultHashBuilder,
}

#[derive(Clone, Copy)]
struct Entry {
    number: u32,
    start: u32,
    end: u32,
}

fn hash(hasher: &DefaultHashBuilder, production: &[u32]) -> u64 {
    let mut hasher = hasher.build_hasher();
    production
        .iter()
        .for_each(|&label| hasher.write_u32(!label));
    hasher.finish()
}

impl Productions {
    pub(super) fn len(&self) -> usize {
        self.table.len()
    }

    #[inline]
    pub(super) fn find(&self, production: &[u32]) -> Option<u32> {
        let is_same = |entry: &Entry| {
            self.labels[entry.start as usize..entry.end as usize]
                .iter()
                .eq(production)
        };
        self.table
            .find(hash(&self.hasher, production), is_same)
            .map(|entry| entry.number)
    }

    #[inline]
    pub(super) fn intern(&mut self, production: &[u32]) -> u32 {
        self.find(production).unwrap_or_else(|| {
            let start = self.labels.len() as u32;
            self.labels.extend(production);
            let entry = Entry {
                number: self.len() as u32,
                start,
                end: self.labels.len() as u32,
            };
            let hash = |entry: &Entry| {
                hash(
                    &self.hasher,
                    &self.labels[entry.start as usize..entry.end as usize],
                )
            };
            self.table.insert_unique(hash(&entry), entry, hash);
            entry.number
        })
    }
}
