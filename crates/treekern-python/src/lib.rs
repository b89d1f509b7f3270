//! Thin bindings. `python/treekern` makes the API of them, and `_native.pyi` describes them.

mod automaton;
mod compare;
mod copies;
mod corpus;
mod edit;
mod errors;
mod items;
mod kernel;
mod matrix;
mod model;
mod notices;
mod options;
mod pairs;
mod running;
mod score;
mod search;
mod vectors;

use std::ffi::OsString;

use pyo3::prelude::*;
use treekern::internal::{Mention, spell_options_with};

#[pyfunction]
fn run_command(py: Python<'_>, arguments: Vec<OsString>) -> u8 {
    let keywords = spell_options_with(Mention::as_flag);
    let exit_code = py.detach(|| treekern_cli::run(arguments));
    spell_options_with(keywords);
    exit_code
}

// The objects here are shared between threads on the understanding that the GIL guards them.
#[pymodule(gil_used = true)]
fn _native(module: &Bound<'_, PyModule>) -> PyResult<()> {
    spell_options_with(options::as_keyword);
    module.add("KERNEL_OPTIONS", options::names::<treekern::Kernel>())?;
    module.add("TRAINING_OPTIONS", options::names::<treekern::Training>())?;
    let kernels = treekern::KernelKind::ALL.iter().map(|kind| kind.name());
    module.add("KERNELS", Vec::from_iter(kernels))?;
    module.add("VERSION", env!("CARGO_PKG_VERSION"))?;
    module.add("GROUP_COLUMN", treekern::internal::GROUP_COLUMN)?;
    module.add_function(wrap_pyfunction!(run_command, module)?)?;
    module.add_function(wrap_pyfunction!(items::corpus_of, module)?)?;
    module.add_function(wrap_pyfunction!(items::corpus_of_code, module)?)?;
    module.add_function(wrap_pyfunction!(items::with_places, module)?)?;
    module.add_function(wrap_pyfunction!(items::is_whole_page, module)?)?;
    module.add_function(wrap_pyfunction!(search::write_index, module)?)?;
    module.add_function(wrap_pyfunction!(copies::write_text, module)?)?;
    module.add_function(wrap_pyfunction!(notices::check_largest_group, module)?)?;
    module.add_class::<automaton::Automaton>()?;
    module.add_function(wrap_pyfunction!(compare::count, module)?)?;
    module.add_function(wrap_pyfunction!(compare::consensus, module)?)?;
    module.add_function(wrap_pyfunction!(compare::outliers, module)?)?;
    module.add_class::<compare::Comparison>()?;
    module.add_class::<compare::Sets>()?;
    module.add_class::<copies::Copies>()?;
    module.add_class::<corpus::Corpus>()?;
    module.add_class::<edit::Diff>()?;
    module.add_class::<edit::EditDistance>()?;
    module.add_class::<kernel::Kernel>()?;
    module.add_class::<kernel::Vocabulary>()?;
    pairs::add_to(module)?;
    module.add_function(wrap_pyfunction!(score::score_pair, module)?)?;
    module.add_class::<score::Scores>()?;
    module.add_class::<search::Searcher>()?;
    module.add_class::<model::Model>()
}
