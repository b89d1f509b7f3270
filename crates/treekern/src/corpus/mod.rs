//! Trees that share their subtrees.
//!
//! The *arena* holds every distinct subtree once, under a number: its *state*. A [`Corpus`] is a
//! list of such states, with the class, origin and other fields of each example.
//!
//! | part | holds |
//! |---|---|
//! | `arena` | the distinct subtrees |
//! | `list`, `classes` | the corpus, and its classes |
//! | `extras`, `parts` | the named trees and vectors of records, with groups and weights |
//! | `dag`, `cut`, `node_counter` | a few trees taken out of the arena, in the forms that kernels need |
//! | `documents` | the trees of each file, class, group or document, and such a set as one example |
//! | `identity`, `ids` | the ids and sentences of the examples |
//! | `query` | whether a query still needs the edits of the trees that it is looked for in |
//! | `phylogenies` | notices about phylogenies, such as tips that only some of them have |

mod arena;
mod classes;
mod cut;
mod dag;
mod documents;
mod extras;
mod identity;
mod ids;
mod list;
mod node_counter;
mod parts;
mod phylogenies;
mod query;

pub(crate) use arena::{Arena, Backlog, NONE};
pub(crate) use classes::{find_class, require_two, sorted};
pub(crate) use cut::Cut;
pub(crate) use dag::{Dag, DagLoader, States};
pub use documents::Per;
pub(crate) use extras::{Cell, Extras, Main, PartColumn};
pub(crate) use identity::{Extent, Identity, Level, Shared};
pub use list::{Corpus, Origin};
pub(crate) use list::{Entry, mixed_order};
pub(crate) use node_counter::NodeCounter;
pub(crate) use parts::MAIN_TREE;
pub(crate) use query::HasSubtree;
