//! Numbers as the shortest text that reads back the same.

#[derive(Default)]
pub(crate) struct Decimal {
    whole: itoa::Buffer,
    real: ryu::Buffer,
}

impl Decimal {
    /// A whole number has no `.0`.
    #[inline]
    pub(crate) fn spell<T: ryu::Float + Into<f64>>(&mut self, number: T) -> &str {
        let value: f64 = number.into();
        if value.abs() < 1e16 && value as i64 as f64 == value {
            self.whole.format(value as i64)
        } else {
            self.real.format(number)
        }
    }
}
