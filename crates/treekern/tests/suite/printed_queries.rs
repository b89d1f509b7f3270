//! Under every view, a tree that is printed finds itself when it is given back.

use proptest::prelude::*;
use treekern::{IndexWriter, Input, Kernel, ReadOptions, Reader, SearchOptions, Searcher, Shape};

/// Terms whose tags and words overlap, and that each edit changes.
fn term() -> impl Strategy<Value = String> {
    let label =
        || prop::sample::select(vec!["NP", "NP-SBJ", "-NONE-", "Owl", "owl", "\"a b\"", "_"]);
    label()
        .prop_map(String::from)
        .prop_recursive(4, 16, 3, move |child| {
            (label(), prop::collection::vec(child, 1..4))
                .prop_map(|(label, children)| format!("{label}({})", children.join(",")))
        })
}

proptest! {
    #![proptest_config(ProptestConfig::with_cases(200))]

    #[test]
    fn a_printed_tree_finds_itself(
        terms in prop::collection::vec(term(), 1..4),
        edits in any::<[bool; 6]>(),
        shape in prop::option::of(prop::sample::select(Shape::ALL)),
    ) {
        let mut options = ReadOptions::default();
        let views = &mut options.views;
        [views.strip_tags, views.drop_words, views.lowercase, views.taxa, views.unrooted, views.ignore_labels] = edits;
        views.shape = shape;
        let text = format!("# treekern: terms\n{}", terms.join("\n"));
        let (input, folder) = (Input::Bytes(text.as_bytes()), tempfile::tempdir().unwrap());
        let (corpus, path) = (Reader::new(options.clone()).corpus(input).unwrap(), folder.path().join("a.tki"));
        IndexWriter::create(&path, &Kernel::default()).unwrap().add_corpus(&corpus).unwrap().commit().unwrap();
        for index in 0..corpus.len() {
            let tree = corpus.tree(index).unwrap();
            let printed = tree.to_string();
            for trees in [input, Input::Path(&path)].into_iter().filter(|_| !tree.is_empty()) {
                let reader = &mut Reader::new(options.clone());
                let (searcher, query) = Searcher::open(reader, trees, Input::Typed(&printed), None).unwrap();
                let hits = searcher.search(&query, &SearchOptions::default()).unwrap().value;
                prop_assert!(hits[0].iter().any(|hit| hit.index == index && hit.score > 1.0 - 1e-12), "{printed}");
                let holders = searcher.containing(&query).unwrap().value;
                prop_assert!(holders.iter().any(|&(holder, _)| holder == index), "{printed}");
            }
        }
    }
}
