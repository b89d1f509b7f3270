//! What the user knows an example by: its id, its text, and the document that it belongs to.

use std::ops::Range;
use std::sync::Arc;

use encoding_rs::Encoding;

use super::Corpus;
use super::extras::set;
use crate::Result;

#[derive(Clone, Default, PartialEq)]
pub(crate) struct Identity {
    pub id: Option<Box<str>>,
    /// The sentence, as CoNLL-U gives it.
    pub text: Option<Box<str>>,
    /// The name of its document, which is unique within its file.
    pub document: Option<Arc<str>>,
    /// Known only where the records are to be copied. It is never stored.
    pub extent: Option<Box<Extent>>,
}

/// Where a record stands in its file, in bytes of the decoded text.
#[derive(Clone, PartialEq)]
pub(crate) struct Extent {
    pub record: Range<u64>,
    /// With the rest of its first and last lines, where that belongs to it.
    pub lines: Range<u64>,
    pub encoding: &'static Encoding,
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
            extent: None,
        }
    }
}

impl Corpus {
    /// The id of example number `index`: its cell of the `id_column`, or its `sent_id` in CoNLL-U.
    pub fn id(&self, index: usize) -> Option<&str> {
        self.identity(index)?.id.as_deref()
    }

    /// The sentence of example number `index`, which CoNLL-U gives as `# text`.
    pub fn text(&self, index: usize) -> Option<&str> {
        self.identity(index)?.text.as_deref()
    }

    /// Gives example number `index` another id, or none.
    pub fn set_id(&mut self, index: usize, id: Option<&str>) -> Result<()> {
        self.entry(index)?;
        let identity = Identity {
            id: id.map(Into::into),
            ..self.identity(index).cloned().unwrap_or_default()
        };
        self.set_identity(index, identity);
        Ok(())
    }

    pub(crate) fn identity(&self, index: usize) -> Option<&Identity> {
        self.extras.identities.get(index)?.as_deref()
    }

    pub(crate) fn set_identity(&mut self, index: usize, identity: Identity) {
        let identity = (identity != Identity::default()).then(|| Arc::new(identity));
        if identity.is_some() || index < self.extras.identities.len() {
            let identities = &mut Arc::make_mut(&mut self.extras).identities;
            set(identities, index, identity, None);
        }
    }

    /// Gives the examples from `first` on the identities of those of `other`.
    pub(super) fn append_identities(&mut self, first: usize, other: &Self) {
        if !other.extras.identities.is_empty() {
            let identities = &mut Arc::make_mut(&mut self.extras).identities;
            identities.resize(first, None);
            identities.extend_from_slice(&other.extras.identities);
        }
    }
}
