#![no_main]

use treekern::{Corpus, Error, Input, Model, Reader, SubtreeAutomaton};
use treekern_fuzz::sealed;

/// A few bytes can rightly stand for gigabytes of copies, which only a corpus lists.
const MOST_LISTED_TREES: u128 = 1 << 16;

fn load(bytes: &[u8]) -> treekern::Result<SubtreeAutomaton> {
    let mut automaton = SubtreeAutomaton::new();
    Reader::default()
        .add_to(Input::Bytes(bytes), &mut automaton)
        .map(|()| automaton)
}

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    let Some((last, payload)) = data.split_last() else {
        return;
    };
    // More versions than there are, so that a new one is tried too.
    let version = 1 + u32::from(last % 8);
    let stored = sealed(b"\x89RWTA\r\n\x1a", version, payload);
    let automaton = load(&stored);
    let is_long = match &automaton {
        Ok(automaton) => automaton.tree_count() > MOST_LISTED_TREES,
        Err(error) => matches!(error, Error::Overflow(_)),
    };
    if !is_long && let Ok(corpus) = Corpus::read(Input::Bytes(&stored)) {
        let again = Corpus::read(Input::Bytes(&corpus.to_bytes().unwrap())).unwrap();
        assert_eq!(again.len(), corpus.len());
        // A few bytes can stand for a tree that is too large to spell out.
        let _may_fail = corpus.record(0);
    }
    if let Ok(mut automaton) = automaton {
        assert_eq!(
            load(&automaton.to_bytes().unwrap()).unwrap().len(),
            automaton.len()
        );
        let smallest: Vec<_> = automaton.series().take(4).collect();
        for (tree, weight) in smallest.into_iter().flatten() {
            assert!(!automaton.remove(&tree) || automaton.weight(&tree) < weight);
        }
    }
    if let Ok(model) = Model::from_bytes(&sealed(b"\x89TKMODEL", version, payload))
        // Its word vectors could be any path of this machine.
        && model.kernel().vectors.is_none()
    {
        Model::from_bytes(&model.to_bytes().unwrap()).unwrap();
        let predicted = model.predict(&Corpus::read(Input::Bytes(b"f(h(a),b)")).unwrap());
        assert!(predicted.map_or(true, |all| {
            all.scores(0).iter().all(|score| score.is_finite())
        }));
    }
});
