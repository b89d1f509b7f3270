//! The inner loops of the partial kernel's sweep. Each is a function of its own, so that its
//! variables fit in registers. `rows` defines the words that they use.

use super::edge_index::{Link, Repeat, Siblings};
use super::places::MOST_LISTED_CHILDREN;
use crate::kernel::number::Number;

/// Multiplies each upper edge of `links` by what `factor` makes of the number of its links.
#[inline(never)]
pub(super) fn scale_uppers<N: Number>(links: &[Link], upper: &mut [N], factor: impl Fn(i32) -> N) {
    for equal in links.chunk_by(|a, b| a.upper == b.upper) {
        let Some(value) = upper.get_mut(equal[0].upper as usize) else {
            return;
        };
        *value = *value * factor(equal.len() as i32);
    }
}

#[inline(never)]
pub(super) fn add_links<N: Number>(links: &[Link], mu: N, lower: &[N], upper: &mut [N]) {
    for link in links {
        let Some(delta) = upper.get_mut(link.upper as usize) else {
            return;
        };
        *delta += mu * lower[link.lower as usize];
    }
}

#[inline(never)]
pub(super) fn add_siblings<N: Number>(
    siblings: &[Siblings],
    decays: &[N; MOST_LISTED_CHILDREN],
    earlier: &[N],
    later: &mut [N],
) {
    for pair in siblings {
        let Some(factor) = later.get_mut(pair.later as usize) else {
            return;
        };
        let decay = decays[pair.gap as usize % MOST_LISTED_CHILDREN];
        *factor += decay * earlier[pair.earlier as usize];
    }
}

#[inline(never)]
pub(super) fn add_to_slots<N: Number>(
    first_slots: &[u32],
    repeats: &[Repeat],
    scale: N,
    sums: &[N],
    slots: &mut [N],
) {
    for (&slot, &sum) in first_slots.iter().zip(sums) {
        let Some(total) = slots.get_mut(slot as usize) else {
            break;
        };
        *total += scale * sum;
    }
    for repeat in repeats {
        let Some(total) = slots.get_mut(repeat.slot as usize) else {
            break;
        };
        *total += scale * N::from(repeat.count.into()) * sums[repeat.rank as usize];
    }
}
