//! Copying the bytes of a file, but for some stretches of its text.
//!
//! The stretches are places in the text as it was read: decoded, with one byte for each line end.
//! So the copy decodes the file again, only to learn which bytes each place came from.

use std::io::{self, Read, Write};
use std::ops::Range;

use encoding_rs::{Encoding, UTF_8};

const CHUNK: u64 = 1 << 16;

/// Counts the bytes of text as [`Text`](super::text::Text) does, where CR, CR LF and CR CR LF are
/// each one line end.
#[derive(Default)]
struct Length {
    bytes: u64,
    /// The returns just before. The first has been counted, and a second has not.
    returns: u8,
}

impl Length {
    #[inline]
    fn add(&mut self, byte: u8) {
        let grown = match (byte, self.returns) {
            (b'\n', 1 | 2) | (b'\r', 1) => 0,
            (b'\r', 2) => 1,
            (_, 2) => 2,
            _ => 1,
        };
        self.bytes += grown;
        self.returns = if byte == b'\r' {
            (self.returns + 1).min(2)
        } else {
            0
        };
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
    let (mut length, mut omitted) = (Length::default(), omitted.iter().peekable());
    // `character` has the bytes that have given no text yet.
    let (mut chunk, mut kept, mut character) = (Vec::new(), Vec::new(), Vec::new());
    while input.by_ref().take(CHUNK).read_to_end(&mut chunk)? > 0 {
        for byte in chunk.drain(..) {
            character.push(byte);
            if let Some(decoder) = &mut decoder {
                let mut text = [0; 16];
                let (_, _, written, _) = decoder.decode_to_utf8(&[byte], &mut text, false);
                text[..written].iter().for_each(|&byte| length.add(byte));
                if written == 0 {
                    continue;
                }
            } else {
                length.add(byte);
            }
            let place = length.bytes - 1;
            while omitted.next_if(|stretch| stretch.end <= place).is_some() {}
            if omitted.peek().is_none_or(|stretch| place < stretch.start) {
                kept.extend_from_slice(&character);
            }
            character.clear();
        }
        out.write_all(&kept)?;
        kept.clear();
    }
    out.write_all(&character)
}
