//! Trees that are deep, wide, or whose values outgrow a float.

use treekern::KernelKind::{Elastic, Partial, Subpath, Subset, Subtree};
use treekern::{Corpus, DecayBy, Index, Tree};

use crate::common::*;

fn chain(nodes: usize) -> Tree {
    tree(&("a(".repeat(nodes - 1) + "a" + &")".repeat(nodes - 1)))
}

/// A root over `same` times `p(w)`, and `other` times `p(v)`.
fn fan(same: usize, other: usize) -> Tree {
    tree(&format!(
        "r({}{}end)",
        "p(w),".repeat(same),
        "p(v),".repeat(other)
    ))
}

#[test]
fn subpath_takes_long_chains() {
    let (kernel, n) = (kernel(Subpath, |k| k.decay = Some(1.0)), 100_000f64);
    let sum_of_squares = n * (n + 1.0) * (2.0 * n + 1.0) / 6.0;
    let long = chain(n as usize);
    assert_close(
        kernel.between_trees(&long, &long).unwrap(),
        sum_of_squares,
        1e-12,
    );
    assert_close(
        gram(&kernel, &Corpus::from_trees([&long, &long]).unwrap())[1][0],
        sum_of_squares,
        1e-12,
    );
}

#[test]
fn normalized_values_are_right_past_the_range_of_a_float() {
    let (x, y) = (fan(2000, 0), fan(1999, 1));
    let trees = Corpus::from_trees([&x, &y, &tree("p(w)")]).unwrap();
    let mut kernel = kernel(Subset, |k| k.decay = Some(1.0));
    assert_fails(kernel.between_trees(&x, &y), "--normalize");
    assert_fails(
        Index::new(&kernel, &trees)
            .unwrap()
            .gram()
            .to_matrix::<f64>(),
        "--normalize",
    );
    kernel.normalize = true;
    // The roots give 2^1999 between the two trees, and 2^2000 within each.
    let matrix = gram(&kernel, &trees);
    assert_close(kernel.between_trees(&x, &y).unwrap(), 0.5, 1e-12);
    assert_close(matrix[0][1], 0.5, 1e-12);
    assert_close(matrix[0][2], 2000.0 * 0.5f64.powi(1000), 1e-12);
    assert_close(
        kernel
            .between_sets(&trees, &trees.select([0]).unwrap())
            .unwrap()
            .to_f64(),
        0.75f64.sqrt(),
        1e-12,
    );
}

#[test]
fn partial_and_elastic_carry_a_scale_too() {
    let trees = Corpus::from_trees([&fan(700, 0), &fan(699, 0)]).unwrap();
    for kind in [Partial, Elastic] {
        let mut kernel = kernel(kind, |k| {
            (k.decay, k.mu) = (Some(1.0), (kind == Partial).then_some(1.0))
        });
        assert_fails(
            Index::new(&kernel, &trees)
                .unwrap()
                .gram()
                .to_matrix::<f64>(),
            "too large for a 64-bit float",
        );
        kernel.normalize = true;
        // The roots give nearly all: Σ C(m,k)·C(n,k)·d^k, where d is what two children give.
        let each = if kind == Partial { 2f64 } else { 3.0 };
        let logarithm = |m: u32, n: u32| {
            let steps = (1..=m.min(n))
                .map(|k| (f64::from((m - k + 1) * (n - k + 1)) / f64::from(k * k) * each).ln());
            let terms: Vec<f64> = steps
                .scan(0.0, |sum, step| {
                    Some(*sum + step).inspect(|&next| *sum = next)
                })
                .collect();
            let largest = terms.iter().copied().fold(0.0, f64::max);
            largest
                + terms
                    .iter()
                    .map(|term| (term - largest).exp())
                    .sum::<f64>()
                    .ln()
        };
        let expected =
            (logarithm(700, 699) - (logarithm(700, 700) + logarithm(699, 699)) / 2.0).exp();
        assert_close(gram(&kernel, &trees)[0][1], expected, 1e-9);
    }
}

#[test]
fn normalized_values_are_right_below_the_range_of_a_float() {
    let kernel = kernel(Subtree, |k| {
        (k.decay, k.decay_by, k.leaf_weight, k.normalize) =
            (Some(0.4), Some(DecayBy::Size), Some(0.0), true)
    });
    let wide = format!("r({}a)", "a,".repeat(2000));
    assert_close(
        gram(&kernel, &corpus(&format!("{wide}\ns({wide})")))[0][1],
        1.4f64.powf(-0.5),
        1e-12,
    );
}

#[test]
fn a_float_too_small_for_an_entry_is_an_error() {
    let index = Index::new(
        &kernel(Subset, |k| k.decay = Some(1.0)),
        &Corpus::from_trees([&fan(200, 0)]).unwrap(),
    )
    .unwrap();
    assert_fails(index.gram().to_matrix::<f32>(), "32-bit");
}

#[test]
fn quadratic_work_is_refused_at_once_and_the_limit_can_be_raised() {
    let trees = Corpus::from_trees([&chain(3), &chain(100_000)]).unwrap();
    for kind in crate::common::kernels_where("max_pairs", true) {
        assert_fails(
            Index::new(&kernel(kind, |_| ()), &trees),
            "tree 1 is too large",
        );
        let with_limit = |limit| {
            kernel(kind, |k| k.max_pairs = Some(limit)).between_trees(&chain(50), &chain(50))
        };
        assert_fails(with_limit(1000), "--max-pairs");
        assert!(with_limit(2500).unwrap() > 0.0);
    }
}

#[test]
fn many_distinct_children_are_not_quadratic_for_subset() {
    let children: Vec<String> = (0..100_000).map(|child| format!("p{child}(w)")).collect();
    let wide = tree(&format!("r({})", children.join(",")));
    assert_eq!(
        kernel(Subset, |k| k.normalize = true)
            .between_trees(&wide, &wide)
            .unwrap(),
        1.0
    );
}
