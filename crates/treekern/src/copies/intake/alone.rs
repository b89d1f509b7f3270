//! A folder that is one submission, where others are compared by folder against it.
//!
//! `new/ann/main.py` alone looks like a class of files in a folder that wraps them. Only the other
//! side of the comparison can show that `ann` is one person's work.

use std::collections::{BTreeMap, BTreeSet};

/// So few loose files on both sides are two submissions, since the user asked for folders.
const FEW_FILES: usize = 10;

/// The source files of an input, each by its steps below the folders that wrap them all.
pub(super) struct Outline(pub Vec<Vec<String>>);

impl Outline {
    /// For each entry, the number of its files.
    fn entries(&self) -> BTreeMap<&str, usize> {
        let mut entries = BTreeMap::new();
        self.0
            .iter()
            .for_each(|steps| *entries.entry(steps[0].as_str()).or_insert(0) += 1);
        entries
    }

    pub(super) fn is_flat(&self) -> bool {
        self.0.iter().all(|steps| steps.len() == 1)
    }

    /// Whether a submission has a file or a folder of this name within it.
    pub(super) fn has_inside(&self, name: &str) -> bool {
        self.0
            .iter()
            .any(|steps| steps[1..].iter().any(|step| step == name))
    }

    /// Whether the entries are the parts of one submission, to judge by `other`.
    pub(super) fn is_one_submission_beside(&self, other: &Self) -> bool {
        let entries = self.entries();
        let inside = BTreeSet::from_iter(
            other
                .0
                .iter()
                .flat_map(|steps| &steps[1..])
                .map(String::as_str),
        );
        let known = entries
            .keys()
            .filter(|entry| inside.contains(*entry))
            .count();
        let most_files = match other.is_flat() {
            true if other.0.len() <= FEW_FILES => FEW_FILES,
            true => 0,
            false => 2 * other.entries().into_values().max().unwrap_or(0),
        };
        2 * known >= entries.len() || self.is_flat() && self.0.len() <= most_files
    }
}
