//! One tree that sums up many phylogenies with the same tips.
//!
//! No tree is walked. Each distinct subtree gets the weight of the trees that have it, and the
//! support of a clade is the weight of the subtrees with its tips. An unrooted tree is rooted beside
//! its least tip, so its splits are clades too.

mod growing;

use std::fmt;

use growing::GrowingTree;

use super::support::{ROUNDING, mixed_weights, total_weight, weight_of};
use crate::base::option::{declare_options, option};
use crate::corpus::{Arena, Dag, NONE};
use crate::kernel::tip_sets_of_states;
use crate::write::phylogeny_as_newick;
use crate::{Corpus, Error, Notice, Noticed, Progress, Result, Tree};

declare_options! {
    /// Which clades [`Corpus::consensus`] keeps. By default, those that more than half of the trees have.
    #[derive(Clone, Debug, Default)]
    #[non_exhaustive]
    pub struct ConsensusOptions {
        /// Keep the clades with at least this support; 1 gives the strict consensus.
        pub threshold: Option<f64> => value_name("SHARE").default("more than 0.5"),
        /// Also add each rarer clade that fits, the most frequent first.
        pub greedy: bool,
        /// Take the tree of maximum clade credibility: the sampled tree whose supports have the greatest product.
        pub mcc: bool,
    }
}

impl ConsensusOptions {
    /// Refuses options that no consensus takes.
    pub(crate) fn validate(&self) -> Result<()> {
        let chosen = [self.threshold.is_some(), self.greedy, self.mcc];
        let [threshold, greedy, mcc] = ["threshold", "greedy", "mcc"].map(option);
        if chosen.into_iter().filter(|&is_chosen| is_chosen).count() > 1 {
            return Err(Error::Invalid(format!(
                "choose one of {threshold}, {greedy} and {mcc}"
            )));
        }
        match self.threshold {
            None | Some(0.0..=1.0) => Ok(()),
            _ => Err(Error::Invalid(format!(
                "{threshold} takes a share from 0 to 1, such as 0.95"
            ))),
        }
    }

    fn least_support(&self) -> f64 {
        match self.threshold {
            _ if self.greedy => 0.0,
            // Two clades with half of the trees each may contradict each other.
            None | Some(0.5) => 0.5 + ROUNDING,
            Some(threshold) => threshold - ROUNDING,
        }
    }
}

/// A summary of some phylogenies. It displays as Newick, with no branch lengths.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Consensus {
    /// Each inner node but the root is labelled with its support, to six decimals.
    pub tree: Tree,
}

impl fmt::Display for Consensus {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&phylogeny_as_newick(&self.tree))
    }
}

/// A set of tips below some fork.
#[derive(Clone, Copy)]
struct Clade {
    /// The first subtree that has these tips.
    state: u32,
    tips: u32,
    support: f64,
}

impl Corpus {
    /// The majority-rule consensus of these trees, or another summary. They are taken as unrooted if
    /// they were read so, and count with their weights if they have any.
    ///
    /// ```
    /// use treekern::{ConsensusOptions, Corpus, Input};
    ///
    /// let trees = b"((a,b),(c,d));\n((a,b),(c,d));\n(((a,b),c),d);\n(((a,b),d),c);\n";
    /// let consensus = Corpus::read(Input::Bytes(trees))?.consensus(&ConsensusOptions::default())?;
    /// assert_eq!(consensus.value.to_string(), "((a,b)1,c,d);");
    /// # Ok::<(), treekern::Error>(())
    /// ```
    pub fn consensus(&self, options: &ConsensusOptions) -> Result<Noticed<Consensus>> {
        options.validate()?;
        self.require_main_tree()?;
        let corpus = self.trimmed()?;
        let (arena, trees) = (&*corpus.arena, Vec::from_iter(0..corpus.len()));
        let (sets, tips) = (tip_sets_of_states(arena)?, arena.leaves());
        corpus.require_same_tips(&sets, &tips)?;

        let mut weights = vec![0.0; arena.len()];
        for &tree in &trees {
            weights[corpus.root(tree) as usize] += weight_of(&corpus, tree);
        }
        arena.spread_down(&mut weights, |a, b| a + b);
        let total = total_weight(&corpus, &trees)?;
        let mut clades = vec![None; sets.iter().max().map_or(0, |&last| last as usize + 1)];
        // A node with one child has that child's tips, and would count them again.
        for state in (0..arena.len()).filter(|&state| is_fork(arena, state as u32)) {
            let clade = clades[sets[state] as usize].get_or_insert(Clade {
                state: state as u32,
                tips: tips[state],
                support: 0.0,
            });
            clade.support += weights[state] / total;
        }
        clades[sets[corpus.root(0) as usize] as usize] = None;

        let chosen = match options.mcc {
            true => corpus.most_credible(|state| clades[sets[state as usize] as usize]),
            false => likeliest_first(clades.into_iter().flatten(), options.least_support()),
        };
        let (mut growing, progress) = (GrowingTree::new(arena, &sets), Progress::current());
        for clade in chosen {
            progress.check()?;
            growing.add_if_it_fits(clade.state, clade.support);
        }
        let rooting = corpus.look_unrooted().then_some(Notice::LookUnrooted);
        Ok(Noticed {
            value: Consensus {
                tree: growing.finish()?,
            },
            notices: rooting
                .into_iter()
                .chain(mixed_weights(&corpus, &trees))
                .collect(),
        })
    }

    /// `sets` and `tips` have each state's set of tips, and their number with any repeats.
    fn require_same_tips(&self, sets: &[u32], tips: &[u32]) -> Result<()> {
        let refuse = |cause: String| Err(Error::Invalid(cause));
        if self.is_empty() {
            return refuse("there are no trees to make a consensus of".into());
        }
        if let Some(tree) = (0..self.len()).find(|&tree| self.root(tree) == NONE) {
            return refuse(format!("{} is empty", self.describe(tree)));
        }
        let root = |tree: usize| self.root(tree) as usize;
        if let Some(other) = (0..self.len()).find(|&tree| sets[root(tree)] != sets[root(0)]) {
            let (own, others) = (self.tips(0), self.tips(other));
            let tip = own.symmetric_difference(&others).next().unwrap_or(&"");
            return refuse(format!(
                "a consensus needs the same tips in all trees, and only one of {} and {} has the tip {tip:?}",
                self.describe(0),
                self.describe(other),
            ));
        }
        let names = self.tips(0).len();
        let Some(tree) = (0..self.len()).find(|&tree| tips[root(tree)] as usize != names) else {
            return Ok(());
        };
        let dag = Dag::of(&self.arena, &[self.root(tree)]);
        // Children come first, so the first subtree that occurs twice is a tip.
        let repeated = dag.counts.iter().position(|&count| count > 1);
        refuse(format!(
            "{} has the tip {:?} twice, so its clades are not defined",
            self.describe(tree),
            self.arena.name(dag.states[repeated.unwrap_or(0)])
        ))
    }

    /// The clades of the first tree whose supports have the greatest product, the smallest first.
    fn most_credible(&self, clade_of: impl Fn(u32) -> Option<Clade>) -> Vec<Clade> {
        let arena = &*self.arena;
        let own_clade = |state: u32| clade_of(state).filter(|_| is_fork(arena, state));
        let mut logs: Vec<f64> = Vec::with_capacity(arena.len());
        for state in 0..arena.len() as u32 {
            let below = arena
                .children(state)
                .iter()
                .map(|&child| logs[child as usize]);
            logs.push(below.sum::<f64>() + own_clade(state).map_or(0.0, |own| own.support.ln()));
        }
        let sampled = (0..self.len()).filter(|&tree| weight_of(self, tree) > 0.0);
        let best = sampled.map(|tree| self.root(tree)).reduce(|best, root| {
            let is_better = logs[root as usize] > logs[best as usize] + ROUNDING;
            if is_better { root } else { best }
        });
        let states = Dag::of(arena, best.as_slice()).states.into_iter();
        let as_in_tree = |state| own_clade(state).map(|clade| Clade { state, ..clade });
        states.filter_map(as_in_tree).collect()
    }
}

fn is_fork(arena: &Arena, state: u32) -> bool {
    arena.children(state).len() > 1
}

/// Those of `clades` with the `least` support or more. Of equally likely ones, the first to be met
/// comes first. Those of the majority all fit together, and are added sooner from the smallest up.
fn likeliest_first(clades: impl Iterator<Item = Clade>, least: f64) -> Vec<Clade> {
    let mut kept = Vec::from_iter(clades.filter(|own| own.support >= least && own.support > 0.0));
    kept.sort_by_key(|clade| match clade.support > 0.5 + ROUNDING {
        true => (0, clade.tips),
        false => (
            ((1.0 - clade.support) / ROUNDING).round() as u64,
            clade.state,
        ),
    });
    kept
}
