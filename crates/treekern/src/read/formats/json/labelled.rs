//! Any JSON whose nodes have their labels under one key, as syntax trees in the ESTree form do.

use json_event_parser::JsonEvent;

use super::events::{Events, as_text};
use crate::base::option::option;
use crate::read::feed::Feed;
use crate::read::source::text::Stop;

/// Reads the value that starts `events`. A node's children are the nodes inside it, in order.
/// Returns the class, which an outermost object that is no node may have.
pub(super) fn read(
    events: &mut Events<'_>,
    label_key: &str,
    feed: &mut Feed<'_>,
) -> Result<Option<String>, Stop> {
    let class_key = feed.options.class_column.as_deref().unwrap_or("class");
    let builder = &mut feed.builder;
    builder.clear();
    // For each open object or array, whether it is a node.
    let (mut are_nodes, mut key, mut class) = (Vec::new(), None, None);
    loop {
        match (events.next()?, key.take()) {
            (JsonEvent::StartObject | JsonEvent::StartArray, _) => {
                builder.open("");
                are_nodes.push(false);
            }
            (JsonEvent::EndObject | JsonEvent::EndArray, _) => match are_nodes.pop() {
                Some(true) => {
                    builder.close();
                    class.take_if(|_| are_nodes.is_empty());
                }
                _ if are_nodes.is_empty() && builder.arity() != 1 => {
                    let (count, remedy) = (builder.arity(), option("label_key"));
                    let cause = format!(
                        "expected one tree of objects with the key {label_key:?} of {remedy}, and found {count}"
                    );
                    return Stop::invalid(0, cause);
                }
                _ => builder.dissolve(),
            },
            (JsonEvent::ObjectKey(name), _) => key = Some(name),
            _ if are_nodes.is_empty() => return events.fault("expected an object"),
            (value, Some(key)) if key == label_key => {
                if let (Some(label), Some(is_node)) = (as_text(value), are_nodes.last_mut()) {
                    builder.relabel(&label);
                    *is_node = true;
                }
            }
            (value, Some(key)) if key == class_key && are_nodes.len() == 1 => {
                class = as_text(value).map(String::from)
            }
            _ => {}
        }
        match builder.fault() {
            Some(fault) => return Stop::invalid(0, fault),
            None if are_nodes.is_empty() => return Ok(class),
            None => {}
        }
    }
}
