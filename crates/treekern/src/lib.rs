//! Exact, fast tree kernels for parse trees, syntax trees, XML and phylogenies.
//!
//! Every distinct subtree of a [`Corpus`] is one state of one root-weighted tree automaton. Kernels,
//! Gram matrices, search and models all read that automaton.
//!
//! ```
#![doc = include_str!("../examples/front_page.rs")]
//! ```
//!
//! | to | use |
//! |---|---|
//! | read trees | [`Corpus::read`], [`Reader`], [`Tree`], [`TreeBuilder`] |
//! | compare two trees or sets | [`Kernel`] |
//! | get the edit distance, and the edits | [`EditDistance`], [`Diff`] |
//! | get matrices, rows and nearest trees | [`Index`], [`Gram`], [`Vocabulary`] |
//! | search and de-duplicate millions of trees | [`Searcher`], [`IndexWriter`], [`Pairs`], [`Corpus::dedupe`] |
//! | find copied code, with the feature `code` | [`Copies`], [`SourceTree`] |
//! | score a model's tables, JSON or code against references | [`Scores`] |
//! | count subtrees, and compare corpora or documents | [`Corpus::count`], [`Sets`] |
//! | sum up phylogenies, and find the odd ones | [`Corpus::consensus`], [`Corpus::outliers`] |
//! | classify, regress or rank | [`Model`], [`Rating`] |
//! | use several trees, vectors and word meaning | [`Record`], [`Term`], [`WordVectors`] |
//! | work with the paper's automata | [`SubtreeAutomaton`], [`Rwta`] |
//! | hear of guesses, and of input that was not used | [`Notice`] |
//! | watch or stop long work | [`Progress`] |
//!
//! # From a file to a model
//!
//! This program reads parsed questions, trains a classifier on them, saves it, and rates it on
//! other questions. Run it with `cargo run --example classify` at the top of the repository.
//!
//! ```no_run
#![doc = include_str!("../examples/classify.rs")]
//! ```
//!
//! # Features
//!
//! | feature | adds | on by default |
//! |---|---|---|
//! | `archives` | reading zip, tar and 7z archives as folders | yes |
//! | `copies` | [`Copies`], which finds copied code | yes |
//! | `html` | reading web pages, and scoring tables | yes |
//! | `pictures` | writing a matrix as a heat map in PNG | yes |
//! | `code` | the grammars of all programming languages. It needs a C compiler | no |
//!
//! An input or output that needs a feature which is off is refused with the feature's name.
//!
//! # Errors
//!
//! Every function that can fail returns the one type [`Error`], whose message is written for the
//! user. Bad input is never a panic, and a failed write leaves the old file as it was.
//!
//! | a function that | can return |
//! |---|---|
//! | reads a file or a stream | [`Error::Io`] if the system fails; [`Error::Syntax`], with the line and column, for a malformed tree; [`Error::Input`] for a file that is empty, damaged, too new or of the wrong kind |
//! | writes a file | [`Error::Io`]; [`Error::Limit`] if the disk is too small for a matrix |
//! | takes options or an index of a tree | [`Error::Invalid`] for a value out of range, or an option that the kernel or format lacks |
//! | computes kernels | [`Error::Overflow`] for a raw value past `f64`; [`Error::Limit`] for a tree past `max_pairs` |
//! | runs under [`Progress::watch`] | [`Error::Cancelled`], once [`Progress::cancel`] was called |
//!
//! A job that succeeds may still have a warning for the user, which it returns as a [`Notice`].
//! Nothing recurses on a tree, so a deep tree cannot overflow the stack.

#![warn(missing_docs, missing_debug_implementations, clippy::print_stdout)]
// The readers have parts that only one feature uses.
#![cfg_attr(
    not(all(feature = "archives", feature = "copies", feature = "html")),
    allow(dead_code, unused_imports)
)]

mod automaton;
mod base;
mod compare;
#[cfg(feature = "copies")]
mod copies;
mod corpus;
mod edit;
mod explain;
mod gram;
#[doc(hidden)]
pub mod internal;
mod kernel;
mod learn;
mod open;
mod read;
mod report;
mod score;
mod search;
mod store;
mod tree;
mod words;
mod write;

pub use automaton::{Monoid, Rwta, Semiring, StateId, SubtreeAutomaton};
pub use base::error::{Error, Result, SyntaxError};
pub use base::files::write_file;
pub use base::notice::{Notice, Noticed};
pub use base::printable::{inert_cell, printable};
pub use base::progress::Progress;
#[doc(hidden)]
pub use base::unfinished::remove_unfinished_files;
pub use compare::{
    CompareOptions, ComparedPair, ComparedSet, Comparison, Consensus, ConsensusOptions,
    CountOptions, CountedSubtree, KeySubtree, Outlier, SetMatch, Sets,
};
#[cfg(feature = "copies")]
pub use copies::{
    Author, CopiedPair, Copies, CopyOptions, CopyOrder, LeftOutFile, MatchedFiles, SharedLines,
};
pub use corpus::{Corpus, Origin, Per};
pub use edit::{Diff, Edit, EditDistance, EditedNode, Insertion};
pub use explain::{ExplainedPrediction, Explanation, Reason, SharedPart};
pub use gram::{Element, Gram, Index, Matrix, SparseMatrix, Vocabulary};
pub use kernel::{
    Combine, Counts, DecayBy, Kernel, KernelKind, SimilarWords, Subtree, Term, Value, Weights,
};
pub use learn::{CrossValidation, Model, Predictions, RankingScores, Rating, Training, Trial};
pub use open::{Originals, Reader, SearchOptions, Searcher, Stats};
pub use read::{ClassFrom, Format, Input, Lines, ReadOptions, SourceTree};
pub use score::{Metric, ScoreOptions, ScoreSummary, ScoredRow, Scores};
#[doc(hidden)]
pub use search::SuitedKernel;
pub use search::{Deduped, Hit, Measure, Pairs};
pub use store::{IndexWriter, StoredIndex};
pub use tree::{Event, RandomTrees, Record, Shape, Tree, TreeBuilder, Unit, Vector, Views};
pub use treekern_code::Language;
pub use words::WordVectors;
