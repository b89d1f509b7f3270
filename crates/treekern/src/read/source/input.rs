//! Where trees come from: files, folders, standard input and memory.

use std::fs::{self, File};
use std::io::{self, BufReader, Cursor, Read};
use std::path::{Path, PathBuf};

use flate2::bufread::MultiGzDecoder;
use walkdir::{DirEntry, WalkDir};

use super::TYPED;
use crate::ClassFrom;
use crate::limits::{UNPACK_RATIO, UNPACKED_FREELY};
use crate::store::ending;
use crate::{Error, Progress, Result};

/// Something to read trees from. A path converts into one.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub enum Input<'a> {
    /// A file, or a folder: all files under it in name order, but for hidden ones, READMEs and
    /// licences.
    Path(&'a Path),
    /// Standard input.
    Stdin,
    /// The content of a file.
    Bytes(&'a [u8]),
}

impl<'a, P: AsRef<Path> + ?Sized> From<&'a P> for Input<'a> {
    fn from(path: &'a P) -> Self {
        Self::Path(path.as_ref())
    }
}

/// One file or stream of an [`Input`].
pub(crate) struct Part<'a> {
    pub name: String,
    /// The class that the file's or folder's name gives.
    pub class: Option<String>,
    /// Zero where it is not known.
    pub bytes: u64,
    content: Content<'a>,
}

enum Content<'a> {
    File(PathBuf),
    Stdin,
    Bytes(&'a [u8]),
}

const HEAD: u64 = 512;

impl<'a> Input<'a> {
    pub(crate) fn name(self) -> String {
        match self {
            Self::Path(path) => path.display().to_string(),
            Self::Stdin => "<stdin>".into(),
            Self::Bytes(_) => TYPED.into(),
        }
    }

    pub(crate) fn parts(self, class_from: Option<ClassFrom>) -> Result<Vec<Part<'a>>> {
        let (content, bytes) = match self {
            Self::Path(path) => return files(path, class_from),
            Self::Stdin => (Content::Stdin, 0),
            Self::Bytes(bytes) => (Content::Bytes(bytes), bytes.len() as u64),
        };
        Ok(vec![Part {
            name: self.name(),
            class: None,
            bytes,
            content,
        }])
    }
}

fn files(root: &Path, class_from: Option<ClassFrom>) -> Result<Vec<Part<'static>>> {
    let found = fs::metadata(root).map_err(|cause| Error::io(root.display(), cause))?;
    let part = |path: PathBuf, bytes| Part {
        name: path.display().to_string(),
        class: class_from.map(|from| class_by_name(root, &path, from)),
        bytes,
        content: Content::File(path),
    };
    if !found.is_dir() {
        return Ok(vec![part(root.to_owned(), found.len())]);
    }
    let walk = WalkDir::new(root)
        .min_depth(1)
        .follow_links(true)
        .sort_by_file_name();
    let mut parts = Vec::new();
    for entry in walk
        .into_iter()
        .filter_entry(|entry| !is_passed_over(entry))
    {
        let (found, entry) = match entry.and_then(|entry| Ok((entry.metadata()?, entry))) {
            Ok(both) => both,
            Err(error) => {
                let name = error.path().unwrap_or(root).display().to_string();
                let cause = error
                    .into_io_error()
                    .unwrap_or(io::Error::other("a loop of symbolic links"));
                return Err(Error::io(name, cause));
            }
        };
        parts.extend(
            found
                .is_file()
                .then(|| part(entry.into_path(), found.len())),
        );
    }
    Ok(parts)
}

fn is_passed_over(entry: &DirEntry) -> bool {
    let name = entry.file_name().to_string_lossy().to_lowercase();
    let first_word = name
        .split(|c: char| !c.is_alphabetic())
        .find(|word| !word.is_empty());
    let is_prose = matches!(
        first_word,
        Some("readme" | "license" | "licence" | "copying")
    );
    let holds_trees = matches!(
        ending(entry.path()).as_str(),
        "ptb" | "mrg" | "conllu" | "nwk" | "gz" | "jsonl"
    );
    name.starts_with('.')
        || matches!(name.as_str(), "__macosx" | "thumbs.db" | "desktop.ini")
        || entry.file_type().is_file() && (is_prose && !holds_trees || name.ends_with(".md"))
}

fn class_by_name(root: &Path, file: &Path, from: ClassFrom) -> String {
    let text =
        |name: Option<&std::ffi::OsStr>| name.unwrap_or_default().to_string_lossy().into_owned();
    let folders = file.strip_prefix(root).ok().and_then(Path::parent);
    match (from, folders.and_then(|folders| folders.iter().next())) {
        (ClassFrom::File, _) => text(without_gz(file).file_stem()),
        (ClassFrom::Folder, Some(folder)) => text(Some(folder)),
        (ClassFrom::Folder, None) => {
            let file = fs::canonicalize(file).unwrap_or_else(|_| file.to_owned());
            text(file.parent().and_then(Path::file_name))
        }
    }
}

fn without_gz(path: &Path) -> PathBuf {
    if ending(path) == "gz" {
        path.with_extension("")
    } else {
        path.to_owned()
    }
}

impl Part<'_> {
    pub(crate) fn ending(&self) -> String {
        match &self.content {
            Content::File(path) => ending(&without_gz(path)),
            _ => String::new(),
        }
    }

    /// The first bytes and a reader of the others, unpacked if they are gzip.
    pub(crate) fn open<'a>(
        &'a self,
        progress: &'a Progress,
    ) -> io::Result<(Vec<u8>, Box<dyn Read + 'a>)> {
        let inner: Box<dyn Read> = match &self.content {
            Content::File(path) => Box::new(File::open(path)?),
            Content::Stdin => Box::new(io::stdin().lock()),
            Content::Bytes(bytes) => Box::new(*bytes),
        };
        let mut reader = Counted {
            inner,
            progress,
            bytes: 0,
        };
        let head = read_head(&mut reader)?;
        if !head.starts_with(b"\x1f\x8b") {
            return Ok((head, Box::new(reader)));
        }
        let packed = BufReader::with_capacity(1 << 16, Cursor::new(head).chain(reader));
        let mut reader = Unpacked {
            decoder: MultiGzDecoder::new(packed),
            bytes: 0,
        };
        Ok((read_head(&mut reader)?, Box::new(reader)))
    }
}

fn read_head(reader: &mut impl Read) -> io::Result<Vec<u8>> {
    let mut head = Vec::with_capacity(HEAD as usize);
    reader.take(HEAD).read_to_end(&mut head)?;
    Ok(head)
}

struct Counted<'a> {
    inner: Box<dyn Read + 'a>,
    progress: &'a Progress,
    bytes: u64,
}

impl Read for Counted<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let read = self.inner.read(buffer)?;
        self.bytes += read as u64;
        self.progress
            .advance(read as u64)
            .map_err(io::Error::other)?;
        Ok(read)
    }
}

struct Unpacked<'a> {
    decoder: MultiGzDecoder<BufReader<io::Chain<Cursor<Vec<u8>>, Counted<'a>>>>,
    bytes: u64,
}

impl Read for Unpacked<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let damaged = |error: io::Error| {
            io::Error::other(format!("the gzip data is damaged or cut short ({error})"))
        };
        let read = self.decoder.read(buffer).map_err(damaged)?;
        self.bytes += read as u64;
        let packed = self.decoder.get_ref().get_ref().get_ref().1.bytes;
        if self.bytes > UNPACKED_FREELY.max(packed.saturating_mul(UNPACK_RATIO)) {
            let cause = "it unpacks past the limit of 1 GiB and 200 times its size; \
                         if that is meant, pipe it in through zcat";
            return Err(io::Error::other(cause));
        }
        Ok(read)
    }
}

/// What to say of a file that starts with `head`, if it is of a kind that holds no text.
pub(crate) fn foreign_kind(head: &[u8]) -> Option<&'static str> {
    let kinds: [(&[u8], &str); 9] = [
        (
            b"PK\x03\x04",
            "this is a zip archive or a workbook; unpack it, or save the sheet as CSV",
        ),
        (
            b"\xd0\xcf\x11\xe0",
            "this is an Office document; save the sheet as CSV",
        ),
        (
            b"BZh91AY&SY",
            "this is packed with bzip2; pipe it in through bzcat",
        ),
        (
            b"\xfd7zXZ",
            "this is packed with xz; pipe it in through xzcat",
        ),
        (
            b"\x28\xb5\x2f\xfd",
            "this is packed with zstd; pipe it in through zstdcat",
        ),
        (
            b"\x1f\x8b",
            "this is packed with gzip twice; pipe it in through zcat",
        ),
        (b"\x89TKMODEL", "this is a model, not a file of trees"),
        (b"\x93NUMPY", "this is a NumPy array, not a file of trees"),
        (b"\x89PNG", "this is a picture, not a file of trees"),
    ];
    let is_tar = head.get(257..262) == Some(b"ustar") && head.contains(&0);
    let known = kinds
        .into_iter()
        .find(|(magic, _)| head.starts_with(magic))
        .map(|(_, cause)| cause);
    known.or(is_tar.then_some("this is a tar archive; unpack it, and give the folder"))
}
