//! Files of Newick phylogenies, each perhaps after a class, also as PHYLIP, PAML, BPP and ms write them.

use std::borrow::Cow;

use crate::read::account::Skipped;
use crate::read::definition::{Definition, Mark, Strength};
use crate::read::feed::Feed;
use crate::read::notices::ContentNotice;
use crate::read::plausible::Sign;
use crate::read::source::text::{Fault, Stop, Text, first_line, is_comment};
use crate::read::syntax::newick_tree::{self, Marks, after_comments};
use crate::read::syntax::quoting::leading_class;
use crate::{Format, Result, TreeBuilder, Views};

pub(crate) const DEFINITION: Definition = Definition {
    endings: &["nwk", "newick", "nw", "nhx", "treefile"],
    ending_outweighs: |found, _| matches!(found, Format::Brackets | Format::Terms | Format::Csv),
    marks: &[
        Mark(Strength::Distinctive, |head| {
            match head.text.bytes().next() {
                Some(b'[') => is_comment_before_newick(head.text),
                Some(b'(') => is_newick(head.text),
                _ => false,
            }
        }),
        Mark(Strength::FirstLine, |head| {
            stated_count(head.text).is_some_and(|(_, trees)| is_newick(trees))
        }),
        Mark(Strength::FirstLine, |head| is_simulation(head.text)),
        // After a class.
        Mark(Strength::FirstLine, |head| {
            head.before_bracket().ends_with([' ', '\t'])
                && head.line.ends_with(';')
                && is_newick(head.line)
        }),
        // A tree of one node.
        Mark(Strength::Faint, |head| {
            head.line.ends_with(';') && !head.line.contains('(') && is_newick(head.line)
        }),
    ],
    options: &["collapse", "skip_prose"],
    ignores: &[Skipped::Comment, Skipped::Heading, Skipped::Prose],
    implausible: &[Sign::OddTips, Sign::LoneNodes, Sign::RepeatedTip],
    ..Definition::new(&["newick"], read)
};

/// What stands between the trees of a file.
#[derive(Default)]
struct Layout {
    has_prose: bool,
    /// How many trees the file has in all, if its lines of counts are right so far.
    stated_trees: Option<usize>,
    /// Whether the line `//` has ended the trees of a PAML file.
    has_ended: bool,
    marks: Marks,
}

impl Layout {
    /// What `text` starts with, unless that may be a tree. So many `trees` came before it.
    fn between_trees(&mut self, text: &str, starts_line: bool, trees: usize) -> Option<Skipped> {
        if self.has_ended {
            return Some(Skipped::Unknown);
        }
        if text.starts_with(['(', '[', ';']) {
            return (self.has_prose && !starts_tree(text)).then_some(Skipped::Prose);
        }
        let has_all_trees = self.stated_trees.is_some_and(|stated| trees >= stated);
        // `//;` is a tree of one node.
        let first_word = || text.split_ascii_whitespace().next().unwrap_or_default();
        let has_slashes = text.starts_with("//") && !first_word().ends_with(';');
        if is_comment(text) || has_slashes {
            self.has_ended = has_all_trees && starts_line && has_slashes;
            return Some(Skipped::Comment);
        }
        if self.has_prose {
            return Some(Skipped::Prose);
        }
        if let Some((count, _)) = stated_count(text).filter(|_| starts_line) {
            self.stated_trees = Some(trees.saturating_add(count));
            self.marks.may_end_names = true;
            return Some(Skipped::Heading);
        }
        // BPP writes a number after each tree, and people write notes there and after the last.
        let next_mark = text.bytes().find(|byte| b"(;\n".contains(byte));
        let is_note = text.starts_with(['/', '*']) || matches!(next_mark, None | Some(b'\n'));
        (is_note && (!starts_line || has_all_trees)).then_some(Skipped::Unknown)
    }
}

fn read(text: &mut Text<'_>, feed: &mut Feed<'_>) -> Result<()> {
    text.respace('\'');
    let mut layout = Layout {
        has_prose: feed.options.skip_prose || is_simulation(text.rest()),
        ..Layout::default()
    };
    while let Some((first, indent)) = text.skip_space()? {
        // A line of counts is known by the tree after it.
        if first.is_ascii_digit() && text.rest().trim_end().lines().nth(1).is_none() {
            text.fill()?;
        }
        if first == b';' && indent.is_none() {
            feed.skip(text, 1, Skipped::Unknown);
            continue;
        }
        if let Some(kind) = layout.between_trees(text.rest(), indent.is_some(), feed.trees()) {
            feed.skip_line(text, kind);
            continue;
        }
        let outcome = match first {
            b'[' => read_comments(text, feed, indent.is_some())?,
            _ => read_tree(text, feed, &mut layout.marks)?,
        };
        if let Err(fault) = outcome {
            feed.reject(text.error(fault))?;
            match whole_tree_after_cut(text.rest()) {
                Some(start) => text.consume(start),
                None => text.skip_past(';')?,
            }
        }
    }
    Ok(())
}

fn read_comments(
    text: &mut Text<'_>,
    feed: &mut Feed<'_>,
    starts_line: bool,
) -> Result<Result<(), Fault>> {
    Ok(text.parse(|rest, _| after_comments(rest, 0))?.map(|end| {
        let (comments, after) = text.rest().split_at(end);
        // At the end of a tree's line, a weight may be meant for that tree.
        let is_before_tree = starts_line || !after.is_empty() && !comments.contains('\n');
        feed.take_weight(text.line(), comments, is_before_tree);
        // Simulators write so for how many sites a tree holds.
        if after.starts_with('(') && comments.trim_matches(['[', ']']).parse::<f64>().is_ok() {
            let comment = comments.to_owned();
            feed.count(text.line(), ContentNotice::IgnoredWeight { comment });
        }
        feed.skip(text, end, Skipped::Comment);
    }))
}

fn read_tree(
    text: &mut Text<'_>,
    feed: &mut Feed<'_>,
    marks: &mut Marks,
) -> Result<Result<(), Fault>> {
    let (class, start) = match class_before_tree(text.rest()) {
        Some((class, start)) => (Some(class.into_owned()), start),
        None => (None, 0),
    };
    let (views, builder) = (&feed.options.views, &mut feed.builder);
    let parsed = text.parse(|rest, is_whole| {
        newick_tree::parse(rest, start, is_whole, |_| None, views, marks, builder)
    })?;
    let end = match parsed {
        Ok(end) => end,
        Err(fault) => return Ok(Err(fault)),
    };
    feed.count_marks(text, marks);
    feed.locate(text, end);
    feed.emit_written(text, 0..end, class.as_deref())?;
    text.consume(end);
    Ok(Ok(()))
}

/// Where the tree that starts `text` ends.
fn try_tree(text: &str) -> Result<usize, Stop> {
    let (marks, builder) = (&mut Marks::default(), &mut TreeBuilder::new());
    newick_tree::parse(text, 0, true, |_| None, &Views::default(), marks, builder)
}

/// Where a line with a whole tree starts, if the next semicolon of `text` is that of such a line.
fn whole_tree_after_cut(text: &str) -> Option<usize> {
    let start = text[..text.find(';')?].rfind('\n')? + 1;
    let line = first_line(&text[start..]);
    let tree = &line[class_before_tree(line).map_or(0, |(_, at)| at)..];
    (tree.starts_with(['(', '[']) && try_tree(tree).is_ok()).then_some(start)
}

/// The number of trees that the first line of `text` states, and the trees after it. PHYLIP writes
/// just that number, and PAML the number of tips before it.
fn stated_count(text: &str) -> Option<(usize, &str)> {
    let after = text.trim_start_matches(|c: char| c.is_ascii_digit() || c == ' ' || c == '\t');
    let numbers = Vec::from_iter(text[..text.len() - after.len()].split_ascii_whitespace());
    let ([count] | [_, count]) = numbers[..] else {
        return None;
    };
    let trees = after.strip_prefix('\n')?.trim_start();
    Some((count.parse().ok()?, trees)).filter(|_| trees.starts_with('('))
}

/// Whether `text` starts as ms and its like print: their command, their seeds, `//`, and a tree.
fn is_simulation(text: &str) -> bool {
    let mut lines = text.lines().take(5);
    let is_start = |line: &str| line.split_ascii_whitespace().next() == Some("//");
    text.starts_with(|c: char| c.is_alphabetic() || "./".contains(c))
        && !first_line(text).contains(['(', ';'])
        && lines.any(|line| is_start(line) && !line.contains(char::is_alphabetic))
        && lines.next().is_none_or(starts_tree)
}

/// Whether a line of a report starts a tree, perhaps after a comment.
fn starts_tree(text: &str) -> bool {
    let tree = after_comments(first_line(text), 0).map_or("", |at| &text[at..]);
    tree.starts_with('(') && is_newick(tree)
}

fn class_before_tree(text: &str) -> Option<(Cow<'_, str>, usize)> {
    let is_name = !text.starts_with(['(', '\'', ';']);
    is_name
        .then(|| leading_class(text))
        .flatten()
        .filter(|(name, at)| text[*at..].starts_with('(') && !name.contains(';'))
}

/// Whether `text` starts, perhaps after a class, with a tree that only Newick would spell so.
fn is_newick(text: &str) -> bool {
    let text = class_before_tree(text).map_or(text, |(_, start)| &text[start..]);
    let line = first_line(text).trim_ascii_end();
    if line.ends_with(");") && line.contains(',') && !line.contains(" (") && !line.contains('"') {
        return true;
    }
    let read = match try_tree(text) {
        Ok(end) => &text[..end],
        Err(Stop::Invalid(fault)) if fault.at > 0 => &text[..fault.at],
        Err(_) => text.split_inclusive(';').next().unwrap_or_default(),
    };
    // `(a) ; note` is an S-expression with a comment, and `(, ,)` a treebank's comma.
    let has_note = read.ends_with(" ;") && !first_line(&text[read.len()..]).trim().is_empty();
    read.ends_with(';') && !has_note || read.contains(',') && !read.contains("(, ,)")
}

fn is_comment_before_newick(text: &str) -> bool {
    if text[1..].trim_ascii_start().starts_with(['"', '[', '{']) {
        return false;
    }
    let tree = after_comments(text, 0).map_or("", |at| &text[at..]);
    tree.starts_with('(') || text.starts_with("[&")
}
