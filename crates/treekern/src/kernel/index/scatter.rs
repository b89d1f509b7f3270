//! Adds values to scattered places of a row. Sparse kernels spend most of their time in this loop.

const BATCH: usize = 4;

/// Gives `write` the (place, value) that `read` makes of each item, in order. A batch is read before any of it is
/// written, because a processor may hold a load back until it knows where earlier stores go.
#[inline(always)]
pub(crate) fn scatter<T: Copy, V>(
    items: &[T],
    read: impl Fn(T) -> (u32, V),
    mut write: impl FnMut(usize, V),
) {
    let (batches, rest) = items.as_chunks::<BATCH>();
    for batch in batches {
        let values: [_; BATCH] = std::array::from_fn(|at| read(batch[at]));
        values
            .into_iter()
            .for_each(|(place, value)| write(place as usize, value));
    }
    rest.iter()
        .map(|&item| read(item))
        .for_each(|(place, value)| write(place as usize, value));
}

/// As [`scatter`], but from the last item back, and it may stop at one whose place is before `from`.
/// That saves a search for the first item that is wanted.
#[inline(always)]
pub(crate) fn scatter_back<T: Copy, V>(
    items: &[T],
    from: u32,
    read: impl Fn(T) -> (u32, V),
    mut write: impl FnMut(usize, V),
) {
    let (rest, batches) = items.as_rchunks::<BATCH>();
    for batch in batches.iter().rev() {
        let values: [_; BATCH] = std::array::from_fn(|at| read(batch[at]));
        let is_done = values[0].0 < from;
        values
            .into_iter()
            .for_each(|(place, value)| write(place as usize, value));
        if is_done {
            return;
        }
    }
    rest.iter()
        .map(|&item| read(item))
        .for_each(|(place, value)| write(place as usize, value));
}
