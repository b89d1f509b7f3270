//! Sets of trees: what they hold, how varied they are, and how they differ.
//!
//! | part | holds |
//! |---|---|
//! | `count`, `maximal` | the subtrees of one corpus, by frequency |
//! | `sets` | named sets of the trees of one corpus |
//! | `comparison`, `result` | the job of comparing sets, and its result |
//! | `means`, `vectors` | sums of the normalized kernel over sets: by rows, or by weighted automata |
//! | `units`, `permutation`, `unequal` | how often chance gives as large a difference |
//! | `limits` | what is too much to compare |
//! | `keyness` | the subtrees that mark one set against another |
//! | `support` | the share of the trees, or of their weight, that has a clade |
//! | `runs`, `ess` | whether the runs of a sampler have mixed |
//! | `consensus`, `outliers` | one tree for many phylogenies, and those that are least like the rest |
//! | `matrix`, `assignment` | a matrix of sets, and the best match of two |
//! | `text` | a comparison in words |

mod assignment;
mod comparison;
mod consensus;
mod count;
mod ess;
mod keyness;
mod limits;
mod matrix;
mod maximal;
mod means;
mod outliers;
mod permutation;
mod result;
mod runs;
mod sets;
mod support;
mod text;
mod unequal;
mod units;
mod vectors;

pub use comparison::CompareOptions;
pub use consensus::{Consensus, ConsensusOptions};
pub(crate) use count::NAME_CHARACTERS;
pub use count::{CountOptions, CountedSubtree};
pub use keyness::KeySubtree;
pub use matrix::SetMatch;
pub(crate) use means::sample_of;
pub use outliers::Outlier;
pub use result::{ComparedPair, ComparedSet, Comparison};
pub(crate) use runs::Run;
pub use sets::Sets;
pub(crate) use text::{shown_ess, shown_p};
