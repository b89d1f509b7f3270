//! No input makes a reader panic or hang. `fuzz/` searches further.

use proptest::prelude::*;
use treekern::{Format, Input, ReadOptions, Reader, Rwta, Tree};

use crate::common::seeded;
use crate::formats::READABLE;
use crate::formats::mistakes::FAULTY;

/// Every way of reading gives trees that can be spelled, or a message.
fn assert_survives(bytes: &[u8]) {
    for format in Format::ALL.iter().copied().map(Some).chain([None]) {
        for skip_invalid in [false, true] {
            let mut options = ReadOptions::default();
            (options.format, options.skip_invalid) = (format, skip_invalid);
            (options.views.xml_text, options.views.xml_attributes) = (skip_invalid, skip_invalid);
            match Reader::new(options).corpus(Input::Bytes(bytes)) {
                Ok(corpus) => assert!((0..corpus.len()).all(|index| corpus.tree(index).is_ok())),
                Err(error) => assert!(error.to_string().starts_with("<text>"), "{error}"),
            }
        }
    }
    let text = String::from_utf8_lossy(bytes);
    let errors = [text.parse::<Tree>().err(), text.parse::<Rwta<f64>>().err()];
    assert!(
        errors
            .into_iter()
            .flatten()
            .all(|error| error.to_string().starts_with("<text>"))
    );
}

proptest! {
    #![proptest_config(seeded(4000))]

    #[test]
    fn damaged_samples(
        (text, _) in prop::sample::select([READABLE, FAULTY].concat()),
        edits in prop::collection::vec((any::<prop::sample::Index>(), 0..3usize, "[\\[\\]{}()<>,;:|\"'\\\\# \t\n\ré\u{feff}0a]{0,2}"), 1..5),
    ) {
        let mut bytes = text.as_bytes().to_vec();
        for (place, removed, inserted) in edits {
            let at = place.index(bytes.len() + 1);
            bytes.splice(at..bytes.len().min(at + removed), inserted.bytes());
        }
        assert_survives(&bytes);
    }
}
