//! The ids, sentences and documents of stored trees, which versions 1 and 2 do not have.

use super::envelope::{Damage, Decoder, Encoder};
use crate::Corpus;
use crate::corpus::Identity;

const SINCE_VERSION: u32 = 3;

pub(super) fn has_identities(corpus: &Corpus) -> bool {
    let mut identities = corpus.extras.identities.iter().flatten();
    identities.any(|identity| identity.stored() != [None; 3])
}

pub(super) fn encode_identity(identity: Option<&Identity>, out: &mut Encoder) {
    for text in identity.map_or([None; 3], Identity::stored) {
        out.optional_text(text);
    }
}

pub(super) fn decode_identity(input: &mut Decoder<'_>) -> Result<Identity, Damage> {
    let (id, text) = (input.optional_text()?, input.optional_text()?);
    Ok(Identity::of_stored([id, text, input.optional_text()?]))
}

impl Corpus {
    pub(super) fn encode_identities(&self, out: &mut Encoder) {
        if out.section_since(SINCE_VERSION, has_identities(self)) {
            (0..self.len()).for_each(|index| encode_identity(self.identity(index), out));
        }
    }

    pub(super) fn decode_identities(&mut self, input: &mut Decoder<'_>) -> Result<(), Damage> {
        if input.section_since(SINCE_VERSION)? {
            for index in 0..self.len() {
                self.set_identity(index, decode_identity(input)?);
            }
        }
        Ok(())
    }
}
