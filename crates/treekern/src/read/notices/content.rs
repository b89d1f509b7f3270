//! Notices about what one file or text holds.

use crate::Notice;
use crate::base::option::{Setting, option};
use crate::base::printable::{clipped, counted};

/// Users' text is cut to so many characters in a notice.
const QUOTED_CHARACTERS: usize = 40;

/// What a format says of its input.
#[derive(Clone, Debug, PartialEq)]
pub(crate) enum ContentNotice {
    GuessedEncoding {
        encoding: &'static str,
    },
    ReplacedBytes {
        encoding: &'static str,
    },
    GuessedFormat {
        format: &'static str,
    },
    NoTrees,
    CommentLikeTree,
    ShapeWithoutConllu,
    UnusedParts {
        trees: Vec<String>,
        vectors: Vec<String>,
    },

    // The guards of all formats
    PassedOver {
        text: String,
    },
    PassedOverTree {
        text: String,
    },
    SecondFormat {
        /// The one that was taken, and the other.
        formats: [&'static str; 2],
    },
    OddTips {
        tip: String,
    },
    LoneNodes {
        label: String,
        are_all: bool,
    },
    RepeatedTip {
        tip: String,
    },
    Chains,
    ClassSpellings {
        spellings: [String; 2],
        others: usize,
    },

    // Brackets and terms
    EmptyTree,
    QuotedStrings,
    FirstWordAsLabel,
    SpacedToken {
        token: String,
    },
    NoBreakSpace,
    ClassAndOneNode,

    // CoNLL-U
    SeveralRoots,
    MissingLemmas,
    BlankTags,
    AbsentFeatures {
        features: Vec<String>,
    },
    TagsWithoutEffect,

    // JSON
    ReadAsDocuments,
    GuessedTreeKey {
        key: String,
    },
    UnusedKey {
        key: String,
    },
    TreesWithinDocuments {
        path: String,
    },
    TreeInString,

    // Phylogenies and RNA
    SupportValues,
    Network,
    MarkedUnrooted,
    UnfinishedLine,
    IgnoredWeight {
        comment: String,
    },
    TreeWeight {
        comment: String,
    },
    BranchMarks {
        mark: String,
    },
    NoTreesBlock,
    Pseudoknots,

    // Tables and SVM-light
    GuessedClassColumn {
        column: String,
    },
    NoClassColumn {
        candidates: String,
    },
    RowsAboveTrees {
        first_line: u64,
    },
    MissingValueAsClass {
        class: String,
    },
    OneNodeCell {
        cell: String,
    },
    ZeroAsClass,

    // Code in cells
    RowsWithSyntaxErrors {
        count: usize,
        all: usize,
        first_line: u64,
        have_one_language: bool,
    },
    RowsWithoutFunctions {
        count: usize,
        first_line: u64,
    },

    // XML and HTML
    Swallowed {
        opening: String,
    },
    HeadsInAttributes {
        attribute: String,
    },
    NeXml,
    TigerXml,
    AlpinoXml,
    BracketsInText,
    NamePrefixes,
    UnexpandedEntity {
        entity: String,
    },
    NoRecords {
        names: String,
    },
}

impl ContentNotice {
    /// The notice as a user gets it, where `input` names the file or a place in it.
    pub(crate) fn about(&self, input: &str) -> Notice {
        let assumed = |text: &str| Notice::Assumed(format!("{input}: {text}"));
        let unused = |text: &str| Notice::Unused(format!("{input}: {text}"));
        let left_out = |text: &str| Notice::LeftOut(format!("{input}: {text}"));
        let doubtful = |text: &str| Notice::Doubtful(format!("{input}: {text}"));
        let quoted = |text: &str| format!("`{}`", clipped(text, QUOTED_CHARACTERS));
        let format = |name: &str| option("format").set_to(name);
        match self {
            Self::GuessedEncoding { encoding } => assumed(&format!(
                "not UTF-8, so read as {encoding}; {} names another code page",
                option("encoding")
            )),
            Self::ReplacedBytes { encoding } => assumed(&format!(
                "bytes that are not valid {encoding} were replaced; {} names the encoding",
                option("encoding")
            )),
            Self::GuessedFormat { format } => assumed(&format!(
                "taken for the format {format}; {} names another",
                option("format")
            )),
            Self::NoTrees => unused("there are no trees in this file"),
            Self::CommentLikeTree => assumed(
                "a line that starts with # is a comment, though one ends like a tree; \
                 a class or a root label that starts with # needs quotes",
            ),
            Self::ShapeWithoutConllu => assumed(&format!(
                "this is not CoNLL-U, so {} only says which nodes are the words",
                option("shape")
            )),
            Self::UnusedParts { trees, vectors } => {
                let kinds = [("its other trees", trees), ("its feature vectors", vectors)];
                let clauses = kinds
                    .iter()
                    .filter(|(_, names)| !names.is_empty())
                    .map(|(kind, names)| format!("{kind} are not used ({})", names.join(", ")));
                let clauses = Vec::from_iter(clauses).join(", and ");
                unused(&format!("{clauses}; {} combines parts", option("terms")))
            }

            Self::PassedOver { text } => {
                unused(&format!("passed over {}, which is no tree", quoted(text)))
            }
            Self::PassedOverTree { text } => left_out(&format!(
                "passed over {}, although it seems to hold a tree",
                quoted(text)
            )),
            Self::SecondFormat {
                formats: [taken, other],
            } => assumed(&format!(
                "read as {taken}, but {other} fits too and may give other trees; {} or {} settles it",
                format(taken),
                format(other)
            )),
            Self::OddTips { tip } => doubtful(&format!(
                "most leaves are numbers or punctuation, such as {}, so this may be another \
                 notation; {} names the format",
                quoted(tip),
                option("format")
            )),
            Self::LoneNodes { label, are_all } => doubtful(&format!(
                "{} is read as a tree of one node, {}; if that is meant, name the format with {}",
                quoted(label),
                match are_all {
                    true => "and there are no larger trees",
                    false => "among much larger trees",
                },
                option("format")
            )),
            Self::RepeatedTip { tip } => doubtful(&format!(
                "the tip {} occurs twice in one tree, so its clades and splits are ambiguous; \
                 give each copy a name of its own",
                quoted(tip)
            )),
            Self::Chains => doubtful(&format!(
                "these sentences seem to have no dependency parse: each head is just the word \
                 beside it, as Stanza writes without its parser; if a comment holds another parse, \
                 {} names it",
                option("tree_column")
            )),
            Self::ClassSpellings {
                spellings: [first, second],
                others,
            } => {
                let mut text = format!(
                    "the classes {first:?} and {second:?} differ only in case or spaces, \
                     and count as two"
                );
                if *others > 0 {
                    text += &format!("; so it is with {}", counted(*others, "more spelling"));
                }
                doubtful(&text)
            }

            Self::EmptyTree => {
                assumed("this has no node, so it is read as the empty tree, whose kernels are 0")
            }
            Self::QuotedStrings => assumed(&format!(
                "quotes are read as marking strings; {} keeps them as characters",
                format("brackets")
            )),
            Self::FirstWordAsLabel => assumed(&format!(
                "the word after a bracket is read as a label; {} reads it as a leaf",
                option("unlabelled")
            )),
            Self::SpacedToken { token } => assumed(&format!(
                "the first word of the token ({}) is read as a label; \
                 join the words of a token with _",
                clipped(token, QUOTED_CHARACTERS)
            )),
            Self::NoBreakSpace => assumed(
                "a no-break space within a word is kept, so it does not part a tag from its word",
            ),
            Self::ClassAndOneNode => {
                assumed("a line of two words is read as a class and a tree of one node")
            }

            Self::SeveralRoots => {
                assumed("the several roots of a sentence are joined under an unlabelled one")
            }
            Self::MissingLemmas => assumed("where a word has no lemma, its form is used"),
            Self::BlankTags => assumed(&format!(
                "the tags are all `_`; {} switches between the two tag columns",
                option("xpos")
            )),
            Self::AbsentFeatures { features } => assumed(&format!(
                "no word has the feature {} that {} names",
                features.join(" or "),
                option("feats")
            )),
            Self::TagsWithoutEffect => unused(&format!(
                "{} keeps only the words, so {} has no effect",
                option("shape").set_to("loct"),
                option("xpos")
            )),

            Self::ReadAsDocuments => assumed(&format!(
                "these are JSON documents, so they are read by their keys and the kinds of their \
                 values, and the values do not count; {} keeps them, and {} or {} reads trees within them",
                option("json_values"),
                option("tree_column"),
                option("label_key")
            )),
            Self::GuessedTreeKey { key } => assumed(&format!(
                "the text under {key:?} is read as the tree; \
                 {} reads the whole values by their structure",
                format("documents")
            )),
            Self::UnusedKey { key } => unused(&format!(
                "the key {:?} is not used; only label, children, class, qid and tree are",
                clipped(key, QUOTED_CHARACTERS)
            )),
            Self::TreesWithinDocuments { path } => left_out(&format!(
                "the trees under {path:?} are not read; {} reads them",
                option("tree_column").set_to(path)
            )),
            Self::TreeInString => {
                assumed("a string is one leaf; write a tree in a string as {\"tree\": \"…\"}")
            }

            Self::SupportValues => Notice::SupportValues(input.to_owned()),
            Self::Network => assumed(
                "this is a network in extended Newick, and no tree; \
                 each further edge to a hybrid node, such as #H1, is read as a tip",
            ),
            Self::MarkedUnrooted => assumed(&format!(
                "its trees are marked as unrooted; {} reads them so",
                option("unrooted")
            )),
            Self::UnfinishedLine => left_out(
                "left out a line that is cut short, as in a run that was stopped or is not done",
            ),
            Self::TreeWeight { comment } => doubtful(&format!(
                "weights of trees, such as {}, are used only for the support of clades, the ASDSF, \
                 a consensus and the cost of errors in training; elsewhere each tree counts once",
                quoted(comment)
            )),
            Self::IgnoredWeight { comment } => doubtful(&format!(
                "weights of trees, such as {}, are ignored, so each tree counts once",
                quoted(comment)
            )),
            Self::BranchMarks { mark } => unused(&format!(
                "marks on branches, such as {} of PAML or BPP, are dropped",
                quoted(mark)
            )),
            Self::NoTreesBlock => {
                unused("this NEXUS file has no block of trees, which starts with `begin trees;`")
            }
            Self::Pseudoknots => {
                assumed("a tree cannot hold pseudoknots, so their bases are read as unpaired")
            }

            Self::GuessedClassColumn { column } => assumed(&format!(
                "the classes are taken from column {column}; {} names another",
                option("class_column")
            )),
            Self::NoClassColumn { candidates } => assumed(&format!(
                "no classes are read; {} takes one of: {candidates}",
                option("class_column")
            )),
            Self::RowsAboveTrees { first_line } => assumed(&format!(
                "the trees start on line {first_line}; {} reads the rows above as trees too",
                option("header").with(Setting::Truth(false))
            )),
            Self::MissingValueAsClass { class } => {
                assumed(&format!("{class} is read as a class like any other"))
            }
            Self::OneNodeCell { cell } => assumed(&format!(
                "the cell {} is read as a tree of one node",
                clipped(cell, QUOTED_CHARACTERS)
            )),
            Self::ZeroAsClass => assumed(
                "0 is read as a class beside -1 and +1, \
                 though to SVM-light it means an example with none",
            ),

            Self::RowsWithSyntaxErrors {
                count,
                all,
                first_line,
                have_one_language,
            } => {
                let mut text = format!(
                    "read {count} of {} despite syntax errors; the first is {input}:{first_line}",
                    counted(*all, "row")
                );
                if *have_one_language {
                    let column = option("language_column");
                    text += &format!("; if their languages differ, give {column}");
                }
                Notice::Assumed(text)
            }
            Self::RowsWithoutFunctions { count, first_line } => Notice::LeftOut(format!(
                "there is no function in {}; the first is {input}:{first_line}",
                counted(*count, "row")
            )),

            Self::Swallowed { opening } => doubtful(&format!(
                "{} does not end where it seems to, so the markup after it is not read; \
                 close it, or read XHTML with {}",
                quoted(opening),
                format("xml")
            )),
            Self::HeadsInAttributes { attribute } => doubtful(&format!(
                "attributes such as {} seem to hold the dependencies, and only the nesting of \
                 elements is read; export the trees as CoNLL-U, or keep the attributes as leaves \
                 with {}",
                quoted(attribute),
                option("xml_attributes")
            )),
            Self::NeXml => assumed(
                "this is NeXML, which is read as plain XML, and not as its phylogenies; \
                 export those as Newick or NEXUS",
            ),
            Self::TigerXml => assumed(
                "this is TIGER XML, whose labels and edges are attributes, \
                 so its sentences all look alike here; export them as brackets",
            ),
            Self::AlpinoXml => assumed(
                "this is Alpino XML, whose labels are attributes, \
                 so its sentences all look alike here; export them as brackets or CoNLL-U",
            ),
            Self::BracketsInText => assumed(&format!(
                "its text looks like bracketed trees, and is not read; {} reads them",
                format("brackets")
            )),
            Self::NamePrefixes => assumed(&format!(
                "names keep their prefixes, which equal documents may spell otherwise; \
                 {} drops them",
                option("xml_local_names")
            )),
            Self::UnexpandedEntity { entity } => assumed(&format!(
                "&{entity}; is not expanded: it is external, undeclared, or more than plain text"
            )),
            Self::NoRecords { names } => unused(&format!(
                "no element has a name among {}",
                option("records").set_to(names)
            )),
        }
    }
}
