//! JSON records: objects whose keys are like the columns of a table.

use std::borrow::Cow;
use std::ops::Range;

use json_event_parser::JsonEvent;

use super::events::{Events, as_text};
use crate::option::option;
use crate::read::feed::{Feed, Field};
use crate::read::fields::{Fields, Value, or_keep_all};
use crate::read::formats::headings::{
    CLASS_HEADINGS, GROUP_HEADINGS, ID_HEADINGS, is_among, is_tree, is_tree_heading, weight,
};
use crate::read::source::text::{Fault, Stop, Text};
use crate::read::syntax::vector;
use crate::{Result, Vector};

/// What a key holds.
enum Content<'a> {
    Null,
    /// A string, a number or a truth value.
    Scalar(Cow<'a, str>),
    /// An array of those.
    List(Vec<Cow<'a, str>>),
    /// An object of numbers.
    Named(Vec<(String, Cow<'a, str>)>),
    /// Anything deeper, which can only be a tree.
    Nested,
}

struct Member<'a> {
    key: Cow<'a, str>,
    content: Content<'a>,
    span: Range<usize>,
}

/// The members of the object that starts `events`.
fn members<'a>(events: &mut Events<'a>) -> Result<Vec<Member<'a>>, Stop> {
    if events.next()? != JsonEvent::StartObject {
        return events.fault("expected an object, as the first record is");
    }
    let mut members = Vec::new();
    while let JsonEvent::ObjectKey(key) = events.next()? {
        if key == "children" {
            return events.fault("expected a record, as the first value is, and found a tree");
        }
        let first = events.next()?;
        let start = events.start;
        let content = match first {
            JsonEvent::StartArray | JsonEvent::StartObject => container(events)?,
            scalar => as_text(scalar).map_or(Content::Null, Content::Scalar),
        };
        members.push(Member {
            key,
            content,
            span: start..events.end,
        });
    }
    Ok(members)
}

/// The rest of an array or object that has been opened.
fn container<'a>(events: &mut Events<'a>) -> Result<Content<'a>, Stop> {
    let (mut keys, mut values, mut depth, mut is_nested) = (Vec::new(), Vec::new(), 1usize, false);
    while depth > 0 {
        match events.next()? {
            JsonEvent::StartArray | JsonEvent::StartObject => {
                (depth, is_nested) = (depth + 1, true)
            }
            JsonEvent::EndArray | JsonEvent::EndObject => depth -= 1,
            _ if is_nested => {}
            JsonEvent::ObjectKey(key) => keys.push(key.into_owned()),
            JsonEvent::Number(number) => values.push(number),
            _ if !keys.is_empty() => is_nested = true,
            other => values.push(as_text(other).unwrap_or("null".into())),
        }
    }
    Ok(match (is_nested, keys.is_empty()) {
        (true, _) => Content::Nested,
        (false, true) => Content::List(values),
        (false, false) => Content::Named(keys.into_iter().zip(values).collect()),
    })
}

/// Which key holds what, as the first record shows.
pub(super) struct Keys {
    fields: Vec<Field>,
    main: Result<usize, String>,
    class: Option<String>,
    group: Option<String>,
}

impl Keys {
    /// `None` if the value that starts `text` is a tree itself, or wraps one under `tree`.
    pub(super) fn find(text: &mut Text<'_>, feed: &mut Feed<'_>) -> Result<Option<Self>> {
        // Any fault is told when the value is read.
        let found = text.parse(|rest, is_whole| {
            members(&mut Events::new(rest, is_whole)).map(|members| Self::of(&members, rest, feed))
        })?;
        let keys = found
            .unwrap_or(Ok(None))
            .map_err(|cause| text.error(Fault::new(0, cause)))?;
        if let Some(keys) = &keys {
            feed.announce(&keys.fields, keys.main.as_ref().ok().copied());
        }
        Ok(keys)
    }

    fn of(members: &[Member<'_>], text: &str, feed: &Feed<'_>) -> Result<Option<Self>, String> {
        let options = feed.options;
        let has = |key: &str| members.iter().any(|member| member.key == key);
        let choices = [
            (&options.tree_column, "tree_column"),
            (&options.class_column, "class_column"),
            (&options.group_column, "group_column"),
            (&options.weight_column, "weight_column"),
        ];
        let is_asked = feed.wants_parts() || choices.iter().any(|(choice, _)| choice.is_some());
        let holds_tree = |member: &Member<'_>| match &member.content {
            _ if options.tree_column.as_deref() == Some(&member.key) => true,
            _ if is_among(CLASS_HEADINGS, &member.key) => false,
            Content::Scalar(value) => is_tree(value, feed.parse_embedded),
            Content::Nested => {
                is_asked && (feed.parse_embedded)(&text[member.span.clone()]).is_ok()
            }
            Content::List(_) => member.key == "tree",
            _ => false,
        };
        if has("tree") && !is_asked || !members.iter().any(holds_tree) {
            return Ok(None);
        }
        for (choice, name) in choices {
            if let Some(choice) = choice.as_deref().filter(|&choice| !has(choice)) {
                let keys = Vec::from_iter(members.iter().map(|member| &*member.key)).join(", ");
                return Err(format!(
                    "there is no key {choice:?}; {} takes one of: {keys}",
                    option(name)
                ));
            }
        }
        let named = |headings: &[&str]| {
            let with_name =
                |name: &&str| members.iter().find(|member| is_among(&[name], &member.key));
            headings
                .iter()
                .find_map(with_name)
                .map(|member| member.key.to_string())
        };
        let class = options
            .class_column
            .clone()
            .or_else(|| named(CLASS_HEADINGS));
        let group = options
            .group_column
            .clone()
            .or_else(|| named(GROUP_HEADINGS).filter(|key| Some(key) != class.as_ref()));
        let asked = Vec::from_iter(
            options
                .views
                .parts
                .iter()
                .flat_map(|names| names.split(',')),
        );
        let holds_vector = |member: &Member<'_>| {
            let is_taken = [&class, &group, &options.weight_column]
                .iter()
                .any(|key| key.as_deref() == Some(&member.key));
            let is_vector = match &member.content {
                Content::List(values) => values.iter().all(|value| value.parse::<f64>().is_ok()),
                Content::Scalar(value) => feed.wants_parts() && vector::is_vector(value),
                content => matches!(content, Content::Named(_)),
            };
            is_vector && !is_taken && !is_among(ID_HEADINGS, &member.key)
                || asked.contains(&&*member.key)
        };
        let parts = members
            .iter()
            .filter(|member| holds_tree(member) || holds_vector(member));
        let fields = Vec::from_iter(parts.map(|member| Field {
            name: member.key.to_string(),
            is_tree: holds_tree(member),
        }));
        let main = main_tree(&fields, options.tree_column.as_deref());
        Ok(Some(Self {
            fields,
            main,
            class,
            group,
        }))
    }

    /// Reads the record that starts `text`. Returns false, and consumes nothing, if it is not JSON.
    pub(super) fn read_record(&self, text: &mut Text<'_>, feed: &mut Feed<'_>) -> Result<bool> {
        // The whole record must be at hand before its members can be borrowed.
        if let Err(fault) =
            text.parse(|rest, is_whole| members(&mut Events::new(rest, is_whole)).map(drop))?
        {
            return feed.reject(text.error(fault)).map(|()| false);
        }
        let events = &mut Events::new(text.rest(), true);
        let members = members(events).map_err(|stop| text.error(stop.fault()))?;
        self.emit(&members, text, feed)?;
        let end = events.end;
        text.consume(end);
        Ok(true)
    }

    fn emit(&self, members: &[Member<'_>], text: &Text<'_>, feed: &mut Feed<'_>) -> Result<()> {
        let member = |key: &str| members.iter().find(|member| member.key == key);
        let text_of = |key: &Option<String>| match &member(key.as_deref()?)?.content {
            Content::Scalar(value) => Some(value.to_string()),
            // Several labels.
            Content::List(values) => Some(values.join(" ")),
            _ => None,
        };
        let (class, group) = (text_of(&self.class), text_of(&self.group));
        let weight = match text_of(&feed.options.weight_column)
            .map(|cell| weight(&cell))
            .transpose()
        {
            Ok(weight) => weight,
            Err(cause) => return feed.reject(text.error(Fault::new(0, cause))),
        };
        let main = self.main.clone().map_err(|cause| Fault::new(0, cause));
        let record = Fields {
            fields: &self.fields,
            main,
            class: class.as_deref(),
            group: group.as_deref(),
            weight,
        };
        feed.emit_fields(text, record, |at, feed| {
            let Some(Member { content, span, key }) = member(&self.fields[at].name) else {
                return Ok(Value::Missing);
            };
            let mut tree = |text: &str| {
                feed.embedded(text)
                    .map(Value::Tree)
                    .map_err(|fault| fault.cause)
            };
            let value = match (content, self.fields[at].is_tree) {
                (Content::Null, _) => Ok(Value::Missing),
                (Content::Scalar(value), true) => tree(value),
                (_, true) => tree(&text.rest()[span.clone()]),
                (content, false) => vector_of(content).map(Value::Vector),
            };
            value.map_err(|cause| Fault::new(span.start, format!("under {key:?}, {cause}")))
        })
    }
}

fn vector_of(content: &Content<'_>) -> Result<Vector, String> {
    match content {
        Content::Scalar(value) => vector::parse(value),
        Content::List(values) => values
            .iter()
            .map(|value| vector::number(value))
            .collect::<Result<_, _>>()
            .map(Vector::Dense),
        Content::Named(entries) => {
            let entry =
                |(name, value): &(String, Cow<'_, str>)| Ok((name.clone(), vector::number(value)?));
            entries
                .iter()
                .map(entry)
                .collect::<Result<_, _>>()
                .map(Vector::Sparse)
        }
        Content::Null | Content::Nested => Err("expected a tree or a list of numbers".into()),
    }
}

fn main_tree(fields: &[Field], choice: Option<&str>) -> Result<usize, String> {
    let trees = Vec::from_iter((0..fields.len()).filter(|&at| fields[at].is_tree));
    let is_chosen = |name: &str| choice.map_or(is_tree_heading(name), |choice| choice == name);
    let chosen = Vec::from_iter(trees.iter().filter(|&&at| is_chosen(&fields[at].name)));
    match (&chosen[..], &trees[..]) {
        ([only], _) => Ok(**only),
        (_, [only]) => Ok(*only),
        _ => {
            let names = Vec::from_iter(trees.iter().map(|&at| fields[at].name.as_str())).join(", ");
            Err(format!(
                "several keys hold trees; choose one with {}: {names}{}",
                option("tree_column"),
                or_keep_all()
            ))
        }
    }
}
