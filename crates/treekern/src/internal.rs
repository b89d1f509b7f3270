//! Doors for treekern's own command, bindings and benchmarks. Nothing here is promised to others.

pub use crate::option::{
    Declared, Kind, Mention, Options, Scope, Setting, Spelling, spell_options_with,
};
pub use crate::printable::{first_of, printable};
pub use crate::store::write_file;
use crate::{Corpus, Input, Kernel, Predictions, Reader, Result, Rwta, SubtreeAutomaton, Views};

/// More of a [`SubtreeAutomaton`].
pub trait AutomatonInternals {
    /// The paper's kernel: the total weight of the product, which is not built.
    fn kernel(&self, other: &Self) -> Result<u128>;

    /// Whether the weights are more than the counts of the language's subtrees.
    fn is_product(&self) -> bool;
}

impl AutomatonInternals for SubtreeAutomaton {
    fn kernel(&self, other: &Self) -> Result<u128> {
        self.count_shared(other, true)
    }

    fn is_product(&self) -> bool {
        self.has_own_weights()
    }
}

/// Tree number `index` as a term, cut short with `…` past about `characters`.
pub fn abridged(corpus: &Corpus, index: usize, characters: usize) -> Result<String> {
    corpus.abridged(index, characters)
}

/// Whether [`Kernel::between_automata`] takes `kernel`, with no trees to learn weights from.
pub fn compares_automata(kernel: &Kernel) -> Result<bool> {
    Ok(kernel.weights.is_none() && kernel.method()?.as_automaton_product().is_some())
}

/// The place of `class` among [`Predictions::classes`], where `+1` and `1.0` are `1`.
pub fn place_of_class(predictions: &Predictions, class: &str) -> Option<usize> {
    crate::automaton::find_class(predictions.classes(), class)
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
