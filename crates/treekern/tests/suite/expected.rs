//! The values and data of the reference folder.

use treekern::KernelKind::{Partial, Subset, Subtree};
use treekern::{Corpus, Kernel, ReadOptions, Reader, Tree};

use crate::common::*;

pub fn with_view(path: &std::path::Path, view: &str) -> Corpus {
    let mut options = ReadOptions::default();
    options.views.view = Some(view.into());
    Reader::new(options).corpus(path).unwrap()
}

/// Holds the columns after `i` and `j` to both the matrix and single pairs.
fn check_pairs(rows: &[Vec<String>], corpus: &Corpus, kernels: &[(Kernel, f64)]) {
    assert!(rows.len() > 100);
    for (column, (kernel, tolerance)) in kernels.iter().enumerate() {
        let matrix = gram(kernel, corpus);
        for row in &rows[1..] {
            let (i, j, expected): (usize, usize, f64) = (
                row[0].parse().unwrap(),
                row[1].parse().unwrap(),
                row[2 + column].parse().unwrap(),
            );
            assert_close(matrix[i][j], expected, *tolerance);
            assert_close(
                kernel
                    .between_trees(&corpus.tree(i).unwrap(), &corpus.tree(j).unwrap())
                    .unwrap(),
                expected,
                *tolerance,
            );
        }
    }
}

#[test]
#[ignore = "needs the reference folder ../shared"]
fn worked_example() {
    let path = shared("expected/worked-example.tsv");
    let trees = corpus("f(h(a),f(h(a),b))\nf(h(a),h(b))\nf(f(b,h(b)),f(h(a),h(b)))");
    for row in &table(&path)[1..] {
        let matrix = gram(
            &kernel(row[0].parse().unwrap(), |k| k.decay = row[1].parse().ok()),
            &trees,
        );
        for ((i, j), expected) in [(0, 0), (0, 1), (0, 2), (1, 1), (1, 2), (2, 2)]
            .into_iter()
            .zip(&row[2..])
        {
            assert_close(matrix[i][j], expected.parse().unwrap(), 1e-12);
        }
    }
}

#[test]
#[ignore = "needs the reference folder ../shared"]
fn synthetic_sets_ordered_and_unordered() {
    let path = shared("expected/synthetic.tsv");
    let folder = shared("data/synthetic");
    for row in &table(&path)[1..] {
        let corpus = Corpus::read(&folder.join(&row[0])).unwrap();
        assert_eq!(
            [corpus.len(), trees_of(&corpus).iter().map(Tree::len).sum()]
                .map(|count| count.to_string()),
            row[1..3]
        );
        for (unordered, expected) in [(false, &row[3]), (true, &row[5])] {
            let matrix = gram(&kernel(Subtree, |k| k.unordered = unordered), &corpus);
            let sum: f64 = matrix
                .iter()
                .enumerate()
                .flat_map(|(i, row)| &row[..i])
                .sum();
            assert_eq!(&sum.to_string(), expected);
        }
    }
}

#[test]
#[ignore = "needs the reference folder ../shared"]
fn svm_light_tk() {
    let path = shared("expected/svmlight-tk.tsv");
    let trees = shared("data/questions/NUM_test.dat");
    let kernels = [
        (
            kernel(Subtree, |k| {
                (k.decay, k.leaf_weight) = (Some(0.4), Some(0.0))
            }),
            1e-12,
        ),
        (Kernel::new(Subset), 1e-12),
        (kernel(Subset, |k| k.leaf_weight = Some(0.4)), 1e-12),
        (kernel(Partial, |k| k.max_children = Some(5)), 1e-6),
    ];
    check_pairs(&table(&path), &Corpus::read(&trees).unwrap(), &kernels);
}

#[test]
#[ignore = "needs the reference folder ../shared"]
fn kelp() {
    let path = shared("expected/kelp.tsv");
    let trees = shared("data/questions/TREC_10.coarse.klp.gz");
    let kernels = [(Subset, 0.4), (Partial, 5.0)].map(|(kind, leaf)| {
        (
            kernel(kind, |k| (k.leaf_weight, k.normalize) = (Some(leaf), true)),
            1e-5,
        )
    });
    check_pairs(&table(&path), &with_view(&trees, "grct"), &kernels);
}

#[test]
#[ignore = "needs the reference folder ../shared"]
fn every_data_file_reads_whole() {
    let data = shared("data");
    for (path, trees) in [
        ("gum", 4636),
        ("ud/en_ewt-ud-dev.conllu.gz", 2001),
        ("questions/NUM_train.dat", 5483),
        ("questions/NUM_test.dat", 500),
        ("synthetic", 340),
    ] {
        assert_eq!(
            Corpus::read(&data.join(path)).unwrap().len(),
            trees,
            "{path}"
        );
    }
    for (path, trees) in [
        ("questions/train_5500.coarse.klp.gz", 5452),
        ("questions/TREC_10.coarse.klp.gz", 500),
    ] {
        for view in ["grct", "lct", "loct", "cgrct", "clct"] {
            assert_eq!(with_view(&data.join(path), view).len(), trees, "{path}");
        }
    }
}

#[test]
#[ignore = "needs the reference folder ../shared"]
fn input_cases() {
    let folder = shared("inputs");
    for case in &table(&folder.join("cases.tsv"))[1..] {
        let (file, value) = (&case[0], &case[3]);
        let mut options = ReadOptions::default();
        options.views.view = case[1].strip_prefix("--view ").map(String::from);
        let mut reader = Reader::new(options);
        let read = reader.corpus(&folder.join(file));
        if case[2] == "same" {
            assert_eq!(
                trees_of(&read.unwrap()),
                trees_of(&Corpus::read(&folder.join(value)).unwrap()),
                "{file}"
            );
            assert!(
                !case[4].contains("a notice") || !reader.take_notices().is_empty(),
                "{file}"
            );
        } else {
            let message = read.unwrap_err().to_string();
            let wanted = if value.parse::<u32>().is_ok() {
                format!("{file}:{value}:")
            } else {
                value.clone()
            };
            assert!(
                message.contains(file) && message.contains(&wanted),
                "{message}"
            );
        }
    }
}
