//! Whose a file is.
//!
//! An *upload* is a file, folder or archive that an author handed in. Uploads that replace one
//! another form a *series*. An author's first attempt has the first upload of each series, the
//! second attempt has the second of each series that has one, and so on.

use crate::copies::submission::Author;
use crate::read::{Entries, InputFile, spelled};

/// One author: the key that their files share, and the names that they go by.
#[derive(Clone, Debug, Default)]
pub(super) struct Identity {
    /// Equal for one author, and for no two.
    pub key: String,
    pub name: String,
    /// Other words by which a roster or a user may know the author, the surest first.
    pub aliases: Vec<String>,
}

impl Identity {
    pub(super) fn empty_account(&self, is_earlier: bool) -> Author {
        Author {
            name: self.name.clone(),
            is_earlier,
            read: Vec::new(),
            left_out: Vec::new(),
            aliases: self.aliases.clone(),
        }
    }
}

/// The upload that a file is, or lies in.
#[derive(Clone, Debug)]
pub(super) struct Upload {
    /// `None` where the upload's own name stands for an author who is not known.
    pub author: Option<Identity>,
    /// How many steps the file lies below the upload.
    pub levels_below: usize,
    pub series: String,
    /// Orders the uploads of a series. Where it is equal, their names do.
    pub version: u64,
}

impl Upload {
    pub(super) fn by(author: Identity, levels_below: usize) -> Self {
        Self {
            author: Some(author),
            ..Self::unknown(levels_below)
        }
    }

    pub(super) fn unknown(levels_below: usize) -> Self {
        Self {
            author: None,
            levels_below,
            series: String::new(),
            version: 0,
        }
    }

    /// The entry that `file` is or lies under.
    pub(super) fn entry_of(file: &InputFile<'_>, entries: Entries) -> Self {
        Self::unknown(entries.steps(file).count().saturating_sub(1))
    }
}

/// The names of the folders above `file` within the input, and its own.
pub(super) fn steps_of(file: &InputFile<'_>) -> Vec<String> {
    spelled(&file.relative)
        .split('/')
        .map(String::from)
        .collect()
}

/// The runs of letters and digits, in lower case.
pub(super) fn words_of(text: &str) -> Vec<String> {
    let words = text
        .split(|c: char| !c.is_alphanumeric())
        .filter(|word| !word.is_empty());
    words.map(str::to_lowercase).collect()
}

/// Whether `word`, with or without a number at its end, names an attempt, as `v2` does.
pub(super) fn is_attempt_word(word: &str) -> bool {
    let stem = word.trim_end_matches(|c: char| c.is_ascii_digit());
    ["attempt", "submission", "try", "v", "version"].contains(&stem)
}
