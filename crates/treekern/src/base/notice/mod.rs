//! Notices: the notes and warnings that a job returns beside its result.
//!
//! Every notice is a variant with fields, and is worded beside its enum, never where it arises.
//! Released programs match on the variants of [`Notice`] that hold only text, such as
//! [`Notice::LeftOut`], so those must keep coming. They are made from private enums with fields:
//! [`JobNotice`], and those in the `notices` modules of `tree`, `read` and `copies`.

mod job;

use std::fmt;

pub(crate) use job::JobNotice;

use super::option::{Setting, option};
use super::printable::printable;

/// A group of near-duplicates is suspect if it has so many trees, and this share of all.
const LARGE_GROUP_TREES: usize = 20;
const LARGE_GROUP_SHARE: f64 = 0.25;

/// Something that a user should know about a result: a guess that was made, input that was not
/// used, or a reason to doubt the answer. It displays as one line for people.
///
/// The wording may change in a later release, so programs should match on the variants.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Notice {
    /// An input could be read in more than one way. The text says which was taken.
    Assumed(String),
    /// Some content of an input is of no use to the job, such as a picture among source files.
    Unused(String),
    /// Something that the job would have used is missing from its result.
    LeftOut(String),
    /// An input was read, but its trees or classes are probably not what it means. The text says why.
    Doubtful(String),
    /// A tree that cannot be read was left out, as `skip_invalid` allows.
    InvalidTree(String),
    /// The inner nodes of the phylogenies in this input are labelled with support values.
    SupportValues(String),
    /// A stored file was read through views that other trees may lack. The text names them.
    OtherViews(String),
    /// The job may not be the one that was meant. The text says which option would change it.
    Hint(String),
    /// Some words have no vector, so they match only themselves.
    #[non_exhaustive]
    WordsWithoutVectors {
        /// How many distinct words have one.
        found: usize,
        /// How many there are.
        words: usize,
    },
    /// Two phylogenies do not have the same tips.
    #[non_exhaustive]
    UnsharedTip {
        /// A tip that only one of them has.
        tip: String,
        /// The two trees, by number and origin.
        trees: [String; 2],
    },
    /// The phylogenies look unrooted, and were compared as rooted ones.
    LookUnrooted,
    /// Some two phylogenies share too few tips to differ, so their distance is 0.
    TooFewSharedTips,
    /// A figure comes from a seeded sample of the trees. The text says which, and of how many.
    Sampled(String),
    /// A few subtrees that occur many times make most of the scores of the pairs that were found.
    #[non_exhaustive]
    RepeatedSubtrees {
        /// The subtree that adds the most, as a term.
        subtree: String,
        /// The share of a typical pair's score that the few make, from 0 to 1.
        share: f64,
    },
    /// One group of near-duplicates holds much of the input.
    #[non_exhaustive]
    LargeGroup {
        /// The trees in that group.
        trees: usize,
        /// The trees in the input.
        all: usize,
    },
    /// The file's format has only numbers for classes. These are the classes, numbered from 1.
    ClassesAsNumbers(Vec<String>),
    /// The file's format has no place for classes.
    ClassesNotWritten,
    /// The format that was asked for is not the one that the file's ending suggests.
    #[non_exhaustive]
    MisleadingEnding {
        /// The file.
        path: String,
        /// The name of the format that it is written in.
        format: &'static str,
    },
    /// A stored index holds only the trees for its kernel, so a search prepares them all.
    KernelNotIndexed,
    /// A stored index was built for another kernel, so a search prepares all its trees.
    IndexOfOtherKernel,
    /// No pair was found.
    #[non_exhaustive]
    NoPairs {
        /// The score that a pair had to reach, if there was one.
        min: Option<f64>,
    },
    /// More pairs of submissions stand out than the default listing shows.
    #[non_exhaustive]
    MorePairs {
        /// How many stand out, unless they are too many to count.
        count: Option<usize>,
        /// The least score of a pair that stands out.
        min: f64,
    },
    /// The submissions are so short that a copy would not stand out from independent work.
    TaskTooShort,
    /// A query found no tree.
    #[non_exhaustive]
    NoHits {
        /// Where the query was read, if there are several.
        query: Option<String>,
        /// The name of the kernel.
        kernel: &'static str,
        /// The score that a tree had to reach, if there was one.
        min: Option<f64>,
    },
    /// More trees reach the least score of a search than were asked for.
    #[non_exhaustive]
    MoreHits {
        /// The least score.
        min: f64,
        /// How many are listed for each query.
        listed: usize,
    },
    /// Trees were paired by their edit distance, though so few edits can change all their leaves.
    #[non_exhaustive]
    SmallTreesPaired {
        /// How many distinct trees.
        trees: usize,
        /// Where the first of them was read.
        first: String,
    },
    /// No tree has the subtree that was looked for.
    SubtreeNotFound,
    /// The two trees to explain share nothing under the kernel of this name.
    NothingShared(&'static str),
    /// In this many groups of near-duplicates, the trees do not all have one class.
    MixedClasses(usize),
    /// The solver stopped before it reached its tolerance.
    NotConverged,
    /// Training is likely to take many minutes, and another kernel would be far quicker.
    SlowTraining,
    /// Some class looks like several labels, and is learned as one.
    JoinedLabels,
    /// Online learning was given trees that are sorted by class.
    SortedByClass,
    /// Some trees share nothing with the model, so their scores are only its biases.
    #[non_exhaustive]
    Guesses {
        /// Where the first of them was read.
        first: String,
        /// How many there are.
        count: usize,
    },
    /// The trees have classes, and the model knows none of them.
    UnknownClasses,
    /// A ranker's answers cannot be rated, because the examples have no groups.
    NoGroups,
}

impl Notice {
    /// A warning if the largest group of near-duplicates has so many of `all` trees.
    #[doc(hidden)]
    pub fn of_largest_group(trees: usize, all: usize) -> Option<Self> {
        let is_large = trees >= LARGE_GROUP_TREES && trees as f64 >= LARGE_GROUP_SHARE * all as f64;
        is_large.then_some(Self::LargeGroup { trees, all })
    }

    /// Whether the result may mislead someone who has not heard this. A program that hides
    /// notices should still show these.
    pub fn is_warning(&self) -> bool {
        matches!(
            self,
            Self::LeftOut(_)
                | Self::Doubtful(_)
                | Self::InvalidTree(_)
                | Self::NoHits { min: None, .. }
                | Self::NothingShared(_)
                | Self::UnsharedTip { .. }
                | Self::LookUnrooted
                | Self::TaskTooShort
                | Self::TooFewSharedTips
                | Self::Sampled(_)
                | Self::RepeatedSubtrees { .. }
                | Self::LargeGroup { .. }
                | Self::SmallTreesPaired { .. }
                | Self::NotConverged
                | Self::SortedByClass
        )
    }

    /// The line, with users' text as it is.
    fn text(&self) -> String {
        let reaching = |min: &f64| format!("{} {min}", option("min"));
        match self {
            Self::Assumed(text)
            | Self::Unused(text)
            | Self::LeftOut(text)
            | Self::Doubtful(text)
            | Self::InvalidTree(text)
            | Self::OtherViews(text)
            | Self::Sampled(text)
            | Self::Hint(text) => text.clone(),
            Self::SupportValues(input) => format!(
                "{input}: support values are read as labels, so equal topologies differ; \
                 {} drops them",
                option("taxa")
            ),
            Self::WordsWithoutVectors { found, words } => {
                format!("{found} of {words} words have a vector")
            }
            Self::UnsharedTip {
                tip,
                trees: [first, second],
            } => format!(
                "only one of {first} and {second} has the tip {tip}; \
                 trees are not pruned to the tips that they share, except on a map of clades and in distances with {}",
                option("shared_tips")
            ),
            Self::TooFewSharedTips => {
                "some trees share too few tips to differ, and their distance is given as 0".into()
            }
            Self::LookUnrooted => format!(
                "these trees look unrooted, since they have three children at the root, \
                 and are compared as rooted; {} compares them as unrooted",
                option("unrooted")
            ),
            Self::RepeatedSubtrees { subtree, share } => format!(
                "a few repeated subtrees, above all {subtree}, make {:.0}% of a typical score, \
                 so unlike trees may match; {} counts each subtree once",
                100.0 * share,
                option("counts").set_to("presence")
            ),
            Self::LargeGroup { trees, all } => format!(
                "one group holds {trees} of the {all} trees; check that they were read as you meant, \
                 and if a chain of pairs has joined unlike ones, try a higher {}, or {} and {}",
                option("min"),
                option("counts").set_to("presence"),
                option("weights").set_to("idf")
            ),
            Self::ClassesAsNumbers(classes) => {
                let numbered = (1..).zip(classes);
                let listed = numbered.map(|(number, class)| format!("{number} = {class}"));
                let listed = Vec::from_iter(listed).join(", ");
                format!("the classes are written as numbers: {listed}")
            }
            Self::ClassesNotWritten => "Newick has no classes, so they are not written".into(),
            Self::MisleadingEnding { path, format } => {
                format!("{path} is written as plain {format}, whatever its ending says")
            }
            Self::KernelNotIndexed => "the index holds only the trees for this kernel with these \
                options and trees, so each search prepares all trees in memory"
                .into(),
            Self::IndexOfOtherKernel => {
                "the index was built with other options, so all its trees are prepared again".into()
            }
            Self::NoPairs { min: Some(min) } => format!("no pair reaches {}", reaching(min)),
            Self::NoPairs { min: None } => "no two have anything in common".into(),
            Self::MorePairs { count, min } => format!(
                "{} pairs stand out, which is more than are listed; {} lists them all",
                count.map_or("over 1,000".into(), |count| count.to_string()),
                option("min").with(Setting::Real((min * 1000.0).floor() / 1000.0))
            ),
            Self::TaskTooShort => "this task is too short to tell copies from independent work: \
                a submission of the usual size has so little code of its own that even an exact \
                copy of it would not stand out"
                .into(),
            Self::NoHits { query, kernel, min } => {
                let place = query.as_ref().map(|query| format!(" at {query}"));
                let query = format!("the query{}", place.unwrap_or_default());
                match min {
                    Some(min) => format!("no tree reaches {} for {query}", reaching(min)),
                    None => format!(
                        "{query} has nothing in common with any tree under the {kernel} kernel"
                    ),
                }
            }
            Self::MoreHits { min, listed } => format!(
                "more trees reach {} than the {listed} that are listed",
                reaching(min)
            ),
            Self::SmallTreesPaired { trees, first } => format!(
                "{trees} of the paired trees have so few leaves that {} allows changing them all, \
                 so they may match unrelated trees; the first is {first}",
                option("within")
            ),
            Self::SubtreeNotFound => {
                "no tree has this subtree; it must be complete, down to its leaves".into()
            }
            Self::NothingShared(kernel) => {
                format!("the trees have nothing in common under the {kernel} kernel")
            }
            Self::MixedClasses(groups) => {
                format!("the classes differ within {groups} of the groups")
            }
            Self::NotConverged => format!(
                "the solver did not converge, so the model may be poor; \
                 try a smaller {}, a normalized kernel, or more {}",
                option("C"),
                option("max_passes")
            ),
            Self::SlowTraining => format!(
                "with so many trees, the partial kernel may take many minutes to train; \
                 {} is often as accurate, and its time grows only in step with the trees",
                option("kernel").set_to("subpath")
            ),
            Self::JoinedLabels => format!(
                "a class such as \"a b\" counts as one; {} makes it two",
                option("multilabel")
            ),
            Self::SortedByClass => format!(
                "the trees are sorted by class, and {} then learns mostly the last; \
                 shuffle them first",
                option("online")
            ),
            Self::Guesses { first, count: 1 } => {
                format!("{first} shares nothing with the model, so its answer is a guess")
            }
            Self::Guesses { first, count } => format!(
                "{first} and {} more share nothing with the model, so their answers are guesses",
                count - 1
            ),
            Self::UnknownClasses => format!(
                "the model knows none of these classes; {} names their column",
                option("class_column")
            ),
            Self::NoGroups => format!(
                "a ranking is rated by groups; {} names their column",
                option("group_column")
            ),
        }
    }
}

impl fmt::Display for Notice {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&printable(&self.text()))
    }
}

/// The result of a job, with what the user should hear of it.
#[derive(Clone, Debug)]
#[must_use]
pub struct Noticed<T> {
    /// The result.
    pub value: T,
    /// Mostly there are none.
    pub notices: Vec<Notice>,
}

/// For the released functions that give their notices as text.
pub(crate) fn as_text(notices: &[Notice]) -> Vec<String> {
    notices.iter().map(Notice::to_string).collect()
}
