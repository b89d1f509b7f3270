//! What a comparison of sets gives.

use std::sync::Arc;

use super::runs::Run;
use super::{KeySubtree, Sets};
use crate::kernel::Names;
use crate::{Kernel, Notice};

/// How some sets of trees compare. It displays as a text for people, and [draws a page](Comparison::to_html).
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Comparison {
    /// In the order in which they were given.
    pub sets: Vec<ComparedSet>,
    /// The first set with each later one, then the second, and so on.
    pub pairs: Vec<ComparedPair>,
    /// With the clades kernel, the average standard deviation of split frequencies among the sets.
    pub asdsf: Option<f64>,
    /// Whether each ESS is 200 or more, and any ASDSF 0.01 or less. It is `None` if the sets cannot be
    /// runs of a sampler, or for one run that never changes its topology.
    pub long_enough: Option<bool>,
    /// There are none if the sets cannot be runs of a sampler.
    pub(crate) runs: Vec<Run>,
    /// Whether the text and the page give p.
    pub(crate) shows_p: bool,
    pub(crate) trees: Sets,
    pub(crate) kernel: Kernel,
    /// The splits that the ASDSF counts, with their frequency in each set.
    pub(crate) splits: Vec<(u32, Vec<f64>)>,
    /// Spells the splits and draws the key subtrees, which only the page needs.
    pub(crate) names: Option<Arc<dyn Names>>,
    /// Whether some p is that for documents of different lengths.
    pub(crate) has_unequal_documents: bool,
    /// Whether p dealt out whole documents or groups.
    pub(crate) has_documents: bool,
    pub(crate) notices: Vec<Notice>,
}

/// One of the sets of a [`Comparison`].
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct ComparedSet {
    /// Its name.
    pub name: String,
    /// The number of its trees.
    pub trees: usize,
    /// 1 − the mean normalized kernel of two of its trees.
    pub diversity: f64,
    /// With the clades kernel, its topological effective sample size as a run of a sampler. Of several
    /// runs, it is the least. Trees have none if they have weights, different tips or one topology.
    pub ess: Option<f64>,
}

/// Two of the sets of a [`Comparison`].
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct ComparedPair {
    /// The place of the first among the sets.
    pub first: usize,
    /// The place of the second.
    pub second: usize,
    /// The mean normalized kernel of a tree from each.
    pub similarity: f64,
    /// The squared maximum mean discrepancy, unbiased: about 0 for two samples of one source.
    pub mmd: f64,
    /// The share of random splits whose MMD is as large. It assumes independent trees or documents.
    /// Where documents differ in length, it allows for that, or is left out if they are too few.
    pub p: Option<f64>,
    /// What is most typical of either side, the most key first.
    pub key: Vec<KeySubtree>,
}
