//! Reasons to doubt that the pairs which were found are near-duplicates.

use hashbrown::HashMap;

use super::engine::Engine;
use super::nearest::Pair;
use crate::base::union_find::UnionFind;
use crate::{Notice, Result};

/// So many pairs are explained.
const SAMPLED_PAIRS: usize = 24;
/// The scores are doubted if so few repeated subtrees make so much of a typical one. Among
/// near-duplicate sentences, the commonest words make well under half.
const FEW_SUBTREES: usize = 3;
const MOST_OF_A_SCORE: f64 = 0.75;
/// A subtree is repeated if its occurrences in the two trees make so many matches.
const LEAST_MATCHES: u64 = 25;
/// A group is doubted if it has so many distinct trees, and a quarter of all.
const LEAST_LARGE_GROUP: usize = 20;

/// Says so if one of `groups` has much of the input.
pub(super) fn large_group(groups: &UnionFind) -> Option<Notice> {
    let sizes = groups.sizes();
    let (trees, all) = (sizes.iter().copied().max()?, sizes.len());
    (trees >= LEAST_LARGE_GROUP && 4 * trees >= all).then_some(Notice::LargeGroup { trees, all })
}

/// Says so if the trees in `groups` match mostly by a few subtrees that they repeat.
pub(super) fn repeated_subtrees(engine: &Engine, groups: &UnionFind) -> Option<Notice> {
    let Engine { kernel, trees, .. } = engine;
    if !kernel.terms.is_empty()
        || !kernel.kind.definition().has_option("counts")
        || kernel.counts_presence()
    {
        return None;
    }
    let (mut shares, mut sums) = (Vec::new(), HashMap::<String, f64>::new());
    for (first, second, _) in some_pairs(engine, groups).ok()? {
        let explained = kernel
            .explain(
                &trees.tree(first).ok()?,
                &trees.tree(second).ok()?,
                FEW_SUBTREES,
            )
            .ok()?;
        let repeated = explained
            .parts
            .iter()
            .filter(|part| part.counts[0] * part.counts[1] >= LEAST_MATCHES);
        let mut share = 0.0;
        for part in repeated {
            share += part.value / explained.value;
            *sums.entry_ref(&part.terms[0]).or_default() += part.value / explained.value;
        }
        shares.push(share);
    }
    shares.sort_by(f64::total_cmp);
    let share = *shares
        .get(shares.len() / 2)
        .filter(|&&median| median >= MOST_OF_A_SCORE)?;
    let (subtree, _) = sums
        .into_iter()
        .max_by(|a, b| a.1.total_cmp(&b.1).then(b.0.cmp(&a.0)))?;
    Some(Notice::RepeatedSubtrees { subtree, share })
}

/// The weakest pair of each of some trees, which are spread evenly over the `groups`.
fn some_pairs(engine: &Engine, groups: &UnionFind) -> Result<Vec<Pair>> {
    let (sizes, mut scratch) = (groups.sizes(), Default::default());
    let grouped = Vec::from_iter((0..engine.rows()).filter(|&tree| sizes[tree] != 1));
    let mut pairs = Vec::new();
    for &tree in grouped.iter().step_by(grouped.len() / SAMPLED_PAIRS + 1) {
        let mut found = Vec::new();
        engine.find(&mut scratch, tree..tree + 1, &mut found)?;
        pairs.extend(found.into_iter().min_by(|a, b| a.2.total_cmp(&b.2)));
    }
    Ok(pairs)
}
