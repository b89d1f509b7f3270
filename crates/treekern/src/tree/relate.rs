//! Marking the words that two trees share (Severyn and Moschitti, 2012).

use std::collections::HashSet;

use super::Tree;
use crate::Result;

const MARK: &str = "REL-";
/// How the Penn tags of nouns, verbs, adjectives, adverbs and numbers start.
const PENN_TAGS: [&str; 5] = ["NN", "VB", "JJ", "RB", "CD"];
const UNIVERSAL_TAGS: [&str; 6] = ["NOUN", "PROPN", "VERB", "ADJ", "ADV", "NUM"];

fn is_content_tag(tag: &str) -> bool {
    PENN_TAGS.iter().any(|start| tag.starts_with(start)) || UNIVERSAL_TAGS.contains(&tag)
}

/// Each content word in lower case, with its tag's node. A word is a leaf that is a first child.
fn content_words(tree: &Tree, parents: &[u32]) -> Vec<(String, usize)> {
    let leaves = tree
        .walk()
        .filter(|visit| visit.entering && visit.is_leaf && visit.is_first);
    leaves
        .map(|leaf| (leaf.label, parents[leaf.node] as usize))
        .filter(|&(_, tag)| tag < tree.len() && is_content_tag(tree.label(tag)))
        .map(|(word, tag)| (word.to_lowercase(), tag))
        .collect()
}

/// The two trees, with a mark on the parent and the grandparent of each content word of both.
pub(crate) fn related(trees: [&Tree; 2]) -> Result<[Tree; 2]> {
    let parents = trees.map(Tree::parents);
    let words = [0, 1].map(|side| content_words(trees[side], &parents[side]));
    let marked = |side: usize| {
        let others: HashSet<&str> = words[1 - side]
            .iter()
            .map(|(word, _)| word.as_str())
            .collect();
        let mut labels: Vec<String> = trees[side]
            .bottom_up()
            .map(|(label, _)| label.into())
            .collect();
        for (_, tag) in words[side]
            .iter()
            .filter(|(word, _)| others.contains(word.as_str()))
        {
            for node in [*tag, parents[side][*tag] as usize] {
                if let Some(label) = labels
                    .get_mut(node)
                    .filter(|label| !label.starts_with(MARK))
                {
                    label.insert_str(0, MARK);
                }
            }
        }
        let nodes = labels.iter().enumerate();
        Tree::from_bottom_up(
            nodes.map(|(node, label)| (label.as_str(), trees[side].arity(node) as u32)),
        )
    };
    Ok([marked(0)?, marked(1)?])
}
