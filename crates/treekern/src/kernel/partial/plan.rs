//! Lists the edges of the row's tree in the order in which the sweep visits them. `rows` defines
//! the words.

use std::ops::Range;

use hashbrown::HashMap;

use crate::base::lists::{Lists, ListsBuilder};
use crate::corpus::{Dag, NONE};
use std::mem::replace;

/// The row's tree as a list of parents and their edges, children first.
pub(super) struct Plan {
    /// Each key of the row once. Edges give theirs by its place here.
    pub keys: Vec<(u32, u32)>,
    /// The subtrees that are no leaves, children first.
    pub parents: Vec<Parent>,
    pub edges: Vec<Edge>,
    /// By subtree: the edges that lead to it, one for each key.
    pub uses: Lists<(), Use>,
    /// How many vectors the uses have.
    pub vectors: usize,
}

pub(super) struct Parent {
    pub subtree: u32,
    /// How often the row's tree holds it.
    pub count: f64,
    pub edges: Range<usize>,
}

#[derive(Clone, Copy)]
pub(super) struct Edge {
    pub key: u32,
    pub child: Child,
    /// Whether no later edge of its parent has its key, and whether none of the row has.
    pub is_last_in_parent: bool,
    pub is_last_with_key: bool,
}

#[derive(Clone, Copy)]
pub(super) enum Child {
    Leaf,
    /// A node with one leaf below it, whose label this is. Its vector is made where it is used.
    Tag(u32),
    /// It leaves this vector, which no later edge needs if this is its last use.
    Parent {
        vector: u32,
        is_last_use: bool,
    },
}

/// A subtree leaves its `Δ` in `vector`, over the list of `key`.
#[derive(Clone, Copy, Default)]
pub(super) struct Use {
    pub key: u32,
    pub vector: u32,
}

impl Plan {
    pub(super) fn new(dag: &Dag<'_>) -> Self {
        let room = dag.len();
        let (mut keys, mut place_of_key) = (Vec::with_capacity(room), HashMap::with_capacity(room));
        let (mut uses, mut vector_of_use) =
            (Vec::with_capacity(room), HashMap::with_capacity(room));
        let (mut parents, mut edges) = (Vec::with_capacity(room), Vec::with_capacity(room));
        let mut as_child = Vec::with_capacity(room);
        for subtree in 0..dag.len() {
            let (children, first_edge) = (dag.children(subtree), edges.len());
            as_child.push(match *children {
                [] => Some(Child::Leaf),
                [only] if dag.children(only as usize).is_empty() => {
                    Some(Child::Tag(dag.labels[only as usize]))
                }
                _ => None,
            });
            if children.is_empty() {
                continue;
            }
            for &child in children {
                let labels = (dag.labels[subtree], dag.labels[child as usize]);
                let key = *place_of_key.entry(labels).or_insert_with(|| {
                    keys.push(labels);
                    keys.len() as u32 - 1
                });
                let child = as_child[child as usize].unwrap_or_else(|| Child::Parent {
                    vector: *vector_of_use.entry((child, key)).or_insert_with(|| {
                        let vector = uses.len() as u32;
                        uses.push((child, Use { key, vector }));
                        vector
                    }),
                    is_last_use: false,
                });
                edges.push(Edge {
                    key,
                    child,
                    is_last_in_parent: false,
                    is_last_with_key: false,
                });
            }
            parents.push(Parent {
                subtree: subtree as u32,
                count: dag.counts[subtree] as f64,
                edges: first_edge..edges.len(),
            });
        }
        mark_last(&parents, &mut edges, keys.len(), uses.len());
        Self {
            keys,
            parents,
            edges,
            vectors: uses.len(),
            uses: ListsBuilder::by_id(dag.len(), uses),
        }
    }
}

fn mark_last(parents: &[Parent], edges: &mut [Edge], keys: usize, vectors: usize) {
    let (mut next_parent_with_key, mut is_unused) = (vec![NONE; keys], vec![true; vectors]);
    for parent in parents.iter().rev() {
        for edge in edges[parent.edges.clone()].iter_mut().rev() {
            let next = replace(&mut next_parent_with_key[edge.key as usize], parent.subtree);
            (edge.is_last_in_parent, edge.is_last_with_key) =
                (next != parent.subtree, next == NONE);
            if let Child::Parent {
                vector,
                is_last_use,
            } = &mut edge.child
            {
                *is_last_use = replace(&mut is_unused[*vector as usize], false);
            }
        }
    }
}
