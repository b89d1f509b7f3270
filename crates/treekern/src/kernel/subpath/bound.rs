//! The bound (see `kernel/bound.rs`) that paths give. It is exact for the subpath kernel, and
//! `partial` adds a remainder to it.

use super::weighting::Subpath;
use crate::kernel::bound::{Bound, Bounded, Numbering, Profile};
use crate::kernel::method::Explicit;
use crate::{Corpus, Error, Progress, Result};

impl Subpath {
    /// The bound of a kernel that this one is a part of. `own` gives that kernel of each tree with
    /// itself, or `None` if this is all of it.
    pub(in crate::kernel) fn bound_as_part(
        &self,
        corpus: &Corpus,
        numbering: Numbering,
        progress: &Progress,
        own: impl FnOnce() -> Result<Option<Vec<f64>>> + Send,
    ) -> Result<Option<Bound>> {
        let paths = || match numbering {
            Numbering::Own => self
                .counted(corpus, progress)
                .map(|(counts, weights)| (counts, weights, None)),
            Numbering::Trees => self
                .feature_trees(corpus, progress)
                .map(|paths| (paths.counts, paths.weights, Some(paths.arena))),
        };
        match rayon::join(paths, own) {
            (Ok((counts, weights, arena)), own) => Ok(Bound::of_part(counts, weights, arena, own?)),
            // The kernel itself does not need the paths.
            (Err(Error::Limit(_)), _) => Ok(None),
            (Err(error), _) => Err(error),
        }
    }
}

impl Bounded for Subpath {
    fn bound(
        &self,
        corpus: &Corpus,
        numbering: Numbering,
        progress: &Progress,
    ) -> Result<Option<Bound>> {
        self.bound_as_part(corpus, numbering, progress, || Ok(None))
    }

    fn profile(&self) -> Profile {
        Profile {
            is_dense: true,
            bound_cost: 25.0,
            pair_cost: None,
        }
    }
}
