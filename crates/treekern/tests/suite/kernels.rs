//! Every path to a kernel value, held to brute force and to each other.

use proptest::prelude::*;
use treekern::KernelKind::{Elastic, Partial, Subpath, Subset, Subtree};
use treekern::{
    Corpus, DecayBy, Index, Kernel, KernelKind, Progress, RandomTrees, Tree, Value, Vocabulary,
    Weights,
};

use crate::brute_force;
use crate::common::*;

pub fn variants() -> Vec<Kernel> {
    let mut kernels: Vec<Kernel> = symmetric_kernels()
        .iter()
        .map(|&kind| kernel(kind, |_| ()))
        .collect();
    kernels.extend(DecayBy::ALL.iter().map(|&by| {
        kernel(Subtree, |k| {
            (k.decay, k.decay_by, k.leaf_weight) = (Some(0.6), Some(by), Some(0.3))
        })
    }));
    kernels.extend((1..=3).map(|most| {
        kernel(Partial, |k| {
            (k.max_children, k.decay, k.mu) = (Some(most), Some(0.7), Some(0.9))
        })
    }));
    kernels.extend([
        kernel(Subtree, |k| {
            (k.unordered, k.leaf_weight) = (true, Some(0.0))
        }),
        kernel(Subset, |k| {
            (k.decay, k.leaf_weight) = (Some(1.0), Some(0.4))
        }),
        kernel(Partial, |k| k.leaf_weight = Some(0.0)),
        kernel(KernelKind::Smoothed, |k| {
            (k.max_children, k.leaf_weight) = (Some(2), Some(0.5))
        }),
        kernel(KernelKind::Smoothed, |k| {
            (k.min_similarity, k.decay) = (Some(0.6), Some(0.9))
        }),
        kernel(Subpath, |k| k.decay = Some(1.5)),
        kernel(Elastic, |k| k.decay = Some(1.0)),
    ]);
    for kind in crate::common::kernels_where("counts", true) {
        let presence = Some(treekern::Counts::Presence);
        kernels.extend([
            kernel(kind, |k| k.counts = presence),
            kernel(kind, |k| (k.max_height, k.decay) = (Some(2), Some(0.7))),
            kernel(kind, |k| k.max_height = Some(0)),
            kernel(kind, |k| {
                (k.counts, k.max_height, k.unordered) = (presence, Some(1), true)
            }),
        ]);
    }
    kernels
}

pub fn any_kernel() -> impl Strategy<Value = Kernel> {
    (prop::sample::select(variants()), any::<bool>()).prop_map(|(mut kernel, normalize)| {
        kernel.normalize = normalize;
        kernel
    })
}

pub fn random_corpus(count: usize, set: impl FnOnce(&mut RandomTrees)) -> Corpus {
    let mut recipe = RandomTrees::default();
    set(&mut recipe);
    Corpus::from_trees(&recipe.generate().unwrap().take(count).collect::<Vec<_>>()).unwrap()
}

proptest! {
    #![proptest_config(seeded(1500))]

    #[test]
    fn pairs_rows_and_sums_match_brute_force(
        kernel in any_kernel(),
        xs in prop::collection::vec(small_node(9), 1..4),
        ys in prop::collection::vec(small_node(9), 1..4),
    ) {
        let (rows, columns) = (corpus_of(&xs), corpus_of(&ys));
        let matrix = Index::new(&kernel, &columns).unwrap().gram_of(&rows).unwrap().to_matrix::<f64>().unwrap();
        for (x, row) in xs.iter().zip(matrix.rows()) {
            for (y, &value) in ys.iter().zip(row) {
                let expected = brute_force::value(&kernel, x, y);
                assert_close(value, expected, 1e-12);
                assert_close(kernel.between_trees(&x.tree(), &y.tree()).unwrap(), expected, 1e-12);
            }
        }
        if !kernel.normalize {
            assert_close(kernel.between_sets(&rows, &columns).unwrap().to_f64(), matrix.iter().sum(), 1e-12);
        }
    }

    #[test]
    fn square_matrices_are_right_symmetric_and_positive_semidefinite(
        kernel in any_kernel(),
        xs in prop::collection::vec(small_node(8), 1..12),
    ) {
        let mut matrix = gram(&kernel, &corpus_of(&xs));
        for (i, j) in (0..xs.len()).flat_map(|i| (0..=i).map(move |j| (i, j))) {
            assert_close(matrix[i][j], brute_force::value(&kernel, &xs[i], &xs[j]), 1e-12);
            assert_eq!(matrix[i][j].to_bits(), matrix[j][i].to_bits());
        }
        // The cut-off of similarities can make a matrix indefinite.
        if kernel.vectors.is_some() {
            return Ok(());
        }
        // Elimination meets only positive pivots if, and only if, no eigenvalue is below the nudge.
        (0..xs.len()).for_each(|i| matrix[i][i] += 1e-7);
        while let Some(mut pivot_row) = matrix.pop() {
            let pivot = pivot_row.pop().unwrap();
            assert!(pivot > 0.0);
            for row in &mut matrix {
                let factor = row.pop().unwrap() / pivot;
                row.iter_mut().zip(&pivot_row).for_each(|(entry, above)| *entry -= factor * above);
            }
        }
    }

    #[test]
    fn products_of_features_are_the_kernel(
        kernel in any_kernel().prop_filter("explicit", |kernel| matches!(kernel.kind, Subtree | Subpath)),
        x in small_node(12),
        y in small_node(12),
    ) {
        let training = corpus_of(std::slice::from_ref(&y));
        let vocabulary = Vocabulary::new(&kernel, &training).unwrap();
        let [own, test] = [training, corpus_of(std::slice::from_ref(&x))].map(|trees| vocabulary.features(&trees).unwrap());
        assert_eq!(vocabulary.names().collect::<std::collections::BTreeSet<_>>().len(), own.width);
        assert!(test.columns.is_sorted_by(|a, b| a < b));
        let own_value = |column| own.columns.binary_search(column).map_or(0.0, |at| own.values[at]);
        let product = test.columns.iter().zip(&test.values).map(|(column, value)| value * own_value(column)).sum();
        assert_close(product, brute_force::value(&kernel, &x, &y), 1e-12);
    }
}

/// Enough trees for several shards, dense tiles and strips; and wide, large and empty ones.
fn varied_corpus() -> Corpus {
    let mut corpus = random_corpus(290, |recipe| (recipe.size, recipe.alphabet) = (24, 4));
    corpus
        .append(&random_corpus(6, |recipe| {
            (recipe.size, recipe.arity, recipe.depth) = (60, 40, 3)
        }))
        .unwrap();
    corpus
        .append(&random_corpus(1, |recipe| {
            (recipe.size, recipe.alphabet) = (1400, 6)
        }))
        .unwrap();
    corpus.push(&Tree::default(), None).unwrap();
    corpus
        .push(&tree(&format!("0({}0)", "0,".repeat(300))), None)
        .unwrap();
    corpus.append(&corpus.select([3, 3, 291]).unwrap()).unwrap();
    corpus
}

#[test]
fn a_whole_matrix_matches_pair_by_pair_values() {
    let corpus = varied_corpus();
    let trees = trees_of(&corpus);
    for mut kernel in variants() {
        kernel.normalize = kernel.kind == Elastic;
        let (matrix, index) = (
            gram(&kernel, &corpus),
            Index::new(&kernel, &corpus).unwrap(),
        );
        for i in [0, 127, 128, 289, 291, 296, 297, 298, 301] {
            let row = index.row(&trees[i]).unwrap();
            for j in (0..trees.len()).filter(|j| j % 9 == i % 9 || *j > 288) {
                assert_close(
                    matrix[i][j],
                    kernel.between_trees(&trees[i], &trees[j]).unwrap(),
                    1e-12,
                );
                assert_close(row[j], matrix[i][j], 1e-12);
            }
        }
    }
}

/// Many children, few labels, and labels that are both leaves and parents.
fn wide_corpus() -> Corpus {
    random_corpus(24, |recipe| {
        (recipe.size, recipe.arity) = (160, 30);
        (recipe.depth, recipe.alphabet) = (4, 3);
    })
}

fn assert_matches_pairs(kernel: &Kernel, corpus: &Corpus) {
    let (matrix, trees) = (gram(kernel, corpus), trees_of(corpus));
    for (i, x) in trees.iter().enumerate().step_by(5) {
        for (j, y) in trees.iter().enumerate() {
            assert_close(matrix[i][j], kernel.between_trees(x, y).unwrap(), 1e-12);
        }
    }
}

#[test]
fn wide_nodes_match_pair_by_pair_values_under_every_cap() {
    for (most, leaf_weight) in [(1, 1.0), (2, 0.0), (5, 2.5), (20, 0.3), (99, 0.3)] {
        let kernel = kernel(Partial, |k| {
            (k.max_children, k.leaf_weight) = (Some(most), Some(leaf_weight));
            (k.decay, k.normalize) = (Some(0.9), most > 2);
        });
        assert_matches_pairs(&kernel, &wide_corpus());
    }
}

#[test]
fn rows_that_outgrow_f64_match_pair_by_pair_values() {
    let mut rng = fastrand::Rng::with_seed(0);
    let mut line = |_| {
        let children = (0..24).map(|_| format!("A(B({}),C)", rng.u8(..2)));
        format!("S({})\n", Vec::from_iter(children).join(","))
    };
    let trees = corpus(&(String::from_iter((0..12).map(&mut line)) + "S(A(B(0),C))"));
    for kind in [Subset, Partial, Elastic] {
        let mut kernel = kernel(kind, |k| match kind {
            Partial => k.mu = Some(1e10),
            _ => k.decay = Some(1e10),
        });
        let [x, y] = [0, 1].map(|index| trees.tree(index).unwrap());
        assert_fails(kernel.between_trees(&x, &y), "too large");
        kernel.normalize = true;
        assert_matches_pairs(&kernel, &trees);
    }
}

#[test]
fn a_matrix_is_symmetric_and_the_same_on_any_number_of_threads() {
    let corpus = varied_corpus();
    for kind in symmetric_kernels() {
        let decay = (kind != KernelKind::Clades).then_some(0.37);
        let kernel = kernel(kind, |k| (k.decay, k.normalize) = (decay, true));
        let on = |threads| on_threads(threads, || gram(&kernel, &corpus));
        let matrix = on(1);
        assert!(matrix == on(2) && matrix == on(7), "{kind}");
        for (i, row) in matrix.iter().enumerate() {
            assert!(
                row.iter()
                    .enumerate()
                    .all(|(j, &value)| value == matrix[j][i]),
                "{kind}"
            );
            let may_lack_features = i == 297 || kind == KernelKind::Clades;
            assert!(row[i] == 1.0 && i != 297 || row[i] == 0.0 && may_lack_features);
        }
        let narrow = Index::new(&kernel, &corpus)
            .unwrap()
            .gram()
            .to_matrix::<f32>()
            .unwrap();
        assert!(
            narrow
                .iter()
                .copied()
                .eq(matrix.concat().into_iter().map(|value| value as f32))
        );
    }
}

#[test]
fn the_papers_example() {
    let (x, y) = (
        corpus("f(h(a),f(h(a),b))\nf(h(a),h(b))"),
        corpus("f(f(b,h(b)),f(h(a),h(b)))"),
    );
    assert_eq!(
        Kernel::default().between_sets(&x, &y).unwrap(),
        Value::Exact(15)
    );
}

#[test]
fn a_caller_can_weigh_subtrees_by_any_function() {
    let weights =
        Weights::from_fn(
            |subtree| match subtree.to_tree().unwrap().to_string().as_str() {
                "h(a)" => 10.0 + subtree.height() as f64,
                _ => f64::from(subtree.label() == "b"),
            },
        );
    let (kernel, trees) = (
        kernel(Subtree, |k| k.weights = Some(weights)),
        corpus("f(h(a),h(a),b)\ng(h(a),b)"),
    );
    assert_eq!(gram(&kernel, &trees), [[45.0, 23.0], [23.0, 12.0]]);
    assert_eq!(
        kernel.between_sets(&trees, &trees).unwrap(),
        Value::Real(103.0)
    );
    let broken = crate::common::kernel(Subtree, |k| {
        k.weights = Some(Weights::from_fn(|_| f64::NAN))
    });
    assert_fails(broken.between_trees(&tree("a"), &tree("a")), "finite");
}

#[test]
fn discriminance_follows_its_definition() {
    let training = corpus("x r(p,s,all)\nx r(p,all)\ny r(q,s,all)\ny r(q,s,all)\nz r(q,all)");
    let kernel = kernel(Subtree, |k| {
        k.weights = Some(Weights::discriminance(&training).unwrap())
    });
    let weight = |leaf| kernel.between_trees(&tree(leaf), &tree(leaf)).unwrap();
    // ρ is (1,0,0), (0,1,1), (½,1,0), (1,1,1) and (0,0,0).
    assert_eq!(
        ["p", "q", "s", "all", "unseen"].map(weight),
        [1.0, 1.0, 0.5, 0.0, 0.0]
    );
}

#[test]
fn an_option_that_a_kernel_lacks_is_refused_by_name() {
    for kind in crate::common::kernels_where("unordered", false) {
        assert_fails(
            kernel(kind, |k| k.unordered = true).validate(),
            "--unordered",
        );
        assert_fails(
            Index::new(
                &kernel(kind, |_| ()),
                &corpus("f(a)").to_unordered().unwrap(),
            ),
            "--unordered",
        );
    }
    assert_fails(kernel(Subtree, |k| k.mu = Some(0.4)).validate(), "--mu");
    assert_fails(
        kernel(Subset, |k| k.decay_by = Some(DecayBy::Size)).validate(),
        "--decay-by",
    );
    assert_fails(
        kernel(Subpath, |k| k.leaf_weight = Some(1.0)).validate(),
        "--leaf-weight",
    );
    assert_fails(
        kernel(Elastic, |k| k.max_children = Some(2)).validate(),
        "--max-children",
    );
    for decay in [0.0, -1.0, f64::NAN, f64::INFINITY] {
        assert_fails(
            kernel(Subtree, |k| k.decay = Some(decay)).validate(),
            "--decay",
        );
    }
    assert_fails(
        Vocabulary::new(&Kernel::new(Subset), &corpus("f(a)")),
        "no explicit features",
    );
}

#[test]
fn empty_corpora_give_empty_matrices() {
    for &kind in KernelKind::ALL {
        let index = Index::new(&kernel(kind, |_| ()), &Corpus::new()).unwrap();
        assert_eq!(
            index
                .gram_of(&corpus("f(a)"))
                .unwrap()
                .to_matrix::<f64>()
                .unwrap()
                .shape(),
            (1, 0)
        );
        assert_eq!(index.row(&tree("a")).unwrap(), []);
        assert_eq!(
            kernel(kind, |_| {})
                .between_sets(&corpus("f(a)\nb"), &Corpus::new())
                .unwrap()
                .to_f64(),
            0.0
        );
    }
}

#[test]
fn work_reports_its_progress_and_can_be_cancelled() {
    let (index, progress) = (
        Index::new(&Kernel::default(), &random_corpus(40, |_| ())).unwrap(),
        Progress::default(),
    );
    progress.watch(|| index.gram().to_matrix::<f64>()).unwrap();
    assert_eq!(progress.fraction(), Some(1.0));
    progress.cancel();
    assert_fails(
        progress.watch(|| index.gram().to_matrix::<f64>()),
        "cancelled",
    );
    assert!(index.gram().to_matrix::<f64>().is_ok());
}

#[test]
fn random_trees_keep_to_their_recipe() {
    for recipe in ["DS1", "DS2", "DS3"]
        .into_iter()
        .flat_map(|name| RandomTrees::preset(name).unwrap())
    {
        let trees: Vec<Tree> = recipe.generate().unwrap().take(100).collect();
        assert!(
            recipe
                .generate()
                .unwrap()
                .take(100)
                .eq(trees.iter().cloned())
        );
        assert_close(
            trees.iter().map(Tree::len).sum::<usize>() as f64 / 100.0,
            recipe.size as f64,
            0.1,
        );
        let mut arities = Vec::new();
        for event in trees.iter().flat_map(Tree::events) {
            match event {
                treekern::Event::Open(_) => {
                    arities.last_mut().into_iter().for_each(|arity| *arity += 1);
                    arities.push(0);
                }
                treekern::Event::Close => {
                    assert!(arities.len() <= recipe.depth && arities.pop().unwrap() <= recipe.arity)
                }
            }
        }
    }
}
