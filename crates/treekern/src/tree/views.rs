//! The choices that turn a file's content into trees, and which edits are made to those trees.

use crate::named::named_enum;
use crate::{Error, Result};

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
    /// Whether some of the trees came from such a file, so that its choices were used.
    pub(crate) from_conllu: bool,
    pub(crate) from_xml: bool,
}

impl Views {
    pub(crate) const SWITCHES: usize = 10;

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

    fn switch_fields(&mut self) -> [&mut bool; Self::SWITCHES] {
        [
            &mut self.form,
            &mut self.xpos,
            &mut self.xml_attributes,
            &mut self.xml_text,
            &mut self.strip_tags,
            &mut self.drop_words,
            &mut self.lowercase,
            &mut self.ignore_labels,
            &mut self.from_conllu,
            &mut self.from_xml,
        ]
    }

    /// The choices of `self`, and those of its edits that trees seen through `applied` still lack.
    pub(crate) fn beyond(&self, applied: &Self) -> Self {
        Self {
            strip_tags: self.strip_tags && !applied.strip_tags,
            drop_words: self.drop_words && !applied.drop_words,
            // Once the words are gone, the leaves are tags.
            lowercase: self.lowercase && !applied.lowercase && !applied.drop_words,
            ignore_labels: self.ignore_labels && !applied.ignore_labels,
            from_conllu: false,
            from_xml: false,
            ..self.clone()
        }
    }

    pub(crate) fn has_edits(&self) -> bool {
        self.strip_tags || self.drop_words || self.lowercase || self.ignore_labels
    }

    /// The flags that trees read through `applied` need to be like those of `self`, each after a space.
    pub(crate) fn flags_beyond(&self, applied: &Self) -> String {
        let choices = |views: &Self| views.conllu_flags() + &views.xml_flags();
        let edits = self.beyond(applied);
        let edits = flags([
            (edits.strip_tags, " --strip-tags"),
            (edits.drop_words, " --drop-words"),
            (edits.lowercase, " --lowercase"),
            (edits.ignore_labels, " --ignore-labels"),
        ]);
        if choices(&applied.or(self)) == choices(applied) { edits } else { choices(self) + &edits }
    }

    /// Refuses trees that were made of CoNLL-U or XML in another way than `wanted` asks for. Unlike
    /// an edit, that cannot be made up for without the file.
    pub(crate) fn require_choices_of(&self, wanted: &Self) -> Result<()> {
        let require = |is_of_format: fn(&Self) -> bool, flags: fn(&Self) -> String| {
            if !is_of_format(self) {
                return Ok(());
            }
            // Options that are unset ask for nothing, but trees that were made without them do.
            let wanted = if is_of_format(wanted) { wanted } else { &wanted.or(self) };
            let [own, wanted] = [self, wanted].map(flags).map(|flags| match flags.is_empty() {
                true => " the defaults".to_owned(),
                false => flags,
            });
            match own == wanted {
                true => Ok(()),
                false => Err(Error::Invalid(format!(
                    "trees that were read with{own} do not go with{wanted}; read all trees alike"
                ))),
            }
        };
        require(|views| views.from_conllu, Self::conllu_flags)?;
        require(|views| views.from_xml, Self::xml_flags)
    }

    fn conllu_flags(&self) -> String {
        let shape = self.shape.unwrap_or_default();
        flags([
            (shape != Shape::default(), &format!(" --shape {shape}")),
            (self.form, " --form"),
            (self.xpos, " --xpos"),
        ])
    }

    fn xml_flags(&self) -> String {
        flags([(self.xml_attributes, " --xml-attributes"), (self.xml_text, " --xml-text")])
    }
}

fn flags<const N: usize>(flags: [(bool, &str); N]) -> String {
    flags.into_iter().filter_map(|(is_on, flag)| is_on.then_some(flag)).collect()
}
