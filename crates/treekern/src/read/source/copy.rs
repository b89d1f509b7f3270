//! Copying the bytes of a file, but for some stretches of its text.
//!
//! The stretches are places in the text as it was read: decoded, with one byte for each line end.
//! So the copy decodes the file again, only to learn which bytes each place came from.

use std::io::{self, Read, Write};
use std::ops::Range;

use encoding_rs::{Encoding, UTF_8};

const CHUNK: u64 = 1 << 16;

/// Keeps the bytes of each character that is not omitted. It counts the text as
/// [`Text`](super::text::Text) does, where CR, CR LF and CR CR LF are each one line end.
struct Filter<'a> {
    omitted: &'a [Range<u64>],
    kept: Vec<u8>,
    /// The bytes of text so far.
    length: u64,
    is_after_return: bool,
    /// The bytes of a second return in a row. What follows decides which line end it belongs to.
    second_return: Vec<u8>,
}

impl Filter<'_> {
    /// Takes the `bytes` of the file that gave `text`.
    #[inline]
    fn add(&mut self, bytes: &[u8], text: &[u8]) {
        if !self.second_return.is_empty() {
            self.end_second_return(text == b"\n");
        }
        match (text, self.is_after_return) {
            (b"\r", true) => return self.second_return.extend_from_slice(bytes),
            (b"\n", true) => {}
            _ => self.length += text.len() as u64,
        }
        self.is_after_return = text.ends_with(b"\r");
        self.keep_unless_omitted(bytes);
    }

    fn end_second_return(&mut self, is_before_line_feed: bool) {
        self.length += u64::from(!is_before_line_feed);
        let bytes = std::mem::take(&mut self.second_return);
        self.keep_unless_omitted(&bytes);
    }

    /// `bytes` belong to the last place so far.
    #[inline]
    fn keep_unless_omitted(&mut self, bytes: &[u8]) {
        while self
            .omitted
            .first()
            .is_some_and(|stretch| stretch.end < self.length)
        {
            self.omitted = &self.omitted[1..];
        }
        if self
            .omitted
            .first()
            .is_none_or(|stretch| self.length <= stretch.start)
        {
            self.kept.extend_from_slice(bytes);
        }
    }
}

/// Copies `input`, which has no byte-order mark, without the `omitted` stretches, which are in order.
pub(crate) fn copy_without(
    mut input: impl Read,
    encoding: &'static Encoding,
    omitted: &[Range<u64>],
    out: &mut dyn Write,
) -> io::Result<()> {
    let mut decoder = (encoding != UTF_8).then(|| encoding.new_decoder_without_bom_handling());
    let mut filter = Filter {
        omitted,
        kept: Vec::new(),
        length: 0,
        is_after_return: false,
        second_return: Vec::new(),
    };
    // `character` has the bytes that have given no text yet.
    let (mut chunk, mut character) = (Vec::new(), Vec::new());
    while input.by_ref().take(CHUNK).read_to_end(&mut chunk)? > 0 {
        for byte in chunk.drain(..) {
            let Some(decoder) = &mut decoder else {
                filter.add(&[byte], &[byte]);
                continue;
            };
            character.push(byte);
            let mut text = [0; 16];
            if let (_, _, written @ 1.., _) = decoder.decode_to_utf8(&[byte], &mut text, false) {
                filter.add(&character, &text[..written]);
                character.clear();
            }
        }
        out.write_all(&filter.kept)?;
        filter.kept.clear();
    }
    filter.end_second_return(false);
    out.write_all(&[filter.kept, character].concat())
}
