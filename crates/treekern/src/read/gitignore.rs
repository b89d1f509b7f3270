//! What the `.gitignore` files in and above an input exclude.

use std::collections::BTreeMap;
use std::fs;
use std::path::{Path, PathBuf};

use ignore::gitignore::{Gitignore, GitignoreBuilder};

use super::source::input::InputFiles;
use super::source::part::InputFile;
use crate::Progress;

const GITIGNORE_BYTES: usize = 1 << 20;

pub(crate) fn is_gitignore(part: &InputFile<'_>) -> bool {
    part.relative.ends_with(".gitignore")
}

/// The root of the git repository that holds `folder`, and the way from there to `folder`.
pub(crate) fn repository_of(folder: &Path) -> Option<(PathBuf, PathBuf)> {
    let real = fs::canonicalize(folder).ok()?;
    let root = real.ancestors().find(|above| above.join(".git").exists())?;
    Some((root.to_owned(), real.strip_prefix(root).ok()?.to_owned()))
}

#[derive(Default)]
pub(crate) struct IgnoreRules {
    /// By the folder of each file, from the root of the repository or else of the input.
    by_folder: BTreeMap<PathBuf, Gitignore>,
    /// The way from that root to the input.
    input: PathBuf,
}

impl IgnoreRules {
    /// `is_code` says which files the rules are for.
    pub(crate) fn of(input: &InputFiles<'_>, is_code: impl Fn(&InputFile<'_>) -> bool) -> Self {
        let mut rules = Self::default();
        if let Some((root, below)) = input.folder.as_deref().and_then(repository_of) {
            for folder in below.ancestors().skip(1) {
                rules.add(
                    folder,
                    &fs::read(root.join(folder).join(".gitignore")).unwrap_or_default(),
                );
            }
            rules.input = below;
            // Someone who names a folder that git ignores, such as one of data, still wants it read.
            if input
                .parts
                .iter()
                .filter(|part| is_code(part))
                .all(|part| rules.ignore(&part.relative))
            {
                rules = Self::default();
            }
        }
        for part in input.parts.iter().filter(|part| is_gitignore(part)) {
            if let Ok(Some(bytes)) = part.read_whole(GITIGNORE_BYTES, &Progress::default()) {
                rules.add(&rules.input.join(part.relative.with_file_name("")), &bytes);
            }
        }
        rules
    }

    /// As for git, a pattern that cannot be read excludes nothing.
    fn add(&mut self, folder: &Path, gitignore: &[u8]) {
        let mut builder = GitignoreBuilder::new("");
        for line in String::from_utf8_lossy(gitignore)
            .trim_start_matches('\u{feff}')
            .lines()
        {
            builder.add_line(None, line).ok();
        }
        self.by_folder
            .extend(builder.build().map(|rules| (folder.to_owned(), rules)));
    }

    /// Whether `file` or a folder above it is excluded. The nearest rule for each decides.
    pub(crate) fn ignore(&self, file: &Path) -> bool {
        let file = self.input.join(file);
        let is_excluded = |path: &Path| {
            let mut verdicts = path.ancestors().skip(1).filter_map(|folder| {
                Some(
                    self.by_folder
                        .get(folder)?
                        .matched(path.strip_prefix(folder).ok()?, path != file),
                )
            });
            verdicts
                .find(|verdict| !verdict.is_none())
                .is_some_and(|verdict| verdict.is_ignore())
        };
        !self.by_folder.is_empty() && file.ancestors().any(is_excluded)
    }
}
