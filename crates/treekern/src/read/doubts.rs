//! Warns of trees that parsed without an error but are probably misread.

use super::feed::Feed;
use super::syntax::bracket_tree::lacks_labels;
use super::syntax::newick_tree::has_support_values;
use crate::base::option::option;
use crate::base::printable::clipped;
use crate::{Notice, Tree};

impl Feed<'_> {
    /// Says so if the builder's tree is probably not what `written` meant.
    pub(super) fn voice_doubt(&mut self, written: &str) {
        if self.trees() == 0 {
            self.brackets_words = brackets_words(written);
        }
        let tree = self.builder.tree().ok();
        if let Some(doubt) = tree.and_then(|tree| self.doubt(written, tree)) {
            self.say(doubt);
        }
    }

    pub(super) fn doubt(&self, text: &str, tree: &Tree) -> Option<Notice> {
        let views = &self.options.views;
        let assumed = |text: &str| Some(Notice::Assumed(self.named(text)));
        if !views.unlabelled && lacks_labels(text, tree) {
            let remedy = option("unlabelled");
            return assumed(&format!(
                "the word after a bracket is read as a label; {remedy} reads it as a leaf"
            ));
        }
        if text.ends_with(';') {
            if text.contains('#')
                && tree
                    .bottom_up()
                    .any(|(label, arity)| arity == 0 && is_hybrid(label))
            {
                return assumed(
                    "this is a network in extended Newick, and no tree; \
                     each further edge to a hybrid node, such as #H1, is read as a tip",
                );
            }
            let is_harmless = views.taxa || views.ignore_labels;
            return (!is_harmless && has_support_values(tree))
                .then(|| Notice::SupportValues(self.name.to_owned()));
        }
        if self.brackets_words
            && let Some(token) = spaced_token(text)
        {
            return assumed(&format!(
                "the first word of the token ({}) is read as a label; join the words of a token with _",
                clipped(token, 40)
            ));
        }
        if self.trees() == 0 && has_pasted_space(text, tree) {
            return assumed(
                "a no-break space within a word is kept, so it does not part a tag from its word",
            );
        }
        None
    }
}

/// Whether `label` marks a node with several parents, as `#H1` and `x#LGT2` do.
fn is_hybrid(label: &str) -> bool {
    label.rsplit_once('#').is_some_and(|(name, mark)| {
        let kind = mark.trim_end_matches(|c: char| c.is_ascii_digit());
        kind.len() < mark.len()
            && (["H", "R", "LGT"].contains(&kind) || kind.is_empty() && name.is_empty())
    })
}

/// What stands within each innermost pair of brackets.
fn innermost(text: &str) -> impl Iterator<Item = &str> {
    let after_openings = text.split('(').skip(1);
    after_openings.filter_map(|piece| Some(piece.split_once(')')?.0.trim()))
}

fn brackets_words(text: &str) -> bool {
    let (spaced, single): (Vec<_>, Vec<_>) =
        innermost(text).partition(|token| token.contains(char::is_whitespace));
    // In `(f (a) (g b))`, a leaf in brackets has siblings. A word is alone under its tag.
    let is_alone = |word: &&str| text.contains(&format!("({word}))"));
    text.starts_with('(')
        && single.len() >= spaced.len().max(1)
        && single.iter().take(8).all(is_alone)
}

fn spaced_token(text: &str) -> Option<&str> {
    innermost(text).find(|token| token.contains(char::is_whitespace))
}

fn has_pasted_space(text: &str, tree: &Tree) -> bool {
    let mut leaves = tree.bottom_up().filter(|&(_, arity)| arity == 0);
    text.starts_with('(')
        && text.contains('\u{a0}')
        && leaves.any(|(label, _)| label.contains('\u{a0}') && text.contains(&format!("({label})")))
}
