//! JSON and JSON Lines: `{"label", "children"}` objects and `[label, child, ...]` arrays, alone or
//! in a list, and perhaps wrapped as `{"class", "tree"}`; or records with trees under other keys.

mod events;
mod labelled;
mod members;
mod record;

use events::{Events, as_text};
use json_event_parser::JsonEvent;
use record::Keys;

use super::headings::is_tree;
use crate::base::option::option;
use crate::base::printable::clipped;
use crate::read::definition::{Definition, Mark, Strength};
use crate::read::feed::Feed;
use crate::read::source::text::{Fault, Stop, Text, after_space, is_comment};
use crate::read::syntax::plain_json;
use crate::{Format, Result, Tree};

pub(crate) const DEFINITION: Definition = Definition {
    endings: &["json", "jsonl", "ndjson"],
    ending_outweighs: |found, head| found == Format::Newick && head.text.starts_with('['),
    marks: &[Mark(Strength::FirstByte, |head| {
        head.text.starts_with(['[', '{'])
    })],
    ..Definition::new(&["json", "jsonl"], read)
};

/// What the values of a file are. The first one decides.
enum Values {
    Unknown,
    Trees,
    Records(Keys),
}

impl Values {
    /// Returns false, and consumes nothing, if the value was left out.
    fn read_next(&mut self, text: &mut Text<'_>, feed: &mut Feed<'_>) -> Result<bool> {
        if matches!(self, Self::Unknown) && feed.options.views.label_key.is_none() {
            *self = Keys::find(text, feed)?.map_or(Self::Trees, Self::Records);
        }
        match self {
            Self::Records(keys) => keys.read_record(text, feed),
            _ => read_example(text, feed),
        }
    }
}

fn read(text: &mut Text<'_>, feed: &mut Feed<'_>) -> Result<()> {
    let values = &mut Values::Unknown;
    while let Some((_, indent)) = text.skip_space()? {
        if is_comment(text.rest()) {
            text.skip_line();
        } else if text
            .parse(|rest, is_whole| starts_list(rest, is_whole, feed))?
            .unwrap_or(false)
        {
            read_list(text, feed, values)?;
        } else if !values.read_next(text, feed)? {
            text.skip_line();
            while text
                .peek_line()?
                .is_some_and(|line| !starts_value(line, indent.unwrap_or(0)))
            {
                text.skip_line();
            }
        }
    }
    Ok(())
}

fn starts_value(line: &str, indent: usize) -> bool {
    line.bytes()
        .take(indent + 1)
        .find(|byte| !byte.is_ascii_whitespace())
        .is_some_and(|byte| !b"]},".contains(&byte))
}

/// An array is a list of trees unless it starts with a label, which a tree in a string is not.
fn starts_list(text: &str, is_whole: bool, feed: &Feed<'_>) -> Result<bool, Stop> {
    match text.as_bytes().get(after_space(
        text,
        text.len().min(usize::from(text.starts_with('['))),
    )) {
        None => Stop::short(0, ""),
        Some(b'"') if text.starts_with('[') => {
            let mut events = Events::new(text, is_whole);
            let holds_tree = |string: &str| {
                string.trim_end().ends_with([')', ';']) && is_tree(string, feed.parse_embedded)
            };
            events.next()?;
            Ok(
                matches!(events.next()?, JsonEvent::String(first) if holds_tree(&first))
                    && match events.next()? {
                        JsonEvent::String(second) => second.contains('('),
                        other => other == JsonEvent::EndArray,
                    },
            )
        }
        Some(first) => Ok(text.starts_with('[') && b"[{]".contains(first)),
    }
}

/// Reads a list item by item, so that it need not fit in memory.
fn read_list(text: &mut Text<'_>, feed: &mut Feed<'_>, values: &mut Values) -> Result<()> {
    text.consume(1);
    let mut expects_item = true;
    loop {
        match text.skip_space()?.map(|(byte, _)| byte) {
            Some(b']') => break text.consume(1),
            Some(b',') if !expects_item => text.consume(1),
            Some(_) if expects_item => {
                if !values.read_next(text, feed)? {
                    // Only an item that is valid JSON shows where the next one starts.
                    let length =
                        text.parse(|rest, is_whole| Events::new(rest, is_whole).skip_value())?;
                    text.consume(length.map_err(|fault| text.error(fault))?);
                }
            }
            _ => {
                return Err(text
                    .error(Fault::new(0, "expected `,` or `]` in the list of trees"))
                    .into());
            }
        }
        expects_item = !expects_item;
    }
    Ok(())
}

/// Returns false, and consumes nothing, if the tree was left out.
fn read_example(text: &mut Text<'_>, feed: &mut Feed<'_>) -> Result<bool> {
    match text.parse(|rest, is_whole| example(&mut Events::new(rest, is_whole), feed))? {
        Ok(Example {
            class,
            embedded,
            end,
        }) => {
            match embedded {
                Some(tree) => feed.emit_tree(&tree, text.line(), class.as_deref())?,
                None => feed.emit(text, class.as_deref())?,
            }
            text.consume(end);
            Ok(true)
        }
        Err(fault) => feed.reject(text.error(fault)).map(|()| false),
    }
}

#[derive(Default)]
struct Example {
    class: Option<String>,
    /// The tree, where it was given as a string in another format.
    embedded: Option<Tree>,
    end: usize,
}

/// An open array or object.
enum Frame {
    Array,
    Children,
    Object {
        start: usize,
        has_label: bool,
        has_children: bool,
        has_tree: bool,
    },
}

const NOT_A_TREE: &str = "expected a tree: {\"label\": …, \"children\": […]} or [label, child, …]";

fn example(events: &mut Events<'_>, feed: &mut Feed<'_>) -> Result<Example, Stop> {
    if let Some(label_key) = feed.options.views.label_key.as_deref() {
        let class = labelled::read(events, label_key, feed)?;
        return Ok(Example {
            class,
            embedded: None,
            end: events.end,
        });
    }
    if let Some((class, end)) = plain_json::example(events.text, &mut feed.builder) {
        return Ok(Example {
            class,
            embedded: None,
            end,
        });
    }
    feed.builder.clear();
    let (mut example, mut outer_label) = (Example::default(), None);
    let mut frames = Vec::new();
    let mut pending = None;
    loop {
        let event = pending.take().map_or_else(|| events.next(), Ok)?;
        let is_outermost = frames.len() == 1;
        match (event, frames.last_mut()) {
            (JsonEvent::String(text), None) if text.contains('(') => {
                let tree = feed
                    .embedded(&text)
                    .or_else(|fault| events.fault(&format!("in this string, {}", fault.cause)))?;
                example.embedded = Some(tree);
            }
            (JsonEvent::StartObject, _) => {
                feed.builder.open("");
                let start = events.start;
                frames.push(Frame::Object {
                    start,
                    has_label: false,
                    has_children: false,
                    has_tree: false,
                });
            }
            (JsonEvent::StartArray, _) => {
                let label = events
                    .scalar("the label that starts an array")?
                    .unwrap_or_default();
                feed.builder.open(&label);
                frames.push(Frame::Array);
            }
            (
                JsonEvent::ObjectKey(key),
                Some(Frame::Object {
                    has_label,
                    has_children,
                    has_tree,
                    ..
                }),
            ) => {
                let seen = match &*key {
                    "label" => {
                        let label = events.scalar("a label")?;
                        feed.builder.relabel(label.as_deref().unwrap_or_default());
                        if is_outermost {
                            outer_label = label;
                        }
                        &mut *has_label
                    }
                    "children" => {
                        pending = Some(events.next()?);
                        &mut *has_children
                    }
                    "tree" if is_outermost => {
                        match events.next()? {
                            JsonEvent::Null => {}
                            JsonEvent::String(tree) => match feed.embedded(&tree) {
                                Ok(tree) => example.embedded = Some(tree),
                                Err(fault) => {
                                    return events
                                        .fault(&format!("in this string, {}", fault.cause));
                                }
                            },
                            tree => pending = Some(tree),
                        }
                        &mut *has_tree
                    }
                    "class" if is_outermost => {
                        example.class = events.scalar("a class")?.map(String::from);
                        continue;
                    }
                    _ => {
                        feed.unused(&format!(
                            "the key {:?} is not used; only label, children, class and tree are",
                            clipped(&key, 40)
                        ));
                        events.skip_value()?;
                        continue;
                    }
                };
                if std::mem::replace(seen, true) || *has_children && *has_tree {
                    return events.fault("this object already has its label, children or tree");
                }
                match pending.take_if(|_| key == "children") {
                    Some(JsonEvent::StartArray) => frames.push(Frame::Children),
                    None | Some(JsonEvent::Null) => {}
                    Some(_) => return events.fault("\"children\" must be an array"),
                }
            }
            (JsonEvent::EndArray | JsonEvent::EndObject, _) => match frames.pop() {
                Some(Frame::Object { has_tree: true, .. }) => {
                    feed.builder.dissolve();
                    example.class = example.class.or(outer_label.take().map(String::from));
                }
                Some(Frame::Object {
                    start,
                    has_label: false,
                    ..
                }) => {
                    return Stop::invalid(
                        start,
                        format!(
                            "this object has no \"label\"; {NOT_A_TREE}, or name the key of the labels with {}",
                            option("label_key")
                        ),
                    );
                }
                Some(Frame::Children) => {}
                _ => feed.builder.close(),
            },
            (event, frame) => match as_text(event).filter(|_| frame.is_some()) {
                Some(label) => {
                    if label.starts_with('(') && label.ends_with(')') && label.contains(' ') {
                        feed.notice(
                            "a string is one leaf; \
                                 write a tree in a string as {\"tree\": \"…\"}",
                        );
                    }
                    feed.builder.leaf(&label);
                }
                None => return events.fault(NOT_A_TREE),
            },
        }
        if let Some(fault) = feed.builder.fault() {
            return Stop::invalid(0, fault);
        }
        if frames.is_empty() {
            return Ok(Example {
                end: events.end,
                ..example
            });
        }
    }
}
