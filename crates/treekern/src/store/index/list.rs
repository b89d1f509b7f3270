//! The trees of a segment that hold one state, with their counts.
//!
//! A *dense* list has a byte for each tree of the segment. A *sparse* one has, for each tree that
//! holds the state, twice the number of trees skipped, plus 1 if a count other than 1 follows.

use crate::store::envelope::{Damage, Decoder, Encoder, OUT_OF_RANGE};

/// A list of at most so many bytes stands in its state's record.
const INLINE: usize = 16;

/// Where a list is, and what is known without reading it.
#[derive(Clone, Copy, Default)]
pub(crate) struct List {
    /// The number of trees in it.
    pub holders: u32,
    pub(super) is_dense: bool,
    pub(super) bytes: usize,
    inline: [u8; INLINE],
    /// Among the segment's long lists.
    pub(super) offset: u64,
}

impl List {
    /// Writes the (tree, count) in `held`, of a segment of so many `trees`, to the state's `record`
    /// and to the `long` lists.
    pub(super) fn encode(
        held: &[(u32, u32)],
        trees: usize,
        record: &mut Encoder,
        long: &mut Encoder,
    ) {
        record.count(held.len());
        if held.is_empty() {
            return;
        }
        let start = long.bytes.len();
        let is_dense = 8 * held.len() >= trees && held.iter().all(|&(_, count)| count <= 0xff);
        if is_dense {
            long.bytes.resize(start + trees, 0);
            held.iter()
                .for_each(|&(tree, count)| long.bytes[start + tree as usize] = count as u8);
        } else {
            let mut next = 0;
            for &(tree, count) in held {
                long.number(2 * (tree - next) + u32::from(count != 1));
                if count != 1 {
                    long.number(count);
                }
                next = tree + 1;
            }
        }
        let bytes = long.bytes.len() - start;
        record.count(2 * bytes + usize::from(is_dense));
        match bytes <= INLINE {
            true => record.bytes.extend(long.bytes.drain(start..)),
            false => record.count(start),
        }
    }

    pub(super) fn decode(record: &mut Decoder<'_>, trees: usize) -> Result<Self, Damage> {
        let mut list = Self {
            holders: record.below(trees + 1)? as u32,
            ..Self::default()
        };
        if list.holders > 0 {
            let form = record.below(usize::MAX)?;
            (list.bytes, list.is_dense) = (form / 2, form % 2 == 1);
            match list.inline.get_mut(..list.bytes) {
                Some(inline) => inline.copy_from_slice(record.bytes(list.bytes)?),
                None => list.offset = record.below(usize::MAX)? as u64,
            }
        }
        Ok(list)
    }

    pub(super) fn inline(&self) -> Option<&[u8]> {
        self.inline.get(..self.bytes)
    }
}

/// Gives `take` the item of `per_tree` and the count of each tree in a list's `bytes`. A dense list
/// gives the trees with the count 0 too, which saves a branch.
#[inline(always)]
pub(super) fn for_each<T>(
    bytes: &[u8],
    is_dense: bool,
    per_tree: &mut [T],
    mut take: impl FnMut(&mut T, u32),
) -> Result<(), Damage> {
    if is_dense {
        per_tree
            .iter_mut()
            .zip(bytes)
            .for_each(|(item, &count)| take(item, count.into()));
        return Ok(());
    }
    let (mut input, mut next) = (Decoder::new(bytes), 0);
    while !input.is_done() {
        let code = input.below(u32::MAX as usize)?;
        let count = if code % 2 == 1 {
            input.below(u32::MAX as usize)? as u32
        } else {
            1
        };
        take(
            per_tree.get_mut(next + code / 2).ok_or(OUT_OF_RANGE)?,
            count,
        );
        next += code / 2 + 1;
    }
    Ok(())
}
