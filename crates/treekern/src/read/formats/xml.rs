//! XML documents. Nothing outside the document is ever read.

use hashbrown::HashMap;
use quick_xml::escape::{resolve_xml_entity, unescape};
use quick_xml::events::{BytesRef, BytesStart, Event};
use quick_xml::{Reader, XmlVersion};

use crate::limits::LABEL_BYTES;
use crate::option::option;
use crate::read::definition::{Definition, Mark, Strength};
use crate::read::feed::Feed;
use crate::read::source::text::{Fault, Text};
use crate::{Result, TreeBuilder};

pub(crate) const DEFINITION: Definition = Definition {
    marks: &[Mark(Strength::FirstByte, |head| {
        let starts_tag = |c: char| c.is_alphabetic() || "?!_".contains(c);
        head.text
            .strip_prefix('<')
            .is_some_and(|tag| tag.starts_with(starts_tag))
    })],
    ..Definition::new(&["xml"], read)
};

fn read(text: &mut Text<'_>, feed: &mut Feed<'_>) -> Result<()> {
    text.fill_to_end()?;
    let mut document = Document::default();
    while text.skip_space()?.is_some() {
        match document.next_root(text.rest(), feed) {
            Ok(None) => break,
            Ok(Some((start, end))) => {
                text.consume(start);
                feed.emit(text, None)?;
                text.consume(end - start);
            }
            // Past a fault, nothing tells where the next tree would start.
            Err(fault) => return feed.reject(text.error(fault)),
        }
    }
    Ok(())
}

#[derive(Default)]
struct Document {
    /// The declared entities that are plain text, and `None` for those that hold more.
    entities: HashMap<String, Option<String>>,
    /// The character data since the last tag.
    run: String,
}

impl Document {
    /// Reads the next top-level element, and returns where it starts and ends.
    fn next_root(
        &mut self,
        text: &str,
        feed: &mut Feed<'_>,
    ) -> Result<Option<(usize, usize)>, Fault> {
        let mut reader = Reader::from_str(text);
        reader.config_mut().expand_empty_elements = true;
        feed.builder.clear();
        let mut starts = Vec::new();
        let keeps_text = feed.options.views.xml_text;
        loop {
            let at = reader.buffer_position() as usize;
            let here = |cause: String| Fault::new(at, cause);
            let event = reader.read_event();
            let event = event
                .map_err(|error| Fault::new(reader.error_position() as usize, error.to_string()))?;
            match event {
                Event::Start(element) => {
                    self.end_run(&mut feed.builder);
                    starts.push(at);
                    self.open(&element, feed).map_err(here)?;
                }
                Event::End(_) => {
                    self.end_run(&mut feed.builder);
                    feed.builder.close();
                    if let (Some(start), true) = (starts.pop(), starts.is_empty()) {
                        return Ok(Some((start, reader.buffer_position() as usize)));
                    }
                }
                Event::Text(_) | Event::CData(_) | Event::GeneralRef(_)
                    if starts.is_empty() && !event.trim_ascii().is_empty() =>
                {
                    return Err(here("text outside the root element".into()));
                }
                Event::Text(_) | Event::CData(_) if keeps_text => self.run += &event,
                Event::Text(run)
                    if run.trim_ascii_start().starts_with('(')
                        && run.matches('(').nth(1).is_some() =>
                {
                    feed.notice(&format!(
                        "its text looks like bracketed trees, and is not read; {} reads them",
                        option("format").set_to("brackets")
                    ));
                }
                Event::GeneralRef(reference) => self.refer(&reference, feed).map_err(here)?,
                Event::DocType(declarations) => self.declare(&declarations),
                Event::Eof => {
                    let unclosed =
                        |&start: &usize| Err(Fault::new(start, "this element is not closed"));
                    return starts.last().map_or(Ok(None), unclosed);
                }
                _ => {}
            }
            let too_long =
                (self.run.len() > LABEL_BYTES).then_some("a text passes the limit of 16 MiB");
            if let Some(cause) = too_long.or(feed.builder.fault()) {
                return Err(here(cause.into()));
            }
        }
    }

    fn open(&self, element: &BytesStart<'_>, feed: &mut Feed<'_>) -> Result<(), String> {
        let name = element.name().0;
        if !name.starts_with(|c: char| c.is_alphabetic() || "_:".contains(c)) {
            return Err("this is not the name of an element; a `<` in text is written &lt;".into());
        }
        feed.builder.open(name);
        if !feed.options.views.xml_attributes {
            return Ok(());
        }
        let mut attributes = element
            .attributes()
            .collect::<Result<Vec<_>, _>>()
            .map_err(|error| error.to_string())?;
        // Their order means nothing in XML.
        attributes.sort_by_key(|attribute| attribute.key.0);
        for attribute in attributes {
            let mut expanded = 0;
            let resolve = |name: &str| {
                let value = self.entity(name)?;
                expanded += value.len();
                (expanded <= LABEL_BYTES).then_some(value)
            };
            let value = attribute.normalized_value_with(XmlVersion::default(), 1, resolve);
            feed.builder.open(&format!("@{}", attribute.key.0));
            feed.builder
                .leaf(&value.map_err(|error| error.to_string())?);
            feed.builder.close();
        }
        Ok(())
    }

    fn entity(&self, name: &str) -> Option<&str> {
        resolve_xml_entity(name).or_else(|| self.entities.get(name)?.as_deref())
    }

    fn refer(&mut self, reference: &BytesRef<'_>, feed: &mut Feed<'_>) -> Result<(), String> {
        let character = reference
            .resolve_char_ref()
            .map_err(|error| error.to_string())?;
        let name: &str = reference;
        let value = character
            .map(String::from)
            .or_else(|| self.entity(name).map(String::from));
        let value = value.unwrap_or_else(|| {
            feed.notice(&format!(
                "&{name}; is not expanded: it is external, undeclared, or more than plain text"
            ));
            format!("&{name};")
        });
        if feed.options.views.xml_text {
            self.run += &value;
        }
        Ok(())
    }

    fn declare(&mut self, declarations: &str) {
        for declaration in declarations.split("<!ENTITY").skip(1) {
            let Some((name, rest)) = declaration.trim_start().split_once(char::is_whitespace)
            else {
                continue;
            };
            let rest = rest.trim_start();
            let value = ['"', '\'']
                .into_iter()
                .find_map(|quote| rest.strip_prefix(quote)?.split(quote).next());
            let plain = value
                .filter(|value| !value.contains('<'))
                .and_then(|value| unescape(value).ok());
            self.entities
                .entry(name.to_owned())
                .or_insert(plain.map(String::from));
        }
    }

    fn end_run(&mut self, builder: &mut TreeBuilder) {
        if !self.run.trim_ascii().is_empty() {
            builder.leaf(
                &self
                    .run
                    .split_ascii_whitespace()
                    .collect::<Vec<_>>()
                    .join(" "),
            );
        }
        self.run.clear();
    }
}
