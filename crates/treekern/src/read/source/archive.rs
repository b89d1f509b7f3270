//! Zip archives, read in place. Nothing is unpacked to disk.

use std::io::{self, Read, Seek};
use std::path::PathBuf;
use std::sync::{Arc, Mutex, PoisonError};

use zip::ZipArchive;

pub(super) trait Seekable: Read + Seek + Send {}

impl<T: Read + Seek + Send> Seekable for T {}

/// A file in an archive.
pub(crate) struct Member {
    archive: Arc<Mutex<ZipArchive<Box<dyn Seekable>>>>,
    index: usize,
    /// As the archive states it. No more is ever unpacked.
    pub bytes: u64,
}

fn damaged(cause: impl std::fmt::Display) -> io::Error {
    io::Error::other(format!("the zip archive cannot be read ({cause})"))
}

/// The files of an archive with their paths, in name order.
pub(super) fn members(reader: Box<dyn Seekable>) -> io::Result<Vec<(PathBuf, Member)>> {
    let mut archive = ZipArchive::new(reader).map_err(damaged)?;
    let mut files = Vec::new();
    for index in 0..archive.len() {
        let file = archive.by_index_raw(index).map_err(damaged)?;
        if !file.is_dir() && !file.is_symlink() {
            let name = file.name().map_err(damaged)?;
            // Some tools on Windows write backslashes.
            let steps = name
                .split(['/', '\\'])
                .filter(|step| !matches!(*step, "" | "." | ".."));
            files.push((PathBuf::from_iter(steps), index, file.size()));
        }
    }
    files.sort();
    let archive = Arc::new(Mutex::new(archive));
    let member = |(path, index, bytes)| {
        (
            path,
            Member {
                archive: archive.clone(),
                index,
                bytes,
            },
        )
    };
    Ok(files.into_iter().map(member).collect())
}

impl Member {
    pub(super) fn unpacked(&self) -> io::Result<Vec<u8>> {
        let mut archive = self.archive.lock().unwrap_or_else(PoisonError::into_inner);
        let file = archive.by_index(self.index).map_err(damaged)?;
        let mut bytes = Vec::new();
        file.take(self.bytes.saturating_add(1))
            .read_to_end(&mut bytes)
            .map_err(damaged)?;
        if bytes.len() as u64 != self.bytes {
            return Err(damaged("a file is not of its stated size"));
        }
        Ok(bytes)
    }
}
