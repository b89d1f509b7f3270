//! The decoded text of an input, read a piece at a time. A parser sees a window of whole lines, and
//! asks for more when a tree goes past its end.

use std::io::Read;

use encoding_rs::{Encoding, UTF_8};
use memchr::{memchr, memchr_iter, memrchr};

use super::decode::Decoder;
use super::spacing::respaced;
use crate::base::limits::RECORD_BYTES;
use crate::base::option::option;
use crate::corpus::Extent;
use crate::read::notices::ContentNotice;
use crate::{Error, Result, SyntaxError};

const CHUNK: usize = 1 << 16;
/// Of a longer line, what has been consumed is not kept. Markup is even shown before its end.
const LONG_LINE: usize = 1 << 20;

/// So many characters before and after a record may be on its line.
const LOOK_AROUND: usize = 1 << 10;

/// Decoded text whose lines all end in `\n`, but perhaps the last.
pub(crate) struct Text<'a> {
    pub name: &'a str,
    source: Option<Source<'a>>,
    buffer: String,
    /// `buffer[start..end]` is what [`Text::rest`] shows. Past `end` is an unfinished line.
    start: usize,
    end: usize,
    /// The number of the line that `start` is on.
    line: u64,
    /// The bytes of text that came before the buffer.
    drained: u64,
    /// The returns that ended the last chunk. What follows them decides how many line ends they are.
    held_returns: usize,
    /// That of the text so far.
    encoding: &'static Encoding,
    /// Whether the text starts with `<`. A document may well be one line.
    is_markup: Option<bool>,
    /// The format's quote, if no-break spaces beside its brackets are spacing.
    respacing: Option<char>,
    zeros: Zeros,
    /// A web page may have zeros in any case.
    is_page: bool,
    /// The line of the first zero byte that was kept, unless this is a web page.
    pub first_zero: Option<u64>,
    pub notice: Option<ContentNotice>,
}

/// What a zero byte means.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Zeros {
    /// The input is not text, or has another encoding.
    Refused,
    /// It is a character like any other.
    Kept,
}

struct Source<'a> {
    reader: Box<dyn Read + 'a>,
    decoder: Decoder,
    undecoded: Vec<u8>,
}

/// Why a parser did not get to the end of a tree.
pub(crate) enum Stop {
    /// The text ran out. If there is no more, this is the fault.
    Short(Fault),
    Invalid(Fault),
}

/// A cause, and its place in the text that a parser was given.
pub(crate) struct Fault {
    pub at: usize,
    pub cause: String,
}

impl Fault {
    pub(crate) fn new(at: usize, cause: impl Into<String>) -> Self {
        let cause = cause.into();
        Self { at, cause }
    }
}

impl Stop {
    pub(crate) fn invalid<T>(at: usize, cause: impl Into<String>) -> Result<T, Self> {
        Err(Self::Invalid(Fault::new(at, cause)))
    }

    pub(crate) fn short<T>(at: usize, cause: impl Into<String>) -> Result<T, Self> {
        Err(Self::Short(Fault::new(at, cause)))
    }

    pub(crate) fn fault(self) -> Fault {
        let (Self::Short(fault) | Self::Invalid(fault)) = self;
        fault
    }
}

impl<'a> Text<'a> {
    /// The text of `head` followed by `reader`. A page is read as a browser does, whatever its bytes.
    pub(crate) fn open(
        name: &'a str,
        mut head: Vec<u8>,
        reader: Box<dyn Read + 'a>,
        encoding: Option<&'static Encoding>,
        is_page: bool,
        zeros: Zeros,
    ) -> Result<Self> {
        let (mut decoder, mark) =
            Decoder::new(&head, encoding).map_err(|cause| Error::input(name, cause))?;
        decoder.is_lenient = is_page;
        head.drain(..mark);
        let mut text = Self::whole(name, "");
        (text.zeros, text.is_page) = (zeros, is_page);
        text.source = Some(Source {
            reader,
            decoder,
            undecoded: head,
        });
        text.fill()?;
        Ok(text)
    }

    pub(crate) fn whole(name: &'a str, content: &str) -> Self {
        let mut text = Self {
            name,
            source: None,
            buffer: content.trim_start_matches('\u{feff}').to_owned(),
            start: 0,
            end: 0,
            line: 1,
            drained: 0,
            held_returns: 0,
            encoding: UTF_8,
            is_markup: None,
            respacing: None,
            zeros: Zeros::Refused,
            is_page: false,
            first_zero: None,
            notice: None,
        };
        text.unify_line_ends(0);
        text.end = text.buffer.len();
        text
    }

    /// Goes on as if it had been opened with [`Zeros::Refused`].
    pub(crate) fn refuse_zeros(&mut self) -> Result<()> {
        self.zeros = Zeros::Refused;
        self.check_zeros(self.start)
    }

    fn check_zeros(&mut self, from: usize) -> Result<()> {
        let is_settled = self.is_page || self.zeros == Zeros::Kept && self.first_zero.is_some();
        let Some(at) = memchr(0, &self.buffer.as_bytes()[from..]).filter(|_| !is_settled) else {
            return Ok(());
        };
        let cause = format!(
            "a zero byte: this is not text, or it needs {}",
            option("encoding")
        );
        let error = self.error(Fault::new(from + at - self.start, cause));
        if self.zeros == Zeros::Refused {
            return Err(error.into());
        }
        self.first_zero = Some(error.line);
        Ok(())
    }

    /// Makes plain spaces of the no-break ones beside brackets, from here on.
    pub(crate) fn respace(&mut self, quote: char) {
        self.respacing = Some(quote);
        self.respace_from(self.start);
    }

    fn respace_from(&mut self, from: usize) {
        let lines = self
            .respacing
            .map(|quote| respaced(&self.buffer[from..self.end], quote));
        if let Some(std::borrow::Cow::Owned(lines)) = lines {
            self.buffer.replace_range(from..self.end, &lines);
        }
    }

    /// The whole lines that have been read and not consumed.
    #[inline]
    pub(crate) fn rest(&self) -> &str {
        &self.buffer[self.start..self.end]
    }

    /// Whether the rest is all that there is.
    pub(crate) fn is_whole(&self) -> bool {
        self.source.is_none()
    }

    /// The number of the line that [`Text::rest`] starts on.
    pub(crate) fn line(&self) -> u64 {
        self.line
    }

    /// Where [`Text::rest`] starts in the whole text.
    pub(crate) fn position(&self) -> u64 {
        self.drained + self.start as u64
    }

    /// Where the first `length` bytes of the rest stand. Other text on their first and last lines
    /// counts as theirs if they `own_lines`, and spacing does in any case.
    pub(crate) fn extent(&self, length: usize, own_lines: bool) -> Extent {
        let is_theirs = |c: char| c != '\n' && (own_lines || c.is_ascii_whitespace());
        let (before, after) = (&self.buffer[..self.start], &self.rest()[length..]);
        let record = self.position()..self.position() + length as u64;
        // A line may hold a million records, so the look around each is short.
        let lead = before
            .chars()
            .rev()
            .take(LOOK_AROUND)
            .take_while(|&c| is_theirs(c));
        let lead: usize = lead.map(char::len_utf8).sum();
        let trail = after
            .chars()
            .take(LOOK_AROUND)
            .take_while(|&c| is_theirs(c));
        let trail: usize = trail.map(char::len_utf8).sum();
        let starts_line = lead == before.len() || before[..before.len() - lead].ends_with('\n');
        let lines = match after[trail..].chars().next() {
            _ if !starts_line => record.clone(),
            _ if self.rest()[..length].ends_with('\n') => record.start - lead as u64..record.end,
            Some('\n') | None => record.start - lead as u64..record.end + trail as u64 + 1,
            Some(_) => record.clone(),
        };
        Extent {
            record,
            lines,
            encoding: self.encoding,
            is_row: false,
        }
    }

    /// Moves past text that has been read or rejected. Other text goes through `Feed::skip`.
    pub(crate) fn consume(&mut self, bytes: usize) {
        self.line += memchr_iter(b'\n', &self.rest().as_bytes()[..bytes]).count() as u64;
        self.start += bytes;
    }

    /// Makes [`Text::rest`] about twice as long, so that parsing it again and again stays linear.
    /// Returns false if the input has ended.
    pub(crate) fn fill(&mut self) -> Result<bool> {
        if self.source.is_none() {
            return Ok(false);
        }
        let consumed = match self.line_start() {
            line_start if self.start - line_start < LONG_LINE => line_start,
            _ => self.start,
        };
        self.buffer.drain(..consumed);
        self.drained += consumed as u64;
        self.start -= consumed;
        self.end -= consumed;
        let (shown, wanted) = (self.end, 2 * self.end);
        while self.source.is_some() && (self.end == shown || self.end < wanted) {
            if self.buffer.len() > RECORD_BYTES {
                let cause = "a line, tree or document that starts here passes the limit of 1 GiB";
                return Err(self.error(Fault::new(0, cause)).into());
            }
            self.read_chunk()?;
        }
        self.respace_from(shown);
        Ok(true)
    }

    pub(crate) fn fill_to_end(&mut self) -> Result<()> {
        while self.fill()? {}
        Ok(())
    }

    /// Runs `parse` on the rest, with more text each time that it runs short. It is told whether
    /// the rest is all that there is.
    pub(crate) fn parse<T>(
        &mut self,
        mut parse: impl FnMut(&str, bool) -> Result<T, Stop>,
    ) -> Result<Result<T, Fault>> {
        loop {
            match parse(self.rest(), self.source.is_none()) {
                Err(Stop::Short(_)) if self.fill()? => {}
                outcome => return Ok(outcome.map_err(Stop::fault)),
            }
        }
    }

    /// The rest of the current line without its end, or `None` at the end of the input.
    pub(crate) fn peek_line(&mut self) -> Result<Option<&str>> {
        while self.rest().is_empty() {
            if !self.fill()? {
                return Ok(None);
            }
        }
        Ok(Some(first_line(self.rest())))
    }

    pub(crate) fn consume_line(&mut self) {
        self.consume((first_line(self.rest()).len() + 1).min(self.rest().len()));
    }

    /// Consumes all up to and with the next `mark`, or the end.
    pub(crate) fn skip_past(&mut self, mark: char) -> Result<()> {
        let found = self.parse(|rest, _| rest.find(mark).map_or_else(|| Stop::short(0, ""), Ok))?;
        self.consume(found.map_or(self.rest().len(), |at| at + mark.len_utf8()));
        Ok(())
    }

    /// Goes on after a faulty tree, to the next line that is indented by `indent` at most and that
    /// can start one.
    pub(crate) fn skip_to_next_tree(&mut self, indent: usize) -> Result<()> {
        self.consume_line();
        while let Some(line) = self.peek_line()? {
            let content = line.trim_ascii_start();
            if line.len() - content.len() <= indent
                && !content.is_empty()
                && !content.starts_with([')', ','])
            {
                break;
            }
            self.consume_line();
        }
        Ok(())
    }

    /// Consumes white space, and byte-order marks left by joined files. Returns the next byte, and
    /// its indentation if it is the first of its line.
    pub(crate) fn skip_space(&mut self) -> Result<Option<(u8, Option<usize>)>> {
        let starts_line = self.buffer.as_bytes()[..self.start]
            .last()
            .is_none_or(|&byte| byte == b'\n');
        let mut indent = starts_line.then_some(0);
        loop {
            let rest = self.rest();
            let content = rest.trim_start_matches(|c: char| {
                c.is_ascii_whitespace() || "\u{feff}\x1a".contains(c)
            });
            let space = &rest[..rest.len() - content.len()];
            for c in space.chars().filter(|&c| c != '\u{feff}') {
                indent = if c == '\n' {
                    Some(0)
                } else {
                    indent.map(|indent| indent + 1)
                };
            }
            let next = content.bytes().next();
            self.consume(space.len());
            if next.is_some() || !self.fill()? {
                return Ok(next.map(|byte| (byte, indent)));
            }
        }
    }

    /// Places a fault of [`Text::rest`] in the input.
    pub(crate) fn error(&self, fault: Fault) -> SyntaxError {
        let from = self.line_start();
        let at = self.start - from + fault.at;
        SyntaxError::new(self.name, self.line, &self.buffer[from..], at, fault.cause)
    }

    fn line_start(&self) -> usize {
        memrchr(b'\n', &self.buffer.as_bytes()[..self.start]).map_or(0, |end| end + 1)
    }

    fn read_chunk(&mut self) -> Result<()> {
        let Some(source) = &mut self.source else {
            return Ok(());
        };
        source.undecoded.reserve(CHUNK);
        let read = source
            .reader
            .by_ref()
            .take(CHUNK as u64)
            .read_to_end(&mut source.undecoded);
        let at_end = read.map_err(|cause| Error::io(self.name, cause))? < CHUNK;
        let old = self.buffer.len();
        self.buffer.extend(std::iter::repeat_n(
            '\r',
            std::mem::take(&mut self.held_returns),
        ));
        let decoded = source
            .decoder
            .decode(&source.undecoded, at_end, &mut self.buffer);
        source.undecoded.drain(..*decoded.as_ref().unwrap_or(&0));
        self.notice = self.notice.take().or(source.decoder.notice.take());
        self.encoding = source.decoder.encoding();
        while !at_end && self.held_returns < 2 && self.buffer[old..].ends_with('\r') {
            self.buffer.pop();
            self.held_returns += 1;
        }
        self.unify_line_ends(old);
        self.check_zeros(old)?;
        let new = &self.buffer.as_bytes()[old..];
        if let Err(cause) = decoded {
            return Err(self
                .error(Fault::new(self.buffer.len() - self.start, cause))
                .into());
        }
        if at_end {
            (self.source, self.end) = (None, self.buffer.len());
        } else if let Some(last) = memrchr(b'\n', new) {
            self.end = old + last + 1;
        }
        let is_markup = *self
            .is_markup
            .get_or_insert_with(|| self.buffer.trim_start().starts_with('<'));
        if is_markup && self.buffer.len() - self.end > LONG_LINE {
            self.end = self.buffer.len();
        }
        Ok(())
    }

    fn unify_line_ends(&mut self, from: usize) {
        let new = &self.buffer[from..];
        if memchr(b'\r', new.as_bytes()).is_none() {
            return;
        }
        let new = self.buffer.split_off(from);
        let mut rest = new.as_str();
        while let Some((line, after)) = rest.split_once('\r') {
            self.buffer.extend([line, "\n"]);
            // CR CR LF, from a CRLF file written in text mode, is one line end too.
            rest = after
                .strip_prefix('\n')
                .or(after.strip_prefix("\r\n"))
                .unwrap_or(after);
        }
        self.buffer += rest;
    }
}

pub(crate) fn first_line(text: &str) -> &str {
    &text[..memchr(b'\n', text.as_bytes()).unwrap_or(text.len())]
}

/// The place of the first byte from `at` on that is not white space.
#[inline]
pub(crate) fn after_space(text: &str, at: usize) -> usize {
    at + text.as_bytes()[at..]
        .iter()
        .take_while(|byte| byte.is_ascii_whitespace())
        .count()
}

/// Whether a line that starts with `text`, between trees, is a comment, a treebank's header or a
/// Markdown fence.
pub(crate) fn is_comment(text: &str) -> bool {
    text.starts_with('#')
        || ["*x*", "***", ";;", "; ", "// ", "```"]
            .iter()
            .any(|mark| text.starts_with(mark))
}

/// Some treebanks put lines of SGML between their trees.
#[inline]
pub(crate) fn is_tag(text: &str) -> bool {
    text.starts_with('<')
        && Some(first_line(text).trim_end())
            .is_some_and(|line| line.ends_with('>') && !line.contains('('))
}

/// `text` from its first line that is neither blank nor a comment.
pub(crate) fn content(mut text: &str) -> &str {
    loop {
        text = text.trim_start_matches(|c: char| c.is_ascii_whitespace() || c == '\u{feff}');
        if !is_comment(text) {
            return text;
        }
        text = &text[first_line(text).len()..];
    }
}
