//! What describes the library's options to treekern's own command and Python package, which make
//! their flags and keywords of it. Nothing here is promised to others.

pub use crate::base::option::{
    Declared, Kind, Mention, Options, Scope, Setting, Spelling, spell_options_with,
};

pub use crate::edit::TreePair;
pub use crate::read::GROUP_COLUMN;
pub use crate::score::{Answer, ScoreItem};
pub use crate::store::index::{LockWait, WriteLock};
use crate::{Corpus, Format, KernelKind, Views};

/// The options of [`ReadOptions`](crate::ReadOptions) and [`Views`] that apply to source code.
pub const CODE_OPTIONS: [&str; 5] = ["language", "encoding", "unit", "identifiers", "literals"];

/// Whether `kernel` has the option `name`, or every kernel has.
pub fn has_option(kernel: KernelKind, name: &str) -> bool {
    ["kernel", "normalize"].contains(&name) || kernel.definition().has_option(name)
}

/// The kernels that have the option `name`, unless all or none do.
pub fn kernels_with(name: &str) -> Option<Vec<KernelKind>> {
    let all = KernelKind::ALL.iter().copied();
    let kernels = Vec::from_iter(all.filter(|&kind| has_option(kind, name)));
    (1..KernelKind::ALL.len())
        .contains(&kernels.len())
        .then_some(kernels)
}

/// The values of the option `kernel` that a [`Vocabulary`](crate::Vocabulary) takes.
pub fn kernels_with_features() -> Vec<KernelKind> {
    let all = KernelKind::ALL.iter().copied();
    all.filter(|kind| kind.definition().has_columns()).collect()
}

/// `views` without the options that edit trees, as far as those can be applied later.
pub fn without_edits(views: &Views) -> Views {
    // Only the parser sees the lengths of the two branches that unrooting joins.
    let is_needed = |name| name == "unrooted" && views.collapse.is_some();
    views.filtered(|option| option.scope != Scope::Edit || is_needed(option.name))
}

/// The options of `views` that say how one object or text becomes a tree.
pub fn choices_for_one_tree(views: &Views) -> Views {
    let makes_several = |name| ["parts", "records", "unit"].contains(&name);
    without_edits(views).filtered(|option| !makes_several(option.name))
}

/// Notes that some trees of `corpus` were dependency parses, so that it goes only with trees of its shape.
pub fn note_parses(corpus: &mut Corpus) {
    corpus.views.note_format(Format::Conllu.name());
}

/// Whether `K(x,y) = K(y,x)` for `kernel`.
pub fn is_symmetric(kernel: KernelKind) -> bool {
    kernel.definition().is_symmetric
}
