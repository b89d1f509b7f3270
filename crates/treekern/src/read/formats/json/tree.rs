//! Trees in JSON: `{"label", "children"}` objects and `[label, child, ...]` arrays, perhaps wrapped
//! as `{"class", "tree"}`.

use json_event_parser::JsonEvent;

use super::events::{Events, as_text};
use super::extent::locate;
use super::labelled;
use crate::base::option::option;
use crate::base::printable::clipped;
use crate::read::feed::Feed;
use crate::read::source::text::{Stop, Text};
use crate::read::syntax::plain_json;
use crate::{Record, Result, Tree};

/// Returns false, and consumes nothing, if the tree was left out.
pub(super) fn read_example(text: &mut Text<'_>, feed: &mut Feed<'_>) -> Result<bool> {
    match text.parse(|rest, is_whole| example(&mut Events::new(rest, is_whole), feed))? {
        Ok(Example {
            class,
            group,
            embedded,
            end,
        }) => {
            locate(text, end, feed);
            let (line, class) = (text.line(), class.as_deref());
            match (embedded, group) {
                (Some(tree), None) => feed.emit_tree(&tree, line, class)?,
                (None, None) => feed.emit(text, class)?,
                (tree, group) => {
                    let tree = tree.map_or_else(|| feed.builder.finish(), Ok)?;
                    let trees = vec![(String::new(), tree)];
                    feed.emit_record(
                        Record {
                            trees,
                            group,
                            ..Record::default()
                        },
                        None,
                        line,
                        class,
                    )?;
                }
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
    group: Option<String>,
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
            end: events.end,
            ..Example::default()
        });
    }
    if let Some((class, end)) = plain_json::example(events.text, &mut feed.builder) {
        return Ok(Example {
            class,
            end,
            ..Example::default()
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
                    "qid" | "group" if is_outermost => {
                        example.group = events.scalar("a group")?.map(String::from);
                        continue;
                    }
                    _ => {
                        feed.unused(&format!(
                            "the key {:?} is not used; only label, children, class, qid and tree are",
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
