//! Warns of trees that parsed without an error but are probably misread.

use super::feed::Feed;
use super::notices::ContentNotice;
use super::source::text::Text;
use super::syntax::bracket_tree::lacks_labels;
use super::syntax::newick_tree::{Marks, has_support_values, weight_among};
use crate::Tree;

impl Feed<'_> {
    /// Says so if the builder's tree is probably not what `written` meant.
    pub(super) fn check_written(&mut self, written: &str) {
        if self.trees() == 0 {
            self.brackets_words = !written.ends_with(';') && brackets_words(written);
        }
        let tree = self.builder.tree().ok();
        match tree.and_then(|tree| self.misreading(written, tree)) {
            Some(token @ ContentNotice::SpacedToken { .. }) => self.account.find(token, 1),
            Some(notice) => self.notice(notice),
            None => {}
        }
    }

    /// Counts the builder's tree, which starts the rest of `text`, if it has no node.
    pub(super) fn count_if_empty(&mut self, text: &Text<'_>) {
        if self.builder.tree().is_ok_and(Tree::is_empty) {
            self.count(text.line(), ContentNotice::EmptyTree);
        }
    }

    /// Counts the `marks` of the phylogeny that starts the rest of `text`.
    pub(super) fn count_marks(&mut self, text: &Text<'_>, marks: &Marks) {
        if marks.count > 0 {
            let mark = text.rest()[marks.first.clone()].to_owned();
            let finding = ContentNotice::BranchMarks { mark };
            self.account.count(text.line(), finding, marks.count);
        }
    }

    /// Gives the next phylogeny any weight among `comments`, if those are surely its own.
    pub(super) fn take_weight(&mut self, line: u64, comments: &str, is_before_tree: bool) {
        let Some((comment, weight)) = weight_among(comments) else {
            return;
        };
        self.identity.weight = weight.filter(|_| self.keeps_weights && is_before_tree);
        let comment = comment.to_owned();
        match self.identity.weight {
            _ if weight == Some(1.0) => {}
            None => self.count(line, ContentNotice::IgnoredWeight { comment }),
            Some(_) if self.options.uses_tree_weights => {}
            Some(_) => self.count(line, ContentNotice::TreeWeight { comment }),
        }
    }

    /// The notice for `tree`, if it is probably not what `text` meant.
    pub(super) fn misreading(&self, text: &str, tree: &Tree) -> Option<ContentNotice> {
        let views = &self.options.views;
        if !views.unlabelled && lacks_labels(text, tree) {
            return Some(ContentNotice::FirstWordAsLabel);
        }
        if text.ends_with(';') {
            let is_hybrid_tip = |(label, arity)| arity == 0 && is_hybrid(label);
            if text.contains('#') && tree.bottom_up().any(is_hybrid_tip) {
                return Some(ContentNotice::Network);
            }
            let is_harmless = views.taxa || views.ignore_labels;
            return (!is_harmless && has_support_values(tree))
                .then_some(ContentNotice::SupportValues);
        }
        if self.brackets_words
            && let Some(token) = spaced_token(text)
        {
            return Some(ContentNotice::SpacedToken {
                token: token.into(),
            });
        }
        (self.trees() == 0 && has_pasted_space(text, tree)).then_some(ContentNotice::NoBreakSpace)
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
