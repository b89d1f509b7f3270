//! `Σ Δ` between two small trees, in one table. Grouping their subtrees would take longer than the sum.

use crate::corpus::{Dag, NONE};

const BUCKETS: usize = 256;
/// Subtrees are numbered in a byte, and the table stays in the cache.
const MOST_SUBTREES: usize = 127;
const END: u8 = u8::MAX;

/// `Δ` of the pairs so far, and zero for those that do not match.
pub(crate) struct Table {
    deltas: Vec<f64>,
    width: usize,
}

impl Table {
    #[inline]
    pub(crate) fn delta(&self, a: u32, b: u32) -> Option<f64> {
        Some(self.deltas[a as usize * self.width + b as usize])
    }
}

/// The sum of `delta` over the pairs of subtrees with equal `key`s other than [`NONE`], or `None` if
/// a tree is not small.
#[inline(always)]
pub(crate) fn sum_if_small(
    x: &Dag<'_>,
    y: &Dag<'_>,
    key: impl Fn(&Dag<'_>, usize) -> u32,
    mut delta: impl FnMut(usize, usize, &Table) -> f64,
) -> Option<f64> {
    if x.len().max(y.len()) > MOST_SUBTREES {
        return None;
    }
    let (mut first, mut next) = ([END; BUCKETS], [END; MOST_SUBTREES]);
    let mut keys = [NONE; MOST_SUBTREES];
    for b in (0..y.len()).rev() {
        keys[b] = key(y, b);
        if keys[b] != NONE {
            next[b] = std::mem::replace(&mut first[keys[b] as usize % BUCKETS], b as u8);
        }
    }
    let (mut table, mut sum) = (
        Table {
            deltas: vec![0.0; x.len() * y.len()],
            width: y.len(),
        },
        0.0,
    );
    let own_keys = (0..x.len()).map(|a| {
        if std::ptr::eq(x, y) {
            keys[a]
        } else {
            key(x, a)
        }
    });
    for (a, own) in own_keys.enumerate().filter(|&(_, own)| own != NONE) {
        let mut b = usize::from(first[own as usize % BUCKETS]);
        while b != usize::from(END) {
            if keys[b] == own {
                let delta = delta(a, b, &table);
                table.deltas[a * table.width + b] = delta;
                sum += delta * (x.counts[a] * y.counts[b]) as f64;
            }
            b = next[b].into();
        }
    }
    Some(sum)
}
