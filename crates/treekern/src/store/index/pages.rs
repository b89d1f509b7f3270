//! The file as pages with a checksum each, so that any part can be checked without the rest.
//!
//! Pages are read, not mapped: a mapped file that is cut meanwhile kills the process, and one
//! larger than a limit on address space cannot be mapped at all.

use std::fs::File;
use std::io::{self, Seek, SeekFrom, Write};

use hashbrown::HashMap;

use crate::store::envelope::{CUT_SHORT, Damage, OUT_OF_RANGE};
use crate::{Error, Result};

pub(super) const PAGE: usize = 4096;
/// What a page holds before its checksum.
const CONTENT: usize = PAGE - 4;
/// So many pages are read or written at a time. A longer span is not kept.
const RUN: usize = 32;

/// Some bytes of the content of all pages, counted from that of page 0, which is the header.
#[derive(Clone, Copy, Default, PartialEq)]
pub(super) struct Span {
    pub start: u64,
    pub length: u64,
}

impl Span {
    /// The number of the first page after it.
    pub(super) fn end_page(self) -> u64 {
        self.start
            .saturating_add(self.length)
            .div_ceil(CONTENT as u64)
    }

    pub(super) fn part(self, start: u64, length: u64) -> Result<Self, Damage> {
        match start
            .checked_add(length)
            .is_some_and(|end| end <= self.length)
        {
            true => Ok(Self {
                start: self.start + start,
                length,
            }),
            false => Err(OUT_OF_RANGE),
        }
    }
}

/// Where the pages of an index are: in a file, or in memory.
pub(super) enum Medium {
    File(File),
    Bytes(Vec<u8>),
}

pub(super) struct Pages {
    pub name: String,
    pub medium: Medium,
}

fn checksum(page: u64, content: &[u8]) -> [u8; 4] {
    let mut hasher = crc32fast::Hasher::new_with_initial(page as u32);
    hasher.update(content);
    hasher.finalize().to_le_bytes()
}

#[cfg(unix)]
fn read_at(file: &File, out: &mut [u8], offset: u64) -> io::Result<()> {
    std::os::unix::fs::FileExt::read_exact_at(file, out, offset)
}

#[cfg(windows)]
fn read_at(file: &File, out: &mut [u8], offset: u64) -> io::Result<()> {
    match std::os::windows::fs::FileExt::seek_read(file, out, offset)? == out.len() {
        true => Ok(()),
        false => Err(io::ErrorKind::UnexpectedEof.into()),
    }
}

impl Pages {
    pub(super) fn damaged(&self, Damage(why): Damage) -> Error {
        Error::input(&self.name, format!("this index is damaged: {why}"))
    }

    pub(super) fn failed(&self, cause: io::Error) -> Error {
        Error::io(&self.name, cause)
    }

    pub(super) fn bytes(&self) -> Result<u64> {
        match &self.medium {
            Medium::File(file) => Ok(file.metadata().map_err(|cause| self.failed(cause))?.len()),
            Medium::Bytes(bytes) => Ok(bytes.len() as u64),
        }
    }

    pub(super) fn read_unchecked(&self, offset: u64, out: &mut [u8]) -> Result<()> {
        let outcome = match &self.medium {
            Medium::File(file) => read_at(file, out, offset),
            Medium::Bytes(bytes) => {
                io::Read::read_exact(&mut bytes.get(offset as usize..).unwrap_or_default(), out)
            }
        };
        outcome.map_err(|cause| match cause.kind() {
            io::ErrorKind::UnexpectedEof => self.damaged(CUT_SHORT),
            _ => self.failed(cause),
        })
    }

    fn read_pages(&self, first: u64, out: &mut [u8]) -> Result<()> {
        self.read_unchecked(first * PAGE as u64, out)?;
        let is_intact =
            |(number, page): (u64, &[u8])| page[CONTENT..] == checksum(number, &page[..CONTENT]);
        match (first..).zip(out.chunks(PAGE)).all(is_intact) {
            true => Ok(()),
            false => Err(self.damaged(Damage("the checksum of a page does not match"))),
        }
    }

    /// Gives `take` the bytes of `span`, piece by piece.
    pub(super) fn stream(
        &self,
        span: Span,
        mut take: impl FnMut(&[u8]) -> Result<()>,
    ) -> Result<()> {
        let (mut skipped, mut left) = ((span.start % CONTENT as u64) as usize, span.length);
        let mut pages = Vec::new();
        for first in (span.start / CONTENT as u64..span.end_page()).step_by(RUN) {
            pages.resize(PAGE * (span.end_page() - first).min(RUN as u64) as usize, 0);
            self.read_pages(first, &mut pages)?;
            for page in pages.chunks(PAGE) {
                let content = &page[std::mem::take(&mut skipped)..CONTENT];
                let wanted = left.min(content.len() as u64);
                take(&content[..wanted as usize])?;
                left -= wanted;
            }
        }
        Ok(())
    }

    pub(super) fn read(&self, span: Span, out: &mut Vec<u8>) -> Result<()> {
        out.clear();
        out.reserve(span.length.min(1 << 24) as usize);
        self.stream(span, |bytes| {
            out.extend_from_slice(bytes);
            Ok(())
        })
    }

    /// The little-endian items of eight bytes that fill `span`.
    pub(super) fn column<T>(&self, span: Span, item: impl Fn([u8; 8]) -> T) -> Result<Vec<T>> {
        let mut bytes = Vec::new();
        self.read(span, &mut bytes)?;
        Ok(bytes
            .as_chunks()
            .0
            .iter()
            .map(|&bytes| item(bytes))
            .collect())
    }
}

/// For many short reads. It keeps the pages that it has checked.
pub(super) struct PageCache<'a> {
    pub pages: &'a Pages,
    kept: HashMap<u64, Box<[u8]>>,
    joined: Vec<u8>,
}

impl<'a> PageCache<'a> {
    pub(super) fn new(pages: &'a Pages) -> Self {
        Self {
            pages,
            kept: HashMap::new(),
            joined: Vec::new(),
        }
    }

    pub(super) fn read(&mut self, span: Span) -> Result<&[u8]> {
        let (number, skipped) = (
            span.start / CONTENT as u64,
            (span.start % CONTENT as u64) as usize,
        );
        if span.end_page() != number + 1 {
            self.pages.read(span, &mut self.joined)?;
            return Ok(&self.joined);
        }
        let page = match self.kept.entry(number) {
            hashbrown::hash_map::Entry::Occupied(known) => known.into_mut(),
            hashbrown::hash_map::Entry::Vacant(new) => {
                let mut page = vec![0; PAGE];
                self.pages.read_pages(number, &mut page)?;
                new.insert(page.into())
            }
        };
        Ok(&page[skipped..][..span.length as usize])
    }
}

/// Appends pages to a file.
pub(super) struct PageWriter {
    file: File,
    /// The number of the page that `waiting` starts with.
    first: u64,
    /// Whole pages, and then the content so far of one more.
    waiting: Vec<u8>,
}

impl PageWriter {
    pub(super) fn new(file: File, first: u64) -> Self {
        Self {
            file,
            first,
            waiting: Vec::new(),
        }
    }

    fn page(&self) -> u64 {
        self.first + (self.waiting.len() / PAGE) as u64
    }

    pub(super) fn position(&self) -> u64 {
        self.page() * CONTENT as u64 + (self.waiting.len() % PAGE) as u64
    }

    pub(super) fn append(&mut self, mut bytes: &[u8]) -> io::Result<Span> {
        let span = Span {
            start: self.position(),
            length: bytes.len() as u64,
        };
        while !bytes.is_empty() {
            let room = CONTENT - self.waiting.len() % PAGE;
            let (fitting, rest) = bytes.split_at(room.min(bytes.len()));
            self.waiting.extend_from_slice(fitting);
            if fitting.len() == room {
                let sum = checksum(self.page(), &self.waiting[self.waiting.len() - CONTENT..]);
                self.waiting.extend(sum);
            }
            if self.waiting.len() == RUN * PAGE {
                self.write_waiting()?;
            }
            bytes = rest;
        }
        Ok(span)
    }

    /// Fills the last page with zeros, and writes all, so that it can be read.
    pub(super) fn flush(&mut self) -> io::Result<()> {
        let padding = (CONTENT - self.waiting.len() % PAGE) % CONTENT;
        self.append(&[0; CONTENT][..padding])?;
        self.write_waiting()
    }

    fn write_waiting(&mut self) -> io::Result<()> {
        self.file.seek(SeekFrom::Start(self.first * PAGE as u64))?;
        self.file.write_all(&self.waiting)?;
        self.first = self.page();
        self.waiting.clear();
        Ok(())
    }

    /// Writes the start of the file, once all that it refers to is on the disk.
    pub(super) fn write_header(&mut self, header: &[u8]) -> io::Result<()> {
        self.file.rewind()?;
        self.file.write_all(header)?;
        self.file.sync_data()
    }

    pub(super) fn file(&self) -> &File {
        &self.file
    }
}
