//! The choices that turn a file's content into trees, and the edits made to those trees.

use super::{Tree, TreeBuilder};
use crate::named::named_enum;

named_enum! {
    /// How a dependency parse becomes a tree.
    #[derive(Default)]
    pub enum Shape as "shape" {
        /// The relation, over its dependents and, at the word's own place, `(tag (word))`.
        #[default]
        Grct = "grct",
        /// The word, over its dependents, then the tag and the relation as leaves.
        Lct = "lct",
        /// Words alone.
        Loct = "loct",
    }
}

/// Which trees are seen in an input. A [`Corpus`](crate::Corpus) and a [`Model`](crate::Model)
/// keep their views, so that later trees can be read alike.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Views {
    /// SVM-light-TK and KeLP: which of a line's trees to read, by name or by number from 1.
    pub view: Option<String>,
    /// CoNLL-U: the shape of the tree. The default is [`Shape::Grct`].
    pub shape: Option<Shape>,
    /// CoNLL-U: the word is the form, not the lemma.
    pub form: bool,
    /// CoNLL-U: the tag is the XPOS, not the UPOS.
    pub xpos: bool,
    /// XML: each attribute is a child `@name(value)`.
    pub xml_attributes: bool,
    /// XML: each run of text is a leaf.
    pub xml_text: bool,
    /// Remove traces (`-NONE-`) and cut function tags: `NP-SBJ-1` becomes `NP`.
    pub strip_tags: bool,
    /// Remove the leaves. A tree of one node stays.
    pub drop_words: bool,
    /// Lower-case the leaves.
    pub lowercase: bool,
    /// Give every node the label `_`, so that only the shape counts.
    pub ignore_labels: bool,
}

impl Views {
    /// These views, with those of `other` added where these are unset.
    #[must_use]
    #[doc(hidden)]
    pub fn or(&self, other: &Self) -> Self {
        let mut both = Self {
            view: self.view.clone().or_else(|| other.view.clone()),
            shape: self.shape.or(other.shape),
            ..Self::default()
        };
        both.set_switches(self.switches() | other.switches());
        both
    }

    /// The on-or-off views as bits. Stored files depend on the order.
    pub(crate) fn switches(&self) -> u64 {
        let mut copy = Self { view: None, ..*self };
        let bits = copy.switch_fields().into_iter().enumerate();
        bits.map(|(bit, on)| u64::from(*on) << bit).sum()
    }

    pub(crate) fn set_switches(&mut self, bits: u64) {
        for (bit, on) in self.switch_fields().into_iter().enumerate() {
            *on = bits >> bit & 1 == 1;
        }
    }

    fn switch_fields(&mut self) -> [&mut bool; 8] {
        [
            &mut self.form,
            &mut self.xpos,
            &mut self.xml_attributes,
            &mut self.xml_text,
            &mut self.strip_tags,
            &mut self.drop_words,
            &mut self.lowercase,
            &mut self.ignore_labels,
        ]
    }

    /// The edits of `self` that trees seen through `applied` still lack.
    pub(crate) fn edits_beyond(&self, applied: &Self) -> Self {
        Self {
            strip_tags: self.strip_tags && !applied.strip_tags,
            drop_words: self.drop_words && !applied.drop_words,
            // Once the words are gone, the leaves are tags.
            lowercase: self.lowercase && !applied.lowercase && !applied.drop_words,
            ignore_labels: self.ignore_labels && !applied.ignore_labels,
            ..Self::default()
        }
    }

    /// The flags of the edits, each after a space.
    pub(crate) fn edit_flags(&self) -> String {
        let flags = [
            (self.strip_tags, " --strip-tags"),
            (self.drop_words, " --drop-words"),
            (self.lowercase, " --lowercase"),
            (self.ignore_labels, " --ignore-labels"),
        ];
        flags.into_iter().filter_map(|(is_on, flag)| is_on.then_some(flag)).collect()
    }

    pub(crate) fn has_edits(&self) -> bool {
        self.strip_tags || self.drop_words || self.lowercase || self.ignore_labels
    }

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
