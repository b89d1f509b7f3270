//! The fast path for bracketed trees and terms that have nothing unusual in them.
//!
//! A parser that asks what each byte is spends its time on mispredicted branches. Here vector
//! instructions class 64 bytes at once, and bit operations check what follows what. Anything in doubt,
//! every mistake included, is left to the full parsers, which are the reference.
//!
//! Each class is a mask with a bit for each byte of the *window*. The last byte of a label *opens* a
//! node. A closing bracket *closes* one, and so does the last byte of a label that has no children.
//!
//! ```text
//! text     (f a b)
//! label    .1.1.1.
//! opens    .1.1.1.
//! closes   ...1.11
//! ```

use multiversion::multiversion;
use wide::u8x16;

use crate::TreeBuilder;
use crate::base::limits::LABEL_BYTES;
use crate::tree::{Spans, Steps};

pub(super) const WINDOW: usize = 64;

/// A bit for each byte of a window.
struct Classes {
    label: u64,
    close: u64,
    /// Has the last byte of each label that has children, and of no other label.
    parent: u64,
    /// The bytes after which only a full parser can go on.
    doubt: u64,
}

/// Reads the bracketed tree that starts `text`, and returns its length. `special` has the bytes that
/// mean more than themselves. Unless the tree `is_flush_left`, it must be on one line.
#[multiversion(targets("x86_64+avx2+bmi1+bmi2+lzcnt"))]
pub(crate) fn brackets(
    text: &str,
    special: [u8; 3],
    is_flush_left: bool,
    builder: &mut TreeBuilder,
) -> Option<usize> {
    let classify = |window: &Window, byte_before: Option<&u8>| {
        let (open, close, line_end) = (window.any([b'(']), window.any([b')']), window.any([b'\n']));
        let blank = window.any([b' ', b'\t']);
        let label = !(open | close | line_end | blank);
        let indented = if is_flush_left { blank >> 1 } else { 0 };
        let doubt = open & !(label >> 1) | line_end & !indented | label & window.odd(special);
        // Adding a one where a label starts clears all its bits.
        let parent = !label.wrapping_add(open << 1 | u64::from(byte_before == Some(&b'(')));
        Classes {
            label,
            close,
            parent,
            doubt,
        }
    };
    // Treebanks wrap each tree in brackets with no label.
    let inner = text.strip_prefix('(')?.trim_start_matches(' ');
    let tree = if inner.starts_with('(') { inner } else { text };
    let length = builder.build_from(tree, |spans| scan(tree, classify, spans))?;
    if tree.len() == text.len() {
        return Some(length);
    }
    let rest = tree[length..]
        .trim_start_matches([' ', '\n'])
        .strip_prefix(')')?;
    Some(text.len() - rest.len())
}

/// Reads the term that starts `text`, if it has children, and returns its length.
#[multiversion(targets("x86_64+avx2+bmi1+bmi2+lzcnt"))]
pub(crate) fn term(text: &str, builder: &mut TreeBuilder) -> Option<usize> {
    let classify = |window: &Window, _: Option<&u8>| {
        let (open, close, comma) = (window.any([b'(']), window.any([b')']), window.any([b',']));
        let space = window.any([b' ']);
        let label = !(open | close | comma | space);
        let doubt = (open | space) & !(label >> 1)
            | comma & !((label | space) >> 1)
            | close & !((close | comma) >> 1)
            | label & (space >> 1 | window.odd([b'"', b'\'']));
        Classes {
            label,
            close,
            parent: open >> 1,
            doubt,
        }
    };
    if text.starts_with(['(', ')', ',', ' ']) {
        return None;
    }
    builder.build_from(text, |spans| scan(text, classify, spans))
}

/// Takes a step at the last byte of each label and at each closing bracket, up to the root's.
#[inline(always)]
fn scan(
    text: &str,
    classify: impl Fn(&Window, Option<&u8>) -> Classes,
    spans: &mut Spans<'_>,
) -> Option<usize> {
    // A tree this short is within every limit.
    let bytes = &text.as_bytes()[..text.len().min(LABEL_BYTES)];
    let mut base = 0;
    loop {
        let (before, onward) = bytes.split_at(base);
        let Classes {
            label,
            close,
            parent,
            doubt,
        } = classify(&Window::new(onward), before.last());
        // The last byte only says what follows the one before it. A label that reaches it is left to
        // the next window, or to a full parser if it fills this one.
        let stride = ((!label).checked_ilog2()? + 1).min(WINDOW as u32 - 1);
        let (ends, doubt) = (label & !(label >> 1), doubt & !(u64::MAX << stride));
        let trusted = up_to_lowest(doubt) & !(u64::MAX << stride);
        let steps = Steps {
            base,
            starts: label & !(label << 1),
            opens: ends & trusted,
            closes: (close | ends & !parent) & trusted,
        };
        if let Some(last) = spans.take(steps) {
            return (close >> last & 1 == 1).then_some(base + last as usize + 1);
        }
        if doubt != 0 {
            return None;
        }
        base += stride as usize;
    }
}

/// The bits up to and with the lowest that is set; all if none is.
#[inline(always)]
fn up_to_lowest(bits: u64) -> u64 {
    bits ^ bits.wrapping_sub(1)
}

struct Window([u8x16; WINDOW / 16]);

impl Window {
    /// Past the end of `bytes` it has zeros, which are odd.
    #[inline(always)]
    fn new(bytes: &[u8]) -> Self {
        let window = bytes.first_chunk().copied().unwrap_or_else(|| {
            let mut padded = [0; WINDOW];
            padded[..bytes.len()].copy_from_slice(bytes);
            padded
        });
        Self(bytemuck::cast(window))
    }

    #[inline(always)]
    fn any<const N: usize>(&self, wanted: [u8; N]) -> u64 {
        self.bits(|bytes| equal_any(bytes, wanted))
    }

    /// White space, control characters, and the `special` bytes.
    #[inline(always)]
    fn odd<const N: usize>(&self, special: [u8; N]) -> u64 {
        self.bits(|bytes| bytes.min(u8x16::splat(b' ')).simd_eq(bytes) | equal_any(bytes, special))
    }

    #[inline(always)]
    fn bits(&self, test: impl Fn(u8x16) -> u8x16) -> u64 {
        self.0.iter().rev().fold(0, |bits, &bytes| {
            bits << 16 | u64::from(test(bytes).to_bitmask())
        })
    }
}

#[inline(always)]
fn equal_any<const N: usize>(bytes: u8x16, wanted: [u8; N]) -> u8x16 {
    wanted.into_iter().fold(u8x16::ZERO, |found, byte| {
        found | bytes.simd_eq(u8x16::splat(byte))
    })
}
