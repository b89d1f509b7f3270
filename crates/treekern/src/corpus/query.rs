//! Whether a query still needs the edits that the searched trees have had.
//!
//! Some edits change a tree each time. Without its words, `NP(DT(the))` is `NP(DT)`, and a second
//! time it would be `NP`. A user may give either form, so the searched trees must tell which it is.

use super::{Corpus, NONE};
use crate::{Result, Tree, Views};

/// Tells whether some searched tree has a given complete subtree.
pub(crate) type HasSubtree<'a> = &'a dyn Fn(&Tree) -> Result<bool>;

/// So many distinct leaves of the queries are looked up.
const SAMPLED_LEAVES: usize = 64;

impl Corpus {
    pub(crate) fn has_subtree(&self, tree: &Tree) -> bool {
        self.arena.locate(tree, |_| ()) != NONE
    }

    /// These queries for trees that have `views`: edited, unless they look edited already.
    pub(crate) fn as_queries(&self, views: &Views, has_subtree: HasSubtree<'_>) -> Result<Self> {
        let (edited, edits) = (self.viewed(views)?, views.beyond(&self.views));
        if !edits.has_edits() || !self.extras.is_empty() {
            return Ok(edited);
        }
        let is_edited_already = self.are_all_found(has_subtree)?
            || edits.drop_words
                && self.share_of_known_leaves(has_subtree)?
                    > edited.share_of_known_leaves(has_subtree)?;
        Ok(match is_edited_already {
            true => Self {
                views: edited.views,
                ..self.clone()
            },
            false => edited,
        })
    }

    fn are_all_found(&self, has_subtree: HasSubtree<'_>) -> Result<bool> {
        for query in 0..self.len() {
            let tree = self.tree(query)?;
            if !tree.is_empty() && !has_subtree(&tree)? {
                return Ok(false);
            }
        }
        Ok(true)
    }

    /// The share of the leaves here that the searched trees have as leaves too.
    fn share_of_known_leaves(&self, has_subtree: HasSubtree<'_>) -> Result<f64> {
        let arena = self.trimmed()?.arena;
        let leaves = (0..arena.len() as u32).filter(|&state| arena.is_leaf(state));
        let (mut known, mut all) = (0, 0);
        for leaf in leaves.take(SAMPLED_LEAVES) {
            known += u32::from(has_subtree(&arena.tree(leaf)?)?);
            all += 1;
        }
        Ok(f64::from(known) / f64::from(all.max(1)))
    }
}
