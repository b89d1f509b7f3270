//! The subtrees, paths or clades of a corpus, by frequency.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::ops::RangeInclusive;

use super::maximal::only_inside;
use super::support::{ROUNDING, are_weighted, mixed_weights, supports};
use crate::base::option::{Options, declare_options, option};
use crate::kernel::{Listing, Roots};
use crate::{Corpus, Error, Kernel, KernelKind, Lines, Noticed, Progress, Result};

pub(crate) const NAME_CHARACTERS: usize = 2000;
/// Deep trees have far more paths than nodes. So many more than that are listed at most.
const MOST_FURTHER_PATHS: usize = 1_000_000;

declare_options! {
    /// Which subtrees [`Corpus::count`] lists.
    #[derive(Clone, Debug)]
    #[non_exhaustive]
    pub struct CountOptions {
        /// List only this many; 0 lists all.
        pub top: usize => value_name("N"),
        /// List only those that occur at least this often.
        pub min_count: Option<u64> => value_name("N").default("1, or 2 for maximal ones"),
        /// List only those with at least this many nodes, or for a clade tips.
        pub min_size: usize => value_name("N"),
        /// List only those with at most this many.
        pub max_size: Option<usize> => value_name("N"),
        /// Leave out a subtree that occurs only inside one larger listed subtree.
        pub maximal: bool,
        /// Count subtrees as one if they differ only in the label of their root.
        pub ignore_root: bool,
    }
}

impl Default for CountOptions {
    fn default() -> Self {
        Self {
            top: 20,
            min_count: None,
            min_size: 1,
            max_size: None,
            maximal: false,
            ignore_root: false,
        }
    }
}

/// A subtree, path or clade, and how often a corpus has it.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct CountedSubtree {
    /// As a term, cut short with `…` past 2,000 characters. A split is named by its smaller side.
    pub subtree: String,
    /// How often it occurs.
    pub count: u64,
    /// How many trees have it.
    pub trees: usize,
    /// The share of the trees that have it, which for a clade is its support. There, trees count with
    /// their weights if they have any.
    pub support: f64,
    /// Its nodes, or for a clade its tips.
    pub size: usize,
    /// The number of the first tree that has it.
    pub index: usize,
    /// The file and line of that tree, if it was read from a file.
    pub origin: Option<(String, u64)>,
    /// Where it occurs, if [`Reader::count`](crate::Reader::count) read it as source code.
    pub lines: Vec<Lines>,
    /// With whole subtrees, its state in the corpus.
    pub(crate) state: Option<u32>,
}

/// Refuses `name`, an option that needs the features to be whole subtrees, for any other `kernel`.
fn require_subtrees(kernel: &Kernel, name: &'static str) -> Result<()> {
    if kernel.kind == KernelKind::Subtree && (kernel.max_height.is_none() || name == "ignore_root")
    {
        return Ok(());
    }
    Err(Error::Invalid(format!(
        "{} is for the whole subtrees of the subtree kernel",
        option(name)
    )))
}

pub(super) fn roots_for(kernel: &Kernel, ignore_root: bool) -> Result<Roots> {
    match ignore_root {
        true => require_subtrees(kernel, "ignore_root").map(|()| Roots::Merged),
        false => Ok(Roots::Apart),
    }
}

pub(super) fn listing_for(kernel: &Kernel, corpus: &Corpus, roots: Roots) -> Result<Listing> {
    let progress = Progress::current();
    progress.begin(corpus.len() as u64);
    kernel
        .method()?
        .listing(corpus, roots, &progress)?
        .ok_or_else(|| {
            let others = KernelKind::names_where(|kind| kind.definition().has_columns()).join(", ");
            Error::Invalid(format!(
                "the {} kernel has no features to count; these have: {others}",
                kernel.kind
            ))
        })
}

/// The `top` rows as (feature, size): the most frequent first, and of those the largest. Each of
/// `features` has a row for each of its `sizes`.
fn first_rows(
    mut features: Vec<usize>,
    top: usize,
    count: impl Fn(usize) -> u64,
    sizes: impl Fn(usize) -> RangeInclusive<usize>,
) -> Result<Vec<(usize, usize)>> {
    let all: usize = features.iter().map(|&feature| sizes(feature).count()).sum();
    let wanted = if top == 0 { all } else { top.min(all) };
    if wanted > features.len() + MOST_FURTHER_PATHS {
        return Err(Error::Limit(format!(
            "these trees are so deep that their {all} paths are too many to list; give a {} \
             of {MOST_FURTHER_PATHS} at most, or a {}",
            option("top"),
            option("max_height")
        )));
    }
    let rank = |&feature: &usize| (count(feature), *sizes(feature).end(), Reverse(feature));
    if wanted < features.len() {
        features.select_nth_unstable_by_key(wanted, |feature| Reverse(rank(feature)));
        features.truncate(wanted);
    }
    let (mut next, mut rows) = (BinaryHeap::from_iter(features.iter().map(rank)), Vec::new());
    while rows.len() < wanted
        && let Some((count, size, Reverse(feature))) = next.pop()
    {
        rows.push((feature, size));
        if size > *sizes(feature).start() {
            next.push((count, size - 1, Reverse(feature)));
        }
    }
    Ok(rows)
}

/// The options of a kernel that say what is counted. The others are weights.
const COUNTING_OPTIONS: [&str; 4] = ["kernel", "unordered", "counts", "max_height"];

impl Corpus {
    /// The features of `kernel`, the most frequent first, and of equally frequent ones the largest.
    ///
    /// ```
    /// use treekern::{Corpus, CountOptions, Input, Kernel};
    ///
    /// let corpus = Corpus::read(Input::Bytes(b"f(a,a)\ng(a)\n"))?;
    /// let counted = corpus.count(&Kernel::default(), &CountOptions::default())?.value;
    /// assert_eq!((counted[0].subtree.as_str(), counted[0].count, counted[0].trees), ("a", 3, 2));
    /// # Ok::<(), treekern::Error>(())
    /// ```
    pub fn count(
        &self,
        kernel: &Kernel,
        options: &CountOptions,
    ) -> Result<Noticed<Vec<CountedSubtree>>> {
        if let Some((weight, _)) = kernel
            .changed()
            .find(|(own, _)| !COUNTING_OPTIONS.contains(&own.name))
        {
            return Err(Error::Invalid(format!(
                "counting has no use for {}",
                option(weight.name)
            )));
        }
        if options.maximal && options.ignore_root {
            return Err(Error::Invalid(format!(
                "choose one of {} and {}",
                option("maximal"),
                option("ignore_root")
            )));
        }
        let kernel = kernel.fit(self)?;
        options
            .maximal
            .then(|| require_subtrees(&kernel, "maximal"))
            .transpose()?;
        let corpus = kernel.arrange(self)?;
        let listing = listing_for(&kernel, &corpus, roots_for(&kernel, options.ignore_root)?)?;
        // For each feature: its occurrences, its trees, and the first of those.
        let mut totals = vec![(0u64, 0u32, 0u32); listing.weights.len()];
        for (tree, counts) in (0..).zip(listing.counts.trees()) {
            for &(feature, count) in counts {
                let (all, trees, first) = &mut totals[feature as usize];
                *first = if *trees == 0 { tree } else { *first };
                (*all, *trees) = (*all + u64::from(count), *trees + 1);
            }
        }
        let (mut notices, mut weighted) = (kernel.notices_on(&[self]), None);
        if kernel.kind == KernelKind::Clades && are_weighted(self) {
            let trees = Vec::from_iter(0..self.len());
            weighted = Some(supports(self, &listing.counts, &trees)?);
            notices.extend(mixed_weights(self, &trees));
        }
        let support = |feature: usize| match &weighted {
            Some(supports) => supports[&(feature as u32)],
            None => f64::from(totals[feature].1) / self.len() as f64,
        };
        let frequency = |feature: usize| match weighted {
            Some(_) => (support(feature) / ROUNDING).round() as u64,
            None => totals[feature].0,
        };
        let sizes = listing.names.sizes();
        let least = options
            .min_count
            .unwrap_or(1 + u64::from(options.maximal))
            .max(1);
        let least_sizes = listing.names.least_sizes();
        let most_size = options.max_size.unwrap_or(usize::MAX);
        let listed_sizes = |feature: usize| {
            let least = least_sizes.as_ref().unwrap_or(&sizes)[feature] as usize;
            least.max(options.min_size)..=most_size.min(sizes[feature] as usize)
        };
        let is_listed =
            |feature: usize| totals[feature].0 >= least && !listed_sizes(feature).is_empty();
        let mut listed = Vec::from_iter((0..totals.len()).filter(|&feature| is_listed(feature)));
        if options.maximal {
            let are_inside = only_inside(&corpus, is_listed);
            listed.retain(|&state| !are_inside[state]);
        }
        let listed = first_rows(listed, options.top, frequency, listed_sizes)?;
        let are_states = require_subtrees(&kernel, "maximal").is_ok()
            && !options.ignore_root
            && !kernel.unordered;
        let describe = |(feature, size): (usize, usize)| {
            let (count, trees, first) = totals[feature];
            Progress::current().check()?;
            Ok(CountedSubtree {
                subtree: listing.names.name_at(feature as u32, size, NAME_CHARACTERS),
                count,
                trees: trees as usize,
                support: support(feature),
                size,
                index: first as usize,
                origin: self
                    .origin(first as usize)
                    .map(|origin| (origin.source.to_owned(), origin.line)),
                lines: Vec::new(),
                state: are_states.then_some(feature as u32),
            })
        };
        Ok(Noticed {
            value: listed.into_iter().map(describe).collect::<Result<_>>()?,
            notices,
        })
    }
}
