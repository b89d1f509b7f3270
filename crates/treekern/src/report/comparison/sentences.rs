//! The sentence that an example tree stands for.

use hashbrown::HashMap;

use crate::base::option::Scope;
use crate::{Corpus, ReadOptions, Reader, Result, Shape, Tree, Views};

const BATCH: usize = 1000;

/// The sentence of each of the trees `examples`: its text, or else its words.
pub(super) fn sentences_of(corpus: &Corpus, examples: &[usize]) -> HashMap<usize, String> {
    let views = corpus.views();
    let leaves_are_words =
        !views.drop_words && !views.ignore_labels && views.shape.unwrap_or_default() == Shape::Grct;
    let mut sentences = HashMap::new();
    let mut wordless: HashMap<&str, Vec<usize>> = HashMap::new();
    for &example in examples {
        let text = corpus.text(example).map(str::to_owned);
        if let (None, Some(origin), false) = (&text, corpus.origin(example), leaves_are_words) {
            wordless.entry(origin.source).or_default().push(example);
        }
        let sentence = text.or_else(|| Some(leaves(&corpus.tree(example).ok()?)));
        sentences.insert(example, sentence.unwrap_or_default());
    }
    for (file, examples) in wordless {
        sentences.extend(read_with_words(file, corpus, &examples));
    }
    sentences
}

/// Finds the words of `examples`, where `file` still has the same trees.
fn read_with_words(file: &str, corpus: &Corpus, examples: &[usize]) -> Vec<(usize, String)> {
    let line_of = |trees: &Corpus, tree| trees.origin(tree).map(|origin| origin.line);
    let by_line: HashMap<_, _> = examples
        .iter()
        .map(|&example| (line_of(corpus, example), example))
        .collect();
    let mut by_place = HashMap::new();
    for_each_tree(file, corpus.views(), |place, batch, tree| {
        if let Some(&example) = by_line.get(&line_of(batch, tree))
            && batch.tree(tree)? == corpus.tree(example)?
        {
            by_place.insert(place, example);
        }
        Ok(())
    });

    let mut with_words = corpus
        .views()
        .filtered(|option| option.scope != Scope::Edit);
    with_words.shape = None;
    with_words.form = corpus.views().formats.contains("conllu");
    with_words.strip_tags = corpus.views().strip_tags;
    let mut found = Vec::new();
    for_each_tree(file, &with_words, |place, batch, tree| {
        if let Some(&example) = by_place.get(&place) {
            found.push((example, leaves(&batch.tree(tree)?)));
        }
        Ok(())
    });
    found
}

/// Gives `each` the place of every tree in `file`, with its batch and its number there.
fn for_each_tree(
    file: &str,
    views: &Views,
    mut each: impl FnMut(usize, &Corpus, usize) -> Result<()>,
) {
    if !std::path::Path::new(file).is_file() {
        return;
    }
    let options = ReadOptions {
        views: views.filtered(|_| true),
        ..ReadOptions::default()
    };
    let mut before = 0;
    // A file that can no longer be read leaves the examples with their tags.
    let _unread = Reader::new(options).for_each_batch(file, BATCH, |batch| {
        (0..batch.len()).try_for_each(|tree| each(before + tree, batch, tree))?;
        before += batch.len();
        Ok(())
    });
}

fn leaves(tree: &Tree) -> String {
    let leaves = tree.bottom_up().filter(|&(_, arity)| arity == 0);
    Vec::from_iter(leaves.map(|(word, _)| word)).join(" ")
}
