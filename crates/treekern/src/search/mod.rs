//! The trees most like a given one, and near-duplicates.
//!
//! | part | holds |
//! |---|---|
//! | `nearest` | search and pairs by the rows of an index in memory: the plain reference |
//! | `pairs`, `join` | near-duplicates, by prefix filtering where that is faster |
//! | `stored`, `writer` | searching and writing an index file |
//! | `listed`, `idf` | what those two share: the features, and an idf that can be updated |

mod containing;
mod idf;
mod join;
mod listed;
mod measure;
mod nearest;
mod pairs;
mod stored;
mod writer;

pub(crate) use listed::is_listed;
pub use measure::Measure;
pub use nearest::Hit;
pub use pairs::Pairs;
pub use stored::StoredIndex;
pub use writer::IndexWriter;
