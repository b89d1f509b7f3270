//! The children of a shard's members, listed for four members at a time.
//!
//! Members are in the order of their children's labels, so four neighbours, a quad, mostly have the same
//! edges, and one vector instruction serves them all. A lane that lacks an edge reads a zero.

use hashbrown::HashMap;

use crate::base::lists::{Lists, ListsBuilder};
use crate::corpus::Dag;
use crate::kernel::index::{Groups, LANES, Member, Quad};
use crate::kernel::number::Number;

/// A member with more children has too many pairs of them to list, and is compared on its own.
pub(super) const MOST_LISTED_CHILDREN: usize = 16;

pub(super) struct Children {
    /// By (group, child's group).
    pub edges: Lists<(u32, u32), Edge>,
    /// By (list of the earlier edge, list of the later).
    pub siblings: Lists<(u32, u32), Siblings>,
    /// Powers of λ, and zero in a lane that lacks the two edges in that order.
    pub gaps: Vec<Quad>,
    /// By group: the members with too many children to list.
    pub wide: Lists<u32, WideMember>,
    pub wide_children: Vec<Member>,
    /// For each group, how many of its members are leaves. They come first.
    pub leaves: Vec<usize>,
}

#[derive(Clone, Copy, Default)]
pub(super) struct WideMember {
    pub rank: u32,
    /// Its span in [`Children::wide_children`].
    pub start: u32,
    pub end: u32,
}

/// A quad of a group, and a child of each of its members in one group. The rank of a missing child is
/// that group's size.
#[derive(Clone, Copy, Default)]
pub(super) struct Edge {
    pub parents: u32,
    pub children: [u32; LANES],
}

/// Two edges of one quad, by their places in their lists.
#[derive(Clone, Copy, Default)]
pub(super) struct Siblings {
    pub earlier: u32,
    pub later: u32,
    /// The place in [`Children::gaps`] of the decay by the children between them.
    pub gaps: u32,
}

/// An [`Edge`] while its quad is being listed.
struct QuadEdge {
    group: u32,
    children: [u32; LANES],
    positions: [Option<u8>; LANES],
}

/// The subtrees of `dag` by label, with like ones side by side and any leaf first.
pub(super) fn grouped(dag: &Dag<'_>) -> Groups {
    let first_labels = |index: usize| {
        let label = |at| {
            dag.children(index)
                .get(at)
                .map(|&child| dag.labels[child as usize])
        };
        (0..4).fold(0, |key, at| {
            key << 32 | label(at).map_or(0, |label| u128::from(label) + 1)
        })
    };
    let mut order: Vec<(u128, usize)> = (0..dag.len())
        .map(|index| (first_labels(index), index))
        .collect();
    order.sort_unstable();
    Groups::in_order(order.into_iter().map(|(_, index)| index), &dag.labels)
}

impl Children {
    pub(super) fn new(dag: &Dag<'_>, groups: &Groups, decay: f64) -> Self {
        let mut edges = ListsBuilder::with_capacity(dag.len());
        let mut siblings = ListsBuilder::with_capacity(dag.len());
        let (mut wide, mut wide_children) = (ListsBuilder::with_capacity(0), Vec::new());
        let (mut gaps, mut place_of_gaps) = (Vec::new(), HashMap::new());
        let (mut quad_edges, mut listed, mut leaves) = (Vec::new(), Vec::new(), Vec::new());
        for group in 0..groups.members.len() as u32 {
            let members = groups.members.list(group);
            leaves
                .push(members.partition_point(|&member| dag.children(member as usize).is_empty()));
            for (parents, quad) in (0..).zip(members.chunks(LANES)) {
                quad_edges.clear();
                for (lane, &member) in quad.iter().enumerate() {
                    let children = dag.children(member as usize).iter();
                    let children = children.map(|&child| groups.of[child as usize]);
                    if children.len() > MOST_LISTED_CHILDREN {
                        let start = wide_children.len() as u32;
                        wide_children.extend(children);
                        let (rank, end) =
                            (groups.of[member as usize].rank, wide_children.len() as u32);
                        wide.push(group, WideMember { rank, start, end });
                    } else {
                        place_children(lane, children, groups, &mut quad_edges);
                    }
                }
                listed.clear();
                listed.extend(quad_edges.iter().map(|edge| {
                    edges.push(
                        (group, edge.group),
                        Edge {
                            parents,
                            children: edge.children,
                        },
                    )
                }));
                for (first, &(earlier_list, earlier)) in quad_edges.iter().zip(&listed) {
                    for (second, &(list, later)) in quad_edges.iter().zip(&listed) {
                        let between = first.children_before(second);
                        if between == [None; LANES] {
                            continue;
                        }
                        let gaps = *place_of_gaps.entry(between).or_insert_with(|| {
                            gaps.push(Quad(
                                between.map(|n| n.map_or(0.0, |n| decay.power(n.into()))),
                            ));
                            gaps.len() as u32 - 1
                        });
                        siblings.push(
                            (earlier_list, list),
                            Siblings {
                                earlier,
                                later,
                                gaps,
                            },
                        );
                    }
                }
            }
        }
        let (edges, siblings, wide) = (edges.finish(), siblings.finish(), wide.finish());
        Self {
            edges,
            siblings,
            gaps,
            wide,
            wide_children,
            leaves,
        }
    }
}

/// Gives each of `children` the first of `quad_edges` that is of its group and has `lane` free.
fn place_children(
    lane: usize,
    children: impl Iterator<Item = Member>,
    groups: &Groups,
    quad_edges: &mut Vec<QuadEdge>,
) {
    for (position, Member { group, rank }) in (0..).zip(children) {
        let is_free = |edge: &QuadEdge| edge.group == group && edge.positions[lane].is_none();
        let free = quad_edges.iter().position(is_free).unwrap_or_else(|| {
            let missing = groups.members.span(group).len() as u32;
            quad_edges.push(QuadEdge {
                group,
                children: [missing; LANES],
                positions: [None; LANES],
            });
            quad_edges.len() - 1
        });
        (
            quad_edges[free].children[lane],
            quad_edges[free].positions[lane],
        ) = (rank, Some(position));
    }
}

impl QuadEdge {
    /// In each lane where `later` comes after this edge, the number of children between them.
    fn children_before(&self, later: &Self) -> [Option<u8>; LANES] {
        std::array::from_fn(|lane| later.positions[lane]?.checked_sub(self.positions[lane]? + 1))
    }
}
