//! Doors for treekern's own command, bindings and benchmarks. Nothing here is promised to others.

pub use crate::base::files::write_file;
pub use crate::base::option::{
    Declared, Kind, Mention, Options, Scope, Setting, Spelling, spell_options_with,
};
pub use crate::base::printable::{first_of, printable};
pub use crate::words::Word;
use crate::{
    Corpus, Input, Kernel, Predictions, Rating, ReadOptions, Reader, Result, Rwta,
    SubtreeAutomaton, Views, WordVectors,
};

/// More of a [`SubtreeAutomaton`].
pub trait AutomatonInternals {
    /// The paper's kernel: the total weight of the product, which is not built.
    fn kernel(&self, other: &Self) -> Result<u128>;

    /// Whether the weights are more than the counts of the language's subtrees.
    fn is_product(&self) -> bool;

    /// The views that its trees were read through.
    fn views(&self) -> &Views;
}

impl AutomatonInternals for SubtreeAutomaton {
    fn kernel(&self, other: &Self) -> Result<u128> {
        self.count_shared(other, true)
    }

    fn is_product(&self) -> bool {
        self.has_own_weights()
    }

    fn views(&self) -> &Views {
        &self.views
    }
}

/// Tree number `index` as a term, cut short with `…` past about `characters`.
pub fn abridged(corpus: &Corpus, index: usize, characters: usize) -> Result<String> {
    corpus.abridged(index, characters)
}

/// Whether [`Kernel::between_automata`] takes `kernel`, with no trees to learn weights from.
pub fn compares_automata(kernel: &Kernel) -> Result<bool> {
    Ok(kernel.weights.is_none()
        && kernel.terms.is_empty()
        && kernel.method()?.as_automaton_product().is_some())
}

/// The place of `class` among [`Predictions::classes`], where `+1` and `1.0` are `1`.
pub fn place_of_class(predictions: &Predictions, class: &str) -> Option<usize> {
    crate::corpus::find_class(predictions.classes(), class)
}

/// Reads a general automaton in its text form, or returns `None` if `input` holds anything else.
/// A stream is used up either way.
pub fn read_general_automaton(reader: &Reader, input: Input<'_>) -> Result<Option<Rwta<f64>>> {
    reader.general_automaton(input)
}

/// `views`, with those of `others` added where it has none.
pub fn views_or(views: &Views, others: &Views) -> Views {
    views.or(others)
}

/// `views` without the options that edit trees.
pub fn without_edits(views: &Views) -> Views {
    views.filtered(|option| option.scope != Scope::Edit)
}

/// The options of [`ReadOptions`](crate::ReadOptions) and [`Views`] that apply to source code.
pub const CODE_OPTIONS: [&str; 5] = ["language", "encoding", "unit", "identifiers", "literals"];

/// Makes a record whose trees are several, and none chosen, count as each of them.
pub fn take_every_tree(options: &mut ReadOptions) {
    options.takes_every_tree = true;
}

/// Spares the notices about inner labels, if `kernel` does not see them.
pub fn suit_notices(options: &mut ReadOptions, kernel: &Kernel) {
    let sees_them = kernel.method().map(|method| method.sees_inner_labels());
    options.ignores_inner_labels = matches!(sees_them, Ok(false));
}

/// A notice that names a tip which only some of the trees of `corpora` have.
pub fn unshared_tip(corpora: &[&Corpus]) -> Option<String> {
    Corpus::unshared_tip(corpora)
}

/// Spares the notice that other trees should be read through a stored automaton's views.
pub fn apply_stored_views(options: &mut ReadOptions) {
    options.applies_stored_views = true;
}

/// Whether `kernel` has the option `name`, or every kernel has.
pub fn has_option(kernel: crate::KernelKind, name: &str) -> bool {
    ["kernel", "normalize"].contains(&name) || kernel.definition().has_option(name)
}

/// The parts of the records that `reader` has met, used or not, each with whether it is a tree.
pub fn parts_met(reader: &Reader) -> Vec<(String, bool)> {
    reader
        .fields
        .iter()
        .map(|field| (field.name.clone(), field.is_tree))
        .collect()
}

/// Word vectors from a `lookup` that can fail, and that sees a word's part of speech.
pub fn vectors_from_lookup(
    lookup: impl Fn(Word<'_>) -> Result<Option<Vec<f64>>> + Send + Sync + 'static,
) -> WordVectors {
    WordVectors::from_lookup(lookup)
}

/// The distinct words of `corpus` and of its parts, as a file of vectors would name them.
pub fn words_of(corpus: &Corpus) -> Vec<String> {
    corpus.words()
}

/// The report of `train`, which programs may read and so keeps its columns.
pub fn report_without_f1(rating: &Rating) -> String {
    rating.report(false)
}

/// Whether `kernel` needs all training trees at once, to learn weights from.
pub fn learns_weights(kernel: &Kernel) -> bool {
    kernel.learns_weights()
}

/// Looks up the words of `corpus` all at once, so that a file of vectors is not read for each tree.
pub fn look_up_words(kernel: &Kernel, corpus: &Corpus) -> Result<()> {
    match kernel.vectors {
        Some(_) => crate::Index::new(kernel, corpus).map(drop),
        None => Ok(()),
    }
}

/// Whether a stored index holds what a search with `kernel` needs, and not just the trees.
pub fn index_is_stored(kernel: &Kernel) -> bool {
    crate::store::index::is_listed(kernel)
}

/// The first bytes of a stored index.
pub const INDEX_MAGIC: [u8; 8] = crate::store::index::MAGIC;

/// The format that trees are written in to a file with the ending of `path`, if that says.
pub fn format_by_ending(path: &std::path::Path) -> Option<crate::Format> {
    crate::Format::of_ending(&crate::base::files::ending(path))
}

/// The figure to choose settings by, where higher is better.
pub fn figure_of(rating: &Rating) -> f64 {
    rating.figure()
}

/// The main figures, in one line.
pub fn rating_summary(rating: &Rating) -> String {
    rating.summary()
}

/// What was compared and what scores are usual, in a line for people.
pub fn copies_summary(copies: &crate::Copies) -> String {
    copies.summary()
}
