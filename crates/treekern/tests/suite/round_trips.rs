//! What is written reads back the same, whatever the labels hold.

use proptest::prelude::*;
use treekern::{Corpus, Format, Input, Tree};

use crate::common::*;

fn awkward_text() -> impl Strategy<Value = String> + Clone {
    let pieces = [
        "a", "b", "1", "é", " ", "\t", "\n", "\u{a0}", "\u{feff}", "\x1b", "(", ")", "[", "]", "{",
        "<", ",", ";", ":", "|", "#", "\\", "\"", "'", "_", "->", " = ", "|BT|", "tree", "*x*",
        "\\u0041",
    ];
    prop::collection::vec(prop::sample::select(pieces.to_vec()), 0..4)
        .prop_map(|pieces| pieces.concat())
}

fn any_tree() -> impl Strategy<Value = Tree> {
    prop_oneof![1 => Just(Tree::default()), 8 => nodes_with(awkward_text(), 3).prop_map(|node| node.tree()), 8 => nodes_with(awkward_text(), 8).prop_map(|node| node.tree())]
}

fn quoted_tree() -> impl Strategy<Value = Tree> {
    let labels = prop::sample::select(vec!["A", "b", "\"", "5\"", "a\"b", "\\\""]);
    nodes_with(labels.prop_map(String::from), 5).prop_map(|node| node.tree())
}

fn quoted_class() -> impl Strategy<Value = Option<&'static str>> {
    prop::option::of(prop::sample::select(vec![
        "a", "a b", " a", "(a)", ")", "\"", "",
    ]))
}

/// Checks that the trees come back the same, and the classes wherever `format` writes them.
fn assert_reads_back(corpus: &Corpus, format: Format) {
    let mut text = Vec::new();
    corpus.write(format, &mut text).unwrap();
    let shown = String::from_utf8_lossy(&text);
    let read = Corpus::read(Input::Bytes(&text))
        .unwrap_or_else(|error| panic!("{format}: {shown}\n{error}"));
    assert_eq!(trees_of(&read), trees_of(corpus), "{format}: {shown}");
    let has_same_classes = (0..read.len()).all(|at| read.class(at) == corpus.class(at));
    assert!(
        format == Format::Newick || has_same_classes,
        "{format}: {shown}"
    );
}

proptest! {
    #![proptest_config(seeded(6000))]

    #[test]
    fn every_writer_reads_back_with_no_flags(examples in prop::collection::vec((any_tree(), prop::option::of(awkward_text())), 1..3)) {
        let mut corpus = Corpus::new();
        examples.iter().for_each(|(tree, class)| corpus.push(tree, class.as_deref()).unwrap());
        for &format in Format::WRITABLE {
            assert_reads_back(&corpus, format);
        }
        let stored = Corpus::read(Input::Bytes(&corpus.to_bytes().unwrap())).unwrap();
        assert!((0..stored.len()).map(|at| (stored.tree(at).unwrap(), stored.class(at).map(String::from))).eq(examples));
    }

    #[test]
    fn brackets_with_many_quotes_read_back(examples in prop::collection::vec((quoted_tree(), quoted_class()), 1..4)) {
        let mut corpus = Corpus::new();
        examples.iter().for_each(|(tree, class)| corpus.push(tree, *class).unwrap());
        assert_reads_back(&corpus, Format::Brackets);
    }

    #[test]
    fn a_displayed_tree_parses_to_itself(tree in any_tree()) {
        assert_eq!(tree.to_string().parse::<Tree>().unwrap(), tree);
    }
}

#[test]
fn trees_that_look_like_a_kind_of_file_that_is_refused_read_back() {
    for text in ["BZh91AY&SY(a)", r#"S(NP(a),"[0,","0]",-,"[1")"#] {
        let trees = [tree(text)];
        for &format in Format::WRITABLE {
            let mut written = Vec::new();
            Corpus::from_trees(&trees)
                .unwrap()
                .write(format, &mut written)
                .unwrap();
            assert_eq!(
                trees_of(&Corpus::read(Input::Bytes(&written)).unwrap()),
                trees,
                "{format}"
            );
        }
    }
}

#[test]
fn many_trees_that_look_like_blank_rows_read_back() {
    let newick = format!("# treekern: newick\n{}NG;\n(a,b);\n", ";\n".repeat(100));
    let corpus = Corpus::read(Input::Bytes(newick.as_bytes())).unwrap();
    let mut text = Vec::new();
    corpus.write(Format::Newick, &mut text).unwrap();
    assert_eq!(Corpus::read(Input::Bytes(&text)).unwrap().len(), 102);
}

#[test]
fn a_lone_quote_opens_no_string_that_a_later_word_or_class_would_close() {
    let lone_quote = (r#"Q("\"")"#, None);
    let cases = [
        vec![(r#"S(Q("\""),"5\"")"#, None)],
        vec![lone_quote, ("S(a)", Some(" spaced"))],
        vec![lone_quote, ("S(a)", Some("(none)"))],
    ];
    for examples in cases {
        let mut corpus = Corpus::new();
        for (term, class) in examples {
            corpus.push(&tree(term), class).unwrap();
        }
        assert_reads_back(&corpus, Format::Brackets);
    }
}
