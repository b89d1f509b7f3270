//! For one shard, lists the subtrees by (production, child's position, child's production). An edge
//! of the row then finds exactly the subtrees whose `Δ` it multiplies. `rows` defines the words.

use std::ops::Range;

use crate::base::lists::{Lists, ListsBuilder};
use crate::corpus::{Dag, NONE};
use crate::kernel::index::{Groups, Occurrence};

/// The parent's production, the child's position, and the child's production.
pub(super) type FactorKey = (u32, u32, u32);

/// Trees are listed so many at a time. Most lists then have one length, which is predictable.
const TREES_PER_BATCH: usize = 4;

pub(super) struct FactorIndex {
    pub trees: Range<usize>,
    /// In nodes.
    pub largest_tree: usize,
    /// Within a list, in the order of the slots as far as those are trees.
    pub factors: Lists<FactorKey, Factor>,
    /// For each list of factors, its parents' group.
    pub groups: Vec<Group>,
    /// For each repeated subtree, the trees that hold it, in order.
    pub repeated: Lists<(), [InTree; TREES_PER_BATCH]>,
}

#[derive(Clone, Copy, Default)]
pub(super) struct InTree {
    pub tree: u32,
    pub count: i32,
}

#[derive(Clone, Default)]
pub(super) struct Group {
    pub size: u32,
    /// Its members among the repeated subtrees.
    pub repeated: Range<u32>,
}

/// An edge of the shard. Its two ends are given by their ranks in their groups.
#[derive(Clone, Copy, Default)]
pub(super) struct Factor {
    pub parent: u32,
    pub child: u32,
    /// Where the parent's sum goes: its tree, or past the trees if it is repeated.
    pub slot: u32,
}

impl FactorIndex {
    /// `productions` has that of each subtree of `dag`.
    pub(super) fn new(
        trees: Range<usize>,
        dag: &Dag<'_>,
        productions: &[u32],
        occurrences: &[Occurrence],
    ) -> Self {
        let groups = Groups::new(productions);
        let is_inner = |subtree: u32| !dag.children(subtree as usize).is_empty();
        let first_repeated_slot = trees.len() as u32;

        let mut slots = vec![NONE; dag.len()];
        let (mut by_group, mut repeated_count) = (Vec::new(), 0);
        for group in 0..groups.members.len() as u32 {
            let (members, first) = (groups.members.list(group), repeated_count);
            for member in members.iter().map(|&member| member as usize) {
                if dag.counts[member] > 1 && dag.children(member).iter().copied().any(is_inner) {
                    slots[member] = first_repeated_slot + repeated_count;
                    repeated_count += 1;
                }
            }
            by_group.push(Group {
                size: members.len() as u32,
                repeated: first..repeated_count,
            });
        }

        let mut repeated = Vec::new();
        for &Occurrence {
            subtree,
            tree,
            count,
        } in occurrences
        {
            match slots[subtree as usize] {
                NONE if dag.counts[subtree as usize] == 1 => slots[subtree as usize] = tree,
                NONE => {}
                slot => repeated.push((slot - first_repeated_slot, InTree { tree, count })),
            }
        }

        let mut factors = ListsBuilder::with_capacity(dag.len());
        let mut groups_of_lists = Vec::new();
        // Subtrees come tree by tree, so this lists them by slot as far as the trees go.
        let (single, others): (Vec<usize>, Vec<usize>) =
            (0..dag.len()).partition(|&index| dag.counts[index] == 1);
        for index in single.into_iter().chain(others) {
            let parent = groups.of[index];
            for (position, &child) in (0..).zip(dag.children(index)) {
                if !is_inner(child) {
                    continue;
                }
                let key = (productions[index], position, productions[child as usize]);
                let factor = Factor {
                    parent: parent.rank,
                    child: groups.of[child as usize].rank,
                    slot: slots[index],
                };
                if let (_, 0) = factors.push(key, factor) {
                    groups_of_lists.push(by_group[parent.group as usize].clone());
                }
            }
        }
        Self {
            trees,
            largest_tree: dag.trees().map(<[u32]>::len).max().unwrap_or(0),
            factors: factors.finish(),
            groups: groups_of_lists,
            repeated: in_batches(&ListsBuilder::by_id(repeated_count as usize, repeated)),
        }
    }
}

/// The same lists, the last batch of each filled up with counts of zero.
fn in_batches(lists: &Lists<(), InTree>) -> Lists<(), [InTree; TREES_PER_BATCH]> {
    let batches_of = |id: u32| {
        lists.list(id).chunks(TREES_PER_BATCH).map(move |batch| {
            let filler = InTree {
                count: 0,
                ..batch[0]
            };
            (
                id,
                std::array::from_fn(|at| *batch.get(at).unwrap_or(&filler)),
            )
        })
    };
    let batches = (0..lists.len() as u32).flat_map(batches_of).collect();
    ListsBuilder::by_id(lists.len(), batches)
}
