//! Getting and setting the identities of the examples of a corpus.

use std::sync::Arc;

use super::extras::set;
use super::{Corpus, Identity};
use crate::Result;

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

    /// Gives example number `index` the id, the text and the document that CoNLL-U comments would.
    #[doc(hidden)]
    pub fn set_comments(&mut self, index: usize, comments: [Option<&str>; 3]) -> Result<()> {
        self.entry(index)?;
        self.set_identity(index, Identity::of_stored(comments));
        Ok(())
    }

    pub(crate) fn identity(&self, index: usize) -> Option<&Identity> {
        self.extras.identities.get(index)?.as_deref()
    }

    pub(crate) fn set_identity(&mut self, index: usize, mut identity: Identity) {
        if let Some(weight) = identity.weight.take() {
            let weights = &mut Arc::make_mut(&mut self.extras).weights;
            set(weights, index, Some(weight), None);
        }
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
