//! One file of an archive. It keeps no file open, so there may be thousands of archives.

use std::fs::File;
use std::io::{self, Read, Seek, SeekFrom};
use std::ops::Range;
use std::path::Path;
use std::sync::{Arc, Mutex, PoisonError};

use flate2::read::DeflateDecoder;
use tempfile::SpooledTempFile;

use super::archive_kind::ArchiveKind;

/// A spool stays in memory up to this size.
const BYTES_IN_MEMORY: usize = 1 << 26;

pub(super) trait Seekable: Read + Seek {}

impl<T: Read + Seek> Seekable for T {}

pub(crate) struct Member {
    pub(super) store: Store,
    pub(super) packed: Packed,
}

/// Where the packed bytes are.
#[derive(Clone)]
pub(super) enum Store {
    File(Arc<Path>),
    Spool(Spool),
}

/// A file's place in a store, and how to unpack it.
#[derive(Clone)]
pub(super) struct Packed {
    pub range: Range<u64>,
    pub is_deflated: bool,
    pub checksum: Option<u32>,
    pub unpacked_bytes: u64,
}

/// A nameless temporary file that holds the unpacked files of a tar or 7z archive.
#[derive(Clone)]
pub(super) struct Spool(Arc<Mutex<SpooledTempFile>>);

pub(super) fn temporary_file() -> SpooledTempFile {
    SpooledTempFile::new(BYTES_IN_MEMORY)
}

impl Default for Spool {
    fn default() -> Self {
        Self(Arc::new(Mutex::new(temporary_file())))
    }
}

impl Spool {
    /// Adds all of `content`, and returns where it is.
    pub(super) fn add(&self, content: &mut dyn Read) -> io::Result<Range<u64>> {
        let mut file = self.0.lock().unwrap_or_else(PoisonError::into_inner);
        let start = file.seek(SeekFrom::End(0))?;
        Ok(start..start + io::copy(content, &mut *file)?)
    }
}

impl Packed {
    /// Its bytes as `store` has them.
    pub(super) fn raw<'a>(&self, store: &'a mut dyn Seekable) -> io::Result<impl Read + use<'a>> {
        store.seek(SeekFrom::Start(self.range.start))?;
        Ok(store.take(self.range.end - self.range.start))
    }

    /// Unpacks it from `store` to `out`.
    pub(super) fn unpack(
        &self,
        store: &mut dyn Seekable,
        out: &mut dyn io::Write,
    ) -> io::Result<()> {
        let raw = self.raw(store)?;
        let content: Box<dyn Read> = match self.is_deflated {
            true => Box::new(DeflateDecoder::new(raw)),
            false => Box::new(raw),
        };
        let mut content =
            flate2::CrcReader::new(content.take(self.unpacked_bytes.saturating_add(1)));
        let damaged = |cause: &dyn std::fmt::Display| ArchiveKind::Zip.damaged(cause);
        if io::copy(&mut content, out).map_err(|cause| damaged(&cause))? != self.unpacked_bytes {
            return Err(damaged(&"a file is not of its stated size"));
        }
        match self
            .checksum
            .is_none_or(|checksum| checksum == content.crc().sum())
        {
            true => Ok(()),
            false => Err(damaged(&"a file does not match its checksum")),
        }
    }
}

impl Member {
    pub(crate) fn unpacked(&self) -> io::Result<Vec<u8>> {
        let mut bytes = Vec::new();
        match &self.store {
            Store::File(path) => self.packed.unpack(&mut File::open(path)?, &mut bytes)?,
            Store::Spool(Spool(file)) => {
                let mut file = file.lock().unwrap_or_else(PoisonError::into_inner);
                self.packed.unpack(&mut *file, &mut bytes)?;
            }
        }
        Ok(bytes)
    }
}
