//! What the user knows an example by: its id, its text, and the document that it belongs to.

use std::ops::Range;
use std::sync::Arc;

use encoding_rs::Encoding;

#[derive(Clone, Default, PartialEq)]
pub(crate) struct Identity {
    pub id: Option<Box<str>>,
    /// The sentence, as CoNLL-U gives it.
    pub text: Option<Box<str>>,
    /// The name of its document, which is unique within its file.
    pub document: Option<Arc<str>>,
    /// The run of a sampler that it is from, where its file has several. It is never stored.
    pub run: Option<Box<str>>,
    /// The weight of a phylogeny, on its way to a corpus, which keeps it with those of records.
    pub weight: Option<f64>,
    /// Known only where the records are to be copied. It is never stored.
    pub extent: Option<Box<Extent>>,
    /// The stretches of that extent which other records depend on, in order.
    pub shared: Box<[(Shared, Range<u64>)]>,
}

/// Why some text of a record concerns other records.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Shared {
    /// It also heads the records that follow, as `# newdoc` does.
    Heading(Level),
    /// It parts this item of a list from the one before.
    Comma,
}

/// What a heading starts. It ends at the next heading of the same or an earlier level.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Level {
    File,
    Document,
    Paragraph,
}

/// Where a record stands in its file, in bytes of the decoded text.
#[derive(Clone, PartialEq)]
pub(crate) struct Extent {
    pub record: Range<u64>,
    /// With the rest of its first and last lines, where that belongs to it.
    pub lines: Range<u64>,
    pub encoding: &'static Encoding,
    /// Whether it is a row of a table, whose first row may have a header above it.
    pub is_row: bool,
}

impl Identity {
    /// The parts that stored files keep.
    pub(crate) fn stored(&self) -> [Option<&str>; 3] {
        [
            self.id.as_deref(),
            self.text.as_deref(),
            self.document.as_deref(),
        ]
    }

    pub(crate) fn of_stored([id, text, document]: [Option<&str>; 3]) -> Self {
        Self {
            id: id.map(Into::into),
            text: text.map(Into::into),
            document: document.map(Into::into),
            ..Self::default()
        }
    }
}
