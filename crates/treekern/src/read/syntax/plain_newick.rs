//! The fast path for Newick as samplers write it: on one line, with no quotes and no marks.
//!
//! Most of such text is branch lengths, which are only checked here, eight digits at a time. It gives
//! up on anything else, and `newick_tree.rs` then reads the tree from its start.

use crate::TreeBuilder;

/// The bytes of a name, which leave out whatever could start a quote or a mark.
const IS_IN_NAME: [bool; 256] = {
    let (mut is_in_name, mut byte) = ([true; 256], 0u8);
    while byte < 128 {
        let ends_name = matches!(byte, 0..=b' ' | b'(' | b')' | b',' | b':' | b';' | b'[');
        let is_special = matches!(byte, b'\'' | b'"' | b'#' | b'$' | b'@' | b'<' | b'>');
        is_in_name[byte as usize] = !ends_name && !is_special;
        byte += 1;
    }
    is_in_name
};

/// Reads the tree at `text[start..]` if it is plain, and returns where it ends.
pub(super) fn parse<'n>(
    text: &str,
    start: usize,
    named: impl Fn(&str) -> Option<&'n str>,
    builder: &mut TreeBuilder,
) -> Option<usize> {
    let (bytes, mut at) = (text.as_bytes(), start);
    while matches!(bytes.get(at)?, b' ' | b'[') {
        at = after_comment(bytes, at)?.max(at + 1);
    }
    if bytes[at] != b'(' {
        return None;
    }
    builder.clear();
    loop {
        while *bytes.get(at)? == b'(' {
            builder.open("");
            at += 1;
        }
        // A comment may also stand before a name or a bracket.
        if bytes[at] == b'[' {
            return None;
        }
        let tip = label(text, &mut at)?;
        builder.leaf(named(tip).unwrap_or(tip));
        while *bytes.get(at)? == b')' && builder.depth() > 0 {
            at += 1;
            let name = label(text, &mut at)?;
            if !name.is_empty() {
                builder.relabel(name);
            }
            builder.close();
        }
        match (bytes[at], builder.depth()) {
            (b',', 1..) => at += 1,
            (b';', 0) => return builder.fault().is_none().then_some(at + 1),
            _ => return None,
        }
    }
}

/// Reads a name, and passes the length and the comments after it.
#[inline(always)]
fn label<'a>(text: &'a str, at: &mut usize) -> Option<&'a str> {
    let (bytes, start) = (text.as_bytes(), *at);
    let length = (bytes[start..].iter()).position(|&byte| !IS_IN_NAME[byte as usize])?;
    *at = after_comment(bytes, start + length)?;
    if *bytes.get(*at)? == b':' {
        *at = after_comment(bytes, *at + 1)?;
        *at = after_number(bytes, *at)?;
        *at = after_comment(bytes, *at)?;
    }
    Some(&text[start..start + length])
}

/// Passes the comment at `at`, if there is one. It must have none within it.
#[inline(always)]
fn after_comment(bytes: &[u8], at: usize) -> Option<usize> {
    if bytes.get(at) != Some(&b'[') {
        return Some(at);
    }
    let end = at + 1 + memchr::memchr2(b'[', b']', &bytes[at + 1..])?;
    (bytes[end] == b']').then_some(end + 1)
}

/// Passes a number such as `1`, `0.25` or `2.5e-02`.
#[inline(always)]
fn after_number(bytes: &[u8], start: usize) -> Option<usize> {
    let mut at = after_digits(bytes, start)?;
    if *bytes.get(at)? == b'.' {
        at = after_digits(bytes, at + 1)?;
    }
    if matches!(bytes.get(at)?, b'e' | b'E') {
        let has_sign = matches!(bytes.get(at + 1)?, b'-' | b'+');
        at = after_digits(bytes, at + 1 + usize::from(has_sign))?;
    }
    Some(at)
}

/// Passes one digit or more.
#[inline(always)]
fn after_digits(bytes: &[u8], start: usize) -> Option<usize> {
    const EACH_BYTE: u64 = u64::MAX / 255;
    let mut at = start;
    while let Some(&eight) = bytes[at..].first_chunk() {
        // A digit becomes 0 to 9. Adding 118 sets the top bit of a greater byte, unless it is set.
        let values = u64::from_le_bytes(eight) ^ (EACH_BYTE * u64::from(b'0'));
        let others = (values.wrapping_add(EACH_BYTE * 118) | values) & (EACH_BYTE * 128);
        if others != 0 {
            at += others.trailing_zeros() as usize / 8;
            return (at > start).then_some(at);
        }
        at += 8;
    }
    at += bytes[at..]
        .iter()
        .take_while(|b| b.is_ascii_digit())
        .count();
    (at > start).then_some(at)
}

#[cfg(test)]
mod tests {
    use super::super::newick_tree::{self, Marks};
    use crate::{TreeBuilder, Views};

    #[test]
    fn what_is_read_plainly_is_read_as_the_full_parser_does() {
        let sound = "[&U] ((a:0.123456789012,é_1[&r=1]:2.5e-02)95:[x]1E3[y],(,c)[z]:7,d);   ";
        let pieces = [
            "", "(", ")", ",", ":", ";", "[", "]", "[c]", " ", "\n", "'", "#1", "e", ".", "-", "0",
            "/", "ÿ", "\u{a0}",
        ];
        // With a length to collapse, the full parser does the work.
        let views = Views {
            collapse: Some(f64::NEG_INFINITY),
            ..Views::default()
        };
        let (mut rng, mut plain_trees) = (fastrand::Rng::with_seed(1), 0);
        for _ in 0..20_000 {
            let mut text = Vec::from_iter(sound.chars().map(String::from));
            for _ in 0..rng.usize(..4) {
                let place = rng.usize(..text.len());
                text[place] = pieces[rng.usize(..pieces.len())].into();
            }
            let (text, mut marks) = (text.concat(), Marks::default());
            let [mut plain, mut full] = [(); 2].map(|()| TreeBuilder::new());
            if let Some(end) = super::parse(&text, 0, |_| None, &mut plain) {
                let read =
                    newick_tree::parse(&text, 0, false, |_| None, &views, &mut marks, &mut full);
                assert_eq!((read.ok(), marks.count), (Some(end), 0), "{text}");
                assert_eq!(plain.tree(), full.tree(), "{text}");
                plain_trees += 1;
            }
        }
        assert!(plain_trees > 6000, "{plain_trees}");
    }
}
