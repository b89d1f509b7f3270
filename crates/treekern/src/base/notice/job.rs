//! The notices of jobs that reach the user as one of the variants that hold text.

use super::Notice;
use crate::base::option::option;
use crate::base::printable::counted;

pub(crate) enum JobNotice {
    LabelKernelWithoutWords,
    ProbabilitiesLost,
    /// Probabilities undo most of what the weights of classes do.
    ProbabilitiesFollowShares,
    /// `figures` names what comes from the sample, with its verb.
    Sampled {
        figures: &'static str,
        trees: usize,
    },
    FewDocuments,
    /// p is left out for a set, by name, that has too few documents to show how they vary.
    NoPForFewDocuments(String),
    PWithoutDiscriminance,
    /// So many documents were dealt to the folds.
    FoldsOfDocuments(usize),
    /// So many documents were too few for that.
    DocumentsSplit(usize),
    /// Lists of more than so many examples were learned from some of their pairs.
    SampledPairs(usize),
    /// An input lacks the column of this name, from which an index has its ids.
    NoIdsToAdd(String),
    /// Another writer has the file of this name.
    WaitingForWriter(String),
    /// The edit distance is taken of phylogenies as they are written.
    OrderOfSiblings,
    /// A diff has read JSON as documents, with their values.
    ComparedJsonValues,
    /// A diff of XML or HTML has seen only the elements.
    ComparedElements,
    /// The places of a tree with a weight, and of one without.
    MixedWeights([String; 2]),
    /// So many pairs of phylogenies have no clade on the tips that they share.
    PairsWithoutClades(usize),
    Featureless {
        trees: usize,
    },
}

impl From<JobNotice> for Notice {
    fn from(notice: JobNotice) -> Self {
        match notice {
            JobNotice::LabelKernelWithoutWords => Self::Hint(format!(
                "the label kernel ignores the leaves, and after {} those are the tags; \
                 leave it out to get FastKASSIM's measure",
                option("drop_words")
            )),
            JobNotice::ProbabilitiesLost => Self::LeftOut(
                "the model no longer gives probabilities, since learning online changes its scores"
                    .into(),
            ),
            JobNotice::ProbabilitiesFollowShares => Self::Hint(format!(
                "with {}, the predicted class is the most probable one, whatever the classes \
                 weigh; leave it out to have rare classes predicted more often",
                option("probability")
            )),
            JobNotice::Sampled { figures, trees } => Self::Sampled(format!(
                "with this kernel, {figures} from a sample of {trees} trees of each larger set; \
                 {} takes all",
                option("kernel").set_to("subpath")
            )),
            JobNotice::FewDocuments => Self::Hint(
                "p shuffles whole documents, and one set has so few of them that p cannot be small"
                    .into(),
            ),
            JobNotice::NoPForFewDocuments(set) => Self::LeftOut(format!(
                "there is no p for {set}: it has too few documents to tell a difference \
                 from the noise of their different lengths"
            )),
            JobNotice::PWithoutDiscriminance => Self::LeftOut(format!(
                "{} makes the classes that it is learned from look different, in the MMD too; \
                 p is computed without it",
                option("weights").set_to("discriminance")
            )),
            JobNotice::FoldsOfDocuments(documents) => Self::Assumed(format!(
                "each of the {documents} documents is kept within one fold, \
                 so the scores are those for new documents"
            )),
            JobNotice::DocumentsSplit(documents) => Self::LeftOut(format!(
                "with {}, the folds cannot be made of whole ones, so the scores are those for \
                 further sentences of the same documents, and too high for new documents",
                counted(documents, "document")
            )),
            JobNotice::SampledPairs(examples) => Self::Sampled(format!(
                "a candidate list of more than {examples} examples is learned from a sample of \
                 its pairs, in which every example takes part"
            )),
            JobNotice::NoIdsToAdd(column) => Self::Hint(format!(
                "the index has its ids from the column {column:?}, which the new trees lack; \
                 {} names another",
                option("id_column")
            )),
            JobNotice::WaitingForWriter(file) => {
                Self::Hint(format!("waiting for another writer of {file}"))
            }
            JobNotice::OrderOfSiblings => Self::Hint(
                "the edit distance counts the order of siblings, which means nothing in a phylogeny; \
                 the kernel `clades` gives the Robinson–Foulds distance".into()
            ),
            JobNotice::ComparedJsonValues => Self::Assumed(format!(
                "these are JSON documents, so they are compared with {}; {} compares only \
                 their structure, and {} reads a tree within each",
                option("json_values"),
                option("format").set_to("documents"),
                option("tree_column")
            )),
            JobNotice::ComparedElements => Self::Hint(format!(
                "only the elements are compared; {} and {} add their text and attributes",
                option("xml_text"),
                option("xml_attributes")
            )),
            JobNotice::MixedWeights([weighted, plain]) => Self::Doubtful(format!(
                "{weighted} has a weight and {plain} has none, so that counts as 1; \
                 give either the runs or their summary"
            )),
            JobNotice::PairsWithoutClades(pairs) => Self::LeftOut(format!(
                "the means leave out {} of trees that share too few tips to differ",
                counted(pairs, "pair")
            )),
            JobNotice::Featureless { trees } => Self::Assumed(format!(
                "the kernel finds nothing to count in {}, such as an empty tree or a phylogeny \
                 with no clade; such a tree counts as unlike all others",
                counted(trees, "tree")
            )),
        }
    }
}
