//! Idf and containment on every path, held to their definitions.

use proptest::prelude::*;
use treekern::KernelKind::{Subpath, Subset, Subtree};
use treekern::{Counts, Index, Kernel, Measure, Model, Training, Vocabulary, Weights};

use crate::brute_force;
use crate::common::*;
use crate::kernels::any_kernel;

fn with_idf() -> impl Strategy<Value = Kernel> {
    let explicit = any_kernel().prop_filter("explicit", |k| matches!(k.kind, Subtree | Subpath));
    explicit.prop_map(|mut kernel| {
        kernel.weights = Some(Weights::idf());
        kernel
    })
}

fn raw_with_idf(kernel: &Kernel, training: &[Node], x: &Node, y: &Node) -> f64 {
    let features = |tree| brute_force::features(kernel, tree);
    let (training, others) = (Vec::from_iter(training.iter().map(features)), features(y));
    let term = |(name, own): (String, f64)| {
        let holders = training
            .iter()
            .filter(|tree| tree.contains_key(&name))
            .count();
        let idf = ((training.len() + 1) as f64 / holders.max(1) as f64).ln();
        idf * own * others.get(&name).unwrap_or(&0.0)
    };
    features(x).into_iter().map(term).sum()
}

fn value_with_idf(kernel: &Kernel, training: &[Node], x: &Node, y: &Node) -> f64 {
    let raw = |x, y| raw_with_idf(kernel, training, x, y);
    match (raw(x, x) * raw(y, y)).sqrt() {
        norm if kernel.normalize && norm > 0.0 => raw(x, y) / norm,
        _ => raw(x, y),
    }
}

fn trees(most: usize) -> impl Strategy<Value = Vec<Node>> {
    prop::collection::vec(small_node(10), 1..most)
}

proptest! {
    #![proptest_config(seeded(600))]

    #[test]
    fn idf_is_learned_from_the_columns(kernel in with_idf(), xs in trees(3), ys in trees(12)) {
        let (rows, columns) = (corpus_of(&xs), corpus_of(&ys));
        let index = Index::new(&kernel, &columns).unwrap();
        let square = gram(&kernel, &columns);
        let vocabulary = Vocabulary::new(&kernel, &columns).unwrap();
        let features = vocabulary.features(&rows.select([0]).unwrap()).unwrap();
        let row = index.row(&xs[0].tree()).unwrap();
        for (j, y) in ys.iter().enumerate() {
            assert_close(square[0][j], value_with_idf(&kernel, &ys, &ys[0], y), 1e-12);
            let expected = value_with_idf(&kernel, &ys, &xs[0], y);
            assert_close(row[j], expected, 1e-12);
            let own = vocabulary.features(&columns.select([j]).unwrap()).unwrap();
            let own = |column| own.columns.binary_search(column).map_or(0.0, |at| own.values[at]);
            let products = features.columns.iter().zip(&features.values);
            assert_close(products.map(|(at, value)| value * own(at)).sum(), expected, 1e-12);
        }
        if !kernel.normalize {
            let all = index.gram_of(&rows).unwrap().to_matrix::<f64>().unwrap().iter().sum();
            assert_close(kernel.between_sets(&rows, &columns).unwrap().to_f64(), all, 1e-12);
        }
    }

    #[test]
    fn a_fitted_idf_serves_other_trees(kernel in with_idf(), xs in trees(4), ys in trees(6)) {
        let fitted = kernel.fit(&corpus_of(&ys)).unwrap();
        let (x, matrix) = (&xs[0], gram(&fitted, &corpus_of(&xs)));
        for (other, &entry) in xs.iter().zip(&matrix[0]) {
            let expected = value_with_idf(&kernel, &ys, x, other);
            assert_close(entry, expected, 1e-12);
            assert_close(fitted.between_trees(&x.tree(), &other.tree()).unwrap(), expected, 1e-12);
            let parts = fitted.explain(&x.tree(), &other.tree(), 1000).unwrap().parts;
            assert_close(parts.iter().map(|part| part.value).sum(), expected, 1e-12);
        }
    }

    #[test]
    fn containment_divides_by_the_smaller_tree(mut kernel in with_idf(), ys in trees(8)) {
        (kernel.counts, kernel.normalize) = (Some(Counts::Presence), true);
        let raw = |i: usize, j: usize| raw_with_idf(&kernel, &ys, &ys[i], &ys[j]);
        let expected = |i, j| raw(i, j) / raw(i, i).min(raw(j, j));
        let index = Index::new(&kernel, &corpus_of(&ys)).unwrap();
        for hit in index.search_by(Measure::Containment, &ys[0].tree(), 99).unwrap() {
            assert_close(hit.score, expected(0, hit.index), 1e-12);
        }
        let mut found = 0;
        let check = |i, j, score| {
            assert_close(score, expected(i, j), 1e-12);
            found += 1;
            Ok(())
        };
        let pairs = treekern::Pairs::within(&kernel, index.corpus(), Measure::Containment, 0.3);
        pairs.unwrap().for_each(check).unwrap();
        let pairs = (0..ys.len()).flat_map(|j| (0..j).map(move |i| (i, j)));
        assert_eq!(found, pairs.filter(|&(i, j)| expected(i, j) >= 0.3 - 1e-13).count());
    }
}

#[test]
fn a_model_keeps_the_idf_of_all_its_training_trees() {
    let training = corpus("p f(a,g(b))\np f(a,g(b),c)\np f(a)\nq h(c,c)\nq h(g(c))\nq k(h(c,c),b)");
    let unseen = corpus("f(g(b),z)\nh(c,c,a)");
    for (kind, height) in [(Subtree, None), (Subtree, Some(1)), (Subpath, Some(2))] {
        let kernel = kernel(kind, |k| {
            (k.weights, k.max_height, k.normalize) = (Some(Weights::idf()), height, true);
            k.counts = height.map(|_| Counts::Presence);
        });
        let model = Model::train(&kernel, &training, &Training::default()).unwrap();
        let model = Model::from_bytes(&model.to_bytes().unwrap()).unwrap();
        let (fitted, support) = (
            kernel.fit(&training).unwrap(),
            trees_of(model.support_trees()),
        );
        for (at, tree) in trees_of(&unseen).iter().enumerate() {
            let terms = support.iter().zip(model.coefficients().chunks(2));
            let sum: f64 = terms
                .map(|(own, weights)| weights[0] * fitted.between_trees(tree, own).unwrap())
                .sum();
            assert_close(
                model.predict(&unseen).unwrap().scores(at)[0],
                sum + model.biases()[0],
                1e-9,
            );
        }
    }
}

#[test]
fn the_heaviest_features_add_up_to_a_score() {
    let kernel = kernel(Subtree, |k| {
        (k.counts, k.max_height, k.decay) = (Some(Counts::Presence), Some(1), Some(0.5))
    });
    let mut training = Training::default();
    training.regression = true;
    let model = Model::train(
        &kernel,
        &corpus("1 f(g(a),a)\n3 f(g(b))\n-2 h(a)"),
        &training,
    )
    .unwrap();
    let weights = model.heaviest_subtrees(99).unwrap().remove(0);
    let held = weights
        .iter()
        .filter(|(name, _)| ["f(g,a)", "g(a)", "a"].contains(&name.as_str()));
    let sum = model.biases()[0] + held.map(|(_, weight)| weight).sum::<f64>();
    assert_close(
        model.predict(&corpus("f(g(a),a)")).unwrap().scores(0)[0],
        sum,
        1e-12,
    );
}

#[test]
fn an_explanation_names_the_cut_subtrees() {
    let kernel = kernel(Subtree, |k| k.max_height = Some(1));
    let parts = kernel
        .explain(&tree("f(g(a))"), &tree("f(g(b))"), 9)
        .unwrap()
        .parts;
    assert_eq!(
        Vec::from_iter(parts.into_iter().map(|part| part.terms)),
        [["f(g)", "f(g)"]]
    );
}

#[test]
fn weights_and_measures_that_do_not_apply_are_refused() {
    assert_fails(
        kernel(Subset, |k| k.counts = Some(Counts::Presence)).validate(),
        "--counts",
    );
    assert_fails(
        kernel(Subset, |k| k.weights = Some(Weights::idf())).validate(),
        "--weights",
    );
    assert_fails(
        kernel(Subtree, |k| k.max_height = Some(1001)).validate(),
        "1000 at most",
    );
    let function = || Some(Weights::from_fn(|_| 1.0));
    assert_fails(
        kernel(Subpath, |k| k.weights = function()).validate(),
        "whole subtrees",
    );
    let index = Index::new(&kernel(Subtree, |k| k.normalize = true), &corpus("f(a)")).unwrap();
    assert_fails(
        index.search_by(Measure::Containment, &tree("a"), 1),
        "--counts presence",
    );
}
