//! Online learning, against the plain rule on a Gram matrix.

use treekern::KernelKind::{Clades, Partial, Subpath, Subtree};
use treekern::{Counts, Input, Kernel, Model, Reader, Training, Weights};

use crate::common::*;
use crate::expected::with_view;
use crate::learning::{accuracy, classed, normalized, three_classes, training};

fn online() -> Training {
    training(|t| t.online = true)
}

/// Each way in which a model's weights grow, and one kernel that is learned on rows.
pub fn kernels() -> Vec<Kernel> {
    let mut kernels = vec![normalized(Clades), normalized(Partial)];
    for kind in [Subtree, Subpath] {
        kernels.extend([
            normalized(kind),
            kernel(kind, |k| {
                (k.counts, k.unordered) = (Some(Counts::Presence), true)
            }),
            kernel(kind, |k| (k.max_height, k.decay) = (Some(1), Some(0.7))),
            kernel(kind, |k| {
                (k.weights, k.normalize) = (Some(Weights::idf()), true)
            }),
        ]);
    }
    kernels
}

/// The classes' scores of each tree under the weighted mean of all models on the way, and the
/// share of the trees that the mean before them had right.
fn plainly(gram: &[Vec<f64>], classes: &[usize]) -> (Vec<[f64; 3]>, f64) {
    let (mut latest, mut sums) = (vec![[0.0; 3]; gram.len()], vec![[0.0; 3]; gram.len()]);
    let (mut is_known, mut weights, mut right) = ([false; 3], 0.0, 0);
    for (tree, &class) in classes.iter().enumerate() {
        let best = |scores: [f64; 3], except: Option<usize>| {
            let rivals = (0..3).filter(|&rival| is_known[rival] && Some(rival) != except);
            rivals.reduce(|a, b| if scores[b] > scores[a] + 1e-9 { b } else { a })
        };
        right += usize::from(best(sums[tree].map(|sum| sum / weights), None) == Some(class));
        let rival = best(latest[tree], Some(class));
        is_known[class] = true;
        let loss = 1.0 - latest[tree][class] + rival.map_or(0.0, |rival| latest[tree][rival]);
        let step = (loss.max(0.0) / (2.0 * gram[tree][tree])).min(1.0);
        let weight = (tree + 1) as f64;
        for ((scores, sums), kernel) in latest.iter_mut().zip(&mut sums).zip(&gram[tree]) {
            scores[class] += step * kernel;
            rival.inspect(|&rival| scores[rival] -= step * kernel);
            (0..3).for_each(|own| sums[own] += weight * scores[own]);
        }
        weights += weight;
    }
    let means = sums.iter().map(|sums| sums.map(|sum| sum / weights));
    (means.collect(), right as f64 / gram.len() as f64)
}

#[test]
fn a_stream_in_any_parts_gives_the_mean_of_the_plain_rule() {
    let all = classed(150, 0, three_classes);
    let names = ["few", "many", "some"];
    let place = |tree| names.iter().position(|&name| all.class(tree) == Some(name));
    let classes = Vec::from_iter((0..all.len()).filter_map(place));
    for kernel in kernels() {
        let kernel = kernel.fit(&all.select(0..100).unwrap()).unwrap();
        let (expected, so_far) = plainly(&gram(&kernel, &all), &classes);
        let whole = Model::train(&kernel, &all, &online()).unwrap();
        // The first part lacks some class, and one part starts from the stored model.
        let mut parts = Model::train(&kernel, &all.select([0]).unwrap(), &online()).unwrap();
        for part in [1..2, 2..30, 30..31, 31..70, 70..110, 110..150] {
            if part.start == 70 {
                parts = Model::from_bytes(&parts.to_bytes().unwrap()).unwrap();
            }
            parts.update(&all.select(part).unwrap(), &online()).unwrap();
        }
        assert_eq!(whole.classes(), names);
        assert_eq!(whole.support_trees().len(), parts.support_trees().len());
        for model in [&whole, &parts] {
            assert_close(model.accuracy_so_far().unwrap(), so_far, 1e-12);
            let predictions = model.predict(&all).unwrap();
            for (tree, expected) in expected.iter().enumerate() {
                for (name, expected) in names.iter().zip(expected) {
                    let score = predictions.scores(tree)[predictions.place_of(name).unwrap()];
                    assert!(
                        (score - expected).abs() < 1e-9,
                        "{kernel:?}: {score} is not {expected}"
                    );
                }
            }
        }
    }
}

#[test]
fn a_resumed_input_gives_the_classes_in_order_and_the_same_coefficients() {
    let (first, second) = ("z f(a)\nm g(b)\nz f(c)\n", "a h(a)\nm g(a)\na h(h(b))\n");
    let train = |text: &str| {
        let input = Input::Bytes(text.as_bytes());
        Model::train_from(
            &normalized(Subpath),
            &mut Reader::default(),
            input,
            &online(),
        )
        .unwrap()
    };
    let (whole, mut resumed) = (train(&[first, second].concat()), train(first));
    let input = Input::Bytes(second.as_bytes());
    resumed
        .update_from(&mut Reader::default(), input, &online())
        .unwrap();
    assert_eq!(resumed.classes(), ["a", "m", "z"]);
    assert_eq!(whole.coefficients().len(), 6 * 3);
    for (&a, &b) in whole.coefficients().iter().zip(resumed.coefficients()) {
        assert_close(a, b, 1e-12);
    }
}

#[test]
fn a_regression_is_the_same_in_parts_and_learns_its_bias() {
    let all = classed(600, 0, |zeros| (zeros + 10).to_string());
    let online = training(|t| (t.online, t.regression) = (true, true));
    let whole = Model::train(&normalized(Subtree), &all, &online).unwrap();
    let first = Model::train(&normalized(Subtree), &all.select(0..77).unwrap(), &online).unwrap();
    let mut resumed = Model::from_bytes(&first.to_bytes().unwrap()).unwrap();
    resumed
        .update(&all.select(77..600).unwrap(), &online)
        .unwrap();
    assert_close(whole.biases()[0], resumed.biases()[0], 1e-9);
    assert_close(
        whole.rmse_so_far().unwrap(),
        resumed.rmse_so_far().unwrap(),
        1e-9,
    );
    assert!(whole.biases()[0] > 5.0 && whole.rmse_so_far() < first.rmse_so_far());
    assert_eq!(whole.accuracy_so_far(), None);
}

#[test]
fn a_model_that_was_trained_at_once_is_the_start_of_a_stream() {
    let all = classed(60, 0, three_classes);
    let mut model = Model::train(&normalized(Subpath), &all, &Training::default()).unwrap();
    let before = model.predict(&all).unwrap();
    assert_eq!(model.accuracy_so_far(), None);
    model
        .update(&corpus("new n(e,w)\nnew n(e,w)"), &online())
        .unwrap();
    assert_eq!(
        model.predict(&corpus("n(e,w)")).unwrap().class(0),
        Some("new")
    );
    // The new trees share nothing with the old ones.
    let after = model.predict(&all).unwrap();
    for (&before, &after) in before.scores(7).iter().zip(after.scores(7)) {
        assert_close(before, after, 1e-9);
    }
}

#[test]
fn paths_that_cannot_be_added_in_linear_time_are_indexed_afresh() {
    // Every suffix of the handle gets a transition for every bristle.
    let bristles = Vec::from_iter((0..400).map(|bristle| format!("b{bristle}"))).join(",");
    let broom = format!("x {}{bristles}{}", "a(".repeat(400), ")".repeat(400));
    let parts = ["x f(a)\ny g(b1)", &broom, "y a(a(b7))"];
    let whole = Model::train(&normalized(Subpath), &corpus(&parts.join("\n")), &online()).unwrap();
    let mut grown = Model::train(&normalized(Subpath), &corpus(parts[0]), &online()).unwrap();
    for part in &parts[1..] {
        grown.update(&corpus(part), &online()).unwrap();
    }
    let [whole, grown] = [whole, grown].map(|model| model.predict(&corpus("a(a(b9))")).unwrap());
    assert_close(whole.scores(0)[0], grown.scores(0)[0], 1e-9);
}

#[test]
#[ignore = "needs the reference folder ../shared"]
fn one_pass_comes_within_eight_points_of_the_batch_learner() {
    let folder = shared("data/questions");
    let [train, test] = ["train_5500.coarse.klp.gz", "TREC_10.coarse.klp.gz"]
        .map(|name| with_view(&folder.join(name), "grct"));
    for kind in [Subtree, Subpath] {
        let [batch, stream] = [Training::default(), online()].map(|training| {
            accuracy(
                &Model::train(&normalized(kind), &train, &training).unwrap(),
                &test,
            )
        });
        assert!(
            100 * batch <= 100 * stream + 8 * test.len(),
            "{kind}: {stream} and {batch}"
        );
    }
}
