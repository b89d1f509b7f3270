//! Which nodes of a tree are words.

use std::collections::BTreeSet;

use crate::corpus::{Dag, MAIN_TREE, States};
use crate::words::Word;
use crate::{Corpus, Shape};

/// KeLP's mark of a word, which is followed by `lemma::pos`.
const LEXICAL: &str = "LEX##";

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) enum Words {
    #[default]
    Leaves,
    /// The nodes with children, as in the shape `lct`.
    Inner,
    All,
    /// The nodes whose labels have KeLP's mark.
    Marked,
}

impl Words {
    /// What the trees of `corpus` show.
    pub(crate) fn in_corpus(corpus: &Corpus) -> Self {
        let (all, views) = (Dag::of(&corpus.arena, &corpus.roots()), corpus.views());
        if all
            .states
            .iter()
            .any(|&state| corpus.arena.name(state).starts_with(LEXICAL))
        {
            return Self::Marked;
        }
        match views.shape {
            Some(Shape::Lct) => Self::Inner,
            Some(Shape::Loct) => Self::All,
            _ => Self::Leaves,
        }
    }

    /// The word at the root of `subtree`, if that is one.
    pub(crate) fn of<'a>(self, tree: &'a Dag<'_>, subtree: usize) -> Option<Word<'a>> {
        let label = tree.arena().name(tree.state(subtree));
        let is_leaf = tree.children(subtree).is_empty();
        match self {
            Self::Marked => {
                let tagged = label.strip_prefix(LEXICAL)?;
                Some(Word {
                    tagged,
                    plain: tagged.rsplit_once("::").map_or(tagged, |(lemma, _)| lemma),
                })
            }
            Self::Leaves if !is_leaf => None,
            Self::Inner if is_leaf => None,
            _ => Some(Word {
                tagged: label,
                plain: label,
            }),
        }
    }
}

impl Corpus {
    /// The distinct words of all trees and parts, in order, without their parts of speech.
    pub fn words(&self) -> Vec<String> {
        let mut words = BTreeSet::new();
        for part in self.parts().chain([MAIN_TREE]) {
            let Ok(roots) = self.roots_of_part(part) else {
                continue;
            };
            let trees = self.trees_of_part(part, roots.into_iter().enumerate());
            let (kind, all) = (
                Words::in_corpus(&trees),
                Dag::of(&trees.arena, &trees.roots()),
            );
            words.extend(
                (0..all.len())
                    .filter_map(|subtree| kind.of(&all, subtree))
                    .map(|word| word.plain.to_owned()),
            );
        }
        Vec::from_iter(words)
    }
}

impl<'a> Word<'a> {
    /// Only words of one part of speech match. It is empty for a word that has none.
    pub(crate) fn part_of_speech(self) -> &'a str {
        &self.tagged[self.plain.len()..]
    }
}
