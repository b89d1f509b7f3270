//! Archives, which are read as folders.
//!
//! A zip archive on disk is read in place. The files of any other archive can only be read in
//! order, so they are copied to a *spool*, which is a temporary file with no name.
//!
//! | part | does |
//! |---|---|
//! | `zip`, `sequential` | list the entries of zip archives, and of tar and 7z archives |
//! | `names` | turns the bytes of an entry's name into a path |
//! | `member` | reads one file of an archive |
//! | `unpack` | opens an archive and those within it, up to the limits |

mod member;
mod names;
mod sequential;
mod unpack;
mod zip;

use std::io::{self, Read, Seek};
use std::path::{Path, PathBuf};

pub(crate) use member::Member;
pub(super) use names::escaped;
pub(super) use unpack::{TOO_LARGE, Unpacker};

use crate::base::files::ending;

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum ArchiveKind {
    Zip,
    Tar,
    SevenZip,
}

impl ArchiveKind {
    pub(super) fn of(path: &Path) -> Option<Self> {
        // Canvas names a second upload `x.tar-1.gz`.
        let is_tar = || ending(&path.with_extension("")).split('-').next() == Some("tar");
        match ending(path).as_str() {
            "zip" => Some(Self::Zip),
            "tar" | "tgz" => Some(Self::Tar),
            "gz" if is_tar() => Some(Self::Tar),
            "7z" => Some(Self::SevenZip),
            _ => None,
        }
    }

    fn damaged(self, cause: impl std::fmt::Display) -> io::Error {
        let name = match self {
            Self::Zip => "zip",
            Self::Tar => "tar",
            Self::SevenZip => "7z",
        };
        io::Error::other(format!("the {name} archive cannot be read ({cause})"))
    }
}

/// A file or a link in an archive.
struct Entry {
    path: PathBuf,
    /// As the archive states it. No more is ever unpacked.
    bytes: u64,
    is_link: bool,
}

trait Seekable: Read + Seek {}

impl<T: Read + Seek> Seekable for T {}
