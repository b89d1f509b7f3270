//! A kernel of terms is held to its definition, on the pairwise kernels.

use proptest::prelude::*;
use treekern::{Combine, Corpus, Index, Kernel, KernelKind, Record, Vector};

use crate::common::*;

#[derive(Clone, Debug)]
struct Example {
    trees: [Node; 2],
    vector: Vec<f64>,
}

fn example() -> impl Strategy<Value = Example> {
    let entry = prop::sample::select(&[0.0, 0.0, 0.5, 1.0, -2.0][..]);
    (
        [small_node(6), small_node(6)],
        prop::collection::vec(entry, 3),
    )
        .prop_map(|(trees, vector)| Example { trees, vector })
}

/// The vector is there twice: dense as `d`, and sparse as `s`.
fn records(examples: &[Example]) -> Corpus {
    let mut corpus = Corpus::new();
    for Example { trees, vector } in examples {
        let named = vector
            .iter()
            .enumerate()
            .filter(|(_, value)| **value != 0.0);
        let named = named
            .map(|(at, &value)| (format!("f{at}"), value))
            .collect();
        let mut record = Record::default();
        record.trees = vec![("a".into(), trees[0].tree()), ("b".into(), trees[1].tree())];
        record.vectors = vec![
            ("d".into(), Vector::Dense(vector.clone())),
            ("s".into(), Vector::Sparse(named)),
        ];
        corpus.push_record(&record, None).unwrap();
    }
    corpus
}

/// Checks the square matrix, and rows of other examples.
fn check(whole: &Kernel, examples: &[Example], expected: impl Fn(&Example, &Example) -> f64) {
    let (columns, others) = examples.split_at(examples.len() - 2);
    let index = Index::new(whole, &records(columns)).unwrap();
    let square = index.gram().to_matrix::<f64>().unwrap();
    let rectangle = index
        .gram_of(&records(others))
        .unwrap()
        .to_matrix::<f64>()
        .unwrap();
    for (row, x) in square.rows().chain(rectangle.rows()).zip(examples) {
        for (value, y) in row.iter().zip(columns) {
            let wanted = expected(x, y);
            let is_close = (value - wanted).abs() <= 1e-11 * wanted.abs().max(1.0);
            assert!(is_close, "{:?}: {value} is not {wanted}", whole.terms);
        }
    }
}

fn with_terms(kind: KernelKind, normalize: bool, terms: &[&str]) -> Kernel {
    let mut whole = Kernel::default();
    whole.vectors = kernel(kind, |_| {}).vectors;
    whole.normalize = normalize;
    whole.terms = terms.iter().map(|term| term.parse().unwrap()).collect();
    whole
}

fn dot(x: &Example, y: &Example) -> f64 {
    x.vector.iter().zip(&y.vector).map(|(a, b)| a * b).sum()
}

proptest! {
    #![proptest_config(seeded(60))]

    #[test]
    fn pairs_of_trees_follow_their_formulas(
        examples in prop::collection::vec(example(), 3..9),
        kind in prop::sample::select(symmetric_kernels()),
        normalize: bool,
    ) {
        let single = kernel(kind, |kernel| kernel.normalize = normalize);
        type Formula = fn([f64; 4]) -> f64;
        let formulas: [(&str, Formula); 4] = [
            ("b", |[_, _, _, bb]| bb),
            ("sum(a,b)", |[aa, ab, ba, bb]| aa + ab + ba + bb),
            ("product(a,b)", |[aa, ab, ba, bb]| aa * bb + ab * ba),
            ("preference(a,b)", |[aa, ab, ba, bb]| aa + bb - ab - ba),
        ];
        for (part, formula) in formulas {
            let whole = with_terms(kind, normalize, &[&format!("{part} {kind} weight=3")]);
            check(&whole, &examples, |x, y| {
                let between = |(i, j): (usize, usize)| {
                    single.between_trees(&x.trees[i].tree(), &y.trees[j].tree()).unwrap()
                };
                3.0 * formula([(0, 0), (0, 1), (1, 0), (1, 1)].map(between))
            });
        }
    }

    #[test]
    fn vector_terms_add_and_multiply(
        examples in prop::collection::vec(example(), 3..12),
        part in prop::sample::select(&["d", "s"][..]),
    ) {
        let terms = ["linear", "poly gamma=2 degree=3 normalize=false", "rbf gamma=0.5 weight=2"];
        let terms = terms.map(|term| format!("{part} {term}"));
        let values = |x: &Example, y: &Example| {
            let (xy, xx, yy) = (dot(x, y), dot(x, x), dot(y, y));
            let cosine = if xy == 0.0 { 0.0 } else { xy / (xx * yy).sqrt() };
            [cosine, (2.0 * xy + 1.0).powi(3), 2.0 * (-0.5 * (xx + yy - 2.0 * xy)).exp()]
        };
        let mut whole = with_terms(KernelKind::Subtree, true, &terms.each_ref().map(String::as_str));
        check(&whole, &examples, |x, y| values(x, y).iter().sum());
        whole.combine = Some(Combine::Product);
        check(&whole, &examples, |x, y| values(x, y).iter().product());
    }
}
