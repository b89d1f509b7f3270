//! The traits that a state's weight must have: `Monoid` to be added, and `Semiring` to be
//! multiplied too.

/// A commutative monoid. For all `a`, `b` and `c`:
///
/// - `a + b = b + a`
/// - `(a + b) + c = a + (b + c)`
/// - `a + 0 = a`
///
/// The unsigned integers saturate at their greatest value, which keeps these laws. `f64` keeps
/// them up to rounding. For `bool`, the sum is "or".
pub trait Monoid: Clone + PartialEq {
    /// The identity.
    fn zero() -> Self;
    /// The sum.
    #[must_use]
    fn plus(&self, other: &Self) -> Self;
}

/// A [`Monoid`] with a product. For all `a`, `b` and `c`:
///
/// - `(a × b) × c = a × (b × c)`
/// - `a × 1 = 1 × a = a` and `a × 0 = 0 × a = 0`
/// - `a × (b + c) = a × b + a × c` and `(a + b) × c = a × c + b × c`
pub trait Semiring: Monoid {
    /// The identity of the product.
    fn one() -> Self;
    /// The product.
    #[must_use]
    fn times(&self, other: &Self) -> Self;
}

macro_rules! semiring {
    ($($type:ty: $zero:literal, $one:literal, $plus:path, $times:path;)+) => {$(
        impl Monoid for $type {
            fn zero() -> Self {
                $zero
            }

            fn plus(&self, other: &Self) -> Self {
                $plus(*self, *other)
            }
        }

        impl Semiring for $type {
            fn one() -> Self {
                $one
            }

            fn times(&self, other: &Self) -> Self {
                $times(*self, *other)
            }
        }
    )+};
}

semiring! {
    bool: false, true, std::ops::BitOr::bitor, std::ops::BitAnd::bitand;
    f64: 0.0, 1.0, std::ops::Add::add, std::ops::Mul::mul;
    u32: 0, 1, u32::saturating_add, u32::saturating_mul;
    u64: 0, 1, u64::saturating_add, u64::saturating_mul;
    u128: 0, 1, u128::saturating_add, u128::saturating_mul;
}
