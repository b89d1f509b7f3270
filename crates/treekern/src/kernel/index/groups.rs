//! Sorts subtrees into groups that can match each other: those with the same label, or with the
//! same production.

use crate::base::lists::{Lists, ListsBuilder};
use crate::corpus::NONE;

/// The group of a column's subtree that has none. A row's has [`NONE`], so the two never match.
const NO_GROUP: u32 = NONE - 1;

/// Where a subtree stands among the [`Groups`].
#[derive(Clone, Copy, Default)]
pub(crate) struct Member {
    pub group: u32,
    pub rank: u32,
}

/// The subtrees of a dag by key, but for those whose key is [`NONE`].
pub(crate) struct Groups {
    pub members: Lists<u32, u32>,
    pub of: Vec<Member>,
}

impl Groups {
    pub(crate) fn new(keys: &[u32]) -> Self {
        Self::in_order(0..keys.len(), keys)
    }

    /// With the members of each group in `order`.
    pub(crate) fn in_order(order: impl Iterator<Item = usize>, keys: &[u32]) -> Self {
        let mut members = ListsBuilder::with_capacity(keys.len());
        let mut of = vec![
            Member {
                group: NO_GROUP,
                rank: 0
            };
            keys.len()
        ];
        for index in order.filter(|&index| keys[index] != NONE) {
            let (group, rank) = members.push(keys[index], index as u32);
            of[index] = Member { group, rank };
        }
        Self {
            members: members.finish(),
            of,
        }
    }

    /// `Σ (Σ weight of each member)²` over the groups.
    pub(crate) fn squares(&self, weight: impl Fn(usize) -> usize) -> u64 {
        let total = |group| {
            self.members
                .list(group)
                .iter()
                .map(|&member| weight(member as usize) as u64)
                .sum::<u64>()
        };
        (0..self.members.len() as u32)
            .map(|group| total(group).pow(2))
            .sum()
    }
}
