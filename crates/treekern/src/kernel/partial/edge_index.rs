//! The edges of a shard's distinct subtrees, listed by their keys. `rows` defines the words.
//!
//! The trees are numbered from the last, and all lists follow that order. So the columns from any one
//! on need just the start of each.

use std::ops::Range;

use hashbrown::HashMap;

use super::places::{List, MOST_LISTED_CHILDREN, Place, Places};
use super::wide::WideParents;
use crate::base::lists::{Lists, ListsBuilder};
use crate::corpus::{Dag, NONE};
use crate::kernel::index::{Occurrence, occurrences};

/// Neighbours in a list of large trees are mostly of one tree, and one addition to its sum would wait
/// for the other. So a tree of this many nodes has a *slot* more.
const NODES_PER_SLOT: usize = 128;
const MOST_SLOTS: usize = 8;

pub(super) struct EdgeIndex {
    pub trees: Range<usize>,
    /// Those of one tree lie side by side.
    pub slots_per_tree: usize,
    /// The most children that a parent has.
    pub widest: usize,
    lists: HashMap<(u32, u32), List>,
    /// By list: for each edge, a slot of the first tree that holds it.
    pub first_slots: Lists<(), u32>,
    /// By list: the edges' other occurrences.
    pub repeats: Lists<(), Repeat>,
    /// By the upper list, and the label that the lower edges lead to. Under [`NONE`] are the edges
    /// that lead to leaves.
    pub links: Lists<(u32, u32), Link>,
    /// By the earlier list and the later.
    pub siblings: Lists<(u32, u32), Siblings>,
    pub wide: WideParents,
}

/// An edge whose subtree occurs more than once in the shard, so that its value goes to several
/// places.
#[derive(Clone, Copy, Default)]
pub(super) struct Repeat {
    pub rank: u32,
    pub slot: u32,
    pub count: i32,
}

/// The ranks of an edge and of one just below it.
#[derive(Clone, Copy, Default)]
pub(super) struct Link {
    pub upper: u32,
    pub lower: u32,
}

/// The ranks of two edges of one parent, and the number of children between them.
#[derive(Clone, Copy, Default)]
pub(super) struct Siblings {
    pub earlier: u32,
    pub later: u32,
    pub gap: u32,
}

impl EdgeIndex {
    pub(super) fn new(trees: Range<usize>, dag: &Dag<'_>) -> Self {
        let mut lists = HashMap::new();
        let places = Places::new(dag, &mut lists);
        let nodes: usize = dag.trees().map(<[u32]>::len).sum();
        let slots_per_tree = (nodes / trees.len() / NODES_PER_SLOT + 1)
            .next_power_of_two()
            .min(MOST_SLOTS);
        let (first_slots, repeats) = slots(dag, &places, &lists, slots_per_tree as u32);
        let arities = (0..dag.len()).map(|subtree| dag.children(subtree).len());
        Self {
            trees,
            slots_per_tree,
            widest: arities.max().unwrap_or(0),
            first_slots,
            repeats,
            links: links(dag, &places),
            siblings: siblings(dag, &places),
            wide: WideParents::new(dag, &places, lists.len()),
            lists,
        }
    }

    /// The list of `key`, as far as the first so many `slots` need it, unless that is empty.
    #[inline]
    pub(super) fn list(&self, key: &(u32, u32), slots: usize) -> Option<List> {
        let mut list = *self.lists.get(key)?;
        if slots < self.trees.len() * self.slots_per_tree {
            let first_slots = self.first_slots.list(list.id);
            list.length = first_slots.partition_point(|&slot| (slot as usize) < slots) as u32;
        }
        (list.length > 0).then_some(list)
    }
}

fn slots(
    dag: &Dag<'_>,
    places: &Places,
    lists: &HashMap<(u32, u32), List>,
    slots_per_tree: u32,
) -> (Lists<(), u32>, Lists<(), Repeat>) {
    let mut lengths = vec![0; lists.len()];
    for list in lists.values() {
        lengths[list.id as usize] = list.length;
    }
    let (mut first_slots, mut repeats) = (Lists::with_lengths(&lengths), Vec::new());
    let mut is_new = vec![true; dag.len()];
    for Occurrence {
        subtree,
        tree,
        count,
    } in occurrences(dag)
    {
        let is_first = std::mem::take(&mut is_new[subtree as usize]);
        let count = count - i32::from(is_first);
        for &Place { list, rank } in places.below(subtree as usize) {
            let slot = tree * slots_per_tree + (rank & (slots_per_tree - 1));
            if is_first {
                first_slots.list_mut(list)[rank as usize] = slot;
            }
            repeats.extend((count > 0).then_some((list, Repeat { rank, slot, count })));
        }
    }
    (first_slots, ListsBuilder::by_id(lists.len(), repeats))
}

fn links(dag: &Dag<'_>, places: &Places) -> Lists<(u32, u32), Link> {
    let mut links = ListsBuilder::with_capacity(2 * dag.len());
    for subtree in 0..dag.len() {
        for (upper, &child) in places.below(subtree).iter().zip(dag.children(subtree)) {
            let child = child as usize;
            if dag.children(child).is_empty() {
                let link = Link {
                    upper: upper.rank,
                    lower: 0,
                };
                links.push((upper.list, NONE), link);
            }
            for (lower, &grandchild) in places.below(child).iter().zip(dag.children(child)) {
                let link = Link {
                    upper: upper.rank,
                    lower: lower.rank,
                };
                links.push((upper.list, dag.labels[grandchild as usize]), link);
            }
        }
    }
    links.finish()
}

fn siblings(dag: &Dag<'_>, places: &Places) -> Lists<(u32, u32), Siblings> {
    let mut siblings = ListsBuilder::with_capacity(dag.len());
    let listed = (0..dag.len())
        .map(|subtree| places.below(subtree))
        .filter(|edges| edges.len() <= MOST_LISTED_CHILDREN);
    for edges in listed {
        for (position, earlier) in edges.iter().enumerate() {
            for (gap, later) in (0..).zip(&edges[position + 1..]) {
                let pair = Siblings {
                    earlier: earlier.rank,
                    later: later.rank,
                    gap,
                };
                siblings.push((earlier.list, later.list), pair);
            }
        }
    }
    siblings.finish()
}
