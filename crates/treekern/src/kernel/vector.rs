//! The kernels on vectors.

use crate::base::option::{declare_options, named_enum};

named_enum! {
    /// A kernel on vectors.
    #[derive(Default)]
    pub enum VectorKind as "kernel" {
        /// `u·v`.
        #[default]
        Linear = "linear",
        /// `(gamma·u·v + coef0)^degree`.
        Poly = "poly",
        /// `exp(−gamma·|u − v|²)`.
        Rbf = "rbf",
    }
}

declare_options! {
    #[derive(Clone, Debug, Default)]
    pub struct VectorKernel {
        /// poly, rbf: above 0.
        pub gamma: Option<f64>,
        /// poly.
        pub coef0: Option<f64>,
        /// poly: 1 or more.
        pub degree: Option<u64>,
    }
    also {
        pub kind: VectorKind,
        pub normalize: bool,
    }
}

impl VectorKernel {
    pub(super) fn option_names(&self) -> &'static [&'static str] {
        match self.kind {
            VectorKind::Linear => &[],
            VectorKind::Poly => &["gamma", "coef0", "degree"],
            VectorKind::Rbf => &["gamma"],
        }
    }

    pub(super) fn validate(&self) -> Result<(), String> {
        let rules = [
            (
                self.gamma
                    .is_none_or(|gamma| gamma.is_finite() && gamma > 0.0),
                "gamma must be a number above 0",
            ),
            (
                self.coef0.is_none_or(f64::is_finite),
                "coef0 must be a number",
            ),
            (
                self.degree
                    .is_none_or(|degree| (1..=1000).contains(&degree)),
                "degree must be from 1 to 1000",
            ),
        ];
        rules
            .into_iter()
            .find(|(holds, _)| !holds)
            .map_or(Ok(()), |(_, rule)| Err(rule.into()))
    }

    /// Whether [`VectorKernel::value`] may be wrong in its leading digits. The distance of two long
    /// vectors is lost in rounding when it is taken from their product.
    #[inline(always)]
    pub(crate) fn needs_distance(&self, product: f64, squares: f64) -> bool {
        /// Below this, rounding stays under 1e-12 of the value.
        const SAFE_SQUARES: f64 = 1e3;
        /// `exp` of minus this is 0 in 64 bits.
        const VANISHING: f64 = 750.0;
        let gamma = self.gamma.unwrap_or(1.0);
        let least_distance = squares * (1.0 - 1e-12) - 2.0 * product;
        self.kind == VectorKind::Rbf
            && gamma * squares > SAFE_SQUARES
            && gamma * least_distance < VANISHING
    }

    /// The kernel of two vectors with the dot `product`, whose squared lengths add up to `squares`.
    #[inline(always)]
    pub(crate) fn value(&self, product: f64, squares: f64) -> f64 {
        let gamma = self.gamma.unwrap_or(1.0);
        match self.kind {
            VectorKind::Linear => product,
            VectorKind::Poly => {
                (gamma * product + self.coef0.unwrap_or(1.0)).powi(self.degree.unwrap_or(2) as i32)
            }
            VectorKind::Rbf => (-gamma * (squares - 2.0 * product).max(0.0)).exp(),
        }
    }
}
