//! The entries of an input: the files and folders at its top.

use std::ffi::OsStr;
use std::path::Path;

use crate::read::source::part::InputFile;

#[derive(Clone, Copy)]
pub(crate) struct Entries {
    /// How many folders hold all files, as when an archive wraps its content in one. The entries
    /// are below those.
    pub wrapping: usize,
}

impl Entries {
    pub(crate) fn of<'a>(
        mut parts: impl DoubleEndedIterator<Item = &'a InputFile<'a>> + Clone,
    ) -> Self {
        let folders = |part: Option<&InputFile<'_>>| {
            part.and_then(|part| part.relative.parent())
                .map(Path::to_owned)
                .unwrap_or_default()
        };
        // The parts are in name order, so the first and last share what all share.
        let (first, last) = (folders(parts.clone().next()), folders(parts.next_back()));
        Self {
            wrapping: first.iter().zip(&last).take_while(|(a, b)| a == b).count(),
        }
    }

    /// The steps from the entry of `part` down to `part`.
    pub(crate) fn steps<'a>(self, part: &'a InputFile<'_>) -> impl Iterator<Item = &'a OsStr> {
        part.relative.iter().skip(self.wrapping)
    }

    /// Whether the entry of `part` is a folder or an archive.
    pub(crate) fn is_in_folder(self, part: &InputFile<'_>) -> bool {
        self.steps(part).count() > 1
    }

    /// The whole path of the entry that `part` is or lies under.
    pub(crate) fn path_of(self, part: &InputFile<'_>) -> String {
        let folder = Path::new(&part.name)
            .ancestors()
            .nth(self.steps(part).count().saturating_sub(1));
        folder.map_or(part.name.clone(), |folder| folder.display().to_string())
    }
}
