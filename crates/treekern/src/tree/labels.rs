//! The table that gives each distinct label a number.

use std::hash::BuildHasher;

use hashbrown::{DefaultHashBuilder, HashTable};

#[derive(Clone, Default)]
pub(crate) struct Labels {
    text: String,
    ends: Vec<usize>,
    table: HashTable<Entry>,
    hasher: DefaultHashBuilder,
    /// Short labels that came again, each at its one place, which is sooner read than the table.
    recent: Vec<Entry>,
}

/// A short label's digest is the whole label, so a lookup reads no text. That of a long one is a hash.
#[derive(Clone, Copy)]
struct Entry {
    digest: u64,
    id: u32,
}

const RECENT: usize = 1 << 9;
/// Set in no short label's digest.
const LONG: u64 = 1 << 63;

/// The first `length` of `bytes` as one number with the length in its top byte, if they fit.
#[inline(always)]
pub(super) fn packed(bytes: &[u8], length: usize) -> Option<u64> {
    // For each length, its bytes' bits and the top byte.
    const MASKS: [(u64, u64); 8] = {
        let (mut masks, mut length) = ([(0, 0); 8], 0);
        while length < 8 {
            masks[length] = (!(u64::MAX << (8 * length)), (length as u64) << 56);
            length += 1;
        }
        masks
    };
    let (kept, top) = MASKS.get(length)?;
    let word = match bytes.first_chunk() {
        Some(&bytes) => u64::from_le_bytes(bytes),
        None => bytes
            .iter()
            .rev()
            .fold(0, |word, &byte| word << 8 | u64::from(byte)),
    };
    Some(word & kept | top)
}

impl Labels {
    pub(crate) fn len(&self) -> usize {
        self.ends.len()
    }

    #[inline]
    pub(crate) fn name(&self, id: u32) -> &str {
        let start = id
            .checked_sub(1)
            .map_or(0, |before| self.ends[before as usize]);
        &self.text[start..self.ends[id as usize]]
    }

    pub(crate) fn find(&self, label: &str) -> Option<u32> {
        let digest = self.digest(label.as_bytes());
        let is_same = |entry: &Entry| {
            entry.digest == digest && (digest & LONG == 0 || self.name(entry.id) == label)
        };
        self.table
            .find(self.hasher.hash_one(digest), is_same)
            .map(|entry| entry.id)
    }

    /// As [`Labels::intern`], for a label that is [`packed`] into `digest`.
    #[inline(always)]
    pub(crate) fn intern_packed<'a>(
        &mut self,
        digest: u64,
        label: impl FnOnce() -> &'a str,
    ) -> u32 {
        // The top of the product with an odd number depends on every bit.
        let place = (digest.wrapping_mul(0x9e37_79b9_7f4a_7c15) >> (64 - RECENT.ilog2())) as usize;
        match self.recent.get(place) {
            Some(entry) if entry.digest == digest => entry.id,
            _ => self.recall(digest, place, label()),
        }
    }

    #[inline(never)]
    fn recall(&mut self, digest: u64, place: usize, label: &str) -> u32 {
        let known = self
            .table
            .find(self.hasher.hash_one(digest), |entry| entry.digest == digest);
        let Some(&entry) = known else {
            return self.insert(label);
        };
        self.recent.resize(
            RECENT,
            Entry {
                digest: LONG,
                id: 0,
            },
        );
        self.recent[place] = entry;
        entry.id
    }

    pub(crate) fn intern(&mut self, label: &str) -> u32 {
        self.find(label).unwrap_or_else(|| self.insert(label))
    }

    #[cold]
    fn insert(&mut self, label: &str) -> u32 {
        let entry = Entry {
            digest: self.digest(label.as_bytes()),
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
        packed(bytes, bytes.len()).unwrap_or_else(|| self.hasher.hash_one(bytes) | LONG)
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
