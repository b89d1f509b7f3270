//! The views that edit a tree.

use super::unrooted::unroot;
use super::{Shape, Tree, TreeBuilder, Views};
use crate::base::option::option;
use crate::base::printable::clipped;

impl Views {
    /// Feeds `edited` the tree as the edits leave it.
    pub(crate) fn edit(&self, tree: &Tree, edited: &mut TreeBuilder) {
        self.edit_nodes(tree, edited);
        if let Some(rooted) = edited.tree().ok().filter(|_| self.unrooted).cloned() {
            edited.clear();
            unroot(&rooted, edited);
        }
    }

    fn edit_nodes(&self, tree: &Tree, edited: &mut TreeBuilder) {
        edited.clear();
        let (is_trace, shape) = (self.traces(tree), self.shape.unwrap_or_default());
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

    /// Marks each `-NONE-` with all below it, and each node that covers nothing else.
    fn traces(&self, tree: &Tree) -> Vec<bool> {
        if !self.strip_tags {
            return Vec::new();
        }
        let mut is_trace = Vec::with_capacity(tree.len());
        let mut siblings = Vec::new();
        for (label, arity) in tree.bottom_up() {
            let covers_only_traces = siblings.drain(siblings.len() - arity..).all(|trace| trace);
            siblings.push(arity > 0 && (covers_only_traces || label == "-NONE-"));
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

fn without_tags(label: &str) -> &str {
    match label.find(['-', '=']) {
        Some(cut) if cut > 0 => &label[..cut],
        _ => label,
    }
}

/// Whether the label of an inner node is a number, or several such as `95/100`.
pub(crate) fn is_support_value(label: &str) -> bool {
    let is_number = |value: &str| value.parse::<f64>().is_ok_and(f64::is_finite);
    label.split('/').all(is_number)
}

/// What to say if `views` drop the name of an inner node of `tree`, which may be a sampled ancestor.
pub(crate) fn dropped_taxon(tree: &Tree, views: &Views) -> Option<String> {
    let edit = match (views.taxa, views.unrooted) {
        (true, _) => "taxa",
        (_, true) => "unrooted",
        _ => return None,
    };
    let is_dropped = |&(label, arity): &(&str, usize)| {
        (arity == 1 || views.taxa && arity > 1) && !label.is_empty() && !is_support_value(label)
    };
    let (name, _) = tree.bottom_up().find(is_dropped)?;
    Some(format!(
        "{} drops the names of inner nodes, such as {}, so a taxon that is no tip is not compared",
        option(edit),
        clipped(name, 40)
    ))
}
