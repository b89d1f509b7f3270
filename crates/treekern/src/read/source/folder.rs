//! The files under a folder, where an archive is a folder too.

use std::collections::HashSet;
use std::fs;
use std::io;
use std::path::{Path, PathBuf};

use walkdir::{DirEntry, WalkDir};

use super::archive::{Unpacker, escaped};
use super::archive_kind::ArchiveKind;
use super::part::{Content, InputFile};
use super::walk::Walk;
use crate::base::files::with_slashes;
use crate::{Progress, Result};

/// Files in name order.
pub(super) struct Listing<'a> {
    pub parts: Vec<InputFile<'static>>,
    walk: Walk<'a>,
    unpacker: Unpacker<'a>,
    /// The real paths of the folders so far, since links may lead to one many times.
    visited: HashSet<PathBuf>,
}

/// What messages call `path`. Paths that differ in bytes that are not UTF-8 still differ.
pub(crate) fn name_of(path: impl AsRef<Path>) -> String {
    with_slashes(escaped(path.as_ref().as_os_str().as_encoded_bytes()))
}

impl<'a> Listing<'a> {
    pub(super) fn new(walk: Walk<'a>) -> Self {
        Self {
            parts: Vec::new(),
            walk,
            unpacker: Unpacker::new(walk),
            visited: HashSet::new(),
        }
    }

    /// Adds what is at or under `root`. The relative paths start with `prefix`.
    pub(super) fn add(&mut self, root: &Path, prefix: &Path) -> Result<()> {
        self.add_below(root, prefix, true)
    }

    fn add_below(&mut self, root: &Path, prefix: &Path, is_input: bool) -> Result<()> {
        let (walk, progress) = (self.walk, Progress::current());
        let follows_top_links =
            is_input && walk.is_for_submissions() && holds_only_links(root, walk);
        let entries = WalkDir::new(root)
            .follow_links(!walk.is_for_submissions())
            .sort_by_file_name();
        let mut entries = entries
            .into_iter()
            .filter_entry(|entry| entry.depth() == 0 || walk.lists(entry.file_name()));
        while let Some(entry) = entries.next() {
            progress.check()?;
            let file_at = |path: &Path, content| InputFile {
                name: name_of(path),
                relative: prefix
                    .iter()
                    .chain(path.strip_prefix(root).unwrap_or(path))
                    .collect(),
                class: None,
                bytes: 0,
                content,
            };
            let entry = match entry {
                Ok(entry) => entry,
                Err(error) => {
                    let path = error.path().unwrap_or(root).to_owned();
                    if path == root || path.file_name().is_none_or(|name| walk.lists(name)) {
                        let cause = error.into_io_error();
                        let cause = cause.unwrap_or(io::Error::other("a loop of symbolic links"));
                        self.parts.push(file_at(&path, Content::Unreadable(cause)));
                    }
                    continue;
                }
            };
            let (path, is_root) = (entry.path(), entry.depth() == 0);
            let file = |content| file_at(path, content);
            if entry.path_is_symlink() && !is_root && walk.is_for_submissions() {
                match follows_top_links && fs::exists(path).unwrap_or(false) {
                    true => self.add_below(path, &file(Content::Link).relative, false)?,
                    false => self.parts.push(file(Content::Link)),
                }
                continue;
            }
            match fs::metadata(path) {
                Err(cause) => self.parts.push(file(Content::Unreadable(cause))),
                Ok(found) if found.is_dir() => {
                    if let Some(instead) = self.instead_of_entering(&entry) {
                        self.parts.push(file(instead));
                        entries.skip_current_dir();
                    }
                }
                Ok(found) if found.is_file() => {
                    let file = InputFile {
                        bytes: found.len(),
                        ..file(Content::File(path.to_owned()))
                    };
                    let is_input = is_input && is_root;
                    match if is_input {
                        ArchiveKind::of(path)
                    } else {
                        walk.archive_kind(path)
                    } {
                        Some(kind) => self
                            .parts
                            .extend(self.unpacker.files_of(file, kind, path, is_input)),
                        None => self.parts.push(file),
                    }
                }
                Ok(_) => {}
            }
        }
        progress.check()
    }

    /// What stands for `folder` in the listing, if it is not entered.
    fn instead_of_entering(&mut self, folder: &DirEntry) -> Option<Content<'static>> {
        if folder.depth() > 0 && !self.walk.enters(folder.file_name()) {
            return Some(Content::NotOpened);
        }
        if folder.depth() > 0
            && self.walk.is_for_submissions()
            && is_empty(folder.path(), self.walk)
        {
            return Some(Content::Empty);
        }
        let is_new = fs::canonicalize(folder.path()).map_or(true, |real| self.visited.insert(real));
        (!is_new).then_some(Content::Link)
    }
}

fn is_empty(folder: &Path, walk: Walk<'_>) -> bool {
    let is_listed = |entry: io::Result<fs::DirEntry>| {
        entry.is_err() || entry.is_ok_and(|entry| walk.lists(&entry.file_name()))
    };
    fs::read_dir(folder).is_ok_and(|mut entries| !entries.any(is_listed))
}

/// Such a folder was made by the user, to gather work from elsewhere.
fn holds_only_links(folder: &Path, walk: Walk<'_>) -> bool {
    let entries = fs::read_dir(folder).into_iter().flatten().flatten();
    let listed = Vec::from_iter(entries.filter(|entry| walk.lists(&entry.file_name())));
    listed.len() > 1
        && listed
            .iter()
            .all(|entry| entry.file_type().is_ok_and(|kind| kind.is_symlink()))
}
