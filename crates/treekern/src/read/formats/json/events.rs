//! Wraps the JSON parser, so that each event knows its place in the text for error messages.

use std::borrow::Cow;

use json_event_parser::{JsonEvent, LowLevelJsonParser};

use crate::read::source::text::Stop;

pub(super) struct Events<'a> {
    parser: LowLevelJsonParser,
    pub text: &'a str,
    is_whole: bool,
    /// Where the last event started, and where it ended.
    pub start: usize,
    pub end: usize,
}

impl<'a> Events<'a> {
    pub(super) fn new(text: &'a str, is_whole: bool) -> Self {
        let parser = LowLevelJsonParser::new().with_max_stack_size(usize::MAX);
        Self {
            parser,
            text,
            is_whole,
            start: 0,
            end: 0,
        }
    }

    pub(super) fn next(&mut self) -> Result<JsonEvent<'a>, Stop> {
        let rest = &self.text.as_bytes()[self.end..];
        self.start = self.end
            + rest
                .iter()
                .take_while(|byte| b" \t\n,:".contains(byte))
                .count();
        let step = self.parser.parse_next(rest, self.is_whole);
        self.end += step.consumed_bytes;
        match step.event {
            Some(Ok(event)) => Ok(event),
            Some(Err(error)) if self.start < self.text.len() => {
                let at = error.location().start.offset as usize;
                // In JSON Lines, the next line's tree is what shows that this one was not closed.
                match self.text.as_bytes().get(at.wrapping_sub(1)..=at) {
                    Some(b"\n{" | b"\n[") => {
                        Stop::invalid(0, "the JSON value that starts here is not closed")
                    }
                    _ => Stop::invalid(at, format!("invalid JSON: {}", error.message())),
                }
            }
            _ => Stop::short(0, "the JSON value that starts here is not closed"),
        }
    }

    pub(super) fn skip_value(&mut self) -> Result<usize, Stop> {
        let mut depth = 0usize;
        loop {
            match self.next()? {
                JsonEvent::StartArray | JsonEvent::StartObject => depth += 1,
                JsonEvent::EndArray | JsonEvent::EndObject => depth -= 1,
                _ => {}
            }
            if depth == 0 {
                return Ok(self.end);
            }
        }
    }

    pub(super) fn scalar(&mut self, what: &str) -> Result<Option<Cow<'a, str>>, Stop> {
        match self.next()? {
            JsonEvent::Null => Ok(None),
            event => match as_text(event) {
                Some(text) => Ok(Some(text)),
                None => self.fault(&format!("{what} must be a string or a number")),
            },
        }
    }

    pub(super) fn fault<T>(&self, cause: &str) -> Result<T, Stop> {
        Stop::invalid(self.start, cause)
    }
}

pub(super) fn as_text(event: JsonEvent<'_>) -> Option<Cow<'_, str>> {
    match event {
        JsonEvent::String(text) | JsonEvent::Number(text) => Some(text),
        JsonEvent::Boolean(truth) => Some(if truth { "true" } else { "false" }.into()),
        _ => None,
    }
}
