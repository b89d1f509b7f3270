//! Opening any input: text, a stored automaton, an index or a model.
//!
//! | part | holds |
//! |---|---|
//! | `reader` | [`Reader`], which tells text from stored files |
//! | `pipeline`, `collector` | the way of the trees from the parsing threads into a corpus |
//! | `index` | adding an input to a stored index |
//! | `model` | model files, ours and those of SVM-light-TK |

mod collector;
mod index;
mod model;
mod pipeline;
mod reader;

pub use reader::Reader;
