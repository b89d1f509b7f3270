//! What a caller can say about a search for copies.

use std::path::PathBuf;

use crate::ReadOptions;
use crate::base::option::declare_options;

declare_options! {
    /// How [`Copies::find`](crate::Copies::find) works. The default suits a folder of submissions.
    #[derive(Clone, Debug, Default)]
    #[non_exhaustive]
    pub struct CopyOptions {
        /// List only this many pairs; 0 lists all.
        pub top: Option<usize> => value_name("N").default("20, or all that reach a given least score"),
        /// The least score of a listed pair, from 0 to 1; pairs that reach it form the groups.
        pub min: Option<f64> => value_name("SCORE"),
        /// Leave out code with fewer nodes of its own than this.
        pub min_nodes: Option<usize> => value_name("N").default("40 for a function, 10 with a template, else 1"),
    }
    also {
        /// Files or folders of code that was handed out, and counts for nothing.
        pub template: Vec<PathBuf>,
        /// Files or folders of earlier work, which is compared with the new and not with itself.
        pub against: Vec<PathBuf>,
        /// How code is read. Identifiers are dropped unless this keeps them.
        pub reading: ReadOptions,
    }
}
