//! Treats the no-break spaces of text that was copied from a web page as ordinary spacing.

use std::borrow::Cow;

const NO_BREAK: char = '\u{a0}';

/// `lines` with plain spaces for the no-break ones beside a bracket or at either end of a line.
/// Those within a word or a pair of `quote`s stay, and so does one that is itself the word under a
/// tag. Every byte keeps its place.
pub(crate) fn respaced(lines: &str, quote: char) -> Cow<'_, str> {
    if memchr::memmem::find(lines.as_bytes(), "\u{a0}".as_bytes()).is_none() {
        return lines.into();
    }
    let is_space = |c: char| c == NO_BREAK || c == ' ' || c == '\t';
    let is_edge = |c: Option<char>| c.is_none_or(|c| "()\n".contains(c));
    let (mut text, mut rest, mut is_quoted) = (String::with_capacity(lines.len()), lines, false);
    while let Some(start) = rest.find(is_space) {
        let (word, onward) = rest.split_at(start);
        let (spaces, after) =
            onward.split_at(onward.len() - onward.trim_start_matches(is_space).len());
        for c in word.chars() {
            // Only Newick's quotes go on past a line's end. A treebank's may well stand alone.
            is_quoted = (c != '\n' || quote == '\'') && is_quoted != (c == quote);
        }
        let (before, next) = (word.chars().last(), after.chars().next());
        let is_word = !is_edge(before) && spaces.starts_with(' ') && next == Some(')');
        text += word;
        match (is_edge(before) || is_edge(next)) && !is_word && !is_quoted {
            true => text += &spaces.replace(NO_BREAK, "  "),
            false => text += spaces,
        }
        rest = after;
    }
    (text + rest).into()
}
