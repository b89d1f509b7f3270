//! The four views that edit a tree.

use super::{Tree, TreeBuilder, Views};

impl Views {
    /// Feeds `edited` the tree as the four edits leave it.
    pub(crate) fn edit(&self, tree: &Tree, edited: &mut TreeBuilder) {
        edited.clear();
        let is_trace = self.traces(tree);
        for visit in tree.walk() {
            let is_dropped = self.drop_words && visit.is_leaf && tree.len() > 1;
            if is_dropped || is_trace.get(visit.node) == Some(&true) {
                continue;
            }
            match visit.label {
                _ if !visit.entering => edited.close(),
                _ if self.ignore_labels => edited.open("_"),
                word if visit.is_leaf && self.lowercase => edited.open(&word.to_lowercase()),
                label if !visit.is_leaf && self.strip_tags => edited.open(without_tags(label)),
                label => edited.open(label),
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
