//! Whether the runs of a sampler of phylogenies have mixed.
//!
//! A run's ESS is the *pseudo-ESS* of Lanfear, Hua and Warren (2016): take one of its trees as the
//! *focus*, list the Robinson–Foulds distance of each tree to that, and take the ESS of this series.
//! The median over many foci is among the estimators that Magee's package treess recommends.

use std::fmt;

use rayon::prelude::*;

use super::Sets;
use super::ess::effective_size;
use super::support::are_weighted;
use crate::kernel::Listing;
use crate::{Corpus, Progress, Result};

/// The usual thresholds of the field.
const LEAST_ESS: f64 = 200.0;
const MOST_ASDSF: f64 = 0.01;
/// Of a longer run, so many evenly spaced trees are the foci.
const FOCI: usize = 100;

/// The trees of a set that one sampler wrote in a row. Mostly that is the whole set.
#[derive(Clone, Debug)]
pub(crate) struct Run {
    pub set: usize,
    pub name: String,
    /// `None` if all its trees have one topology.
    pub ess: Option<f64>,
    pub trees: usize,
    /// The distance to its last tree from each other one.
    pub trace: Vec<f64>,
}

/// The runs of `sets`, whose clades are in `listing`. There are none if these cannot be runs.
pub(super) fn runs_of(sets: &Sets, listing: &Listing) -> Result<Vec<Run>> {
    let corpus = &sets.corpus;
    if are_weighted(corpus) || Corpus::unshared_tip(&[corpus]).is_some() {
        return Ok(Vec::new());
    }
    let mut runs = Vec::new();
    for (set, members) in sets.members.iter().enumerate() {
        let of_set = corpus.runs_among(members);
        let is_whole_set = of_set.len() == 1;
        for (name, trees) in of_set {
            let Some((&last, earlier @ [_, ..])) = trees.split_last() else {
                return Ok(Vec::new());
            };
            runs.push(Run {
                set,
                name: if is_whole_set {
                    sets.names[set].clone()
                } else {
                    name
                },
                ess: pseudo_ess(listing, &trees)?,
                trees: trees.len(),
                trace: distances(listing, last, earlier),
            });
        }
    }
    Ok(runs)
}

/// The Robinson–Foulds distance of each of `trees` to the tree `focus`.
fn distances(listing: &Listing, focus: usize, trees: &[usize]) -> Vec<f64> {
    let focus = listing.counts.of(focus);
    let mut is_in_focus = vec![false; listing.weights.len()];
    for &(clade, _) in focus {
        is_in_focus[clade as usize] = true;
    }
    let distance = |&tree: &usize| {
        let own = listing.counts.of(tree);
        let shared = own.iter().filter(|(clade, _)| is_in_focus[*clade as usize]);
        (own.len() + focus.len() - 2 * shared.count()) as f64
    };
    trees.iter().map(distance).collect()
}

fn pseudo_ess(listing: &Listing, trees: &[usize]) -> Result<Option<f64>> {
    let (foci, progress) = (FOCI.min(trees.len()), Progress::current());
    let of_focus = |nth: usize| {
        progress.check()?;
        let focus = trees[nth * (trees.len() - 1) / (foci - 1)];
        Ok(effective_size(&distances(listing, focus, trees)))
    };
    let sizes: Result<Option<Vec<f64>>> = (0..foci).into_par_iter().map(of_focus).collect();
    Ok(sizes?.map(|mut sizes| {
        sizes.sort_by(f64::total_cmp);
        let median = sizes[(foci - 1) / 2].midpoint(sizes[foci / 2]);
        // By chance, a short run can seem to have more independent trees than it has trees.
        median.min(trees.len() as f64)
    }))
}

/// Whether some runs are long enough. It displays as one line.
pub(crate) struct Verdict {
    runs: usize,
    /// A run that keeps one topology counts with its number of trees.
    least_ess: f64,
    has_unchanging_run: bool,
    asdsf: Option<f64>,
}

impl Verdict {
    pub(crate) fn of(runs: &[Run], asdsf: Option<f64>) -> Option<Self> {
        let sizes = runs.iter().map(|run| run.ess.unwrap_or(run.trees as f64));
        Some(Self {
            runs: runs.len(),
            least_ess: sizes.reduce(f64::min)?,
            has_unchanging_run: runs.iter().any(|run| run.ess.is_none()),
            asdsf,
        })
    }

    /// `None` if a run keeps one topology, and no other set confirms that topology.
    pub(super) fn is_long_enough(&self) -> Option<bool> {
        match self.asdsf {
            None if self.has_unchanging_run => None,
            asdsf => Some(self.least_ess >= LEAST_ESS && asdsf.is_none_or(|own| own <= MOST_ASDSF)),
        }
    }
}

impl fmt::Display for Verdict {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (subject, an_ess, each_ess) = match self.runs {
            1 => ("The run is", "its ESS", "its ESS"),
            _ => ("The runs are", "an ESS", "each ESS"),
        };
        let disagree = self.asdsf.is_some_and(|asdsf| asdsf > MOST_ASDSF);
        let reasons = match (self.is_long_enough(), self.asdsf) {
            (None, _) => {
                return f.write_str("The topology never changes, so it is certain or the sampler is stuck; compare a second run.");
            }
            (Some(true), None) => format!(
                "long enough by {each_ess} of {LEAST_ESS} or more; only another run can show what was missed"
            ),
            (Some(true), Some(_)) if self.has_unchanging_run => format!(
                "long enough: the ASDSF is {MOST_ASDSF} or less, and the topology hardly changes"
            ),
            (Some(true), Some(_)) => format!(
                "long enough: {each_ess} is {LEAST_ESS} or more, and the ASDSF is {MOST_ASDSF} or less"
            ),
            _ if !disagree => format!("too short: {an_ess} is below {LEAST_ESS}"),
            _ if self.least_ess >= LEAST_ESS => {
                format!("too short: the ASDSF is above {MOST_ASDSF}")
            }
            _ => format!(
                "too short: {an_ess} is below {LEAST_ESS}, and the ASDSF is above {MOST_ASDSF}"
            ),
        };
        write!(f, "{subject} {reasons}.")
    }
}
