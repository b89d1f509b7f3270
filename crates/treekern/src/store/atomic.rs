//! Files that appear whole or not at all.

use std::fs::{self, File};
use std::io::{BufWriter, Write};
use std::path::{Path, PathBuf};

use atomic_write_file::AtomicWriteFile;

use crate::printable::in_units;
use crate::{Error, Result};

/// Writes the file `path` through `write`. The file is replaced only once all of it is on disk;
/// after any failure it is as it was. Every file of this crate is written this way.
pub fn write_file(
    path: impl AsRef<Path>,
    write: impl FnOnce(&mut dyn Write) -> Result<()>,
) -> Result<()> {
    let mut output = Output::create(path.as_ref())?;
    output.write(|writer| write(writer))?;
    output.commit()
}

/// A file in the making. Dropping it without [`Output::commit`] leaves no trace.
pub(crate) struct Output {
    file: AtomicWriteFile,
    path: PathBuf,
}

impl Output {
    pub(crate) fn create(path: &Path) -> Result<Self> {
        // Replace what a symbolic link points to, not the link.
        let target = fs::canonicalize(path).unwrap_or_else(|_| path.to_owned());
        if fs::metadata(&target).is_ok_and(|found| !found.is_file()) {
            let cause = "cannot be replaced, because it is not a regular file";
            return Err(Error::input(path.display(), cause));
        }
        let file = AtomicWriteFile::options().read(true).open(&target);
        Ok(Self {
            file: file.map_err(|cause| Error::io(path.display(), cause))?,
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
        let Self { file, path } = self;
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
