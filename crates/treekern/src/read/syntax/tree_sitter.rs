//! The S-expressions that tree-sitter prints, whose field names and ranges are no nodes.

/// The length of the ` [0, 0] - [1, 4]` that starts `text`.
pub(crate) fn range(text: &str) -> Option<usize> {
    fn number(text: &str) -> Option<&str> {
        let rest = text.trim_start_matches(|c: char| c.is_ascii_digit());
        (rest.len() < text.len()).then_some(rest)
    }
    fn point(text: &str) -> Option<&str> {
        number(number(text.strip_prefix(" [")?)?.strip_prefix(", ")?)?.strip_prefix(']')
    }
    Some(text.len() - point(point(text)?.strip_prefix(" -")?)?.len())
}

/// `tree` without its field names and ranges, if it has some and no other word outside a label.
pub(super) fn without_annotations(tree: &str) -> Option<String> {
    let ends_word = |c: char| c.is_ascii_whitespace() || c == '(' || c == ')';
    let (mut kept, mut rest, mut is_annotated) = (String::new(), tree, false);
    while let Some(first) = rest.chars().next() {
        let word = &rest[..rest[first.len_utf8()..]
            .find(ends_word)
            .map_or(rest.len(), |end| end + first.len_utf8())];
        let is_field = |name: &str| name.chars().all(|c| c.is_ascii_lowercase() || c == '_');
        let length = match (first, range(rest)) {
            (_, Some(length)) => length,
            // What the parser had to invent or skip is named after these.
            ('(', _) if word == "(MISSING" || word == "(UNEXPECTED" => {
                let named = rest[word.len()..].strip_prefix(' ')?;
                let length = match named.chars().next()? {
                    quote @ ('"' | '\'') => {
                        named.match_indices(quote).find(|&(at, _)| at > 1)?.0 + 1
                    }
                    _ => named.find(ends_word)?,
                };
                kept += word;
                rest = &named[length..];
                continue;
            }
            ('(', _) => {
                kept += word;
                rest = &rest[word.len()..];
                continue;
            }
            _ if ends_word(first) => {
                kept.push(first);
                rest = &rest[1..];
                continue;
            }
            _ if word.strip_suffix(':').is_some_and(is_field)
                && rest[word.len()..].starts_with(" (") =>
            {
                word.len()
            }
            _ => return None,
        };
        (rest, is_annotated) = (&rest[length..], true);
    }
    is_annotated.then_some(kept)
}
