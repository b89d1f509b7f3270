//! The *support* of a clade: the share of the trees that have it. Where trees have weights, as in
//! a summary of a sample, it is the share of their weight.

use hashbrown::HashMap;

use crate::base::notice::JobNotice;
use crate::kernel::FeatureCounts;
use crate::{Corpus, Error, Notice, Result};

/// Supports that differ by less are equal, but for the rounding in sums of weights.
pub(super) const ROUNDING: f64 = 1e-9;

pub(super) fn are_weighted(corpus: &Corpus) -> bool {
    let mut weights = corpus.extras.weights.iter().flatten();
    weights.any(|&weight| weight != 1.0)
}

pub(super) fn weight_of(corpus: &Corpus, tree: usize) -> f64 {
    corpus.given_weight(tree).unwrap_or(1.0)
}

/// The weight of all `trees`, which supports are a share of.
pub(super) fn total_weight(corpus: &Corpus, trees: &[usize]) -> Result<f64> {
    let total: f64 = trees.iter().map(|&tree| weight_of(corpus, tree)).sum();
    match trees.first() {
        Some(&first) if total == 0.0 || total.is_infinite() => Err(Error::Invalid(format!(
            "the weights of the trees from {} on add up to {total}, so no clade has a support",
            corpus.place(first)
        ))),
        _ => Ok(total),
    }
}

/// The support among `trees` of each clade that some of them have.
pub(super) fn supports(
    corpus: &Corpus,
    counts: &FeatureCounts,
    trees: &[usize],
) -> Result<HashMap<u32, f64>> {
    let (mut supports, total) = (HashMap::new(), total_weight(corpus, trees)?);
    for &tree in trees {
        for &(clade, _) in counts.of(tree) {
            *supports.entry(clade).or_insert(0.0) += weight_of(corpus, tree);
        }
    }
    supports.values_mut().for_each(|weight| *weight /= total);
    Ok(supports)
}

/// A warning if only some of `trees` have weights, as when a run is read along with its summary.
pub(super) fn mixed_weights(corpus: &Corpus, trees: &[usize]) -> Option<Notice> {
    let weighted = (trees.iter()).find(|&&tree| weight_of(corpus, tree) != 1.0)?;
    let plain = (trees.iter()).find(|&&tree| corpus.given_weight(tree).is_none())?;
    Some(JobNotice::MixedWeights([weighted, plain].map(|&tree| corpus.place(tree))).into())
}
