//! Files of word vectors.
//!
//! | kind | first line | then |
//! |---|---|---|
//! | word2vec text, fastText | `WORDS LENGTH` | `word 0.1 0.2 …` |
//! | word2vec binary | `WORDS LENGTH` | the word, a space, and little-endian 32-bit floats |
//! | GloVe | | `word 0.1 0.2 …`, where a few words hold spaces |
//! | KeLP | `WORDS LENGTH`, or none | the word, two other fields and `0.1,0.2,…`, with tabs between |

use std::fs::File;
use std::io::{self, BufRead, BufReader, Cursor, Read};
use std::path::Path;

use hashbrown::{HashMap, HashSet};

use crate::base::gzip;
use crate::base::limits::LABEL_BYTES;
use crate::{Error, Progress, Result};

/// Enough to tell text from binary.
const HEAD_BYTES: u64 = 1 << 12;
const LONGEST_VECTOR: usize = 1 << 20;

pub(super) type Found = HashMap<String, Vec<f64>>;

/// The first vector of each `wanted` word that `path` has, and a fingerprint of its whole content.
pub(super) fn read<'a>(path: &Path, wanted: impl Iterator<Item = &'a str>) -> Result<(Found, u64)> {
    let mut scan = Scan {
        wanted: wanted.map(str::as_bytes).collect(),
        found: Found::new(),
        length: None,
        place: String::new(),
    };
    let outcome = File::open(path).and_then(|file| scan.file(file));
    Progress::current().check()?;
    match outcome {
        Ok(fingerprint) => Ok((scan.found, fingerprint)),
        Err(cause) if cause.kind() == io::ErrorKind::InvalidData => Err(Error::input(
            format!("{}{}", path.display(), scan.place),
            cause.to_string(),
        )),
        Err(cause) => Err(Error::io(path.display(), cause)),
    }
}

fn invalid<T>(cause: impl Into<String>) -> io::Result<T> {
    Err(io::Error::new(io::ErrorKind::InvalidData, cause.into()))
}

/// The first bytes of `reader`, and a reader of all.
fn peek(mut reader: impl Read) -> io::Result<(Vec<u8>, impl Read)> {
    let mut head = Vec::new();
    reader.by_ref().take(HEAD_BYTES).read_to_end(&mut head)?;
    Ok((head.clone(), Cursor::new(head).chain(reader)))
}

/// A reader that sums up the length and checksum by which a model recognizes its vectors.
struct Fingerprinted<R> {
    reader: R,
    checksum: crc32fast::Hasher,
    bytes: u64,
    progress: Progress,
}

impl<R: Read> Read for Fingerprinted<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.progress.check().map_err(io::Error::other)?;
        let read = self.reader.read(buffer)?;
        self.checksum.update(&buffer[..read]);
        self.bytes += read as u64;
        Ok(read)
    }
}

/// One pass through a file of vectors, which keeps those of the wanted words.
struct Scan<'a> {
    wanted: HashSet<&'a [u8]>,
    found: Found,
    length: Option<usize>,
    /// After a fault in a line, `:` and its number.
    place: String,
}

impl Scan<'_> {
    fn file(&mut self, file: File) -> io::Result<u64> {
        let (head, file) = peek(file)?;
        let unpacked: Box<dyn Read> = match head.starts_with(gzip::MAGIC) {
            true => Box::new(gzip::Members::new(BufReader::new(file))),
            false => Box::new(file),
        };
        let (head, reader) = peek(unpacked)?;
        let reader = Fingerprinted {
            reader,
            checksum: crc32fast::Hasher::new(),
            bytes: 0,
            progress: Progress::current(),
        };
        let mut reader = BufReader::with_capacity(1 << 16, reader);
        let first_line = head.split(|&byte| byte == b'\n').next().unwrap_or_default();
        let header = header(first_line);
        self.length = header.map(|(_, length)| length);
        let is_text = |byte: &u8| *byte >= b' ' || byte.is_ascii_whitespace();
        match header {
            Some((words, length))
                if !head.iter().all(is_text) || !is_utf8_so_far(&head) && !has_numbers(&head) =>
            {
                reader.skip_until(b'\n')?;
                self.binary(&mut reader, words, length)?;
            }
            _ if head.contains(&0) => {
                return invalid(
                    "this is not a file of word vectors; of fastText, give the .vec file",
                );
            }
            _ => self.text(&mut reader, header.map(|(words, _)| words))?,
        }
        io::copy(&mut reader, &mut io::sink())?;
        let Fingerprinted {
            checksum, bytes, ..
        } = reader.into_inner();
        Ok(bytes << 32 | u64::from(checksum.finalize()))
    }

    fn keep(&mut self, word: &[u8], vector: Vec<f64>) -> io::Result<()> {
        let word = String::from_utf8_lossy(word).into_owned();
        if !vector.iter().all(|value| value.is_finite()) {
            return invalid(format!(
                "the vector of {word:?} has a value that is not finite"
            ));
        }
        self.found.entry(word).or_insert(vector);
        Ok(())
    }

    fn binary(&mut self, reader: &mut impl BufRead, words: usize, length: usize) -> io::Result<()> {
        let (mut word, mut bytes) = (Vec::new(), vec![0; 4 * length]);
        for number in 0..words {
            word.clear();
            reader
                .take(LABEL_BYTES as u64)
                .read_until(b' ', &mut word)?;
            match reader.read_exact(&mut bytes) {
                Err(cause) if cause.kind() == io::ErrorKind::UnexpectedEof => {
                    return invalid(format!(
                        "it is cut short after {number} of its {words} words"
                    ));
                }
                outcome => outcome?,
            }
            if self.wanted.contains(word.trim_ascii()) {
                let values = bytes
                    .as_chunks()
                    .0
                    .iter()
                    .map(|&value| f32::from_le_bytes(value).into());
                self.keep(word.trim_ascii(), values.collect())?;
            }
        }
        Ok(())
    }

    fn text(&mut self, reader: &mut impl BufRead, stated_words: Option<usize>) -> io::Result<()> {
        let (mut line, mut words) = (Vec::new(), 0);
        for number in 1u64.. {
            line.clear();
            if reader
                .take(LABEL_BYTES as u64)
                .read_until(b'\n', &mut line)?
                == 0
            {
                break;
            }
            let line = line
                .strip_prefix(b"\xef\xbb\xbf")
                .unwrap_or(&line)
                .trim_ascii_end();
            if !line.is_empty() && (number > 1 || stated_words.is_none()) {
                words += 1;
                self.line(line)
                    .inspect_err(|_| self.place = format!(":{number}"))?;
            }
        }
        match stated_words {
            Some(stated) if words < stated => invalid(format!(
                "it ends after {words} of the {stated} words that its first line states; \
                 if it was shortened on purpose, correct that line"
            )),
            _ => Ok(()),
        }
    }

    fn line(&mut self, line: &[u8]) -> io::Result<()> {
        let (word, numbers, separator) = self.fields(line);
        let count = if numbers.is_empty() {
            0
        } else {
            1 + memchr::memchr_iter(separator, numbers).count()
        };
        let is_first = self.length.is_none();
        let length = *self.length.get_or_insert(count);
        if count != length || count == 0 {
            return invalid(format!(
                "expected a word and {} numbers, and found {count}",
                length.max(1)
            ));
        }
        if !is_first && !self.wanted.contains(word) {
            return Ok(());
        }
        let Some(vector) = numbers
            .split(|&byte| byte == separator)
            .map(number)
            .collect()
        else {
            return invalid("expected a word and then only numbers");
        };
        self.keep(word, vector)
    }

    /// The word, its numbers, and what stands between those.
    fn fields<'a>(&self, line: &'a [u8]) -> (&'a [u8], &'a [u8], u8) {
        let split = |at: usize| (&line[..at], &line[(at + 1).min(line.len())..]);
        if let (Some(first), Some(last)) =
            (memchr::memchr(b'\t', line), memchr::memrchr(b'\t', line))
        {
            let (word, rest) = split(first);
            return match &line[last + 1..] {
                numbers if numbers.contains(&b',') => (word, numbers, b','),
                _ => (word, rest, if first == last { b' ' } else { b'\t' }),
            };
        }
        let (word, numbers) = split(memchr::memchr(b' ', line).unwrap_or(line.len()));
        let has_spaces = numbers
            .split(|&byte| byte == b' ')
            .next()
            .and_then(number)
            .is_none();
        let length = self.length.filter(|_| has_spaces);
        let space = length.and_then(|length| memchr::memrchr_iter(b' ', line).nth(length - 1));
        let (word, numbers) = space.map_or((word, numbers), split);
        (word, numbers, b' ')
    }
}

fn number(text: &[u8]) -> Option<f64> {
    str::from_utf8(text).ok()?.trim().parse().ok()
}

/// The number of words and the length of a vector.
fn header(line: &[u8]) -> Option<(usize, usize)> {
    let mut numbers = str::from_utf8(line)
        .ok()?
        .trim_start_matches('\u{feff}')
        .split_ascii_whitespace();
    let both = (numbers.next()?.parse().ok()?, numbers.next()?.parse().ok()?);
    Some(both)
        .filter(|(_, length)| (1..=LONGEST_VECTOR).contains(length) && numbers.next().is_none())
}

fn is_utf8_so_far(head: &[u8]) -> bool {
    str::from_utf8(head)
        .err()
        .is_none_or(|error| error.error_len().is_none())
}

/// Whether a number follows the first word, as in text of any encoding.
fn has_numbers(head: &[u8]) -> bool {
    let line = head.split(|&byte| byte == b'\n').nth(1).unwrap_or_default();
    line.split(u8::is_ascii_whitespace)
        .nth(1)
        .and_then(number)
        .is_some()
}
