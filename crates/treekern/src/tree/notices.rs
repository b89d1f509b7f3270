//! Notices for edits that may not do what the user expects.

use super::edit::is_support_value;
use super::{Shape, Tree, Views};
use crate::Notice;
use crate::base::option::option;
use crate::base::printable::clipped;

/// A way in which an edit may not do what the user expects.
enum EditNotice<'a> {
    DropsTags { tag: &'a str },
    KeepsPunctuation { tag: &'a str },
    DropsTaxon { edit: &'static str, taxon: &'a str },
}

impl EditNotice<'_> {
    fn about(&self, input: Option<&str>) -> Notice {
        let input = input.map(|input| format!("{input}: ")).unwrap_or_default();
        match *self {
            Self::DropsTags { tag } => Notice::Assumed(format!(
                "{input}leaves such as {tag} look like tags whose words are gone already, \
                 and {} removes them too",
                option("drop_words")
            )),
            Self::KeepsPunctuation { tag } => Notice::Assumed(format!(
                "{input}{} does not know the tag {}, so the punctuation with that tag stays",
                option("drop_punctuation"),
                clipped(tag, 40)
            )),
            Self::DropsTaxon { edit, taxon } => Notice::LeftOut(format!(
                "{input}{} drops the names of inner nodes, such as {}, \
                 so a taxon that is no tip is not compared",
                option(edit),
                clipped(taxon, 40)
            )),
        }
    }
}

/// What to say if the edits of `views` may not do to `tree` what the user expects.
pub(crate) fn notice_of_edits(tree: &Tree, views: &Views, input: Option<&str>) -> Option<Notice> {
    let notice = dropped_taxon(tree, views)
        .or_else(|| kept_punctuation(tree, views))
        .or_else(|| dropped_tags(tree, views))?;
    Some(notice.about(input))
}

/// What to say if the words of `tree` are to be dropped, and seem to have been already.
fn dropped_tags<'a>(tree: &'a Tree, views: &Views) -> Option<EditNotice<'a>> {
    const COMMON_TAGS: [&str; 8] = ["NN", "NNS", "NNP", "VB", "VBD", "VBZ", "NOUN", "VERB"];
    let leaves = || {
        tree.bottom_up()
            .filter(|&(_, arity)| arity == 0)
            .map(|(label, _)| label)
    };
    let are_tags = views.drop_words
        && views.shape.unwrap_or_default() == Shape::Grct
        && !leaves().any(|leaf| leaf.contains(char::is_lowercase));
    let tag = are_tags.then(|| leaves().find(|leaf| COMMON_TAGS.contains(leaf)))??;
    Some(EditNotice::DropsTags { tag })
}

/// What to say if `tree` has a comma or a full stop under a tag that is not known as punctuation.
fn kept_punctuation<'a>(tree: &'a Tree, views: &Views) -> Option<EditNotice<'a>> {
    if !views.drop_punctuation || views.shape.unwrap_or_default() != Shape::Grct {
        return None;
    }
    let is_mark = |word: usize| tree.arity(word) == 0 && [",", "."].contains(&tree.label(word));
    // In a dependency parse, the relation above the tag may say it too.
    let is_dropped =
        |tag: usize| (tag..tree.len().min(tag + 2)).any(|node| views.is_punctuation(tree, node));
    let tag = (1..tree.len())
        .find(|&tag| tree.arity(tag) == 1 && is_mark(tag - 1) && !is_dropped(tag))?;
    Some(EditNotice::KeepsPunctuation {
        tag: tree.label(tag),
    })
}

/// What to say if `views` drop the name of an inner node of `tree`, which may be a sampled ancestor.
fn dropped_taxon<'a>(tree: &'a Tree, views: &Views) -> Option<EditNotice<'a>> {
    let edit = match (views.taxa, views.unrooted) {
        (true, _) => "taxa",
        (_, true) => "unrooted",
        _ => return None,
    };
    let is_dropped =
        |&(label, arity): &(&str, usize)| (arity == 1 || views.taxa) && !is_support_value(label);
    let (name, _) = tree.named_inner_nodes().find(is_dropped)?;
    Some(EditNotice::DropsTaxon { edit, taxon: name })
}
