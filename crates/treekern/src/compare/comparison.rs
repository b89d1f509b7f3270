//! Comparing sets of trees: how varied each is, and whether and how they differ.

use std::sync::Arc;

use super::Sets;
use super::count::{listing_for, roots_for};
use super::keyness::{KeySubtree, Keyness, asdsf};
use super::limits::{require_few_permutations, require_listable};
use super::means::{own_sums_by_rows, sample_of, sums_by_rows};
use super::permutation::Draws;
use super::result::{ComparedPair, ComparedSet, Comparison};
use super::runs::{Verdict, runs_of};
use super::support::{are_weighted, mixed_weights, supports};
use super::unequal::{Documents, too_small};
use super::units::{Units, Within, mmd};
use super::vectors::{Entry, Vectors};
use crate::base::notice::JobNotice;
use crate::base::option::declare_options;
use crate::kernel::{Names, Roots};
use crate::{Corpus, Error, Kernel, KernelKind, Notice, Noticed, Progress, Result};

/// Without explicit features, so many trees of each set are measured, and so many are tested.
const MOST_MEASURED: usize = 10_000;
const MOST_TESTED: usize = 2_000;
/// With fewer documents than this on one side, p can hardly be small.
const FEW_DOCUMENTS: usize = 4;

declare_options! {
    /// What [`Sets::compare`] computes.
    #[derive(Clone, Debug)]
    #[non_exhaustive]
    pub struct CompareOptions {
        /// How many key subtrees to list for each side of a pair; 0 lists all.
        pub top: usize => value_name("N"),
        /// List only key subtrees with at least this many nodes.
        pub min_size: usize => value_name("N"),
        /// Count key subtrees as one if they differ only in the label of their root.
        pub ignore_root: bool,
        /// How many random splits give p; 0 leaves p out. For clades, the text has p only if this is given.
        pub permutations: usize => value_name("N"),
        /// The seed of the random splits, and of any sample.
        pub seed: u64 => value_name("N"),
    }
    also {
        /// Whether the user gave `permutations`, which its value does not show if that is the default.
        #[doc(hidden)]
        pub asks_for_p: bool,
    }
}

impl Default for CompareOptions {
    fn default() -> Self {
        Self {
            top: 10,
            min_size: 1,
            ignore_root: false,
            permutations: 999,
            seed: 0,
            asks_for_p: false,
        }
    }
}

/// The sums of the normalized kernel over the sets.
struct Sums {
    within: Vec<Within>,
    /// For each of the pairs.
    between: Vec<f64>,
}

impl CompareOptions {
    /// Refuses options that no comparison takes.
    #[doc(hidden)]
    pub fn validate(&self) -> Result<()> {
        require_few_permutations(self.permutations)
    }

    /// Whether the text and the page give p. Clades are mostly those of MCMC samples, which are not
    /// independent.
    #[doc(hidden)]
    pub fn shows_p(&self, kernel: &Kernel) -> bool {
        let is_asked = self.asks_for_p || self.permutations != Self::default().permutations;
        self.permutations > 0 && (is_asked || kernel.kind != KernelKind::Clades)
    }

    fn most_keys(&self) -> usize {
        if self.top == 0 { usize::MAX } else { self.top }
    }
}

/// What marks the sets.
struct Keys {
    /// For each of the pairs.
    of_pairs: Vec<Vec<KeySubtree>>,
    /// For phylogenies, the frequent splits.
    splits: Vec<(u32, Vec<f64>)>,
    names: Option<Arc<dyn Names>>,
}

/// One comparison in the making.
struct Job<'a> {
    sets: &'a Sets,
    kernel: Kernel,
    options: &'a CompareOptions,
    pairs: Vec<[usize; 2]>,
    /// The kernel's explicit features, with the automaton of each set.
    explicit: Option<(Vectors, Vec<Vec<Entry>>)>,
    notices: Vec<Notice>,
    has_unequal_documents: bool,
}

impl Sets {
    /// Compares every two sets by the normalized `kernel`. With explicit features, the time is linear
    /// in the trees. Other kernels take a seeded sample of large sets, with a notice.
    ///
    /// With the clades kernel, each set is also rated as a run of a sampler, and one set is enough.
    ///
    /// p is computed without any discriminance, since that may have been learned from these sets.
    pub fn compare(
        &self,
        kernel: &Kernel,
        options: &CompareOptions,
    ) -> Result<Noticed<Comparison>> {
        kernel.require_symmetric("comparing sets")?;
        options.validate()?;
        self.require_comparable(kernel)?;
        let count = self.names.len();
        require_listable(std::iter::repeat_n(1, count))?;
        let unweighted = kernel.without_discriminance();
        let kernel = normalized_for(kernel, &self.corpus)?;
        let sets = &Self {
            corpus: kernel.arrange(&self.corpus)?,
            ..self.clone()
        };
        let mut job = Job::new(sets, kernel, options)?;
        let keys = job.keys()?;
        let Sums { within, between } = job.sums()?;
        job.notices.extend(featureless(&within));
        let ps = match unweighted {
            _ if options.permutations == 0 => vec![None; job.pairs.len()],
            None => job.p_of_each_pair()?,
            Some(kernel) => {
                let mut test = Job::new(sets, normalized_for(&kernel, &sets.corpus)?, options)?;
                let ps = test.p_of_each_pair()?;
                job.say(JobNotice::PWithoutDiscriminance.into());
                test.notices.into_iter().for_each(|notice| job.say(notice));
                ps
            }
        };
        let mut pairs = Vec::with_capacity(job.pairs.len());
        for (pair, key) in keys.of_pairs.into_iter().enumerate() {
            let [first, second] = job.pairs[pair];
            let (a, b) = (within[first], within[second]);
            pairs.push(ComparedPair {
                first,
                second,
                similarity: between[pair] / (a.trees * b.trees),
                mmd: mmd(a, b, between[pair]),
                p: ps[pair],
                key,
            });
        }
        let mut runs = Vec::new();
        if let (KernelKind::Clades, Some((vectors, _))) = (job.kernel.kind, &job.explicit) {
            runs = runs_of(sets, &vectors.listing)?;
            let mut members = sets.members.iter();
            let mixed = members.find_map(|trees| mixed_weights(&sets.corpus, trees));
            job.notices.extend(mixed);
        }
        let asdsf = asdsf(&keys.splits);
        let set = |set: usize| ComparedSet {
            name: sets.names[set].clone(),
            trees: sets.members[set].len(),
            // Equal trees leave only rounding.
            diversity: Some(1.0 - within[set].mean())
                .filter(|diversity| diversity.abs() > 1e-13)
                .unwrap_or(0.0),
            ess: (runs.iter().filter(|run| run.set == set))
                .filter_map(|run| run.ess)
                .reduce(f64::min),
        };
        let value = Comparison {
            sets: (0..count).map(set).collect(),
            pairs,
            asdsf,
            long_enough: Verdict::of(&runs, asdsf).and_then(|verdict| verdict.is_long_enough()),
            runs,
            shows_p: options.shows_p(&job.kernel),
            splits: keys.splits,
            names: keys.names,
            has_unequal_documents: job.has_unequal_documents,
            has_documents: sets.corpus.has_groups()
                || (0..sets.corpus.len()).all(|tree| {
                    sets.corpus
                        .identity(tree)
                        .is_some_and(|own| own.document.is_some())
                }),
            trees: sets.clone(),
            kernel: job.kernel,
            notices: job.notices.clone(),
        };
        Ok(Noticed {
            value,
            notices: job.notices,
        })
    }

    fn require_comparable(&self, kernel: &Kernel) -> Result<()> {
        if let [only] = &self.names[..]
            && kernel.kind != KernelKind::Clades
        {
            return Err(Error::Invalid(format!(
                "comparing takes two sets or more, and there is only {only}"
            )));
        }
        match self.members.iter().position(|trees| trees.len() < 2) {
            Some(set) => Err(Error::Invalid(format!(
                "{} has only one tree, and diversity and the MMD need two or more in each set",
                self.names[set]
            ))),
            None => Ok(()),
        }
    }

    /// `None` if `kernel` has no explicit features. It must have been fitted to these trees.
    pub(super) fn vectors(&self, kernel: &Kernel) -> Result<Option<Vectors>> {
        if !kernel.terms.is_empty() {
            return Ok(None);
        }
        let progress = Progress::current();
        progress.begin(self.corpus.len() as u64);
        kernel
            .method()?
            .listing(&self.corpus, Roots::Apart, &progress)?
            .map(Vectors::new)
            .transpose()
    }
}

fn normalized_for(kernel: &Kernel, corpus: &Corpus) -> Result<Kernel> {
    let normalized = Kernel {
        normalize: true,
        ..kernel.clone()
    };
    normalized.fit(corpus)
}

impl<'a> Job<'a> {
    fn new(sets: &'a Sets, kernel: Kernel, options: &'a CompareOptions) -> Result<Self> {
        let count = sets.names.len();
        let with_sets = |vectors: Vectors| {
            let entries = vectors.of_sets(&sets.members);
            entries.map(|entries| (vectors, entries))
        };
        Ok(Self {
            sets,
            options,
            pairs: (0..count)
                .flat_map(|first| (first + 1..count).map(move |second| [first, second]))
                .collect(),
            explicit: sets.vectors(&kernel)?.map(with_sets).transpose()?,
            notices: kernel.notices_on(&[&sets.corpus]),
            has_unequal_documents: false,
            kernel,
        })
    }

    /// At most so many trees of each of `sets`. If that leaves any out, it says so of the `figures`.
    fn sampled(
        &mut self,
        sets: impl Iterator<Item = usize>,
        most: usize,
        figures: &'static str,
    ) -> Vec<Vec<usize>> {
        let members = Vec::from_iter(sets.map(|set| &self.sets.members[set]));
        if members.iter().any(|trees| trees.len() > most) {
            self.say(
                JobNotice::Sampled {
                    figures,
                    trees: most,
                }
                .into(),
            );
        }
        members
            .into_iter()
            .map(|trees| sample_of(trees, most, self.options.seed))
            .collect()
    }

    fn say(&mut self, notice: Notice) {
        if !self.notices.contains(&notice) {
            self.notices.push(notice);
        }
    }

    fn sums(&mut self) -> Result<Sums> {
        let count = self.sets.names.len();
        if let Some((vectors, entries)) = &self.explicit {
            let product = |[a, b]: [usize; 2]| vectors.product(&entries[a], &entries[b]);
            let within = |(set, trees): (usize, &Vec<usize>)| Within {
                trees: trees.len() as f64,
                sum: product([set, set]),
                own: vectors.own_sum(trees),
            };
            let progress = Progress::current();
            let between = |&pair: &[usize; 2]| progress.check().map(|()| product(pair));
            let (within, between) = rayon::join(
                || self.sets.members.iter().enumerate().map(within).collect(),
                || self.pairs.iter().map(between).collect::<Result<_>>(),
            );
            return between.map(|between| Sums { within, between });
        }
        let members = self.sampled(
            0..count,
            MOST_MEASURED,
            "diversity, similarity and the MMD come",
        );
        let sums = sums_by_rows(&self.kernel, &self.sets.corpus, &members, &members)?;
        let own = own_sums_by_rows(&self.kernel, &self.sets.corpus, &members)?;
        let within = |set: usize| Within {
            trees: members[set].len() as f64,
            sum: sums[set * count + set],
            own: own[set],
        };
        Ok(Sums {
            within: (0..count).map(within).collect(),
            between: self
                .pairs
                .iter()
                .map(|[a, b]| sums[a * count + b])
                .collect(),
        })
    }

    fn p_of_each_pair(&mut self) -> Result<Vec<Option<f64>>> {
        if let [only] = self.pairs[..] {
            return Ok(vec![self.p(only)?]);
        }
        let (pair_count, progress) = (self.pairs.len(), Progress::current());
        progress.begin(pair_count as u64);
        let of_pair = |pair| {
            progress.advance(1)?;
            progress.silent().watch(|| self.p(self.pairs[pair]))
        };
        (0..pair_count).map(of_pair).collect()
    }

    fn p(&mut self, pair: [usize; 2]) -> Result<Option<f64>> {
        let most = if self.explicit.is_some() {
            usize::MAX
        } else {
            MOST_TESTED
        };
        let members = self.sampled(pair.into_iter(), most, "p comes");
        let sides = Vec::from_iter(
            members
                .iter()
                .map(|trees| self.sets.corpus.documents_among(trees)),
        );
        let (corpus, units) = (&self.sets.corpus, sides.concat());
        let are_equal = units.iter().all(|trees| trees.len() == units[0].len());
        if !are_equal && let Some(side) = too_small(&sides) {
            let set = self.sets.names[pair[side]].clone();
            self.say(JobNotice::NoPForFewDocuments(set).into());
            return Ok(None);
        }
        if sides
            .iter()
            .zip(&members)
            .any(|(units, trees)| units.len() < FEW_DOCUMENTS.min(trees.len()))
        {
            self.say(JobNotice::FewDocuments.into());
        }
        let units = match &self.explicit {
            Some((vectors, _)) => Units::of_vectors(vectors, &units)?,
            None => {
                let own = own_sums_by_rows(&self.kernel, corpus, &units)?;
                Units::of_matrix(
                    sums_by_rows(&self.kernel, corpus, &units, &units)?,
                    &units,
                    &own,
                )
            }
        };
        let draws = Draws {
            count: self.options.permutations,
            seed: self.options.seed,
        };
        self.has_unequal_documents |= !are_equal;
        match are_equal {
            true => units.p(sides[0].len(), draws).map(Some),
            false => Documents::new(&units).p(sides[0].len(), draws).map(Some),
        }
    }

    fn keys(&self) -> Result<Keys> {
        let (sets, kernel, options) = (self.sets, &self.kernel, self.options);
        let other_features;
        if sets.corpus.require_main_tree().is_err() {
            return Ok(Keys {
                of_pairs: vec![Vec::new(); self.pairs.len()],
                splits: Vec::new(),
                names: None,
            });
        }
        // A kernel with no explicit features borrows those of the subtree kernel.
        let plain = Kernel::default();
        let counted = if self.explicit.is_some() {
            kernel
        } else {
            &plain
        };
        let (vectors, entries) = match &self.explicit {
            Some(explicit) if !options.ignore_root => explicit,
            _ => {
                let vectors = Vectors::new(listing_for(
                    counted,
                    &sets.corpus,
                    roots_for(counted, options.ignore_root)?,
                )?)?;
                other_features = vectors
                    .of_sets(&sets.members)
                    .map(|entries| (vectors, entries))?;
                &other_features
            }
        };
        let top = options.most_keys();
        require_listable(entries.iter().map(|entries| entries.len().min(top)))?;
        let are_splits = kernel.kind == KernelKind::Clades;
        let (leaves, sizes) = rayon::join(
            || sets.corpus.arena.leaves(),
            || vectors.listing.names.sizes(),
        );
        let total = |trees: &Vec<usize>| match are_splits || kernel.counts_presence() {
            true => trees.len() as f64,
            false => trees
                .iter()
                .filter_map(|&tree| leaves.get(sets.corpus.root(tree) as usize))
                .map(|&leaves| f64::from(leaves))
                .sum(),
        };
        let of_set = |trees: &Vec<usize>| supports(&sets.corpus, &vectors.listing.counts, trees);
        let weighted = (are_splits && are_weighted(&sets.corpus))
            .then(|| sets.members.iter().map(of_set).collect::<Result<_>>());
        let keyness = Keyness {
            sets,
            listing: &vectors.listing,
            entries,
            totals: sets.members.iter().map(total).collect(),
            sizes,
            are_splits,
            weighted: weighted.transpose()?,
        };
        let progress = Progress::current();
        progress.begin(self.pairs.len() as u64);
        let of_pair = |&pair: &[usize; 2]| {
            progress.advance(1)?;
            Ok(keyness.of_pair(pair, top, options.min_size))
        };
        Ok(Keys {
            of_pairs: self.pairs.iter().map(of_pair).collect::<Result<_>>()?,
            splits: match are_splits {
                true => keyness.frequent_splits(),
                false => Vec::new(),
            },
            names: Some(vectors.listing.names.clone()),
        })
    }
}

/// A tree in which the kernel finds nothing scores 0 even with its copies, which raises diversity.
fn featureless(sets: &[Within]) -> Option<Notice> {
    // Every other tree adds 1 to `own`.
    let count = sets
        .iter()
        .map(|set| set.trees - set.own)
        .sum::<f64>()
        .round();
    (count >= 1.0).then(|| {
        JobNotice::Featureless {
            trees: count as usize,
        }
        .into()
    })
}
