//! Where trees come from: files, folders, standard input and memory.

use std::ffi::OsStr;
use std::fs;
use std::path::{Path, PathBuf};

use super::TYPED;
use super::folder::{Listing, TOO_LARGE, is_archive};
use super::part::{Content, InputFile, without_gz};
use crate::base::limits::UNZIPPED_BYTES;
use crate::{ClassFrom, Error, Result};

/// Something to read trees from. A path converts into one.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Input<'a> {
    /// A file, or a folder or zip archive: all files under it in name order, but for hidden ones,
    /// READMEs and licences. Of a folder of source code, only that is read.
    Path(&'a Path),
    /// Standard input.
    Stdin,
    /// The content of a file.
    Bytes(&'a [u8]),
    /// Trees as a person types them, such as a query. A reader's encoding, and a format that only
    /// files have, do not apply to them.
    Typed(&'a str),
}

impl<'a, P: AsRef<Path> + ?Sized> From<&'a P> for Input<'a> {
    fn from(path: &'a P) -> Self {
        Self::Path(path.as_ref())
    }
}

/// The files or the stream of an input.
pub(crate) struct InputFiles<'a> {
    pub name: String,
    pub parts: Vec<InputFile<'a>>,
    /// Whether they were found under a folder, so that the user did not name each.
    pub are_found: bool,
    /// The files that were found and are not to be read.
    pub passed_over: Vec<InputFile<'a>>,
    unzipped_bytes: u64,
}

impl<'a> Input<'a> {
    pub(crate) fn parts(self, class_from: Option<ClassFrom>) -> Result<InputFiles<'a>> {
        let (name, bytes, content) = match self {
            Self::Path(path) => return InputFiles::of_path(path, class_from),
            Self::Stdin => ("<stdin>", 0, Content::Stdin),
            Self::Bytes(bytes) => (TYPED, bytes.len() as u64, Content::Bytes(bytes)),
            Self::Typed(text) => (TYPED, text.len() as u64, Content::Bytes(text.as_bytes())),
        };
        let relative = PathBuf::new();
        Ok(InputFiles::one(InputFile {
            name: name.into(),
            relative,
            class: None,
            bytes,
            content,
        }))
    }
}

fn metadata(path: &Path) -> Result<fs::Metadata> {
    fs::metadata(path).map_err(|cause| Error::io(path.display(), cause))
}

impl<'a> InputFiles<'a> {
    fn one(part: InputFile<'a>) -> Self {
        Self {
            name: part.name.clone(),
            parts: vec![part],
            are_found: false,
            passed_over: Vec::new(),
            unzipped_bytes: 0,
        }
    }

    fn found(name: String, listing: Listing) -> Self {
        Self {
            name,
            parts: listing.parts,
            are_found: true,
            passed_over: Vec::new(),
            unzipped_bytes: listing.unzipped_bytes,
        }
    }

    fn of_path(path: &Path, class_from: Option<ClassFrom>) -> Result<Self> {
        let (found, name) = (metadata(path)?, path.display().to_string());
        let mut parts = if found.is_dir() || found.is_file() && is_archive(path) {
            let mut listing = Listing::default();
            listing.add(path, Path::new(""))?;
            // The input itself is an archive that does not open.
            if let Some(part) = listing.parts.pop_if(|part| part.name == name)
                && let Content::Unreadable(cause) = part.content
            {
                return Err(Error::io(name, cause));
            }
            Self::found(name, listing)
        } else {
            let relative = path.file_name().unwrap_or_default().into();
            let content = Content::File(path.to_owned());
            Self::one(InputFile {
                name,
                relative,
                class: None,
                bytes: found.len(),
                content,
            })
        };
        for part in &mut parts.parts {
            part.class = class_from.map(|from| class_by_name(part, from));
        }
        Ok(parts)
    }

    /// One path as it is, or several as if one folder held them.
    pub(crate) fn of_paths(paths: &[PathBuf]) -> Result<Self> {
        if let [path] = paths {
            return Self::of_path(path, None);
        }
        let mut listing = Listing::default();
        for (number, path) in paths.iter().enumerate() {
            metadata(path)?;
            // The number keeps apart paths that end in one name.
            let name = path.file_name().unwrap_or_default().to_string_lossy();
            listing.add(path, Path::new(&format!("{number} {name}")))?;
        }
        Ok(Self::found(format!("the {} paths", paths.len()), listing))
    }

    /// Refuses parts that would unpack past the limit.
    pub(crate) fn require_size(&self) -> Result<()> {
        let zipped = self
            .parts
            .iter()
            .filter(|part| matches!(part.content, Content::Zipped(_)));
        match zipped
            .map(|part| part.bytes)
            .fold(self.unzipped_bytes, u64::saturating_add)
        {
            ..=UNZIPPED_BYTES => Ok(()),
            _ => Err(Error::input(&self.name, TOO_LARGE)),
        }
    }

    pub(crate) fn bytes(&self) -> u64 {
        self.parts
            .iter()
            .map(|part| part.bytes)
            .fold(0, u64::saturating_add)
    }
}

fn class_by_name(part: &InputFile<'_>, from: ClassFrom) -> String {
    let text = |name: Option<&OsStr>| name.unwrap_or_default().to_string_lossy().into_owned();
    let top_folder = part
        .relative
        .parent()
        .and_then(|folders| folders.iter().next());
    match (from, top_folder) {
        (ClassFrom::File, _) => text(without_gz(&part.relative).file_stem()),
        (ClassFrom::Folder, Some(folder)) => text(Some(folder)),
        (ClassFrom::Folder, None) => {
            let file = fs::canonicalize(&part.name).unwrap_or_else(|_| part.name.clone().into());
            text(file.parent().and_then(Path::file_name))
        }
    }
}
