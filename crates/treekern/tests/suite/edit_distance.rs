//! The jobs of the edit distance. The methods themselves are held to the definition in `src/edit/`.

use proptest::prelude::*;
use treekern::{
    Corpus, Diff, Edit, EditDistance, Error, Event, IndexWriter, Input, Kernel, Notice, Progress,
    ReadOptions, Reader, SearchOptions, Searcher, StoredIndex, Tree, TreeBuilder,
};

use crate::common::*;

fn with_costs(delete: f64, insert: f64, rename: f64) -> EditDistance {
    let mut edit = EditDistance::default();
    (edit.delete_cost, edit.insert_cost, edit.rename_cost) = (delete, insert, rename);
    edit
}

fn symmetric_costs() -> impl Strategy<Value = EditDistance> {
    let renamings = prop::sample::select(vec![1.0, 0.0, 0.5, 1.0 / 3.0, 5.0]);
    renamings.prop_map(|rename| with_costs(1.0, 1.0, rename))
}

fn any_costs() -> impl Strategy<Value = EditDistance> {
    prop_oneof![symmetric_costs(), Just(with_costs(0.3, 2.0, 1.0))]
}

/// Small trees with copies among them, and perhaps the empty tree.
fn trees() -> impl Strategy<Value = Vec<Tree>> {
    let one =
        prop_oneof![20 => small_node(9).prop_map(|node| node.tree()), 1 => Just(Tree::default())];
    prop::collection::vec(one, 1..30)
        .prop_map(|trees| [&trees[..], &trees[..trees.len() / 4]].concat())
}

fn matrix(edit: &EditDistance, x: &[Tree], y: &[Tree]) -> Vec<Vec<f64>> {
    let row = |x: &Tree| Vec::from_iter(y.iter().map(|y| edit.distance(x, y).unwrap()));
    x.iter().map(row).collect()
}

/// A node of a tree that is being edited, with its numbers in the two trees.
struct Editable {
    label: String,
    numbers: [Option<usize>; 2],
    children: Vec<Editable>,
}

impl Editable {
    /// A node above the tree, so that the root can be edited as any other.
    fn above(tree: &Tree, diff: &Diff) -> Self {
        let new = |label: &str, numbers| Self {
            label: label.into(),
            numbers,
            children: Vec::new(),
        };
        let (mut path, mut first) = (vec![new("", [None, None])], 0..);
        for event in tree.events() {
            if let Event::Open(label) = event {
                let first = first.next();
                let second = diff.mapping.iter().find(|pair| Some(pair.0) == first);
                path.push(new(label, [first, second.map(|pair| pair.1)]));
            } else {
                let done = path.pop().unwrap();
                path.last_mut().unwrap().children.push(done);
            }
        }
        path.remove(0)
    }

    fn find(&mut self, is_wanted: &dyn Fn(&Self) -> bool) -> Option<&mut Self> {
        match is_wanted(self) {
            true => Some(self),
            false => self
                .children
                .iter_mut()
                .find_map(|child| child.find(is_wanted)),
        }
    }

    fn apply(&mut self, edit: &Edit) {
        match edit {
            Edit::Rename(from, to) => {
                let node = self
                    .find(&|node| node.numbers[0] == Some(from.index))
                    .unwrap();
                assert_eq!(
                    std::mem::replace(&mut node.label, to.label.clone()),
                    from.label
                );
            }
            Edit::Delete(gone) => {
                let is_gone = |node: &Self| node.numbers[0] == Some(gone.index);
                let siblings = &mut self
                    .find(&|node| node.children.iter().any(is_gone))
                    .unwrap()
                    .children;
                let place = siblings.iter().position(is_gone).unwrap();
                let children = siblings.remove(place).children;
                siblings.splice(place..place, children);
            }
            Edit::Insert(new, place) => {
                let siblings = &mut self
                    .find(&|node| node.numbers[1] == place.parent)
                    .unwrap()
                    .children;
                let children = siblings
                    .drain(place.position..place.position + place.children)
                    .collect();
                let (label, numbers) = (new.label.clone(), [None, Some(new.index)]);
                siblings.insert(
                    place.position,
                    Self {
                        label,
                        numbers,
                        children,
                    },
                );
            }
        }
    }

    fn build_children(&self, builder: &mut TreeBuilder) {
        for child in &self.children {
            builder.open(&child.label);
            child.build_children(builder);
            builder.close();
        }
    }
}

proptest! {
    #![proptest_config(seeded(64))]

    #[test]
    fn the_edits_turn_the_first_tree_into_the_second_at_the_stated_cost(trees in trees(), edit in any_costs()) {
        for (x, y) in trees.iter().zip(trees.iter().rev()) {
            let diff = edit.diff(x, y).unwrap();
            let (mut edited, mut builder, mut cost) = (Editable::above(x, &diff), TreeBuilder::new(), 0.0);
            for change in &diff.edits {
                edited.apply(change);
                cost += match change {
                    Edit::Rename(..) => edit.rename_cost,
                    Edit::Delete(_) => edit.delete_cost,
                    Edit::Insert(..) => edit.insert_cost,
                };
            }
            edited.build_children(&mut builder);
            prop_assert_eq!(&builder.finish().unwrap(), y);
            assert_close(diff.distance, cost, 1e-9);
            assert_close(diff.distance, edit.distance(x, y).unwrap(), 1e-9);
        }
    }

    #[test]
    fn a_matrix_has_the_distance_of_each_pair(x in trees(), y in trees(), edit in any_costs()) {
        let [rows, columns] = [&x, &y].map(|trees| Corpus::from_trees(trees).unwrap());
        for (others, y) in [(None, &x), (Some(&columns), &y)] {
            let entries = |normalize| edit.gram(&rows, others, normalize).unwrap().to_matrix::<f64>().unwrap();
            let (raw, normalized) = (on_threads(3, || entries(false)), entries(true));
            for (place, expected) in matrix(&edit, &x, y).concat().into_iter().enumerate() {
                let larger = x[place / y.len()].len().max(y[place % y.len()].len()).max(1);
                assert_close(raw[place], expected, 1e-9);
                assert_close(normalized[place], (expected / larger as f64).min(1.0), 1e-9);
            }
        }
    }

    #[test]
    fn a_join_lists_what_the_matrix_does(x in trees(), y in trees(), edit in symmetric_costs(), within in 0..9u8) {
        let [rows, columns] = [&x, &y].map(|trees| Corpus::from_trees(trees).unwrap());
        let within = f64::from(within) / 2.0;
        for (others, y) in [(None, &x), (Some(&columns), &y)] {
            let distances = matrix(&edit, &x, y);
            let all = (0..x.len()).flat_map(|i| (0..y.len()).map(move |j| (i, j)));
            let is_near = |&(i, j): &(usize, usize)| (others.is_some() || i < j) && distances[i][j] <= within + 1e-9;
            let (pairs, mut listed) = (edit.pairs(&rows, others, within).unwrap(), Vec::new());
            pairs.for_each(|i, j, distance| {
                assert_close(distance, distances[i][j], 1e-9);
                listed.push((i, j));
                Ok(())
            }).unwrap();
            prop_assert_eq!(&listed, &Vec::from_iter(all.filter(is_near)));
            let best = pairs.best(usize::MAX).unwrap();
            prop_assert!(best.len() == listed.len() && best.is_sorted_by_key(|pair| pair.2));

            // Each tree takes the least number that a chain of pairs leads to.
            let mut keepers = Vec::from_iter(0..x.len());
            for &(i, j) in listed.iter().cycle().take(listed.len() * x.len()) {
                match others {
                    Some(_) => keepers[i] = usize::MAX,
                    None => [keepers[i], keepers[j]] = [keepers[i].min(keepers[j]); 2],
                }
            }
            let kept = Vec::from_iter((0..x.len()).filter(|&tree| keepers[tree] == tree));
            prop_assert_eq!(edit.dedupe(&rows, others, within).unwrap().value.kept(), kept);
        }
    }

    #[test]
    fn a_search_lists_what_the_matrix_does(
        queries in trees(),
        trees in trees(),
        edit in prop_oneof![Just(EditDistance::default()), Just(with_costs(0.3, 2.0, 1.0)), Just(with_costs(1.0, 1.0, 0.0))],
        top in 1..8usize,
        within in prop::option::of(0..6u8),
    ) {
        let searcher = Searcher::new(&Kernel::default(), &Corpus::from_trees(&trees).unwrap());
        let mut options = SearchOptions::default();
        (options.edit, options.top, options.within) = (Some(edit), top, within.map(f64::from));
        let found = searcher.search(&Corpus::from_trees(&queries).unwrap(), &options).unwrap().value;
        for (hits, row) in found.iter().zip(matrix(&edit, &queries, &trees)) {
            let mut expected = Vec::from_iter(row.into_iter().enumerate());
            expected.retain(|&(_, distance)| options.within.is_none_or(|within| distance <= within));
            expected.sort_by(|a, b| a.1.total_cmp(&b.1));
            expected.truncate(top);
            prop_assert_eq!(Vec::from_iter(hits.iter().map(|hit| (hit.index, hit.distance.unwrap()))), expected);
        }
    }
}

#[test]
fn the_example_of_zhang_and_shasha_takes_two_edits() {
    let diff = EditDistance::default().diff(&tree("f(d(a,c(b)),e)"), &tree("f(c(d(a,b)),e)"));
    let text = "distance 2\ninsert\tf\tc, above 1 node\ndelete\tf/d\tc, but not all below it\n";
    assert_eq!(diff.unwrap().to_string(), text);
}

#[test]
fn decimal_costs_add_up_without_rounding() {
    let distance = with_costs(0.1, 0.1, 0.2).distance(&tree("f(a,b)"), &tree("g(a)"));
    assert_eq!(distance.unwrap(), 0.3);
}

/// A spine of `levels` nodes, with a leaf to the left and to the right by turns.
fn zigzag(levels: usize, label: impl Fn(usize) -> String) -> Tree {
    let opening = (0..levels).map(|level| {
        if level % 2 == 0 {
            format!("s({},", label(level))
        } else {
            "s(".into()
        }
    });
    let closing = (0..levels).rev().map(|level| {
        if level % 2 == 0 {
            ")".into()
        } else {
            format!(",{})", label(level))
        }
    });
    tree(&String::from_iter(
        opening.chain(["end".into()]).chain(closing),
    ))
}

#[test]
fn deep_trees_that_are_few_edits_apart_pass_no_limit() {
    let label = |level: usize| format!("w{}", level % 7);
    let changed = |level| {
        if level % 10_000 == 5 {
            "new".into()
        } else {
            label(level)
        }
    };
    let (x, y) = (zigzag(50_000, label), zigzag(50_000, changed));
    let diff = EditDistance::default().diff(&x, &y).unwrap();
    assert_eq!((diff.distance, diff.mapping.len()), (5.0, x.len()));
    assert!(diff.to_html().contains("more nodes") && diff.to_string().contains("…/s/s"));
    let corpus = Corpus::from_trees([&x, &y]).unwrap();
    let matrix = EditDistance::default()
        .gram(&corpus, None, false)
        .unwrap()
        .to_matrix::<f64>();
    assert_eq!(*matrix.unwrap(), [0.0, 5.0, 5.0, 0.0]);
}

#[test]
fn a_pair_past_a_limit_is_refused_by_name_before_the_matrix_is_begun() {
    let [x, y] = [60, 62].map(|levels| zigzag(levels, |level| format!("w{levels}-{level}")));
    let corpus = corpus(&format!("f(a)\n{x}\ng(b)\n{y}\n"));
    let mut edit = EditDistance::default();
    edit.max_cells = 1e6;
    assert_fails(edit.gram(&corpus, None, false), "tree 1 (");
    assert_fails(edit.gram(&corpus, None, false), ":4) needs ");
    assert_fails(edit.distance(&x, &y), "--max-cells allows 1e6");
    assert_fails(
        edit.pairs(&corpus, None, 100.0).unwrap().best(9),
        "--max-cells",
    );
    (edit.max_cells, edit.max_megabytes) = (1e7, 0);
    assert_fails(edit.diff(&x, &y), "--max-megabytes allows 0");
    edit.max_megabytes = 1;
    assert_eq!(edit.diff(&x, &y).unwrap().distance, 64.0);
}

#[test]
fn one_long_pair_can_be_cancelled() {
    let [x, y] = ["a", "b"].map(|letter| zigzag(400, |level| format!("{letter}{level}")));
    for edit in [
        EditDistance::default(),
        with_costs(1.0, 1.0, 0.0),
        with_costs(1.0, 1.0, 1.0 / 3.0),
    ] {
        let progress = Progress::default();
        progress.cancel();
        assert!(matches!(
            progress.watch(|| edit.distance(&x, &y)),
            Err(Error::Cancelled)
        ));
    }
}

#[test]
fn options_and_trees_that_do_not_suit_are_refused() {
    let (trees, one) = (corpus("f(a,b)\ng(b)\n"), tree("a"));
    assert_fails(
        with_costs(0.0, 1.0, 1.0).distance(&one, &one),
        "--delete-cost must be",
    );
    assert_fails(
        with_costs(1.0, 1.0, f64::NAN).distance(&one, &one),
        "--rename-cost must be 0, or",
    );
    assert_fails(
        with_costs(1.0, 2.0, 1.0).pairs(&trees, None, 1.0),
        "must be equal",
    );
    assert_fails(
        EditDistance::default().pairs(&trees, None, -1.0),
        "--within must be",
    );
    assert_fails(
        EditDistance::default().gram(&trees.to_unordered().unwrap(), None, false),
        "--unordered",
    );
    let mut options = SearchOptions::default();
    options.within = Some(1.0);
    assert_fails(
        Searcher::new(&Kernel::default(), &trees).search(&trees, &options),
        "needs --measure edit",
    );
}

#[test]
fn a_stored_index_is_searched_as_any_trees() {
    let (folder, trees) = (
        tempfile::tempdir().unwrap(),
        corpus("f(a,b)\ng(c)\nf(a,c)\n"),
    );
    let path = folder.path().join("trees.tki");
    let writer = IndexWriter::create(&path, &Kernel::default()).unwrap();
    writer.add_corpus(&trees).unwrap().commit().unwrap();
    let mut options = SearchOptions::default();
    options.edit = Some(EditDistance::default());
    let hits =
        Searcher::from(StoredIndex::open(&path).unwrap()).search(&corpus("h(a,c)"), &options);
    let hits = hits.unwrap().value.concat();
    let found = Vec::from_iter(hits.iter().map(|hit| (hit.index, hit.distance.unwrap())));
    assert_eq!(found, [(2, 1.0), (0, 2.0), (1, 2.0)]);
    assert_close(hits[0].score, 2.0 / 3.0, 1e-12);
}

#[test]
fn pairs_of_trees_whose_leaves_could_all_change_get_a_warning() {
    let trees = corpus("S(N(owls),V(hunt))\nS(N(rain),V(fell))\nS(a,b,c,d,e,f)\nS(a,b,c,d,e,g)\n");
    let small_trees = |within| {
        let notices = EditDistance::default()
            .dedupe(&trees, None, within)
            .unwrap()
            .notices;
        notices.iter().find_map(|notice| match notice {
            Notice::SmallTreesPaired { trees, .. } if notice.is_warning() => Some(*trees),
            _ => None,
        })
    };
    assert_eq!([small_trees(1.0), small_trees(2.0)], [None, Some(2)]);
}

fn diff_of_texts(x: &str, y: &str, options: ReadOptions) -> (Diff, Vec<String>) {
    let (mut reader, [x, y]) = (
        Reader::new(options),
        [x, y].map(|text| Input::Bytes(text.as_bytes())),
    );
    (
        reader.diff(&EditDistance::default(), x, y, None).unwrap(),
        reader.take_notices(),
    )
}

#[test]
fn a_diff_of_json_sees_the_values_and_the_order_of_lists() {
    for (x, y, distance) in [
        (r#"{"a": 1, "b": "x"}"#, r#"{"b": "x", "a": 1}"#, 0.0),
        (r#"{"a": 1}"#, r#"{"a": 2}"#, 1.0),
        (r#"{"a": 1}"#, r#"{"a": "1"}"#, 1.0),
        (r#"{"a": {}}"#, r#"{"a": "object"}"#, 1.0),
        (r#"{"a": [1, 2]}"#, r#"{"a": [1, 1, 2]}"#, 1.0),
        (r#"[{"a": 1}]"#, r#"[{"a": 1}, {"a": 2}]"#, 3.0),
        (
            r#"{"call": "f(x)", "n": 1}"#,
            r#"{"call": "f(x)", "n": 2}"#,
            1.0,
        ),
    ] {
        let (diff, notices) = diff_of_texts(x, y, ReadOptions::default());
        assert_eq!(diff.distance, distance, "{x} and {y}");
        assert!(
            matches!(&notices[..], [only] if only.contains("with --json-values")),
            "{notices:?}"
        );
    }
    let (x, y) = (r#"{"label": "f", "children": ["a"]}"#, r#"["f", "b"]"#);
    let (diff, notices) = diff_of_texts(x, y, ReadOptions::default());
    assert_eq!(
        (diff.to_string(), notices),
        ("distance 1\nrename\tf\ta → b\n".into(), vec![])
    );
}

#[test]
fn a_reader_reads_a_list_after_a_diff_as_it_did_before() {
    let (mut reader, list) = (Reader::default(), Input::Bytes(br#"[{"a": 1}, {"b": 2}]"#));
    assert_eq!(reader.corpus(list).unwrap().len(), 2);
    for (other, is_valid) in [(list, true), (Input::Bytes(b"(f a"), false)] {
        let diff = reader.diff(&EditDistance::default(), list, other, None);
        assert_eq!(diff.is_ok(), is_valid);
        assert_eq!(reader.corpus(list).unwrap().len(), 2);
    }
}

#[test]
fn a_diff_of_code_has_lines_and_one_of_xml_says_what_it_does_not_see() {
    let mut python = ReadOptions::default();
    python.language = treekern::Language::named("python");
    let (diff, _) = diff_of_texts("a = 1\nb = 2\n", "# new\na = 1\nb = 3\n", python);
    let [Edit::Rename(from, to)] = &diff.edits[..] else {
        panic!("{diff}")
    };
    assert_eq!([from.line, to.line], [Some(2), Some(3)]);
    let (diff, notices) = diff_of_texts("<a>x</a>", "<a>y</a>", ReadOptions::default());
    assert!(diff.distance == 0.0 && notices.concat().contains("--xml-text"));
}

#[test]
fn the_page_of_a_diff_folds_what_is_unchanged_and_keeps_text_as_text() {
    let x = tree(r#"S(NP(the,owl),a,b,c,d,e,VP("<script>"))"#);
    let page = EditDistance::default()
        .diff(&x, &tree("S(NP(the,owl),a,b,c,d,e,VP(new,x))"))
        .unwrap()
        .to_html();
    assert_eq!(page.matches(">NP: the owl<").count(), 2);
    assert_eq!(page.matches(">… 4 more<").count(), 2);
    assert_eq!(page.matches("<g class=\"rename\"").count(), 2);
    assert_eq!(page.matches("<g class=\"insert\"").count(), 1);
    assert!(!page.contains("<script"));
}
