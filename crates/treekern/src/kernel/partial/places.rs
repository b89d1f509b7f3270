//! Sorts the edges of a shard into one list for each pair of labels, and numbers the edges within
//! each list. `rows` defines the words.

use hashbrown::HashMap;

use crate::corpus::Dag;

/// A parent with more children is wide.
pub(super) const MOST_LISTED_CHILDREN: usize = 16;

#[derive(Clone, Copy)]
pub(super) struct List {
    pub id: u32,
    pub length: u32,
    pub has_leaves: bool,
}

/// Where an edge stands.
#[derive(Clone, Copy, Default)]
pub(super) struct Place {
    pub list: u32,
    pub rank: u32,
}

/// The places of all edges, subtree by subtree.
pub(super) struct Places {
    places: Vec<Place>,
    starts: Vec<u32>,
}

impl Places {
    pub(super) fn new(dag: &Dag<'_>, lists: &mut HashMap<(u32, u32), List>) -> Self {
        let (mut places, mut starts) = (Vec::with_capacity(dag.edges()), vec![0]);
        for subtree in 0..dag.len() {
            for &child in dag.children(subtree) {
                let key = (dag.labels[subtree], dag.labels[child as usize]);
                let id = lists.len() as u32;
                let list = lists.entry(key).or_insert(List {
                    id,
                    length: 0,
                    has_leaves: false,
                });
                places.push(Place {
                    list: list.id,
                    rank: list.length,
                });
                list.length += 1;
                list.has_leaves |= dag.children(child as usize).is_empty();
            }
            starts.push(places.len() as u32);
        }
        Self { places, starts }
    }

    #[inline]
    pub(super) fn below(&self, subtree: usize) -> &[Place] {
        &self.places[self.starts[subtree] as usize..self.starts[subtree + 1] as usize]
    }
}
