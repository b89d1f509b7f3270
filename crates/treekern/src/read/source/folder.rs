//! The files under a folder, where a zip archive is a folder too.

use std::ffi::OsStr;
use std::fs::File;
use std::io::{self, BufReader, Cursor};
use std::path::{Path, PathBuf};

use walkdir::WalkDir;

use super::archive::members;
use super::part::{Content, InputFile};
use crate::base::files::ending;
use crate::base::limits::{UNZIPPED_BYTES, ZIP_DEPTH};
use crate::{Progress, Result};

/// Files in name order, but for hidden ones other than `.gitignore`.
#[derive(Default)]
pub(super) struct Listing {
    pub parts: Vec<InputFile<'static>>,
    /// The bytes of the archives within archives, which are held in memory.
    pub unzipped_bytes: u64,
}

fn is_hidden(name: &OsStr) -> bool {
    let name = name.to_string_lossy().to_lowercase();
    name.starts_with('.') && name != ".gitignore"
        || matches!(name.as_str(), "__macosx" | "thumbs.db" | "desktop.ini")
}

pub(super) fn is_archive(path: &Path) -> bool {
    ending(path) == "zip"
}

impl Listing {
    /// Adds what is at or under `root`. The relative paths start with `prefix`.
    pub(super) fn add(&mut self, root: &Path, prefix: &Path) -> Result<()> {
        let progress = Progress::current();
        let walk = WalkDir::new(root)
            .follow_links(true)
            .sort_by_file_name()
            .into_iter();
        for entry in walk.filter_entry(|entry| entry.depth() == 0 || !is_hidden(entry.file_name()))
        {
            progress.check()?;
            let (path, bytes, content) =
                match entry.and_then(|entry| Ok((entry.metadata()?, entry))) {
                    Ok((found, _)) if !found.is_file() => continue,
                    Ok((found, entry)) => (
                        entry.path().to_owned(),
                        found.len(),
                        Content::File(entry.into_path()),
                    ),
                    Err(error)
                        if error
                            .path()
                            .and_then(Path::file_name)
                            .is_some_and(is_hidden) =>
                    {
                        continue;
                    }
                    Err(error) => {
                        let path = error.path().unwrap_or(root).to_owned();
                        let cause = error.into_io_error();
                        let cause = cause.unwrap_or(io::Error::other("a loop of symbolic links"));
                        (path, 0, Content::Unreadable(cause))
                    }
                };
            let below = path.strip_prefix(root).unwrap_or(&path);
            let part = InputFile {
                name: path.display().to_string(),
                relative: prefix.iter().chain(below).collect(),
                class: None,
                bytes,
                content,
            };
            self.add_part(part, is_archive(&path), 0);
        }
        Ok(())
    }

    /// `depth` archives hold `part`.
    fn add_part(&mut self, part: InputFile<'static>, is_zip: bool, depth: usize) {
        let opened = match &part.content {
            _ if !is_zip => return self.parts.push(part),
            _ if depth == ZIP_DEPTH => Err(io::Error::other("zip archives lie too deep in others")),
            Content::File(path) => {
                File::open(path).and_then(|file| members(Box::new(BufReader::new(file))))
            }
            Content::Zipped(member) if member.bytes <= UNZIPPED_BYTES - self.unzipped_bytes => {
                self.unzipped_bytes += member.bytes;
                member
                    .unpacked()
                    .and_then(|bytes| members(Box::new(Cursor::new(bytes))))
            }
            Content::Zipped(_) => Err(io::Error::other(TOO_LARGE)),
            _ => return self.parts.push(part),
        };
        let files: Vec<(PathBuf, _)> = match opened {
            Ok(files) => files,
            Err(cause) => {
                return self.parts.push(InputFile {
                    content: Content::Unreadable(cause),
                    ..part
                });
            }
        };
        for (path, member) in files {
            if !path.iter().any(is_hidden) {
                let inner = InputFile {
                    name: Path::new(&part.name).join(&path).display().to_string(),
                    relative: part.relative.join(&path),
                    class: None,
                    bytes: member.bytes,
                    content: Content::Zipped(member),
                };
                self.add_part(inner, is_archive(&path), depth + 1);
            }
        }
    }
}

pub(super) const TOO_LARGE: &str =
    "the zipped files pass the limit of 1 GiB unpacked; if that is meant, unzip them first";
