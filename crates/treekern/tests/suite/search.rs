//! Search against the whole matrix, and explanations against the kernel.

use proptest::prelude::*;
use treekern::{Index, Kernel, KernelKind, SearchOptions, Searcher};

use crate::common::*;
use crate::kernels::{any_kernel, random_corpus};

#[test]
fn many_queries_find_what_each_does_alone() {
    let trees = random_corpus(200, |recipe| (recipe.size, recipe.alphabet) = (7, 4));
    // Those at both ends and one between share nothing with any tree.
    let mut queries = corpus("x(y)\nx(z)");
    for some in [0..150, 150..200] {
        queries.append(&trees.select(some).unwrap()).unwrap();
        queries.push(&tree("y(z)"), None).unwrap();
    }
    let searcher = Searcher::new(&Kernel::default(), &trees);
    let alone = |query| searcher.index().unwrap().search(query, 10).unwrap();
    let expected = Vec::from_iter(trees_of(&queries).iter().map(alone));
    assert_eq!(expected.iter().filter(|hits| hits.is_empty()).count(), 4);
    for threads in [1, 3] {
        let search = || searcher.search(&queries, &SearchOptions::default());
        assert_eq!(on_threads(threads, search).unwrap().value, expected);
    }
}

#[test]
fn search_and_pairs_agree_with_the_matrix() {
    let corpus = random_corpus(300, |recipe| (recipe.size, recipe.alphabet) = (7, 4));
    for kind in symmetric_kernels() {
        let kernel = kernel(kind, |k| k.normalize = true);
        let (index, matrix) = (
            Index::new(&kernel, &corpus).unwrap(),
            gram(&kernel, &corpus),
        );
        let query = corpus.tree(17).unwrap();
        let mut ranked: Vec<(usize, f64)> =
            index.row(&query).unwrap().into_iter().enumerate().collect();
        ranked.sort_by(|a, b| b.1.total_cmp(&a.1));
        assert!(
            index
                .search(&query, 9)
                .unwrap()
                .iter()
                .map(|hit| (hit.index, hit.score))
                .eq(ranked.into_iter().filter(|&(_, score)| score > 0.0).take(9))
        );
        // Under the smoothed kernel, even a new word is like others.
        let strangers = index.search(&tree("x(y)"), 9).unwrap();
        assert_eq!(strangers.is_empty(), kind != KernelKind::Smoothed);

        let mut pairs = Vec::new();
        let listed = index.for_each_pair(0.8001, |i, j, score| {
            pairs.push((i, j, score));
            Ok(())
        });
        let all = (0..300)
            .flat_map(|i| (i + 1..300).map(move |j| (i, j)))
            .map(|(i, j)| (i, j, matrix[i][j]));
        assert!(
            listed.is_ok()
                && !pairs.is_empty()
                && pairs.into_iter().eq(all.filter(|pair| pair.2 >= 0.8001)),
            "{kind}"
        );
    }
}

proptest! {
    #![proptest_config(seeded(600))]

    #[test]
    fn parts_add_up_to_the_kernel(kernel in any_kernel(), x in small_node(14), y in small_node(14)) {
        let (x, y) = (x.tree(), y.tree());
        let (all, few) = (kernel.explain(&x, &y, usize::MAX).unwrap(), kernel.explain(&x, &y, 3).unwrap());
        assert_close(all.value, kernel.between_trees(&x, &y).unwrap(), 1e-12);
        assert_close(all.parts.iter().map(|part| part.value).sum(), all.value, 1e-12);
        assert!(all.other_parts == 0 && all.parts.is_sorted_by(|a, b| a.value >= b.value));
        assert!(few.parts.iter().map(|part| part.value).eq(all.parts.iter().take(3).map(|part| part.value)));
        assert_eq!(few.parts.len() + few.other_parts as usize, all.parts.len());
        assert_close(few.other_value + few.parts.iter().map(|part| part.value).sum::<f64>(), all.value, 1e-12);
    }
}

#[test]
fn parts_are_subtrees_or_paths_with_their_counts() {
    let parts = |kind| {
        let explanation = kernel(kind, |k| k.decay = Some(0.5))
            .explain(&tree("f(h(a),h(a))"), &tree("g(h(a))"), 9)
            .unwrap();
        explanation
            .parts
            .into_iter()
            .map(|part| (part.terms[0].clone(), part.counts, part.value))
            .collect::<Vec<_>>()
    };
    assert_eq!(
        parts(KernelKind::Subtree),
        [("a".into(), [2, 1], 2.0), ("h(a)".into(), [2, 1], 1.0)]
    );
    assert_eq!(parts(KernelKind::Subpath)[2], ("h(a)".into(), [2, 1], 0.5));
}

#[test]
fn a_part_of_subset_or_partial_is_the_largest_shared_fragment() {
    let (x, y) = (tree("f(g(a,b),h(c),d)"), tree("f(g(a,x,b),h(c),d)"));
    for (kind, fragment) in [
        (KernelKind::Subset, "f(g,h(c),d)"),
        (KernelKind::Partial, "f(g(a,b),h(c),d)"),
    ] {
        let explanation = Kernel::new(kind).explain(&x, &y, 1).unwrap();
        assert_eq!(explanation.parts[0].terms, [fragment; 2]);
        assert_eq!(
            explanation.to_html().matches("class=\"shared").count(),
            2 * tree(fragment).len()
        );
    }
}

#[test]
fn labels_stay_text_in_the_report() {
    let hostile = tree(r#"f("<script>alert(1)</script>","\" onload=\"x")"#);
    let page = Kernel::default()
        .explain(&hostile, &hostile, 9)
        .unwrap()
        .to_html();
    assert!(
        page.contains("&lt;script&gt;") && !page.contains("<script") && !page.contains("\" onload")
    );
    assert_eq!(page.matches("class=\"shared").count(), 6);
}
