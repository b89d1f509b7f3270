//! The example files of SVM-light-TK and KeLP: a class, then trees and vectors between marks.

use std::ops::Range;

use crate::option::option;
use crate::read::definition::{Definition, Mark, Strength};
use crate::read::feed::Feed;
use crate::read::options::choose;
use crate::read::source::text::{Fault, Stop, Text, after_space, first_line};
use crate::read::syntax::bracket_tree::{self, EXTRA_CLOSE, Place, Quotes};
use crate::{Result, TreeBuilder};

pub(crate) const DEFINITION: Definition = Definition {
    marks: &[Mark(Strength::FirstLine, |head| {
        let before = head.before_bracket();
        !head.line.starts_with('"') && OPENINGS.iter().any(|opening| before.contains(opening))
    })],
    ..Definition::new(&["svmlight", "kelp"], read)
};

const OPENINGS: &[&str] = &["|BT|", "|BT:", "|BS:", "|BV:", "|BDV:", "|<|"];

/// One of the trees on a line. SVM-light-TK gives it no name.
struct View<'a> {
    name: &'a str,
    span: Range<usize>,
}

fn read(text: &mut Text<'_>, feed: &mut Feed<'_>) -> Result<()> {
    while let Some((first, _)) = text.skip_space()? {
        if first != b'#' {
            example(text, feed)?;
        }
        text.skip_line();
    }
    Ok(())
}

fn example(text: &Text<'_>, feed: &mut Feed<'_>) -> Result<()> {
    let line = first_line(text.rest());
    let (views, has_vectors) = match split(line) {
        Ok(parts) => parts,
        Err(fault) => return feed.reject(text.error(fault)),
    };
    if has_vectors {
        feed.notice("its feature vectors are not used, only its trees");
    }
    let choice = feed.options.views.view.as_deref();
    let chosen = match choice {
        Some(choice) => choose(choice, views.iter().map(|view| view.name)),
        None => (views.len() == 1).then_some(0),
    };
    let Some(view) = chosen.map(|index| &views[index]) else {
        let error = text.error(Fault::new(views[0].span.start, no_view(choice, &views)));
        // A choice that fails on the first line is the option's fault, and not one to skip.
        return if feed.trees() == 0 {
            Err(error.into())
        } else {
            feed.reject(error)
        };
    };
    let classes = line[..line.find('|').unwrap_or(0)].split_ascii_whitespace();
    let is_ranking_field = |word: &&str| word.starts_with("qid:") || word.starts_with("cost:");
    let class = classes
        .filter(|word| !is_ranking_field(word))
        .collect::<Vec<_>>()
        .join(" ");
    match tree(&line[..view.span.end], view.span.start, &mut feed.builder) {
        Ok(()) => feed.emit(text, Some(class.as_str()).filter(|class| !class.is_empty())),
        Err(stop) => feed.reject(text.error(stop.fault())),
    }
}

fn no_view(choice: Option<&str>, views: &[View<'_>]) -> String {
    let is_ambiguous = |name: &str| {
        views
            .iter()
            .filter(|view| view.name == name)
            .nth(1)
            .is_some()
    };
    let name = |(number, view): (usize, &View<'_>)| match view.name {
        name if name.is_empty() || views.len() > 50 || is_ambiguous(name) => number.to_string(),
        name => name.to_owned(),
    };
    let names = (1..).zip(views).map(name).collect::<Vec<_>>().join(", ");
    let view = option("view");
    match choice {
        Some(choice) => format!("this line has no view {choice:?}; {view} takes one of: {names}"),
        None => format!(
            "this line has {} trees; choose one with {view}: {names}",
            views.len()
        ),
    }
}

/// The trees of `line`, of which there is one at least, and whether it has vectors too.
fn split(line: &str) -> Result<(Vec<View<'_>>, bool), Fault> {
    let (mut views, mut has_vectors) = (Vec::new(), false);
    let mut open: Option<(&str, usize)> = None;
    let mut at = 0;
    while let Some(bar) = line[at..].find('|').map(|bar| at + bar) {
        let mark = line[bar + 1..].split_once('|').map_or("", |(mark, _)| mark);
        let (kind, name) = mark.split_once(':').unwrap_or((mark, ""));
        at = bar + mark.len() + 2;
        match kind {
            "BT" | "ET" => {
                views.extend(open.take().map(|(name, start)| View {
                    name,
                    span: start..bar,
                }));
                open = (kind == "BT").then_some((name, at));
                let next = line[at..].trim_ascii_start();
                if kind == "ET" && next.starts_with('#') {
                    break;
                }
                has_vectors |= kind == "ET" && !next.is_empty() && !next.starts_with('|');
            }
            "BS" if open.is_none() => at += line[at..].find("|ES|").unwrap_or(0),
            "BV" | "BDV" if open.is_none() => has_vectors = true,
            _ => at = bar + 1,
        }
    }
    match open {
        Some((_, start)) => Err(Fault::new(start, "this tree has no |ET| after it")),
        None if views.is_empty() => {
            Err(Fault::new(0, "this line has no tree between |BT| and |ET|"))
        }
        None => Ok((views, has_vectors)),
    }
}

fn tree(text: &str, from: usize, builder: &mut TreeBuilder) -> Result<(), Stop> {
    builder.clear();
    let mut at = after_space(text, from);
    if text[at..].starts_with('(') {
        let place = Place {
            start: at,
            indent: 0,
            is_whole: true,
        };
        at = after_space(
            text,
            bracket_tree::parse(text, place, &mut Quotes::Ordinary, builder)?,
        );
    }
    match text.as_bytes().get(at) {
        None => Ok(()),
        Some(b')') => Stop::invalid(at, EXTRA_CLOSE),
        Some(_) => Stop::invalid(at, "expected one bracketed tree between |BT| and |ET|"),
    }
}
