//! Stored files: those of every released version open, and damaged ones say so.

use std::path::{Path, PathBuf};

use treekern::write_file;
use treekern::{Corpus, Error, Input, Model, Reader, SubtreeAutomaton};

use crate::common::*;

/// These files are never rewritten. A new format version adds its own.
fn released(name: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR"))
        .join("tests/stored")
        .join(name)
}

#[test]
fn version_1_of_rwta_opens() {
    let corpus = Corpus::read(&released("trees-v1.rwta")).unwrap();
    assert_eq!(
        trees_of(&corpus),
        [tree("f(h(a),café)"), tree("f(h(a),h(b))"), tree("()")]
    );
    assert_eq!(
        (corpus.class(1), corpus.origin(1).unwrap().to_string()),
        (Some("no"), "trees.txt:2".into())
    );
    assert!(corpus.views().lowercase);

    for (name, is_product, weight) in [("product-v1.rwta", true, 4), ("language-v1.rwta", false, 1)]
    {
        let mut automaton = SubtreeAutomaton::new();
        Reader::default()
            .add_to(&released(name), &mut automaton)
            .unwrap();
        assert_eq!(
            (
                automaton.is_unordered(),
                automaton.is_product(),
                automaton.weight(&tree("h(a)"))
            ),
            (true, is_product, weight)
        );
    }
}

#[test]
fn version_1_of_the_model_opens() {
    for name in ["partial-v1.model", "discriminance-v1.model"] {
        let model = Model::load(released(name)).unwrap();
        let predictions = model
            .predict(&corpus("f(h(A),CAFÉ)\nf(h(A),h(B))"))
            .unwrap();
        assert_eq!(
            [predictions.class(0), predictions.class(1)],
            [Some("yes"), Some("no")]
        );
        assert_close(predictions.scores(0)[1], 1.0, 0.02);
    }
    let regression = Model::load(released("regression-v1.model")).unwrap();
    assert_close(
        regression.predict(&corpus("g(b)")).unwrap().scores(0)[0],
        2.9,
        0.01,
    );
}

#[test]
fn version_2_opens() {
    let corpus = Corpus::read(&released("code-v2.rwta")).unwrap();
    let views = corpus.views();
    assert_eq!(
        (views.unit, views.identifiers),
        (Some(treekern::Unit::Function), Some(false))
    );
    assert_eq!(
        trees_of(&corpus),
        [tree(
            "function_definition(def,identifier,parameters,block(pass_statement(pass)))"
        )]
    );

    let model = Model::load(released("idf-v2.model")).unwrap();
    assert_eq!(
        (model.kernel().counts, model.kernel().max_height),
        (Some(treekern::Counts::Presence), Some(1))
    );
    let predictions = model.predict(&crate::common::corpus("f(a,b)")).unwrap();
    assert_eq!(predictions.class(0), Some("yes"));
    assert_close(predictions.scores(0)[1], 1.0, 0.02);
}

#[test]
fn records_and_terms_of_version_2_open() {
    let records = Corpus::read(&released("records-v2.rwta")).unwrap();
    let first = records.record(0).unwrap();
    assert_eq!(
        first.trees,
        [("q".into(), tree("f(a)")), ("a".into(), tree("g(b)"))]
    );
    assert_eq!(first.vectors[0].1, treekern::Vector::Dense(vec![1.0, 0.5]));
    assert_eq!(
        (first.group.as_deref(), first.weight),
        (Some("1"), Some(2.0))
    );
    let ranker = Model::load(released("ranker-v2.model")).unwrap();
    assert_eq!(
        (ranker.training().c, ranker.kernel().terms.len()),
        (10.0, 2)
    );
    let predictions = ranker.predict(&records).unwrap();
    assert_close(
        predictions.scores(0)[0] - predictions.scores(1)[0],
        1.0,
        0.02,
    );
}

#[test]
fn version_3_of_rwta_opens() {
    let corpus = Corpus::read(&released("ids-v3.rwta")).unwrap();
    assert_eq!(
        (corpus.id(1), corpus.text(1)),
        (Some("s2"), Some("Cats eat"))
    );
    assert_eq!(
        corpus.tree(0).unwrap(),
        tree("root(nsubj(NOUN(owl)),VERB(eat))")
    );
    let documents = treekern::Sets::per(&corpus, treekern::Per::Document).unwrap();
    assert_eq!(documents.names(), ["birds", "beasts"]);
}

#[test]
fn version_3_of_the_catalog_opens() {
    let query = tree("root(nsubj(NOUN(cat)),VERB(sleep))");
    let corpus = Corpus::read(&released("ids-v3.rwta")).unwrap();
    for name in ["partial-catalog-v3.tki", "subset-catalog-v3.tki"] {
        let index = treekern::StoredIndex::open(released(name)).unwrap();
        let hits = index.search(&query, 2).unwrap();
        let expected = treekern::Index::new(index.kernel(), &corpus)
            .unwrap()
            .search(&query, 2)
            .unwrap();
        assert_eq!([hits[0].index, hits[1].index], [1, 0]);
        assert_close(hits[1].score, expected[1].score, 1e-12);
        assert_eq!(Corpus::read(&released(name)).unwrap().id(0), Some("s1"));
    }
}

#[test]
fn version_1_of_the_index_opens() {
    let index = treekern::StoredIndex::open(released("idf-v1.tki")).unwrap();
    let hits = index.search(&tree("g(a)"), 9).unwrap();
    // Of three trees, two hold `a`, and one each of `g(a)`, `b` and `f(a,b)`.
    let (common, rare) = (2f64.ln(), 4f64.ln());
    assert_eq!([hits[0].index, hits[1].index], [2, 0]);
    assert_close(
        hits[1].score,
        common / ((common + rare) * (common + 2.0 * rare)).sqrt(),
        1e-12,
    );
    let found = index.select([0, 2]).unwrap();
    assert_eq!(
        (trees_of(&found), found.class(0)),
        (vec![tree("f(a,b)"), tree("g(a)")], Some("yes"))
    );
}

#[test]
fn version_1_is_written_where_it_holds_everything() {
    let version = |name| Model::load(released(name)).unwrap().to_bytes().unwrap()[8];
    assert_eq!(
        [version("partial-v1.model"), version("idf-v2.model")],
        [1, 2]
    );
}

fn open(name: &str, bytes: &[u8]) -> treekern::Result<()> {
    match name.ends_with(".model") {
        true => Model::from_bytes(bytes)?
            .predict(&corpus("f(h(a))"))
            .map(drop),
        false => Reader::default().add_to(Input::Bytes(bytes), &mut SubtreeAutomaton::new()),
    }
}

#[test]
fn damage_and_newer_versions_are_told_apart() {
    for name in [
        "trees-v1.rwta",
        "product-v1.rwta",
        "discriminance-v1.model",
        "code-v2.rwta",
        "idf-v2.model",
        "records-v2.rwta",
        "ranker-v2.model",
    ] {
        let bytes = std::fs::read(released(name)).unwrap();
        let resealed = |mut bytes: Vec<u8>| {
            bytes.truncate(bytes.len() - 4);
            bytes.extend(crc32fast::hash(&bytes).to_le_bytes());
            bytes
        };
        for at in 12..bytes.len() {
            assert_fails(open(name, &bytes[..at]), "damaged");
            for flip in [1, 2, 0x80] {
                let mut changed = bytes.clone();
                changed[at] ^= flip;
                assert_fails(open(name, &changed), "damaged");
                // With a checksum to match, it is another valid file or an error, and no panic.
                assert!(!matches!(
                    open(name, &resealed(changed)),
                    Err(Error::Io { .. })
                ));
            }
        }
        let mut newer = bytes;
        newer[8] = 99;
        assert_fails(open(name, &resealed(newer)), "upgrade treekern");
    }
}

#[test]
fn a_failed_write_leaves_the_old_file_and_nothing_else() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("out");
    std::fs::write(&path, "old").unwrap();
    let failing = write_file(&path, |out| {
        out.write_all(&[0; 1 << 20])
            .map_err(Error::from)
            .and(Err(Error::Cancelled))
    });
    assert_fails(failing, "cancelled");
    assert_eq!(
        (
            std::fs::read_to_string(&path).unwrap().as_str(),
            folder.path().read_dir().unwrap().count()
        ),
        ("old", 1)
    );
}

#[test]
fn a_selection_stores_only_its_own_subtrees() {
    let bytes = corpus("f(public)\nf(private)")
        .select([0])
        .unwrap()
        .to_bytes()
        .unwrap();
    assert!(!String::from_utf8_lossy(&bytes).contains("private"));
}

#[test]
fn version_3_of_the_model_opens() {
    let model = Model::load(released("classes-v3.model")).unwrap();
    let predictions = model.predict(&corpus("f(w217)")).unwrap();
    assert_eq!(
        (model.classes().len(), predictions.class(0)),
        (300, Some("c217"))
    );
}

#[test]
fn released_models_can_be_resumed() {
    for name in ["partial-v1.model", "regression-v1.model", "idf-v2.model"] {
        let mut model = Model::load(released(name)).unwrap();
        let (known, new) = (model.support_trees().clone(), corpus("77 new(tree)"));
        let score = |model: &Model, trees: &Corpus| {
            *model.predict(trees).unwrap().scores(0).last().unwrap()
        };
        let (before, unknown) = (model.predict(&known).unwrap(), score(&model, &new));
        model.update(&new, &Default::default()).unwrap();
        let resumed = Model::from_bytes(&model.to_bytes().unwrap()).unwrap();
        assert!(score(&resumed, &new) > unknown, "{name}");
        // The new tree shares nothing with the others, so it moves only a regression's bias.
        let moved = if model.classes().is_empty() { 1.0 } else { 0.0 };
        let after = resumed.predict(&known).unwrap();
        assert_close(after.scores(0)[0], before.scores(0)[0] + moved, 1e-9);
    }
}

#[test]
fn version_4_of_the_model_opens_with_its_stream() {
    let model = Model::load(released("stream-v4.model")).unwrap();
    let predictions = model.predict(&corpus("WHNP(WP(Who))")).unwrap();
    assert_eq!(model.accuracy_so_far(), Some(0.75));
    assert_eq!(predictions.class(0), Some("person"));
}

#[test]
fn a_model_of_documents_opens() {
    let model = Model::load(released("documents-v2.model")).unwrap();
    let mut sentences = corpus("root(VERB(stir))\nroot(advmod(ADV(well)))");
    (0..2).for_each(|tree| sentences.set_group(tree, Some("one")).unwrap());
    let predictions = model.predict(&sentences).unwrap();
    assert_eq!(
        (predictions.class(0), predictions.class(1)),
        (Some("recipe"), None)
    );
}

#[test]
fn version_4_of_the_catalog_opens() {
    let (index, query) = (
        released("pages-catalog-v4.tki"),
        Input::Typed("<p>one<p>two"),
    );
    let (searcher, queries) =
        treekern::Searcher::open(&mut Reader::default(), &index, query, None).unwrap();
    let hit = searcher
        .search(&queries, &Default::default())
        .unwrap()
        .value[0][0];
    assert_close(hit.score, 1.0, 1e-12);
    assert_eq!(searcher.select([hit.index]).unwrap().id(0), Some("first"));
}
