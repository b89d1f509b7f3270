//! A corpus within a stored file.

use std::sync::Arc;

use super::envelope::{Damage, Decoder, Encoder, INCONSISTENT};
use super::extras::Counts;
use crate::base::limits::{LABEL_BYTES, TREE_NODES};
use crate::base::option::{Options, Setting};
use crate::corpus::{Arena, Entry, Extras};
use crate::tree::Labels;
use crate::{Corpus, Views};

/// The views that are stored as bits, from the lowest on.
const SWITCHES: [&str; 8] = [
    "form",
    "xpos",
    "xml_attributes",
    "xml_text",
    "strip_tags",
    "drop_words",
    "lowercase",
    "ignore_labels",
];
/// The bits after those say whether some trees came from these formats.
const FORMATS: [&str; 2] = ["conllu", "xml"];

fn encode_views(views: &Views, out: &mut Encoder) {
    let switches = SWITCHES.map(|name| views.changed().any(|(option, _)| option.name == name));
    let formats = FORMATS.map(|name| views.formats.contains(name));
    let bits = switches.into_iter().chain(formats).enumerate();
    out.number(
        bits.map(|(bit, is_on)| u64::from(is_on) << bit)
            .sum::<u64>(),
    );
    out.optional_text(views.view.as_deref());
    out.optional_text(views.shape.map(|shape| shape.name()));
    out.further_options(views, |name| {
        SWITCHES.contains(&name) || ["view", "shape"].contains(&name)
    });
    let formats = views.formats.iter().filter(|name| !FORMATS.contains(name));
    out.further_texts(&Vec::from_iter(formats));
}

fn decode_views(input: &mut Decoder<'_>) -> Result<Views, Damage> {
    let mut views = Views::default();
    let bits = input.below(1 << (SWITCHES.len() + FORMATS.len()))?;
    for (bit, name) in SWITCHES.into_iter().chain(FORMATS).enumerate() {
        match Views::declared(name) {
            _ if bits >> bit & 1 == 0 => {}
            Some(switch) => (switch.set)(&mut views, Setting::Truth(true))?,
            None => views.note_format(name),
        }
    }
    views.view = input.optional_text()?.map(str::to_owned);
    views.shape = input.optional_text()?.map(str::parse).transpose()?;
    input.further_options(&mut views)?;
    for format in input.further_texts()? {
        views.note_format(format);
    }
    Ok(views)
}
impl Corpus {
    pub(super) fn encode(&self, out: &mut Encoder) {
        out.number(self.is_unordered());
        encode_views(&self.views, out);
        encode_labels(&self.arena.labels, out);
        out.count(self.arena.len());
        for state in 0..self.arena.len() as u32 {
            let children = self.arena.children(state);
            out.number(self.arena.label(state));
            out.count(children.len());
            children
                .iter()
                .for_each(|child| out.number(state - 1 - child));
        }
        encode_labels(&self.names, out);
        out.count(self.len());
        for entry in self.entries.iter() {
            for id in [entry.root, entry.class, entry.source] {
                out.number(id.wrapping_add(1));
            }
            out.number(entry.line);
        }
        self.extras.encode(out);
    }

    pub(super) fn decode(input: &mut Decoder<'_>) -> Result<Self, Damage> {
        let mut arena = Arena::new(input.flag()?);
        let views = decode_views(input)?;
        arena.labels = decode_labels(input)?;
        let mut children = Vec::new();
        for state in 0..input.count()? {
            let label = input.below(arena.labels.len())? as u32;
            children.clear();
            for _ in 0..input.count()? {
                let distance = input.below(state)?;
                children.push((state - 1 - distance) as u32);
            }
            arena.make_room(children.len() + 1)?;
            if arena.intern(label, &mut children) as usize != state {
                return Err(INCONSISTENT);
            }
        }
        if arena
            .sizes()
            .into_iter()
            .any(|size| size as usize > TREE_NODES)
        {
            return Err(Damage("a tree in it passes the limit on nodes"));
        }
        let names = decode_labels(input)?;
        let mut entries = Vec::new();
        for _ in 0..input.count()? {
            entries.push(Entry {
                root: input.optional_id(arena.len())?,
                class: input.optional_id(names.len())?,
                source: input.optional_id(names.len())?,
                line: input.below(usize::MAX)? as u64,
            });
        }
        let counts = Counts {
            examples: entries.len(),
            states: arena.len(),
            names: names.len(),
        };
        Ok(Self {
            extras: Arc::new(Extras::decode(input, &counts)?),
            arena: Arc::new(arena),
            entries: Arc::new(entries),
            names: Arc::new(names),
            views,
        })
    }
}

fn encode_labels(labels: &Labels, out: &mut Encoder) {
    out.count(labels.len());
    (0..labels.len() as u32).for_each(|id| out.text(labels.name(id)));
}

fn decode_labels(input: &mut Decoder<'_>) -> Result<Labels, Damage> {
    let mut labels = Labels::default();
    for id in 0..input.count()? {
        let label = input.text()?;
        if label.len() > LABEL_BYTES || labels.intern(label) as usize != id {
            return Err(INCONSISTENT);
        }
    }
    Ok(labels)
}
