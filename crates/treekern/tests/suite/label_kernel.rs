//! The one kernel that is not symmetric.

use proptest::prelude::*;
use treekern::{CompareOptions, Index, Kernel, KernelKind, Model, Per, Sets, Training};

use crate::common::*;

fn delta(a: &Node, b: &Node) -> f64 {
    let has_only_leaves = |node: &Node| node.1.iter().all(|child| child.1.is_empty());
    if a.1.is_empty() || b.1.is_empty() || a.0 != b.0 {
        return 0.0;
    }
    if has_only_leaves(a) && has_only_leaves(b) {
        return 0.4;
    }
    let factor = |own: &Node| 1.0 + b.1.iter().map(|other| delta(own, other)).sum::<f64>();
    0.4 * a.1.iter().map(factor).product::<f64>()
}

fn by_definition(x: &Node, y: &Node) -> f64 {
    let with_all_of_y = |a: &Node| y.nodes().iter().map(|b| delta(a, b)).sum::<f64>();
    x.nodes().into_iter().map(with_all_of_y).sum()
}

#[test]
fn the_worked_example_has_its_values() {
    let trees = corpus(
        "(S (NP (DT the) (NN owl)) (VP (VBZ hunts)))
(S (NP (DT a) (JJ grey) (NN cat)) (VP (VBZ eats) (NP (NN fish))))",
    );
    let matrix = gram(&Kernel::new(KernelKind::Label), &trees);
    assert_close(matrix[0][1], 4.617216, 1e-12);
    assert_close(matrix[0][0], 3.657216, 1e-12);
    assert_close(matrix[1][1], 8.023225344, 1e-12);
}

proptest! {
    #![proptest_config(seeded(200))]

    #[test]
    fn both_halves_of_a_matrix_follow_the_definition(nodes in prop::collection::vec(small_node(14), 1..8)) {
        let matrix = gram(&Kernel::new(KernelKind::Label), &corpus_of(&nodes));
        for (row, x) in matrix.iter().zip(&nodes) {
            for (&entry, y) in row.iter().zip(&nodes) {
                assert_close(entry, by_definition(x, y), 1e-12);
            }
        }
    }
}

#[test]
fn jobs_that_need_symmetry_refuse_it_by_name() {
    let (label, trees) = (
        Kernel::new(KernelKind::Label),
        corpus("x f(g(a))\nx f(a)\ny g(a)\ny h(a)"),
    );
    assert_fails(Model::train(&label, &trees, &Training::default()), "label");
    let sets = Sets::per(&trees, Per::Class).unwrap();
    assert_fails(sets.compare(&label, &CompareOptions::default()), "label");
    let index = Index::new(&label, &trees).unwrap();
    assert_fails(index.gram().distances(), "label");
}
