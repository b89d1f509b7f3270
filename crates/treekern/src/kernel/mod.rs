//! The kernels, a file each, behind the traits in `method`.

mod discriminance;
mod elastic;
mod groups;
mod lists;
mod method;
mod number;
mod partial;
mod paths;
mod postings;
mod scatter;
mod settings;
mod shard;
mod small_pair;
mod spares;
mod subpath;
mod subsequences;
mod subset;
mod subtree;
mod value;
mod weights;

pub(crate) use method::{Method, Part, Parts, Rows, Shared};
pub(crate) use number::{Number, Wide};
pub(crate) use paths::{Paths, Tally};
pub use settings::{DecayBy, Kernel, KernelKind};
pub use value::Value;
pub(crate) use value::{normalized, raw_value};
pub(crate) use weights::Weighting;
pub use weights::{Subtree, Weights};

impl Kernel {
    /// The registry: a new kernel gets its line here.
    pub(crate) fn method(&self) -> crate::Result<Box<dyn Method>> {
        self.validate()?;
        Ok(match self.kind {
            KernelKind::Subtree => Box::new(Weighting::new(self)),
            KernelKind::Subset => Box::new(subset::Subset::new(self)),
            KernelKind::Partial => Box::new(partial::Partial::new(self)),
            KernelKind::Subpath => Box::new(subpath::Subpath::new(self)),
            KernelKind::Elastic => Box::new(elastic::Elastic::new(self)),
        })
    }
}
