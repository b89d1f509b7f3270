//! Files that appear whole or not at all.

use std::fs::{self, File};
use std::io::{BufWriter, Write};
use std::path::{Path, PathBuf};
use std::sync::Arc;

use atomic_write_file::AtomicWriteFile;

use crate::base::printable::in_units;
use crate::base::unfinished::Unfinished;
use crate::{Error, Result};

/// Writes the file `path` through `write`. The file is replaced only once all of it is on disk;
/// after any failure it is as it was. Every file of this crate is written this way.
pub fn write_file(
    path: impl AsRef<Path>,
    write: impl FnOnce(&mut dyn Write) -> Result<()>,
) -> Result<()> {
    let path = path.as_ref();
    if links_from(path).any(|link| is_descriptor(&link)) {
        // What it leads to is the shell's, which may be adding to it.
        let stream = File::options().append(true).open(path);
        let mut stream = BufWriter::new(stream.map_err(|cause| Error::io(path.display(), cause))?);
        return write(&mut stream)
            .and_then(|()| Ok(stream.flush()?))
            .map_err(|error| error.in_file(path));
    }
    let mut output = Output::create(path)?;
    output.write(|writer| write(writer))?;
    output.commit()
}

/// `path`, and then what each symbolic link leads to, whether or not that exists.
fn links_from(path: &Path) -> impl Iterator<Item = PathBuf> {
    const MOST_LINKS: usize = 40;
    let next = |link: &PathBuf| Some(folder_of(link).join(fs::read_link(link).ok()?));
    std::iter::successors(Some(path.to_owned()), next).take(MOST_LINKS)
}

/// The file that `path` leads to through any symbolic links, whether or not that exists.
pub(crate) fn link_target(path: &Path) -> PathBuf {
    links_from(path).last().unwrap_or_default()
}

/// Whether it names a file that is open already, as `/dev/stdout` does in the end.
fn is_descriptor(path: &Path) -> bool {
    let folder = fs::canonicalize(folder_of(path)).unwrap_or_default();
    folder.ends_with("fd") && (folder.starts_with("/proc") || folder.starts_with("/dev"))
}

/// A file in the making. Dropping it without [`Output::commit`] leaves no trace.
pub(crate) struct Output {
    file: AtomicWriteFile,
    path: PathBuf,
    /// Some file systems cannot tell files apart, and then Ctrl-C leaves the hidden file.
    unfinished: Option<Arc<Unfinished>>,
}

impl Output {
    pub(crate) fn create(path: &Path) -> Result<Self> {
        // Replace what a symbolic link points to, not the link.
        let target = link_target(path);
        let is_special = fs::symlink_metadata(&target).is_ok_and(|found| !found.is_file());
        if is_special || links_from(path).any(|link| is_descriptor(&link)) {
            let cause = "cannot be replaced, because it is not a regular file";
            return Err(Error::input(path.display(), cause));
        }
        let file = AtomicWriteFile::options().read(true).open(&target);
        let file = file.map_err(|cause| Error::io(path.display(), cause))?;
        Ok(Self {
            unfinished: Unfinished::list(file.as_file(), folder_of(&target), &target).ok(),
            file,
            path: path.to_owned(),
        })
    }

    pub(crate) fn file(&self) -> &File {
        self.file.as_file()
    }

    pub(crate) fn write<E: Into<Error>>(
        &mut self,
        write: impl FnOnce(&mut BufWriter<&File>) -> Result<(), E>,
    ) -> Result<()> {
        let mut writer = BufWriter::with_capacity(1 << 16, self.file());
        let written = write(&mut writer)
            .map_err(Into::into)
            .and_then(|()| Ok(writer.flush()?));
        written.map_err(|error| error.in_file(&self.path))
    }

    pub(crate) fn commit(self) -> Result<()> {
        let Self {
            file,
            path,
            unfinished,
        } = self;
        drop(unfinished);
        file.commit()
            .map_err(|cause| Error::io(path.display(), cause))
    }
}

/// The folder that holds `path`.
pub(crate) fn folder_of(path: &Path) -> &Path {
    let parent = path
        .parent()
        .filter(|parent| !parent.as_os_str().is_empty());
    parent.unwrap_or(Path::new("."))
}

/// Refuses work that will put more `bytes` in `folder` than its disk has free.
pub(crate) fn require_space(folder: &Path, bytes: u64) -> Result<()> {
    match fs4::available_space(folder) {
        Ok(free) if free < bytes => Err(Error::Limit(format!(
            "the matrix needs at least {} on the disk of {}, which has {} free",
            in_units(bytes),
            folder.display(),
            in_units(free),
        ))),
        _ => Ok(()),
    }
}

/// The lower-cased ending of `path`, without the dot.
pub(crate) fn ending(path: &Path) -> String {
    let ending = path.extension().unwrap_or_default();
    ending.to_string_lossy().to_ascii_lowercase()
}

/// `path` with `/` between its steps, so that results and stored files are alike on all platforms.
pub(crate) fn with_slashes(path: String) -> String {
    // A path that starts with `\\?\` takes no other separator.
    match cfg!(windows) && !path.starts_with(r"\\?\") {
        true => path.replace('\\', "/"),
        false => path,
    }
}
