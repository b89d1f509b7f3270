//! The numbers that kernels compute in: `f64`, and a wider one for values that outgrow it.

use std::cmp::Ordering;
use std::ops::{Add, AddAssign, Mul};

pub(crate) trait Number:
    Copy + PartialEq + Add<Output = Self> + Mul<Output = Self> + AddAssign + From<f64>
{
    const ZERO: Self;
    const ONE: Self;

    fn power(self, mut exponent: u32) -> Self {
        let (mut power, mut square) = (Self::ONE, self);
        while exponent > 0 {
            if exponent & 1 == 1 {
                power = power * square;
            }
            square = square * square;
            exponent >>= 1;
        }
        power
    }

    /// `self^first + … + self^last`, with no subtraction to lose digits in.
    fn sum_of_powers(self, first: u32, last: u32) -> Self {
        let terms = last + 1 - first;
        // `sum` holds the powers below `power`; each bit of `terms` doubles them and may add one.
        let (mut sum, mut power) = (Self::ZERO, Self::ONE);
        for bit in (0..u32::BITS - terms.leading_zeros()).rev() {
            (sum, power) = (sum + sum * power, power * power);
            if terms >> bit & 1 == 1 {
                (sum, power) = (sum + power, power * self);
            }
        }
        self.power(first) * sum
    }

    fn count(count: u64) -> Self {
        Self::from(count as f64)
    }
}

impl Number for f64 {
    const ZERO: Self = 0.0;
    const ONE: Self = 1.0;
}

/// `mantissa · 2^exponent`, as precise as `f64`. The exponent is a multiple of [`STEP`], and the
/// mantissa within half a step of 1, or zero, or not finite. So most sums and products are those of
/// the mantissas, with a check that rarely fails (Fukushima, 2012).
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Wide {
    mantissa: f64,
    exponent: i64,
}

const STEP: i64 = 512;
const BIAS: i64 = 1023;
const EXPONENT_BITS: u64 = 0x7ff << 52;
/// So low that zero loses every comparison of exponents, and still far from overflow.
const ZERO_EXPONENT: i64 = i64::MIN / 4;

/// `2^exponent`, for an exponent that a normal `f64` has.
fn two_to(exponent: i64) -> f64 {
    f64::from_bits(((exponent + BIAS) as u64) << 52)
}

/// The exponent of a normal `value`.
#[inline(always)]
fn exponent_of(value: f64) -> i64 {
    ((value.to_bits() & EXPONENT_BITS) >> 52) as i64 - BIAS
}

impl Wide {
    /// As [`Wide::new`], for an `exponent` that is a multiple of [`STEP`].
    #[inline(always)]
    fn of_step(mantissa: f64, exponent: i64) -> Self {
        if (-STEP / 2..STEP / 2).contains(&exponent_of(mantissa)) {
            Self { mantissa, exponent }
        } else if mantissa == 0.0 {
            Self::ZERO
        } else {
            Self::new(mantissa, exponent)
        }
    }

    /// `value · 2^exponent`.
    #[cold]
    fn new(value: f64, exponent: i64) -> Self {
        if value == 0.0 {
            return Self::ZERO;
        }
        if !value.is_finite() {
            return Self {
                mantissa: f64::NAN,
                exponent: 0,
            };
        }
        let (value, exponent) = match value.is_normal() {
            true => (value, exponent),
            false => (value * two_to(64), exponent - 64),
        };
        let whole = exponent + exponent_of(value);
        let step = (whole + STEP / 2).div_euclid(STEP) * STEP;
        let fraction = f64::from_bits(value.to_bits() & !EXPONENT_BITS | 1f64.to_bits());
        Self {
            mantissa: fraction * two_to(whole - step),
            exponent: step,
        }
    }

    /// `value` if `f64` held it safely, and else what `exact` gives.
    pub(crate) fn or_else(value: f64, exact: impl FnOnce() -> Self) -> Self {
        match value.is_finite() && value.abs() > 1e-200 {
            true => value.into(),
            false => exact(),
        }
    }

    pub(crate) fn is_finite(self) -> bool {
        self.mantissa.is_finite()
    }

    /// If any of `values` are not finite, replaces them by theirs among those that `exact` gives.
    pub(crate) fn mend(values: &mut [Self], exact: impl FnOnce() -> Vec<Self>) {
        if values.iter().all(|value| value.is_finite()) {
            return;
        }
        let both = values.iter_mut().zip(exact());
        both.filter(|(value, _)| !value.is_finite())
            .for_each(|(value, exact)| *value = exact);
    }

    /// The nearest `f64`, which is infinite if there is none.
    pub(crate) fn to_f64(self) -> f64 {
        let exponent = self.exponent.clamp(-2000, 2000);
        self.mantissa * two_to(exponent / 2) * two_to(exponent - exponent / 2)
    }

    pub(crate) fn log10(self) -> f64 {
        self.mantissa.abs().log10() + self.exponent as f64 * std::f64::consts::LOG10_2
    }

    /// `1 / sqrt(self)`, and zero unless `self` is positive.
    pub(crate) fn inverse_root(self) -> Self {
        if self.mantissa <= 0.0 {
            return Self::ZERO;
        }
        Self::new(1.0 / self.mantissa.sqrt(), -self.exponent / 2)
    }

    /// `sqrt(self)`, which is not a number if `self` is negative.
    pub(crate) fn root(self) -> Self {
        Self::new(self.mantissa.sqrt(), self.exponent / 2)
    }

    /// `self / whole`, and zero if `whole` is.
    pub(crate) fn share_of(self, whole: Self) -> f64 {
        if whole == Self::ZERO {
            0.0
        } else {
            Self::new(
                self.mantissa / whole.mantissa,
                self.exponent - whole.exponent,
            )
            .to_f64()
        }
    }

    pub(crate) fn cmp_magnitude(&self, other: &Self) -> Ordering {
        self.exponent
            .cmp(&other.exponent)
            .then(self.mantissa.abs().total_cmp(&other.mantissa.abs()))
    }
}

impl Number for Wide {
    const ZERO: Self = Self {
        mantissa: 0.0,
        exponent: ZERO_EXPONENT,
    };
    const ONE: Self = Self {
        mantissa: 1.0,
        exponent: 0,
    };
}

impl From<f64> for Wide {
    #[inline]
    fn from(value: f64) -> Self {
        Self::of_step(value, 0)
    }
}

impl Add for Wide {
    type Output = Self;

    #[inline(always)]
    fn add(self, other: Self) -> Self {
        if self.exponent == other.exponent {
            return Self::of_step(self.mantissa + other.mantissa, self.exponent);
        }
        let (large, small) = if self.exponent > other.exponent {
            (self, other)
        } else {
            (other, self)
        };
        // Two steps down it is too small to count, but must still pass on that it is not finite.
        let scale = if large.exponent - small.exponent == STEP {
            two_to(-STEP)
        } else {
            0.0
        };
        Self::of_step(large.mantissa + small.mantissa * scale, large.exponent)
    }
}

impl AddAssign for Wide {
    #[inline(always)]
    fn add_assign(&mut self, other: Self) {
        *self = *self + other;
    }
}

impl Mul for Wide {
    type Output = Self;

    #[inline(always)]
    fn mul(self, other: Self) -> Self {
        Self::of_step(
            self.mantissa * other.mantissa,
            self.exponent + other.exponent,
        )
    }
}

#[cfg(test)]
mod tests {
    use super::{Number, Wide};

    #[test]
    fn wide_arithmetic_is_that_of_f64_within_its_range() {
        let values = [
            0.0, 1.0, -2.5, 0.4, 3e-320, 1e-150, 7e140, 1.1e77, -1.2e77, 8e-78,
        ];
        for (a, b) in values.into_iter().flat_map(|a| values.map(|b| (a, b))) {
            assert_eq!((Wide::from(a) + Wide::from(b)).to_f64(), a + b);
            assert_eq!((Wide::from(a) * Wide::from(b)).to_f64(), a * b);
        }
    }

    #[test]
    fn wide_numbers_go_past_f64_and_come_back() {
        let huge = Wide::from(2.0).power(5001);
        assert_eq!(huge.to_f64(), f64::INFINITY);
        assert!(((huge * huge.inverse_root().power(2)).to_f64() - 1.0).abs() < 1e-15);
        assert_eq!((huge * Wide::from(0.5).power(5000)).to_f64(), 2.0);
    }

    #[test]
    fn sums_of_powers() {
        for (first, last) in [(1, 1), (1, 2), (3, 9), (2, 33)] {
            assert_eq!(
                2f64.sum_of_powers(first, last),
                (first..=last).map(|k| 2f64.power(k)).sum::<f64>()
            );
        }
    }
}
