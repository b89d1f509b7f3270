//! The kernels, a folder each, and what they share.
//!
//! | part | holds |
//! |---|---|
//! | `settings` | [`Kernel`]: which kernel, with which options |
//! | `definition`, `method` | what a kernel's folder provides |
//! | `listing` | explicit features with their names, for people to read |
//! | `bound` | bounds by which pairs are skipped |
//! | `pairwise/` | the parts of the sums over one pair |
//! | `index/` | the parts of the indexes that rows are computed against |
//! | `term`, `terms`, `vector` | kernels on records: a term as written, what it means, and kernels on vectors |
//! | `notices` | what a user should hear once a kernel has been used |
//! | `words` | which nodes are words |
//! | `weights/` | weights of features that are learned or given |
//! | `number`, `summands`, `value` | numbers past `f64`, a sum's largest terms, and finished values |

mod bound;
mod definition;
mod index;
mod listing;
mod method;
mod notices;
mod number;
mod pairwise;
mod settings;
mod summands;
mod term;
mod terms;
mod value;
mod vector;
mod weights;
mod words;

mod clades;
mod elastic;
mod label;
mod partial;
mod smoothed;
mod subpath;
mod subset;
mod subtree;

pub(crate) use bound::{Bound, Bounded, Norms, Numbering, Profile, for_each_tree};
pub(crate) use clades::tip_sets_of_states;
use definition::Definition;
pub(crate) use definition::Match;
pub(crate) use index::{FeatureCounts, Panels, dot};
pub(crate) use listing::{Listing, Names, Roots};
pub use method::SimilarWords;
pub(crate) use method::{Entry, Explicit, FeatureTable, FeatureTrees, Features, Method, Rows};
pub(crate) use number::{Number, Wide};
pub use settings::{Counts, DecayBy, Kernel};
pub(crate) use summands::{Shared, Summand, Summands};
pub use term::{Combine, Term};
pub(crate) use terms::{PartKernel, Resolved};
pub use value::Value;
pub(crate) use value::{normalized, raw_value};
pub(crate) use vector::VectorKernel;
pub(crate) use weights::idf;
pub use weights::{Subtree, Weights};

use crate::base::option::registry;

registry! {
    /// What a kernel counts. `docs/kernels.md` defines each.
    #[derive(Default)]
    pub enum KernelKind as "kernel" of Definition {
        /// Complete subtrees.
        #[default]
        Subtree = subtree::DEFINITION,
        /// Fragments made of whole productions (Collins and Duffy).
        Subset = subset::DEFINITION,
        /// Fragments with any subsequence of children (Moschitti).
        Partial = partial::DEFINITION,
        /// Downward label paths (Kimura and Kashima).
        Subpath = subpath::DEFINITION,
        /// Fragments whose edges may stretch (after Kashima and Koyanagi).
        Elastic = elastic::DEFINITION,
        /// As `Partial`, where similar words match too (Croce, Moschitti and Basili).
        Smoothed = smoothed::DEFINITION,
        /// The sets of leaves below a node, or the splits of unrooted trees.
        Clades = clades::DEFINITION,
        /// Nodes with equal labels, whatever the words, as in FastKASSIM. It is not symmetric.
        Label = label::DEFINITION,
    }
}
