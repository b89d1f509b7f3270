//! Hands over the sentences of one file as trees, with what the user should hear of them.

use std::sync::Arc;

use super::sentence::Sentence;
use super::shapes::build;
use crate::base::option::option;
use crate::read::feed::{Feed, Field};
use crate::read::fields::{Fields, Value};
use crate::read::formats::headings::GROUP_COLUMN;
use crate::read::notices::ContentNotice;
use crate::read::source::text::{Fault, Text};
use crate::{Error, Result, Shape};

pub(crate) struct Parses {
    document: Option<Arc<str>>,
    /// The comments of that document, which hold for all its sentences.
    comments: Vec<(String, String)>,
    /// The features that are asked for, and that no word has had so far.
    unseen: Vec<String>,
}

impl Parses {
    pub(crate) fn new(feed: &mut Feed<'_>) -> Result<Self> {
        check_options_of_shape(feed)?;
        feed.announce(&shapes_as_fields(), None);
        let features = feed.options.views.feats.iter();
        let features = features.flat_map(|names| names.split(','));
        Ok(Self {
            document: None,
            comments: Vec::new(),
            unseen: features.map(|name| name.trim().to_owned()).collect(),
        })
    }

    pub(super) fn note_document(&mut self, sentence: &Sentence<'_>, line: u64) {
        if let Some(name) = sentence.new_document(line) {
            self.document = Some(name);
            self.comments = sentence.comments_of_document();
        }
    }

    /// Hands over the `sentence` that starts the rest of `text`.
    pub(crate) fn emit(
        &mut self,
        text: &Text<'_>,
        feed: &mut Feed<'_>,
        sentence: &Sentence<'_>,
    ) -> Result<()> {
        let (words, shape) = (
            &sentence.words,
            feed.options.views.shape.unwrap_or_default(),
        );
        self.note_document(sentence, text.line());
        if let Err(fault) = build(words, shape, &mut feed.builder) {
            return feed.reject(text.error(fault));
        }
        if words.iter().filter(|word| word.head == 0).count() > 1 {
            feed.count(text.line(), ContentNotice::SeveralRoots);
        }
        feed.signs
            .add_heads(words.iter().map(|word| (word.head, word.relation)));
        self.unseen.retain(|name| {
            let feature = format!("|{name}=");
            !words.iter().any(|word| word.tag.contains(&feature))
        });
        if sentence.lacks_lemmas {
            feed.notice(ContentNotice::MissingLemmas);
        }
        let needs_tags = shape != Shape::Loct && !sentence.is_untagged && !words.is_empty();
        if needs_tags && words.iter().all(|word| word.tag == "_") {
            feed.notice(ContentNotice::BlankTags);
        }
        feed.identity.document.clone_from(&self.document);
        emit(text, feed, sentence, &self.comments, shape)
    }

    pub(crate) fn finish(self, feed: &mut Feed<'_>) {
        if !self.unseen.is_empty() {
            let features = self.unseen;
            feed.notice(ContentNotice::AbsentFeatures { features });
        }
    }
}

/// The shape `loct` has no tags and no relations for other options to change.
fn check_options_of_shape(feed: &mut Feed<'_>) -> Result<()> {
    let views = &feed.options.views;
    if views.shape != Some(Shape::Loct) || feed.wants_parts() {
        return Ok(());
    }
    let cause = |name| {
        let shape = option("shape").set_to("loct");
        format!(
            "{shape} keeps only the words, so {} has no effect",
            option(name)
        )
    };
    // Released models may hold this one, so it cannot be refused.
    if views.xpos {
        feed.notice(ContentNotice::TagsWithoutEffect);
    }
    match (&views.feats, views.strip_subtypes) {
        (Some(_), _) => Err(Error::input(feed.name, cause("feats"))),
        (_, true) => Err(Error::input(feed.name, cause("strip_subtypes"))),
        _ => Ok(()),
    }
}

fn shapes_as_fields() -> Vec<Field> {
    Shape::ALL
        .iter()
        .map(|shape| Field {
            name: shape.name().into(),
            is_tree: true,
        })
        .collect()
}

/// Hands over the builder's tree, or each shape of `sentence` that is wanted.
fn emit(
    text: &Text<'_>,
    feed: &mut Feed<'_>,
    sentence: &Sentence<'_>,
    of_document: &[(String, String)],
    main: Shape,
) -> Result<()> {
    let options = feed.options;
    let chosen = |name, choice, usual| sentence.chosen(name, choice, usual, of_document);
    let class = chosen("class_column", &options.class_column, &["class", "label"]);
    let group = chosen("group_column", &options.group_column, &[GROUP_COLUMN]);
    let id = chosen("id_column", &options.id_column, &["sent_id"]);
    let (class, group, id) = match (class, group, id) {
        (Ok(class), Ok(group), Ok(id)) => (class, group, id),
        (Err(fault), ..) | (_, Err(fault), _) | (.., Err(fault)) => {
            return feed.reject(text.error(fault));
        }
    };
    feed.identity.id = id.map(Into::into);
    feed.identity.text = sentence.comment(&["text"]).map(Into::into);
    if options.tree_column.is_some() {
        return emit_comment(text, feed, sentence, class, group);
    }
    if !feed.wants_parts() && group.is_none() {
        return feed.emit(text, class);
    }
    let record = Fields {
        fields: &shapes_as_fields(),
        main: Ok(Shape::ALL
            .iter()
            .position(|&shape| shape == main)
            .unwrap_or(0)),
        class,
        group,
        weight: None,
        language: None,
    };
    feed.emit_fields(text, record, |at, feed| {
        build(&sentence.words, Shape::ALL[at], &mut feed.builder)?;
        feed.builder
            .finish()
            .map(Value::Tree)
            .map_err(|error| Fault::new(0, error.to_string()))
    })
}

/// Hands over the tree in the comment that `tree_column` names, as Stanza's `# constituency`.
fn emit_comment(
    text: &Text<'_>,
    feed: &mut Feed<'_>,
    sentence: &Sentence<'_>,
    class: Option<&str>,
    group: Option<&str>,
) -> Result<()> {
    let choice = &feed.options.tree_column;
    let field = Field {
        name: choice.clone().unwrap_or_default(),
        is_tree: true,
    };
    let record = Fields {
        fields: &[field],
        main: Ok(0),
        class,
        group,
        weight: None,
        language: None,
    };
    feed.emit_fields(text, record, |_, feed| {
        let comment = sentence.chosen("tree_column", choice, &[], &[])?;
        let tree = feed.embedded(comment.unwrap_or_default());
        tree.map(Value::Tree)
            .map_err(|fault| Fault::new(0, format!("in the comment, {}", fault.cause)))
    })
}
