//! How a kernel becomes a score that trees are ranked by.

use crate::base::option::{named_enum, option};
use crate::gram::Side;
use crate::kernel::normalized;
use crate::{Error, Index, Kernel, Result};

named_enum! {
    /// What a kernel is divided by, to rank trees.
    #[derive(Default)]
    pub enum Measure as "measure" {
        /// `sqrt(K(x,x)·K(y,y))`: the normalized kernel.
        #[default]
        Cosine = "cosine",
        /// `min(K(x,x), K(y,y))`, so that a tree scores 1 with any that has all its features.
        Containment = "containment",
    }
}

impl Measure {
    /// The score of two trees with the kernel `between`, whose kernels with themselves are `own`.
    #[inline]
    pub(crate) fn score(self, between: f64, own: [f64; 2]) -> f64 {
        let divisor = match self {
            Self::Cosine => (own[0] * own[1]).sqrt(),
            Self::Containment => own[0].min(own[1]),
        };
        normalized(between / divisor).min(1.0)
    }
}

impl Kernel {
    pub(crate) fn require_measure(&self, measure: Measure) -> Result<()> {
        let needed = match measure {
            Measure::Containment if !self.counts_presence() => option("counts").set_to("presence"),
            _ if !self.normalize => option("normalize"),
            _ => return Ok(()),
        };
        Err(Error::Invalid(format!(
            "{} needs {needed}",
            option("measure").set_to(measure)
        )))
    }

    pub(crate) fn require_reachable(&self, min: f64) -> Result<()> {
        let can_pass_1 = !self.normalize || !self.terms.is_empty();
        if min.is_finite() && min > 0.0 && (min <= 1.0 || can_pass_1) {
            return Ok(());
        }
        Err(Error::Invalid(format!(
            "{} must be above 0, and at most 1 for a normalized kernel",
            option("min")
        )))
    }
}

impl Index {
    /// Turns `values`, those of tree number `row` of `side` from the column `from` on, into scores.
    pub(super) fn apply_measure(
        &self,
        measure: Option<Measure>,
        side: &Side,
        row: usize,
        from: usize,
        values: &mut [f64],
    ) {
        if measure != Some(Measure::Containment) {
            return;
        }
        let own = side.wide_scales[row];
        for (value, other) in values.iter_mut().zip(&self.columns().wide_scales[from..]) {
            if *value > 0.0 {
                let ratio = own.share_of(*other);
                *value = normalized(*value * ratio.max(ratio.recip())).min(1.0);
            }
        }
    }
}
