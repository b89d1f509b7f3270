//! The kinds of archive, known by their endings.

use std::io;
use std::path::Path;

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

    pub(super) fn damaged(self, cause: impl std::fmt::Display) -> io::Error {
        let name = match self {
            Self::Zip => "zip",
            Self::Tar => "tar",
            Self::SevenZip => "7z",
        };
        io::Error::other(format!("the {name} archive cannot be read ({cause})"))
    }
}
