//! The edits that can be made to a tree as it is read, such as `strip_tags` and `drop_words`.

use super::unrooted::unroot;
use super::{Shape, Tree, TreeBuilder, Views};
use crate::Result;

/// Those of the treebanks for English, Chinese, German, French and Arabic, and of Universal
/// Dependencies.
const PUNCTUATION_TAGS: [&str; 18] = [
    ",", ".", ":", "``", "''", "-LRB-", "-RRB-", "HYPH", "NFP", "PU", "$,", "$.", "$(", "$[",
    "$*LRB*", "PONCT", "PUNC", "PUNCT",
];
/// For trees that have no tags.
const PUNCTUATION_MARKS: &str = ".,;:!?'\"()[]{}-–—…«»‘’“”„¿¡/。，、！？：；（）「」";

impl Views {
    /// Feeds `edited` the tree as the edits leave it.
    pub(crate) fn edit(&self, tree: &Tree, edited: &mut TreeBuilder) {
        let drops_nodes = self.strip_tags || self.drop_punctuation || self.drop_words;
        let changes_labels = self.lowercase || self.taxa || self.ignore_labels;
        if self.unrooted && !drops_nodes && !changes_labels {
            return unroot(tree, edited);
        }
        self.edit_nodes(tree, edited);
        if let Some(rooted) = edited.tree().ok().filter(|_| self.unrooted).cloned() {
            unroot(&rooted, edited);
        }
    }

    fn edit_nodes(&self, tree: &Tree, edited: &mut TreeBuilder) {
        edited.clear();
        let (is_trace, shape) = (self.dropped_nodes(tree), self.shape.unwrap_or_default());
        for visit in tree.walk() {
            let is_word = match shape {
                Shape::Grct => visit.is_leaf,
                Shape::Lct => !visit.is_leaf,
                Shape::Loct => true,
            };
            // Where words hold the tree together, they are blanked instead.
            let is_dropped = self.drop_words && is_word && shape == Shape::Grct && tree.len() > 1;
            if is_dropped || is_trace.get(visit.node) == Some(&true) {
                continue;
            }
            if !visit.entering {
                edited.close();
                continue;
            }
            let label = match visit.label {
                _ if self.ignore_labels || self.drop_words && is_word && shape != Shape::Grct => {
                    "_".into()
                }
                _ if self.taxa && !visit.is_leaf => "".into(),
                word if is_word && self.lowercase => word.to_lowercase().into(),
                tag if !is_word && self.strip_tags => without_tags(tag).into(),
                label => std::borrow::Cow::from(label),
            };
            match self.taxa && label.contains(' ') {
                true => edited.open(&label.replace(' ', "_")),
                false => edited.open(&label),
            }
        }
    }

    /// Whether `node` is a mark of punctuation, with all that the shape gives a word.
    pub(super) fn is_punctuation(&self, tree: &Tree, node: usize) -> bool {
        let (label, arity) = (tree.label(node), tree.arity(node));
        match self.shape.unwrap_or_default() {
            Shape::Grct if arity != 1 => false,
            Shape::Grct => {
                label == "punct" || PUNCTUATION_TAGS.contains(&label) && tree.arity(node - 1) == 0
            }
            Shape::Lct => {
                arity == 2 && (tree.label(node - 1) == "punct" || tree.label(node - 2) == "PUNCT")
            }
            Shape::Loct => arity == 0 && label.chars().all(|c| PUNCTUATION_MARKS.contains(c)),
        }
    }

    /// Marks each trace or mark of punctuation that is to go, with all below it, and each node that
    /// covers nothing else.
    fn dropped_nodes(&self, tree: &Tree) -> Vec<bool> {
        if !self.strip_tags && !self.drop_punctuation {
            return Vec::new();
        }
        let mut is_trace = Vec::with_capacity(tree.len());
        let mut siblings = Vec::new();
        for (node, (label, arity)) in tree.bottom_up().enumerate() {
            let covers_only_traces = siblings.drain(siblings.len() - arity..).all(|trace| trace);
            let is_trace_here = self.strip_tags && label == "-NONE-";
            // Where words are inner nodes, one stays although all its dependents go.
            let is_left_empty = covers_only_traces && self.shape != Some(Shape::Loct);
            siblings.push(
                arity > 0 && (is_left_empty || is_trace_here)
                    || self.drop_punctuation && self.is_punctuation(tree, node),
            );
            is_trace.extend(siblings.last());
        }
        let starts = tree.subtree_starts();
        let mut covered_from = tree.len();
        for node in (0..tree.len()).rev() {
            if is_trace[node] {
                covered_from = covered_from.min(starts[node] as usize);
            }
            is_trace[node] = node >= covered_from;
        }
        is_trace
    }
}

/// `tree` with a blank word below each leaf. Edits that find tags by the words below them need
/// that, once the real words have been dropped.
pub(crate) fn with_blank_words(tree: &Tree) -> Result<Tree> {
    let mut builder = TreeBuilder::new();
    for visit in tree.walk() {
        match visit.entering {
            true => builder.open(visit.label),
            false if visit.is_leaf => {
                builder.leaf("_");
                builder.close();
            }
            false => builder.close(),
        }
    }
    builder.finish()
}

fn without_tags(label: &str) -> &str {
    match label.find(['-', '=']) {
        Some(cut) if cut > 0 => &label[..cut],
        _ => label,
    }
}

/// Whether the label of an inner node is a number, or several such as `95/100`.
pub(crate) fn is_support_value(label: &str) -> bool {
    let is_number = |value: &str| value.parse::<f64>().is_ok_and(f64::is_finite);
    label.starts_with(|c: char| c.is_ascii_digit() || "+-.".contains(c))
        && label.split('/').all(is_number)
}
