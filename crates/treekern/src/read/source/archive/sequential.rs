//! Tar and 7z archives, whose files can only be read in order.

use std::io::{self, BufRead, BufReader, Read};

use sevenz_rust2::{ArchiveReader, Password};

use super::Entry;
use super::names::NameEncoding;
use crate::base::gzip;
use crate::read::source::archive_kind::ArchiveKind;
use crate::read::source::member::Seekable;

/// Takes an entry and its content. An error ends the archive.
pub(super) type EachEntry<'a> = dyn FnMut(Entry, &mut dyn Read) -> io::Result<()> + 'a;

/// Reads at most `most` bytes of the tar archive `file`, which may be packed with gzip.
pub(super) fn read_tar(
    file: &mut dyn Seekable,
    most: u64,
    each: &mut EachEntry<'_>,
) -> io::Result<()> {
    let damaged = |cause| ArchiveKind::Tar.damaged(cause);
    let mut file = BufReader::with_capacity(1 << 16, file);
    let stream: Box<dyn Read> = match file.fill_buf()?.starts_with(gzip::MAGIC) {
        true => Box::new(gzip::Members::new(file)),
        false => Box::new(file),
    };
    for entry in tar::Archive::new(stream.take(most))
        .entries()
        .map_err(damaged)?
    {
        let mut content = entry.map_err(damaged)?;
        let kind = content.header().entry_type();
        let is_link = kind.is_symlink() || kind.is_hard_link();
        let is_folder = kind.is_dir();
        if is_link || is_folder || kind.is_file() || kind.is_gnu_sparse() || kind.is_contiguous() {
            let path = NameEncoding::Unknown.path_of(&content.path_bytes());
            each(
                Entry {
                    path,
                    bytes: content.size(),
                    is_link,
                    is_folder,
                },
                &mut content,
            )?;
        }
    }
    Ok(())
}

pub(super) fn read_seven_zip(file: &mut dyn Seekable, each: &mut EachEntry<'_>) -> io::Result<()> {
    let damaged = |cause| ArchiveKind::SevenZip.damaged(cause);
    let mut archive = ArchiveReader::new(file, Password::empty()).map_err(damaged)?;
    archive.set_thread_count(1);
    let mut outcome = Ok(());
    let read = archive.for_each_entries(|entry, content| {
        if outcome.is_ok() && !entry.is_anti_item {
            // The upper half of the attributes is the mode that the file had on Unix.
            let is_link = (entry.windows_attributes >> 16) & 0o170_000 == 0o120_000;
            let path = NameEncoding::Unknown.path_of(entry.name.as_bytes());
            outcome = each(
                Entry {
                    path,
                    bytes: entry.size,
                    is_link,
                    is_folder: entry.is_directory,
                },
                content,
            );
            // The next file starts where this one ends.
            if outcome.is_ok() {
                io::copy(content, &mut io::sink())?;
            }
        }
        Ok(outcome.is_ok())
    });
    outcome.and(read.map_err(damaged))
}
