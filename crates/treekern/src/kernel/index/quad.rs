//! Four numbers that one vector instruction works on.

use std::ops::{Add, AddAssign, Mul};

use bytemuck::{Pod, Zeroable};
use wide::f64x2;

pub(crate) const LANES: usize = 4;

/// Aligned, so that none lies across two cache lines.
#[derive(Clone, Copy, Default, Pod, Zeroable)]
#[repr(C, align(32))]
pub(crate) struct Quad(pub [f64; LANES]);

impl Quad {
    pub(crate) const ZERO: Self = Self::splat(0.0);

    #[inline(always)]
    pub(crate) const fn splat(value: f64) -> Self {
        Self([value; LANES])
    }
}

#[inline(always)]
pub(crate) fn flat(quads: &[Quad]) -> &[f64] {
    bytemuck::cast_slice(quads)
}

#[inline(always)]
pub(crate) fn flat_mut(quads: &mut [Quad]) -> &mut [f64] {
    bytemuck::cast_slice_mut(quads)
}

/// By halves, since the compiler would move the numbers one by one.
#[inline(always)]
pub(crate) fn transposed(quads: [Quad; LANES]) -> [Quad; LANES] {
    let [a, b, c, d]: [[f64x2; 2]; LANES] = bytemuck::cast(quads);
    let half = |at: usize| {
        let (left, right) = (
            f64x2::transpose([a[at], b[at]]),
            f64x2::transpose([c[at], d[at]]),
        );
        [left[0], right[0], left[1], right[1]]
    };
    bytemuck::cast([half(0), half(1)])
}

impl Add for Quad {
    type Output = Self;

    #[inline(always)]
    fn add(self, other: Self) -> Self {
        Self(std::array::from_fn(|lane| self.0[lane] + other.0[lane]))
    }
}

impl AddAssign for Quad {
    #[inline(always)]
    fn add_assign(&mut self, other: Self) {
        *self = *self + other;
    }
}

impl Mul for Quad {
    type Output = Self;

    #[inline(always)]
    fn mul(self, other: Self) -> Self {
        Self(std::array::from_fn(|lane| self.0[lane] * other.0[lane]))
    }
}
