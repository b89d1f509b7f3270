//! What comes with a prediction: its probabilities, and its reasons.

use treekern::KernelKind::{Elastic, Smoothed, Subpath, Subset, Subtree};
use treekern::{Corpus, ExplainedPrediction, Kernel, Model, Training};

use crate::common::*;
use crate::documents::{per_group, texts};
use crate::learning::{classed, normalized, three_classes, training};

#[test]
fn the_predicted_class_is_the_most_probable_one() {
    let (train, test) = (
        classed(200, 0, three_classes),
        classed(300, 1, three_classes),
    );
    let probable = training(|t| (t.probability, t.c) = (true, 0.1));
    let model = Model::train(&normalized(Subtree), &train, &probable).unwrap();
    let predictions = Model::from_bytes(&model.to_bytes().unwrap())
        .unwrap()
        .predict(&test)
        .unwrap();
    let mut loss = 0.0;
    for tree in 0..test.len() {
        let probabilities = predictions.probabilities(tree).unwrap();
        let of = |class: Option<&str>| probabilities[predictions.place_of(class.unwrap()).unwrap()];
        assert!(
            probabilities
                .iter()
                .all(|&other| other <= of(predictions.class(tree)))
        );
        loss -= of(test.class(tree)).ln() / test.len() as f64;
    }
    assert!(loss < 0.9 * 3f64.ln(), "{loss}");
}

fn assert_adds_up(explained: &ExplainedPrediction) {
    let listed: f64 = explained.reasons.iter().map(|reason| reason.value).sum();
    let sum = explained.bias + listed + explained.other_value;
    assert!((sum - explained.score).abs() < 1e-9, "{sum}: {explained:?}");
}

#[test]
fn the_reasons_and_the_bias_add_up_to_the_score() {
    let (train, test) = (
        classed(40, 0, |zeros| (zeros / 3).to_string()),
        classed(3, 1, three_classes),
    );
    let mut kernels = crate::online::kernels();
    kernels.extend([
        normalized(Subset),
        normalized(Elastic),
        kernel(Smoothed, |_| ()),
    ]);
    let trainings = [
        Training::default(),
        training(|t| t.online = true),
        training(|t| t.regression = true),
    ];
    for kernel in &kernels {
        for training in &trainings {
            let model = Model::train(kernel, &train, training).unwrap();
            let (all, few) = (
                model.explain(&test, 2, 999).unwrap().value,
                model.explain(&test, 2, 1).unwrap().value,
            );
            let predictions = model.predict(&test).unwrap();
            assert_eq!(all.class.as_deref(), predictions.class(2));
            assert!(predictions.scores(2).contains(&all.score));
            assert_adds_up(&all);
            assert_adds_up(&few);
            assert!(few.reasons.len() <= 2 && all.other_reasons == 0);
            assert_eq!(few.reasons.len() + few.other_reasons, all.reasons.len());
            let shares: f64 = all.reasons.iter().map(|reason| reason.share.abs()).sum();
            assert!(all.reasons.is_empty() || (shares - 1.0).abs() < 1e-9);
        }
    }
}

#[test]
fn a_word_of_the_other_class_speaks_against() {
    let train = corpus("cat r(v(purr),x)\ncat r(v(purr),y)\ndog r(w(bark),x)\ndog r(w(bark),y)");
    for kind in [Subtree, Subpath, Subset] {
        let model = Model::train(&normalized(kind), &train, &Training::default()).unwrap();
        let explained = model
            .explain(&corpus("q(v(purr),v(purr),w(bark))"), 0, 1)
            .unwrap()
            .value;
        let [in_favour, against] = &explained.reasons[..] else {
            panic!("{explained:?}");
        };
        assert_eq!(explained.class.as_deref(), Some("cat"));
        assert_eq!((in_favour.count, against.count), (2, 1));
        assert!("v(purr)".contains(&in_favour.part) && in_favour.value > 0.0);
        assert!("w(bark)".contains(&against.part) && against.value < 0.0);
        assert_fails(model.explain(&train, 4, 1), "no example 4 among 4");
    }
}

#[test]
fn the_reasons_of_a_document_name_the_sentences_that_hold_them() {
    let model = Model::train(&Kernel::new(Subpath), &texts(60, 0, true), &per_group()).unwrap();
    let new: Corpus = texts(5, 1, true);
    let explained = model.explain(&new, 4, 5).unwrap().value;
    assert_adds_up(&explained);
    let word = explained
        .reasons
        .iter()
        .find(|reason| reason.part == "c1")
        .unwrap();
    let holds = |&tree: &usize| {
        new.group(tree) == Some("d4") && new.tree(tree).unwrap().to_string().contains("c1")
    };
    assert_eq!(word.sentences, Vec::from_iter((0..new.len()).filter(holds)));
}
