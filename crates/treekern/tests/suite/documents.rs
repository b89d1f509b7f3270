//! Whole documents as examples, against features that are counted by hand.

use std::collections::BTreeMap;

use treekern::KernelKind::{Partial, Subpath, Subtree};
use treekern::{Corpus, Event, Kernel, Model, Per, Training, Vocabulary};

use crate::common::*;
use crate::learning::{classed, training};

/// Sentences in `documents` groups, each with one class. One word in eight shows that class.
pub fn texts(documents: usize, seed: u64, is_class_shown: bool) -> Corpus {
    let (mut rng, mut texts) = (fastrand::Rng::with_seed(seed), Corpus::new());
    for document in 0..documents {
        let class = format!("c{}", document % 3);
        for _ in 0..rng.usize(6..12) {
            let [a, b, c] = [(); 3].map(|()| match rng.usize(..8) {
                0 if is_class_shown => class.clone(),
                _ => format!("w{}", rng.usize(..30)),
            });
            texts
                .push(&tree(&format!("s(n({a}),v({b},n({c})))")), Some(&class))
                .unwrap();
            texts
                .set_group(texts.len() - 1, Some(&format!("d{document}")))
                .unwrap();
        }
    }
    texts
}

pub fn per_group() -> Training {
    training(|t| t.per = Some(Per::Group))
}

/// For each group, the count of each downward path of up to three nodes.
fn paths(corpus: &Corpus) -> Vec<BTreeMap<String, f64>> {
    let mut documents = Vec::new();
    for (number, tree) in trees_of(corpus).iter().enumerate() {
        if number == 0 || corpus.group(number) != corpus.group(number - 1) {
            documents.push(BTreeMap::new());
        }
        let mut above = Vec::new();
        for event in tree.events() {
            let Event::Open(label) = event else {
                above.pop();
                continue;
            };
            above.push(label);
            for length in 1..=above.len().min(3) {
                let path = above[above.len() - length..].join("(") + &")".repeat(length - 1);
                *documents.last_mut().unwrap().entry(path).or_insert(0.0) += 1.0;
            }
        }
    }
    documents
}

#[test]
fn a_row_has_the_logarithmic_counts_of_short_paths_with_idf_and_unit_length() {
    let (seen, new) = (texts(9, 0, true), texts(4, 1, true));
    let vocabulary = Vocabulary::per(&Kernel::new(Subpath), &seen, Per::Group).unwrap();
    let (names, rows) = (
        Vec::from_iter(vocabulary.names()),
        vocabulary.features(&new).unwrap(),
    );
    assert_eq!(rows.row_starts.len(), 4 + 1);
    let seen = paths(&seen);
    for (row, counts) in paths(&new).into_iter().enumerate() {
        let value = |(path, count): (String, f64)| {
            let holders = seen.iter().filter(|own| own.contains_key(&path)).count() as f64;
            (holders > 0.0).then(|| (path, (1.0 + count.ln()) * (10.0 / holders).ln().sqrt()))
        };
        let expected = BTreeMap::from_iter(counts.into_iter().filter_map(value));
        let length = expected
            .values()
            .map(|value| value * value)
            .sum::<f64>()
            .sqrt();
        let entries = rows.row_starts[row] as usize..rows.row_starts[row + 1] as usize;
        assert_eq!(entries.len(), expected.len());
        for entry in entries {
            let name = &names[rows.columns[entry] as usize];
            assert_close(rows.values[entry], expected[name] / length, 1e-12);
        }
    }
}

#[test]
fn a_stored_model_predicts_once_for_each_document() {
    let (seen, new) = (texts(60, 0, true), texts(30, 1, true));
    let cut = kernel(Subtree, |k| (k.max_height, k.unordered) = (Some(1), true));
    for kernel in [Kernel::new(Subpath), cut] {
        let trained = Model::train(&kernel, &seen, &per_group()).unwrap();
        let model = Model::from_bytes(&trained.to_bytes().unwrap()).unwrap();
        let (documents, predictions) = (
            model.examples(&new).unwrap().value,
            model.predict(&new).unwrap(),
        );
        assert_eq!((documents.len(), documents.id(29)), (30, Some("d29")));
        assert_eq!(
            predictions.scores(29),
            trained.predict(&new).unwrap().scores(29)
        );
        assert!(predictions.scores(30).is_empty());
        let right = (0..30).filter(|&own| predictions.class(own) == documents.class(own));
        assert!(right.count() >= 24);
        assert!(model.heaviest_subtrees(1).unwrap()[2][0].0.contains("c2"));
    }
}

#[test]
fn a_fold_is_predicted_by_a_model_of_the_other_documents() {
    let all = texts(15, 0, false);
    let found = Model::cross_validate(&Kernel::new(Subpath), &all, &per_group(), 5).unwrap();
    let is_held_out =
        |&tree: &usize| found.folds[all.group(tree).unwrap()[1..].parse::<usize>().unwrap()] == 0;
    let (held_out, kept): (Vec<_>, Vec<_>) = (0..all.len()).partition(is_held_out);
    let model = Model::train(
        &Kernel::new(Subpath),
        &all.select(kept).unwrap(),
        &per_group(),
    )
    .unwrap();
    let predictions = model.predict(&all.select(held_out).unwrap()).unwrap();
    let first = found.folds.iter().position(|&fold| fold == 0).unwrap();
    for (&alone, &in_fold) in predictions
        .scores(0)
        .iter()
        .zip(found.predictions.scores(first))
    {
        assert_close(alone, in_fold, 1e-9);
    }
}

#[test]
fn what_documents_cannot_do_is_said() {
    let (mut texts, plain) = (texts(6, 0, true), Kernel::new(Subpath));
    assert_fails(
        Model::train(&Kernel::new(Partial), &texts, &per_group()),
        "explicit features",
    );
    let online = training(|t| (t.per, t.online) = (Some(Per::Group), true));
    assert_fails(
        Model::train(&plain, &texts, &online),
        "needs all examples at once",
    );
    let mut model = Model::train(&plain, &texts, &per_group()).unwrap();
    assert_fails(model.update(&texts, &Training::default()), "cannot go on");
    assert_fails(
        model.predict(&classed(1, 0, |_| "c0".into())),
        "has no group",
    );
    let per_class = training(|t| t.per = Some(Per::Class));
    assert_fails(
        Model::train(&plain, &texts, &per_class),
        "one example of each class",
    );
    texts.set_class(1, Some("c1")).unwrap();
    let predictions = model.predict(&texts).unwrap();
    assert!(
        predictions.notices()[0]
            .to_string()
            .contains("such an example has no class")
    );
    assert_fails(
        Model::train(&plain, &texts, &per_group()),
        "\"d0\" is one example, and its trees have different classes",
    );
}

#[test]
fn the_comments_of_a_document_hold_for_its_sentences_and_those_of_a_sentence_do_not() {
    let word = "1\tHi\thi\tINTJ\t_\t_\t0\troot\t_\t_\n\n";
    let text = format!(
        "# newdoc id = a\n# topic = owls\n# sent_id = 1\n# mood = glad\n# meta::genre = news\n{word}\
         # sent_id = 2\n{word}# topic = cats\n{word}{word}\
         # newdoc\n# topic = dogs\n\n# meta::genre = bio\n{word}"
    );
    let classes = |key: &str| {
        let mut options = treekern::ReadOptions::default();
        options.class_column = Some(key.into());
        let corpus =
            treekern::Reader::new(options).corpus(treekern::Input::Bytes(text.as_bytes()))?;
        Ok(Vec::from_iter((0..corpus.len()).filter_map(|tree| corpus.class(tree))).join(" "))
    };
    assert_fails(classes("mood"), "this sentence has no such comment");
    assert_eq!(classes("topic").unwrap(), "owls owls cats owls dogs");
    assert_eq!(classes("meta::genre").unwrap(), "news news news news bio");
}
