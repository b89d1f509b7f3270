//! The fast path for JSON trees that have nothing unusual in them.
//!
//! A general parser makes seven events of each node, and checks each against the grammar. Here a
//! node is expected to be spelled as one of
//!
//! ```text
//! "a"      ["f", node, …]      {"label": "f"}      {"label": "f", "children": [node, …]}
//! ```
//!
//! with any spacing, and the root perhaps as `{"class": "c", "tree": node}`. Anything else, every
//! mistake included, is left to the full parser, which is the reference.

use std::borrow::Cow;

use crate::TreeBuilder;

struct Cursor<'a> {
    text: &'a str,
    at: usize,
}

impl<'a> Cursor<'a> {
    /// Passes spacing, and then `token` if it is next.
    #[inline(always)]
    fn takes<const N: usize>(&mut self, token: &[u8; N]) -> bool {
        let bytes = self.text.as_bytes();
        while matches!(bytes.get(self.at), Some(b' ' | b'\n' | b'\t')) {
            self.at += 1;
        }
        let is_next = bytes[self.at..].first_chunk() == Some(token);
        self.at += if is_next { N } else { 0 };
        is_next
    }

    #[inline(always)]
    fn expect<const N: usize>(&mut self, token: &[u8; N]) -> Option<()> {
        self.takes(token).then_some(())
    }

    /// A string whose only escapes are `\"` and `\\`.
    #[inline(always)]
    fn string(&mut self) -> Option<Cow<'a, str>> {
        self.expect(b"\"")?;
        let mut content = Cow::Borrowed("");
        loop {
            let rest = &self.text[self.at..];
            let length = rest
                .bytes()
                .position(|byte| byte == b'"' || byte == b'\\' || byte < b' ')?;
            content += &rest[..length];
            self.at += length + 1;
            match rest.as_bytes()[length..] {
                [b'"', ..] => return Some(content),
                [b'\\', escaped @ (b'"' | b'\\'), ..] => content.to_mut().push(escaped.into()),
                _ => return None,
            }
            self.at += 1;
        }
    }

    fn tree(&mut self, builder: &mut TreeBuilder) -> Option<()> {
        // For each open node, whether it is an object, whose children end before it does.
        let mut are_objects = Vec::with_capacity(64);
        loop {
            let mut expects_comma = true;
            if self.takes(b"{") {
                self.expect(b"\"label\":")?;
                builder.open(&self.string()?);
                if self.takes(b"}") {
                    builder.close();
                } else {
                    self.expect(b",")?;
                    self.expect(b"\"children\":")?;
                    self.expect(b"[")?;
                    are_objects.push(true);
                    expects_comma = false;
                }
            } else if self.takes(b"[") {
                builder.open(&self.string()?);
                are_objects.push(false);
            } else {
                // The full parser has a notice for a leaf that looks like a tree.
                let is_leaf =
                    |label: &Cow<'_, str>| !are_objects.is_empty() && !label.starts_with('(');
                builder.leaf(&self.string().filter(is_leaf)?);
            }
            while !are_objects.is_empty() && self.takes(b"]") {
                if are_objects.pop()? {
                    self.expect(b"}")?;
                }
                builder.close();
                expects_comma = true;
            }
            if are_objects.is_empty() {
                return builder.fault().is_none().then_some(());
            }
            if expects_comma {
                self.expect(b",")?;
            }
        }
    }
}

/// Reads the tree that starts `text`. Returns its class, and its length.
pub(crate) fn example(text: &str, builder: &mut TreeBuilder) -> Option<(Option<String>, usize)> {
    builder.clear();
    let (mut cursor, mut class) = (Cursor { text, at: 0 }, None);
    if cursor.takes(b"{") && cursor.takes(b"\"class\":") {
        class = Some(cursor.string()?.into_owned());
        cursor.expect(b",")?;
        cursor.expect(b"\"tree\":")?;
    } else {
        cursor.at = 0;
    }
    cursor.tree(builder)?;
    if class.is_some() {
        cursor.expect(b"}")?;
    }
    Some((class, cursor.at))
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use crate::{Format, ReadOptions, Tree, TreeBuilder};

    proptest! {
        #[test]
        fn what_it_takes_the_full_parser_reads_alike(
            pieces in prop::collection::vec(prop::sample::select(&[
                "{\"label\": \"f\", \"children\": [", "]}", "[\"g\"", "]", ",", ", \"a\"", "\"b\\\"\"",
                "{\"label\":\"é\"}", "\n",
            ][..]), 0..7),
        ) {
            let (text, mut builder) = (format!("[\"r\"{}]", pieces.concat()), TreeBuilder::new());
            if let Some((_, length)) = super::example(&text, &mut builder) {
                // An escaped letter sends the text to the full parser.
                let escaped = text[..length].replacen('r', "\\u0072", 1);
                let options = ReadOptions { format: Some(Format::Json), ..ReadOptions::default() };
                assert_eq!(Tree::parse_with(&escaped, &options).unwrap(), builder.finish().unwrap());
            }
        }
    }
}
