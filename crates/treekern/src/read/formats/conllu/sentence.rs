//! The words and comments of one sentence.

use std::borrow::Cow;
use std::sync::Arc;

use super::shapes::Word;
use crate::Views;
use crate::base::option::option;
use crate::read::source::text::Fault;

#[derive(Default)]
pub(crate) struct Sentence<'a> {
    pub(super) words: Vec<Word<'a>>,
    /// Each `# key = value`.
    pub(super) comments: Vec<(&'a str, &'a str)>,
    pub(super) lacks_lemmas: bool,
    /// Whether its notation has no place for tags, so that none are missed.
    pub(super) is_untagged: bool,
}

impl<'a> Sentence<'a> {
    /// Adds the word that stands `at` some place, and has its head at `head_at`. A field that it lacks
    /// is `_`. Ranges of words and empty nodes are no part of the tree.
    pub(crate) fn add(
        &mut self,
        [id, form, lemma, upos, xpos, head, relation, features]: [&'a str; 8],
        at: usize,
        head_at: usize,
        views: &Views,
    ) -> Result<(), Fault> {
        let is_number = |text: &str| text.parse::<usize>().is_ok();
        if id
            .split_once(['-', '.'])
            .is_some_and(|(from, to)| is_number(from) && is_number(to))
        {
            return Ok(());
        }
        let expected = self.words.len() + 1;
        if id.parse() != Ok(expected) {
            let cause = match is_number(id) {
                true => format!("expected word {expected} here; a blank line must end each sentence"),
                false => "expected the number of a word; without numbers and heads, columns hold no dependency parse".into(),
            };
            return Err(Fault::new(at, cause));
        }
        let no_head = |_| match head {
            "_" => Fault::new(
                head_at,
                "this word has no head, so the sentence has no tree",
            ),
            _ => Fault::new(head_at, "the head is not a number"),
        };
        let lacks_lemma = !views.form && lemma == "_" && form != "_";
        self.lacks_lemmas |= lacks_lemma;
        self.words.push(Word {
            word: if views.form || lacks_lemma {
                form
            } else {
                lemma
            },
            tag: with_features(if views.xpos { xpos } else { upos }, features, views),
            relation: relation_for(relation, views),
            head: head.parse().map_err(no_head)?,
            at: head_at,
        });
        Ok(())
    }

    /// The value of the last comment with one of these `keys`.
    pub(super) fn comment(&self, keys: &[&str]) -> Option<&'a str> {
        let last = self.comments.iter().rfind(|(key, _)| keys.contains(key));
        last.map(|(_, value)| *value)
            .filter(|value| !value.is_empty())
    }

    /// The name of the document that starts with this sentence, which is on `line`.
    pub(super) fn new_document(&self, line: u64) -> Option<Arc<str>> {
        let is_new = self.comments.iter().any(|(key, _)| *key == "newdoc");
        let named = self.comment(&["newdoc id", "newdoc_id"]).map(Arc::from);
        named.or_else(|| is_new.then(|| format!("line {line}").into()))
    }

    /// Of a document's first sentence, the comments that are about the document: those that come
    /// before any about a paragraph or the sentence, and those that start with `meta::`.
    pub(super) fn comments_of_document(&self) -> Vec<(String, String)> {
        let mut is_heading = true;
        let of_document = self.comments.iter().filter(|(key, _)| {
            is_heading &= !(key.starts_with("newpar") || ["sent_id", "text"].contains(key));
            is_heading || key.starts_with("meta::")
        });
        of_document
            .map(|&(key, value)| (key.into(), value.into()))
            .collect()
    }

    /// The value under the key that the option `name` chose, or else under one of the `usual` keys.
    /// Where the sentence has no such comment, one `of_document` holds.
    pub(super) fn chosen<'b>(
        &'b self,
        name: &'static str,
        choice: &Option<String>,
        usual: &[&str],
        of_document: &'b [(String, String)],
    ) -> Result<Option<&'b str>, Fault> {
        let comment = |keys: &[&str]| {
            let inherited = || {
                let last = of_document
                    .iter()
                    .rfind(|(key, _)| keys.contains(&key.as_str()));
                last.map(|(_, value)| value.as_str())
                    .filter(|value| !value.is_empty())
            };
            self.comment(keys).or_else(inherited)
        };
        let Some(choice) = choice else {
            return Ok(comment(usual));
        };
        comment(&[choice]).map(Some).ok_or_else(|| {
            let keys = Vec::from_iter(self.comments.iter().map(|(key, _)| *key)).join(", ");
            let has = if keys.is_empty() { "none" } else { &keys };
            Fault::new(
                0,
                format!(
                    "{} names {choice:?}, and this sentence has no such comment; it has {has}",
                    option(name)
                ),
            )
        })
    }
}

pub(super) fn relation_for<'a>(relation: &'a str, views: &Views) -> &'a str {
    match views.strip_subtypes {
        true => relation.split(':').next().unwrap_or(relation),
        false => relation,
    }
}

/// `tag`, and those of the word's `features` that `views` ask for, as in `NOUN|Case=Nom`.
fn with_features<'a>(tag: &'a str, features: &str, views: &Views) -> Cow<'a, str> {
    let mut tag = Cow::Borrowed(tag);
    for wanted in views.feats.iter().flat_map(|names| names.split(',')) {
        let is_wanted = |feature: &&str| feature.split('=').next() == Some(wanted.trim());
        if let Some(feature) = features.split('|').find(is_wanted) {
            tag = format!("{tag}|{feature}").into();
        }
    }
    tag
}
