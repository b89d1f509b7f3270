//! The learners, against the conditions that define their solutions.

use treekern::KernelKind::{Partial, Subset, Subtree};
use treekern::{Corpus, CrossValidation, Index, Kernel, KernelKind, Model, Training, Weights};

use crate::common::*;
use crate::expected::with_view;
use crate::kernels::random_corpus;

/// Random trees whose class follows from their text, with some noise.
pub fn classed(count: usize, seed: u64, class: impl Fn(usize) -> String) -> Corpus {
    let mut corpus = random_corpus(count, |recipe| {
        (recipe.size, recipe.alphabet, recipe.seed) = (12, 3, seed)
    });
    for (index, tree) in trees_of(&corpus).iter().enumerate() {
        let zeros = tree.to_string().matches('0').count();
        corpus
            .set_class(index, Some(&class(zeros + usize::from(index % 13 == 0))))
            .unwrap();
    }
    corpus
}

pub fn three_classes(zeros: usize) -> String {
    ["few", "some", "many"][(zeros / 3).min(2)].into()
}

pub fn normalized(kind: KernelKind) -> Kernel {
    kernel(kind, |k| k.normalize = true)
}

pub fn training(set: impl FnOnce(&mut Training)) -> Training {
    let mut training = Training::default();
    set(&mut training);
    training
}

pub fn accuracy(model: &Model, test: &Corpus) -> usize {
    let predictions = model.predict(test).unwrap();
    (0..test.len())
        .filter(|&tree| predictions.class(tree) == test.class(tree))
        .count()
}

/// The primal and dual objectives meet only at the optimum.
fn assert_optimal(model: &Model, corpus: &Corpus, training: &Training) {
    let ((support, coefficients), predictions) = (
        (model.support_trees(), model.coefficients()),
        model.predict(corpus).unwrap(),
    );
    let (outputs, between) = (model.classes().len().max(1), gram(model.kernel(), support));
    for output in 0..outputs {
        let target = |corpus: &Corpus, tree| match model.classes().get(output) {
            Some(class) => f64::from(i8::from(corpus.class(tree) == Some(class)) * 2 - 1),
            None => corpus.class(tree).unwrap().parse().unwrap(),
        };
        let betas: Vec<f64> = coefficients
            .iter()
            .skip(output)
            .step_by(outputs)
            .copied()
            .collect();
        let squared: f64 = between
            .iter()
            .zip(&betas)
            .map(|(row, beta)| beta * row.iter().zip(&betas).map(|(k, b)| k * b).sum::<f64>())
            .sum();
        let epsilon = if training.regression {
            training.epsilon
        } else {
            0.0
        };
        // `Σ β` is not quite 0, which would count for much with targets far from 0.
        let bias = model.biases()[output];
        let dual = (0..support.len())
            .map(|tree| betas[tree] * (target(support, tree) - bias) - epsilon * betas[tree].abs())
            .sum::<f64>()
            - squared / 2.0;
        let loss = |tree| {
            let (target, score) = (target(corpus, tree), predictions.scores(tree)[output]);
            let side = (0..corpus.len()).filter(|&other| {
                (corpus.class(other) == model.classes().get(output).map(String::as_str))
                    == (target > 0.0)
            });
            let cost = training.c
                * if training.balanced {
                    corpus.len() as f64 / (2 * side.count()) as f64
                } else {
                    1.0
                };
            cost * if training.regression {
                (target - score).abs() - epsilon
            } else {
                1.0 - target * score
            }
            .max(0.0)
        };
        assert!(model.converged() && betas.iter().sum::<f64>().abs() < 0.1 * training.c);
        assert_close(
            squared / 2.0 + (0..corpus.len()).map(loss).sum::<f64>(),
            dual,
            5e-3,
        );
    }
}

#[test]
fn every_kernel_trains_to_the_optimum() {
    let two = classed(150, 0, |zeros| if zeros > 4 { "+1" } else { "-1" }.into());
    let cases = [
        (two, training(|t| t.c = 2.0)),
        (
            classed(150, 0, three_classes),
            training(|t| t.balanced = true),
        ),
        (
            classed(150, 0, |zeros| zeros.to_string()),
            training(|t| (t.regression, t.c) = (true, 3.0)),
        ),
    ];
    for (&kind, (corpus, training)) in symmetric_kernels()
        .iter()
        .flat_map(|kind| cases.iter().map(move |case| (kind, case)))
    {
        assert_optimal(
            &Model::train(&normalized(kind), corpus, training).unwrap(),
            corpus,
            training,
        );
    }
    assert_optimal(
        &Model::train(&Kernel::new(Subset), &cases[0].0, &cases[0].1).unwrap(),
        &cases[0].0,
        &cases[0].1,
    );
}

#[test]
fn the_optimum_is_found_however_small_the_cost_or_far_the_targets() {
    let far =
        |scale: usize, offset: usize| move |zeros: usize| (zeros * scale + offset).to_string();
    for (count, c) in [24, 25, 150]
        .into_iter()
        .flat_map(|n| [1e-3, 0.1, 1.0].map(|c| (n, c)))
    {
        let cases = [
            (classed(count, 0, |zeros| (zeros > 4).to_string()), false),
            (classed(count, 0, far(1, 0)), true),
            (classed(count, 0, far(10, 1900)), true),
            (classed(count, 0, far(10_000, 0)), true),
        ];
        for (corpus, regression) in cases {
            let training = training(|t| (t.regression, t.c) = (regression, c));
            for kind in [Subtree, Subset] {
                let model = Model::train(&normalized(kind), &corpus, &training).unwrap();
                assert_optimal(&model, &corpus, &training);
            }
        }
    }
}

#[test]
fn many_trees_train_to_the_optimum_whatever_the_cache_and_the_threads() {
    let two = classed(2500, 0, |zeros| (zeros > 4).to_string());
    let values = classed(2100, 0, |zeros| zeros.to_string());
    // With the small cache, the problem shrinks.
    for (corpus, regression, cache_size) in
        [(&two, false, 1), (&two, false, 99), (&values, true, 99)]
    {
        let training = training(|t| (t.regression, t.cache_size) = (regression, cache_size));
        let [one, three] = [1, 3].map(|threads| {
            on_threads(threads, || {
                Model::train(&normalized(Subset), corpus, &training).unwrap()
            })
        });
        assert_eq!(one.coefficients(), three.coefficients());
        assert_optimal(&one, corpus, &training);
    }
}

#[test]
fn a_tiny_cache_and_a_stored_copy_give_the_same_model() {
    let (corpus, kernel) = (classed(120, 0, three_classes), normalized(Partial));
    let [tiny, large] = [0, 100]
        .map(|size| Model::train(&kernel, &corpus, &training(|t| t.cache_size = size)).unwrap());
    assert_eq!(tiny.coefficients(), large.coefficients());
    let bytes = tiny.to_bytes().unwrap();
    assert!(Model::from_bytes(&bytes).unwrap().to_bytes().unwrap() == bytes);
}

#[test]
fn the_merged_automaton_scores_as_the_support_trees_do() {
    let (corpus, test) = (
        classed(100, 0, three_classes),
        classed(20, 1, three_classes),
    );
    let learned = kernel(Subtree, |k| {
        (k.weights, k.normalize) = (Some(Weights::discriminance(&corpus).unwrap()), true)
    });
    assert_fails(
        Model::train(&learned, &corpus, &training(|t| t.regression = true)),
        "regression cannot",
    );
    let decayed = kernel(Subtree, |k| (k.decay, k.unordered) = (Some(0.5), true));
    for kernel in [learned, decayed, normalized(Subset)] {
        let model = Model::from_bytes(
            &Model::train(&kernel, &corpus, &Training::default())
                .unwrap()
                .to_bytes()
                .unwrap(),
        )
        .unwrap();
        let ((support, coefficients), predictions) = (
            (model.support_trees(), model.coefficients()),
            model.predict(&test).unwrap(),
        );
        let index = Index::new(&kernel, support).unwrap();
        for (at, tree) in trees_of(&test).iter().enumerate() {
            let sum: f64 = index
                .row(tree)
                .unwrap()
                .iter()
                .zip(coefficients.chunks(3))
                .map(|(value, own)| value * own[2])
                .sum();
            assert_close(predictions.scores(at)[2], model.biases()[2] + sum, 1e-9);
        }
    }
}

#[test]
fn cross_validation_never_sees_the_held_out_classes() {
    // Each tree has a leaf of its own and a class that nothing predicts.
    let text: String = (0..60)
        .map(|tree| format!("{} r(own{tree})\n", tree % 2))
        .collect();
    let noise = corpus(&text);
    let kernel = kernel(Subtree, |k| {
        k.weights = Some(Weights::discriminance(&noise).unwrap())
    });
    let right = |kernel: &Kernel, corpus: &Corpus| {
        let CrossValidation {
            predictions, folds, ..
        } = Model::cross_validate(kernel, corpus, &training(|t| t.c = 1000.0), 5).unwrap();
        assert!(
            (0..5).all(|fold| folds.iter().filter(|&&own| own == fold).count() == corpus.len() / 5)
        );
        (0..corpus.len())
            .filter(|&tree| predictions.class(tree) == corpus.class(tree))
            .count()
    };
    assert_eq!(right(&kernel, &noise), 30);
    assert_eq!(
        right(&normalized(Subset), &corpus(&"x f(a)\ny g(b)\n".repeat(10))),
        20
    );
}

#[test]
fn the_heaviest_subtrees_are_those_that_tell_the_classes_apart() {
    let trees = corpus("cat r(purr,x)\ncat r(purr,y)\ndog r(bark,x)\ndog r(bark,y)");
    let heaviest = Model::train(&normalized(Subtree), &trees, &Training::default())
        .unwrap()
        .heaviest_subtrees(1)
        .unwrap();
    assert_eq!([&heaviest[0][0].0, &heaviest[1][0].0], ["purr", "bark"]);
}

#[test]
fn what_cannot_be_learned_is_said() {
    let train =
        |text, training: &Training| Model::train(&normalized(Subset), &corpus(text), training);
    assert_fails(
        train("+1 f(a)\n1 f(b)\n1.0 f(c)", &Training::default()),
        "every tree has the class",
    );
    assert_fails(train("f(a)\nf(b)", &Training::default()), "no classes");
    assert_fails(
        train("x f(a)\nf(b)", &Training::default()),
        "tree 1 (<text>:2) has no class",
    );
    assert_fails(
        train("x f(a)\ny f(b)", &training(|t| t.regression = true)),
        "needs numbers",
    );
    assert_fails(train("x f(a)\ny f(b)", &training(|t| t.c = 0.0)), "C must");
    for kind in [Subtree, Subset] {
        let hurried = Model::train(
            &normalized(kind),
            &classed(200, 0, three_classes),
            &training(|t| (t.c, t.max_passes) = (1e6, 1)),
        );
        assert!(!hurried.unwrap().converged());
    }
}

#[test]
#[ignore = "needs the reference folder ../shared"]
fn the_question_sets_reach_the_peers_accuracy() {
    let folder = shared("data/questions");
    let [train, test] =
        ["NUM_train.dat", "NUM_test.dat"].map(|name| Corpus::read(&folder.join(name)).unwrap());
    assert!(
        accuracy(
            &Model::train(&normalized(Subset), &train, &Training::default()).unwrap(),
            &test
        )
        .abs_diff(463)
            <= 3
    );

    // The file is sorted by class.
    let mixed = train
        .select((0..train.len()).map(|tree| tree * 997 % train.len()))
        .unwrap();
    let online = Model::train(&normalized(Subset), &mixed, &training(|t| t.online = true)).unwrap();
    assert!(accuracy(&online, &test) > 440);

    let [train, test] = ["train_5500.coarse.klp.gz", "TREC_10.coarse.klp.gz"]
        .map(|name| with_view(&folder.join(name), "grct"));
    for (kind, leaf, c, published) in [(Subset, 0.4, 3.0, 457), (Partial, 5.0, 3.0, 455)] {
        let kernel = kernel(kind, |k| (k.leaf_weight, k.normalize) = (Some(leaf), true));
        let right = accuracy(
            &Model::train(
                &kernel,
                &train,
                &training(|t| (t.c, t.balanced) = (c, true)),
            )
            .unwrap(),
            &test,
        );
        assert!(right + 5 >= published, "{kind}: {right}");
    }
}

#[test]
fn many_trees_learn_from_their_paths_what_they_learn_from_rows() {
    let mut trees =
        crate::kernels::random_corpus(2200, |recipe| (recipe.size, recipe.alphabet) = (8, 4));
    for index in 0..trees.len() {
        let class = trees.tree(index).unwrap().to_string().len() % 3 == 0;
        trees.set_class(index, Some(&class.to_string())).unwrap();
    }
    // With one child in each fragment, the partial kernel is a multiple of the subpath kernel.
    let by_paths = kernel(KernelKind::Subpath, |kernel| kernel.normalize = true);
    let by_rows = kernel(KernelKind::Partial, |kernel| {
        (kernel.normalize, kernel.max_children) = (true, Some(1))
    });
    let queries = trees.select(0..200).unwrap();
    let [fast, plain] = [by_paths, by_rows].map(|kernel| {
        Model::train(&kernel, &trees, &Training::default())
            .unwrap()
            .predict(&queries)
            .unwrap()
    });
    for query in 0..queries.len() {
        assert!((fast.scores(query)[0] - plain.scores(query)[0]).abs() < 0.05);
    }
}

#[test]
fn a_long_list_is_ranked_from_a_sample_of_its_pairs() {
    let mut rng = fastrand::Rng::with_seed(0);
    let example = |number: usize| {
        let (grade, noise) = (number % 3, rng.usize(..50));
        format!("{grade} qid:1 |BT| (S (A g{grade}) (B w{noise})) |ET|\n")
    };
    let list = corpus(&String::from_iter((0..900).map(example)));
    for kind in [Subtree, Subset] {
        let model = Model::train(&normalized(kind), &list, &training(|t| t.rank = true)).unwrap();
        assert!(matches!(
            model.notices()[..],
            [treekern::Notice::Sampled(_)]
        ));
        let ranking = model.predict(&list).unwrap().rankings(&list).remove(0);
        assert!(ranking.is_sorted_by(|a, b| a % 3 >= b % 3));
    }
}
