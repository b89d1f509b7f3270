//! Memory for the vectors of a row. Each is aligned and padded to a multiple of four numbers, as
//! vector instructions need, and is reused once nothing needs it.

use std::ops::{Deref, DerefMut};

use super::LANES;
use crate::kernel::number::Number;

const ALIGNMENT: usize = LANES * size_of::<f64>();

/// A vector whose length is a multiple of [`LANES`].
pub(crate) struct Buffer<N> {
    memory: Box<[N]>,
    start: u32,
    end: u32,
}

/// Dead buffers, by the bits in their capacity.
pub(crate) struct Buffers<N>([Vec<Buffer<N>>; usize::BITS as usize]);

impl<N: Number> Buffers<N> {
    pub(crate) fn new() -> Self {
        Self(std::array::from_fn(|_| Vec::new()))
    }

    /// A buffer of `length` or a little more, with whatever it held last.
    #[inline(always)]
    pub(crate) fn take(&mut self, length: usize) -> Buffer<N> {
        let capacity = length.max(8 * LANES).next_power_of_two();
        let spare = self.0[capacity.ilog2() as usize].pop();
        let mut buffer = spare.unwrap_or_else(|| Buffer::new(capacity));
        buffer.end = buffer.start + length.next_multiple_of(LANES) as u32;
        buffer
    }

    #[inline(always)]
    pub(crate) fn filled(&mut self, length: usize, value: N) -> Buffer<N> {
        let mut buffer = self.take(length);
        buffer.quads_mut().fill([value; LANES]);
        buffer
    }

    /// Adds `scale` times `terms` to `sum`, for which `None` stands for zeros.
    #[inline(always)]
    pub(crate) fn add(&mut self, sum: &mut Option<Buffer<N>>, scale: N, terms: &[N]) {
        let quads = terms.as_chunks().0;
        match sum {
            Some(sum) => combine_quads(sum.quads_mut(), quads, |sum, term| sum + scale * term),
            None => {
                let sum = sum.insert(self.take(terms.len()));
                combine_quads(sum.quads_mut(), quads, |_, term| scale * term);
            }
        }
    }

    #[inline(always)]
    pub(crate) fn give(&mut self, buffer: Buffer<N>) {
        self.0[buffer.memory.len().ilog2() as usize].push(buffer);
    }
}

impl<N: Number> Buffer<N> {
    #[cold]
    fn new(capacity: usize) -> Self {
        let memory = vec![N::ZERO; capacity + LANES].into_boxed_slice();
        let start = (memory.as_ptr().align_offset(ALIGNMENT) % LANES) as u32;
        Self {
            memory,
            start,
            end: start,
        }
    }

    #[inline(always)]
    pub(crate) fn quads(&self) -> &[[N; LANES]] {
        self.as_chunks().0
    }

    #[inline(always)]
    pub(crate) fn quads_mut(&mut self) -> &mut [[N; LANES]] {
        self.as_chunks_mut().0
    }

    /// Sets each number to what `combine` makes of it and of that in `other`.
    #[inline(always)]
    pub(crate) fn combine(&mut self, other: &Self, combine: impl Fn(N, N) -> N) {
        combine_quads(self.quads_mut(), other.quads(), combine);
    }
}

/// As [`Buffer::combine`].
#[inline(always)]
pub(crate) fn combine_quads<N: Copy>(
    own: &mut [[N; LANES]],
    other: &[[N; LANES]],
    combine: impl Fn(N, N) -> N,
) {
    for (own, other) in own.iter_mut().zip(other) {
        *own = std::array::from_fn(|lane| combine(own[lane], other[lane]));
    }
}

impl<N> Deref for Buffer<N> {
    type Target = [N];

    #[inline(always)]
    fn deref(&self) -> &[N] {
        &self.memory[self.start as usize..self.end as usize]
    }
}

impl<N> DerefMut for Buffer<N> {
    #[inline(always)]
    fn deref_mut(&mut self) -> &mut [N] {
        &mut self.memory[self.start as usize..self.end as usize]
    }
}
