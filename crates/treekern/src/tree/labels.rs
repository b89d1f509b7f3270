//! The table that gives each distinct label a number.

use std::hash::BuildHasher;

use hashbrown::{DefaultHashBuilder, HashTable};

#[derive(Clone, Default)]
pub(crate) struct Labels {
    text: String,
    ends: Vec<usize>,
    table: HashTable<Entry>,
    hasher: DefaultHashBuilder,
}

#[derive(Clone, Copy)]
struct Entry {
    digest: u64,
    len: u32,
    id: u32,
}

/// Up to this length, the digest and the length are the whole label, so a lookup reads no text.
const SHORT: usize = 8;

impl Labels {
    pub(crate) fn len(&self) -> usize {
        self.ends.len()
    }

    #[inline]
    pub(crate) fn name(&self, id: u32) -> &str {
        let start = id.checked_sub(1).map_or(0, |before| self.ends[before as usize]);
        &self.text[start..self.ends[id as usize]]
    }

    #[inline(always)]
    pub(crate) fn find(&self, label: &str) -> Option<u32> {
        let digest = self.digest(label.as_bytes());
        let is_same = |entry: &Entry| {
            entry.digest == digest
                && entry.len as usize == label.len()
                && (label.len() <= SHORT || self.name(entry.id) == label)
        };
        let entry = self.table.find(self.hasher.hash_one(digest), is_same)?;
        Some(entry.id)
    }

    #[inline(always)]
    pub(crate) fn intern(&mut self, label: &str) -> u32 {
        self.find(label).unwrap_or_else(|| self.insert(label))
    }

    #[cold]
    fn insert(&mut self, label: &str) -> u32 {
        let entry = Entry {
            digest: self.digest(label.as_bytes()),
            len: label.len() as u32,
            id: self.ends.len() as u32,
        };
        self.text.push_str(label);
        self.ends.push(self.text.len());
        let hash = |entry: &Entry| self.hasher.hash_one(entry.digest);
        self.table.insert_unique(hash(&entry), entry, hash);
        entry.id
    }

    #[inline]
    fn digest(&self, bytes: &[u8]) -> u64 {
        if bytes.len() > SHORT {
            return self.hasher.hash_one(bytes);
        }
        // The two halves, or the three bytes, overlap as needed to cover the label.
        if let (Some(head), Some(tail)) = (bytes.first_chunk(), bytes.last_chunk()) {
            return u64::from(u32::from_le_bytes(*head)) << 32
                | u64::from(u32::from_le_bytes(*tail));
        }
        let byte = |at: usize| u64::from(bytes[at]);
        match bytes.len() {
            0 => 0,
            len => byte(0) << 16 | byte(len / 2) << 8 | byte(len - 1),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::Labels;

    #[test]
    fn labels_that_differ_in_one_byte_or_in_length_stay_apart() {
        let mut names = Vec::new();
        for len in 0..20 {
            names.push("a".repeat(len));
            names.extend((0..len).map(|at| "a".repeat(at) + "b" + &"a".repeat(len - at - 1)));
        }
        let mut labels = Labels::default();
        for _ in 0..2 {
            for (id, name) in (0..).zip(&names) {
                assert_eq!(labels.intern(name), id);
                assert_eq!(labels.name(id), name);
            }
        }
    }
}
