//! The loop that sparse kernels spend their time in.

const BATCH: usize = 4;

/// Gives `write` the (place, value) that `read` makes of each item, in order. A batch is read before any of it is
/// written, because a processor may hold a load back until it knows where earlier stores go.
#[inline(always)]
pub(super) fn scatter<T: Copy, V>(
    items: &[T],
    read: impl Fn(T) -> (u32, V),
    mut write: impl FnMut(usize, V),
) {
    let (batches, rest) = items.as_chunks::<BATCH>();
    for batch in batches {
        let values: [_; BATCH] = std::array::from_fn(|at| read(batch[at]));
        values.into_iter().for_each(|(place, value)| write(place as usize, value));
    }
    rest.iter().map(|&item| read(item)).for_each(|(place, value)| write(place as usize, value));
}

/// As [`scatter`], for values that are at hand.
#[inline(always)]
pub(super) fn scatter_along<T: Copy>(
    items: &[T],
    values: &[f64],
    place: impl Fn(T) -> u32,
    mut write: impl FnMut(usize, f64),
) {
    let ((batches, rest), (value_batches, other_values)) =
        (items.as_chunks::<BATCH>(), values.as_chunks::<BATCH>());
    for (batch, &values) in batches.iter().zip(value_batches) {
        batch
            .map(&place)
            .into_iter()
            .zip(values)
            .for_each(|(place, value)| write(place as usize, value));
    }
    rest.iter().zip(other_values).for_each(|(&item, &value)| write(place(item) as usize, value));
}
