//! A pool of vectors that are no longer needed. Reusing them keeps memory in proportion to the
//! pairs that are being matched.

/// By the bits in their capacity.
pub(crate) struct Spares<N>(Vec<Vec<Vec<N>>>);

impl<N> Spares<N> {
    pub(crate) fn new() -> Self {
        Self((0..=u32::BITS).map(|_| Vec::new()).collect())
    }

    /// An empty vector with room for `length`.
    #[inline]
    pub(crate) fn take(&mut self, length: usize) -> Vec<N> {
        let capacity = length.next_power_of_two().max(8);
        let spare = self.0.get_mut(capacity.ilog2() as usize).and_then(Vec::pop);
        spare.unwrap_or_else(|| Vec::with_capacity(capacity))
    }

    #[inline]
    pub(crate) fn give(&mut self, mut vector: Vec<N>) {
        if let Some(bits) = vector.capacity().checked_ilog2() {
            vector.clear();
            self.0[bits as usize].push(vector);
        }
    }
}
