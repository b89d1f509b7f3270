//! Several small rows, laid out so that vector instructions work on four of their nodes at once.
//!
//! As in `sweep`, `D(·,b)` is a vector, but here with a *place* for each node of each row. The nodes
//! with one label are the *members* of a *group*, and stand four to a *quad*, the widest first. The
//! first children of a quad have four places side by side, then come its second children, and so on.
//! So `Δ` of a quad reads whole quads of each `D(·,b_j)`. The place of a missing child stays zero.
//!
//! ```text
//! the rows f(a,b) and f(c)
//!
//! places    0 1 2 3   4 5 6 7   8 9 10 11
//! nodes     f f . .   a c . .   b . .  .       the roots come first
//! ```
//!
//! `Δ` of the members must reach each node above them. A node's *sum* is that of the members at or
//! below it: a member's `Δ`, or a *merge* of two earlier sums.

use std::cmp::Reverse;
use std::mem::replace;
use std::ops::Range;

use super::zones::{ROOTS, ZONES, Zones};
use crate::corpus::{Dag, NONE};
use crate::kernel::index::{Groups, LANES};

/// A larger tree is swept alone, since its labels may have too many ancestors to list.
pub(super) const MOST_NODES: u64 = 512;
/// Vectors are summed so many quads at a time, in registers, and zones are padded to suit.
pub(super) const QUADS_AT_ONCE: usize = 8;
const NO_SUM_YET: u32 = NONE - 1;

#[derive(Default)]
pub(super) struct Batch {
    pub rows: usize,
    /// The quads in a vector, and those of each zone.
    pub width: usize,
    pub zones: [Range<usize>; ZONES],
    pub groups: Vec<Group>,
    /// For each quad, the most children that a member has.
    pub arities: Vec<u32>,
    pub merges: Vec<[u32; 2]>,
    pub ancestors: Vec<Ancestor>,
    /// That any group has.
    pub most_sums: usize,
}

/// With its spans in the lists of the batch.
#[derive(Default)]
pub(super) struct Group {
    pub label: u32,
    pub quads: Range<usize>,
    /// The quad of a vector where its members' children start.
    pub children: usize,
    pub merges: Range<usize>,
    /// By zone, with a bit in `zones` for each that has any.
    pub ancestors: [Range<usize>; ZONES],
    pub zones: u8,
}

/// A member or a node above one.
#[derive(Clone, Copy)]
pub(super) struct Ancestor {
    pub sum: u32,
    pub place: u32,
}

#[derive(Clone, Copy)]
struct Node {
    subtree: u32,
    parent: u32,
    depth: u32,
    first_child: u32,
    arity: u32,
    place: u32,
    zone: usize,
}

/// The nodes of `rows`, parents first, and their labels. Only the roots have their places yet.
fn nodes_of(rows: &[&Dag<'_>]) -> (Vec<Node>, Vec<u32>) {
    let (mut nodes, mut labels) = (Vec::new(), Vec::new());
    for (place, row) in (0..).zip(rows).filter(|(_, row)| row.len() > 0) {
        let node = |subtree: u32, parent, depth| Node {
            subtree,
            parent,
            depth,
            first_child: 0,
            arity: row.children(subtree as usize).len() as u32,
            place,
            zone: ROOTS,
        };
        nodes.push(node(row.roots[0], NONE, 0));
        while let Some(&Node { subtree, depth, .. }) = nodes.get(labels.len()) {
            let (parent, children) = (labels.len(), row.children(subtree as usize));
            nodes[parent].first_child = nodes.len() as u32;
            nodes.extend(
                children
                    .iter()
                    .map(|&child| node(child, parent as u32, depth + 1)),
            );
            labels.push(row.labels[subtree as usize]);
        }
    }
    (nodes, labels)
}

impl Batch {
    pub(super) fn new(rows: &[&Dag<'_>], zones: &Zones) -> Self {
        let (mut nodes, labels) = nodes_of(rows);
        let mut order = Vec::from_iter(0..nodes.len());
        order.sort_by_key(|&node| (zones.of(labels[node]), Reverse(nodes[node].arity)));
        let members = Groups::in_order(order.into_iter(), &labels).members;
        let mut batch = Self {
            rows: rows.len(),
            width: rows.len().div_ceil(LANES),
            ..Self::default()
        };
        batch.zones[ROOTS] = 0..batch.width.next_multiple_of(QUADS_AT_ONCE);
        let groups = Vec::from_iter((0..members.len() as u32).map(|group| members.list(group)));
        let zone_of = |members: &[u32]| zones.of(labels[members[0] as usize]);
        for of_zone in groups.chunk_by(|a, b| zone_of(a) == zone_of(b)) {
            let (zone, start) = (
                zone_of(of_zone[0]),
                batch.width.next_multiple_of(QUADS_AT_ONCE),
            );
            batch.width = start;
            for members in of_zone {
                batch.place_children(labels[members[0] as usize], zone, members, &mut nodes);
            }
            batch.zones[zone] = start..batch.width.next_multiple_of(QUADS_AT_ONCE);
        }
        batch.width = batch.width.next_multiple_of(QUADS_AT_ONCE);
        let mut sums = vec![NONE; nodes.len()];
        for (group, members) in groups.iter().enumerate() {
            batch.list_ancestors(group, members, &nodes, &mut sums);
        }
        batch
    }

    /// Adds a group, and gives its members' children the next places.
    fn place_children(&mut self, label: u32, zone: usize, members: &[u32], nodes: &mut [Node]) {
        let (children, first_quad) = (self.width, self.arities.len());
        for quad in members.chunks(LANES) {
            for (lane, &member) in quad.iter().enumerate() {
                let Node {
                    first_child, arity, ..
                } = nodes[member as usize];
                let children = &mut nodes[first_child as usize..][..arity as usize];
                for (quad, child) in (self.width..).zip(children) {
                    (child.place, child.zone) = ((quad * LANES + lane) as u32, zone);
                }
            }
            let arity = nodes[quad[0] as usize].arity;
            self.arities.push(arity);
            self.width += arity as usize;
        }
        self.groups.push(Group {
            label,
            quads: first_quad..self.arities.len(),
            children,
            ..Group::default()
        });
    }

    /// Lists how `Δ` of the `members` gets to the nodes above them. `sums` is for each node's sum,
    /// and has [`NONE`] before and after.
    fn list_ancestors(&mut self, group: usize, members: &[u32], nodes: &[Node], sums: &mut [u32]) {
        let group = &mut self.groups[group];
        let mut above = Vec::new();
        for &member in members {
            let mut node = member;
            while sums.get(node as usize) == Some(&NONE) {
                sums[node as usize] = NO_SUM_YET;
                above.push(node);
                node = nodes[node as usize].parent;
            }
        }
        for (rank, &member) in (0..).zip(members) {
            sums[member as usize] = rank;
        }
        // Level by level, neighbours in a list are of different rows, and need not wait for each other.
        above.sort_unstable_by_key(|&node| Reverse((nodes[node as usize].depth, node)));
        let (first_merge, mut next_sum) = (self.merges.len(), (group.quads.len() * LANES) as u32);
        let mut ancestors = Vec::with_capacity(above.len());
        for node in above {
            let Node {
                parent,
                place,
                zone,
                ..
            } = nodes[node as usize];
            let sum = replace(&mut sums[node as usize], NONE);
            ancestors.push((zone, Ancestor { sum, place }));
            match sums.get_mut(parent as usize) {
                Some(of_parent @ &mut NO_SUM_YET) => *of_parent = sum,
                Some(of_parent) => {
                    self.merges.push([replace(of_parent, next_sum), sum]);
                    next_sum += 1;
                }
                None => {}
            }
        }
        self.most_sums = self.most_sums.max(next_sum as usize);
        group.merges = first_merge..self.merges.len();
        ancestors.sort_by_key(|&(zone, _)| zone);
        for of_zone in ancestors.chunk_by(|a, b| a.0 == b.0) {
            let (zone, start) = (of_zone[0].0, self.ancestors.len());
            self.ancestors
                .extend(of_zone.iter().map(|&(_, ancestor)| ancestor));
            group.ancestors[zone] = start..self.ancestors.len();
            group.zones |= 1 << zone;
        }
    }
}
