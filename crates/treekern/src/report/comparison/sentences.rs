//! The sentence that an example tree stands for.

use hashbrown::HashMap;

use crate::{Corpus, ReadOptions, Reader, Tree};

const BATCH: usize = 1000;

/// The sentence of each of the trees `examples`: its text, or else its leaves.
pub(super) fn sentences_of(corpus: &Corpus, examples: &[usize]) -> HashMap<usize, String> {
    let mut sentences = HashMap::new();
    let mut wordless: HashMap<&str, Vec<usize>> = HashMap::new();
    for &example in examples {
        let text = corpus.text(example).map(str::to_owned);
        if let (None, Some(origin), true) =
            (&text, corpus.origin(example), corpus.views().drop_words)
        {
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

/// Finds the words that were dropped from `examples`, where `file` still has the same trees.
fn read_with_words(file: &str, corpus: &Corpus, examples: &[usize]) -> Vec<(usize, String)> {
    let mut found = Vec::new();
    if !std::path::Path::new(file).is_file() {
        return found;
    }
    let line_of = |trees: &Corpus, tree| trees.origin(tree).map(|origin| origin.line);
    let by_line: HashMap<_, _> = examples
        .iter()
        .map(|&example| (line_of(corpus, example), example))
        .collect();
    let mut options = ReadOptions::default();
    options.views.strip_tags = corpus.views().strip_tags;
    // A file that can no longer be read leaves the examples with their tags.
    let _unread = Reader::new(options).for_each_batch(file, BATCH, |batch| {
        for tree in 0..batch.len() {
            if let Some(&example) = by_line.get(&line_of(batch, tree)) {
                let seen = batch.select([tree])?.viewed(corpus.views())?;
                if !seen.is_empty() && seen.tree(0)? == corpus.tree(example)? {
                    found.push((example, leaves(&batch.tree(tree)?)));
                }
            }
        }
        Ok(())
    });
    found
}

fn leaves(tree: &Tree) -> String {
    let leaves = tree.bottom_up().filter(|&(_, arity)| arity == 0);
    Vec::from_iter(leaves.map(|(word, _)| word)).join(" ")
}
