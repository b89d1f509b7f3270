//! A few trees cut out of an arena, as the distinct subtrees that kernels work on.
//!
//! The arena's states are spread over the whole corpus. A [`Dag`] numbers those of its own trees
//! from 0, children first, so that a kernel can keep a plain array over them. Loading *expands* a
//! tree into the state of each node, with siblings side by side, and then *merges* equal states.
//!
//! ```text
//! f(a,a), where a is state 7 and f(a,a) state 9
//!
//! expanded   [9, 7, 7]
//! merged     children = [1, 0, 0]     number  state  count  span in children
//!                                        0      7      2      empty
//!                                        1      9      1      1..3
//! ```

use super::{Arena, NONE};

/// Distinct subtrees numbered from 0, children before parents: a whole arena, or a [`Dag`].
pub(crate) trait States {
    fn arena(&self) -> &Arena;
    fn count(&self) -> usize;
    /// The id that number `index` has in the arena.
    fn state(&self, index: usize) -> u32;
    fn below(&self, index: usize) -> &[u32];

    /// The paper's φ: for each subtree, its state in `other`, or [`NONE`].
    fn find_in(&self, other: &Arena, found: &mut Vec<u32>) {
        found.clear();
        if std::ptr::eq(self.arena(), other) {
            return found.extend((0..self.count()).map(|index| self.state(index)));
        }
        let mut key = Vec::new();
        for index in 0..self.count() {
            key.clear();
            key.extend(self.below(index).iter().map(|&child| found[child as usize]));
            let label = match key.contains(&NONE) {
                true => None,
                false => other.labels.find(self.arena().name(self.state(index))),
            };
            found.push(label.map_or(NONE, |label| other.find(label, &mut key)));
        }
    }
}

impl States for Arena {
    fn arena(&self) -> &Arena {
        self
    }

    fn count(&self) -> usize {
        self.len()
    }

    fn state(&self, index: usize) -> u32 {
        index as u32
    }

    fn below(&self, index: usize) -> &[u32] {
        self.children(index as u32)
    }
}

/// The distinct subtrees of one tree, or of a few, with how often each occurs.
#[derive(Clone)]
pub(crate) struct Dag<'a> {
    arena: &'a Arena,
    pub states: Vec<u32>,
    pub labels: Vec<u32>,
    pub counts: Vec<u64>,
    /// One for each tree; [`NONE`] for an empty one.
    pub roots: Vec<u32>,
    spans: Vec<Span>,
    /// Tree after tree, the subtree at each node, with siblings side by side.
    children: Vec<u32>,
    /// Where each tree ends there.
    tree_ends: Vec<u32>,
}

/// Where a subtree's children start and end in [`Dag::children`].
type Span = (u32, u32);

impl<'a> Dag<'a> {
    pub(crate) fn new(arena: &'a Arena) -> Self {
        Self {
            arena,
            states: Vec::new(),
            labels: Vec::new(),
            counts: Vec::new(),
            roots: Vec::new(),
            spans: Vec::new(),
            children: Vec::new(),
            tree_ends: Vec::new(),
        }
    }

    pub(crate) fn of(arena: &'a Arena, roots: &[u32]) -> Self {
        let mut dag = Self::new(arena);
        DagLoader::default().load(roots, &mut dag);
        dag
    }

    #[inline]
    pub(crate) fn len(&self) -> usize {
        self.states.len()
    }

    pub(crate) fn edges(&self) -> usize {
        self.spans
            .iter()
            .map(|(start, end)| (end - start) as usize)
            .sum()
    }

    #[inline]
    pub(crate) fn children(&self, index: usize) -> &[u32] {
        let (start, end) = self.spans[index];
        &self.children[start as usize..end as usize]
    }

    /// For each tree, the subtree at each of its nodes.
    pub(crate) fn trees(&self) -> impl Iterator<Item = &[u32]> {
        let starts = [0].into_iter().chain(self.tree_ends.iter().copied());
        starts
            .zip(&self.tree_ends)
            .map(|(start, &end)| &self.children[start as usize..end as usize])
    }

    /// Renumbers the labels as `other` does. Those that it lacks get numbers past its own.
    pub(crate) fn use_labels_of(&mut self, other: &Arena) {
        if std::ptr::eq(self.arena, other) {
            return;
        }
        for (label, &state) in self.labels.iter_mut().zip(&self.states) {
            let own = self.arena.label(state);
            let theirs = other.labels.find(self.arena.labels.name(own));
            *label = theirs.unwrap_or(other.labels.len() as u32 + own);
        }
    }

    /// For each subtree, the last one that has it as a child; itself if none has.
    pub(crate) fn last_uses(&self) -> Vec<u32> {
        let mut last_use = Vec::with_capacity(self.len());
        for index in 0..self.len() {
            last_use.push(index as u32);
            for &child in self.children(index) {
                last_use[child as usize] = index as u32;
            }
        }
        last_use
    }
}

impl States for Dag<'_> {
    fn arena(&self) -> &Arena {
        self.arena
    }

    fn count(&self) -> usize {
        self.len()
    }

    fn state(&self, index: usize) -> u32 {
        self.states[index]
    }

    fn below(&self, index: usize) -> &[u32] {
        self.children(index)
    }
}

/// The working memory for cutting out many [`Dag`]s.
#[derive(Default)]
pub(crate) struct DagLoader {
    /// Right only where the dag's own list of states agrees, so it is never cleared.
    index_of_state: Vec<u32>,
    /// The state of each node, with siblings side by side.
    listed: Vec<u32>,
    /// Places in `listed` whose own children are yet to be listed.
    pending: Vec<u32>,
    /// Each node's place there, and the span of its children, parents first.
    nodes: Vec<(u32, Span)>,
}

/// Children are copied so many at a time, whatever their number, to save a branch.
const COPIED: usize = 4;

impl DagLoader {
    /// Fills `dag` with the trees at `roots` of its arena, in time linear in their nodes.
    pub(crate) fn load(&mut self, roots: &[u32], dag: &mut Dag<'_>) {
        if self.index_of_state.len() < dag.arena.len() {
            // Fresh zeros: the system maps only the pages that get used.
            self.index_of_state = vec![0; dag.arena.len()];
        }
        dag.states.clear();
        dag.counts.clear();
        dag.spans.clear();
        dag.roots.clear();
        dag.children.clear();
        dag.tree_ends.clear();
        for &root in roots {
            let place = dag.children.len();
            if root != NONE {
                let nodes = self.expand(dag.arena, root);
                self.merge(nodes, dag);
            }
            dag.roots.push(*dag.children.get(place).unwrap_or(&NONE));
            dag.tree_ends.push(dag.children.len() as u32);
        }
        dag.labels.clear();
        dag.labels
            .extend(dag.states.iter().map(|&state| dag.arena.label(state)));
    }

    /// Lists the state of every node, and returns their number. Going through the equal ones too is
    /// quicker than the unpredictable branches that would skip them.
    fn expand(&mut self, arena: &Arena, root: u32) -> usize {
        let (mut visited, mut waiting, mut end, mut arity) = (0, 1, 1, 0);
        loop {
            let room = self.listed.len().max(end + end / 4 + arity + 16 * COPIED);
            self.listed.resize(room, NONE);
            self.pending.resize(room, 0);
            self.nodes.resize(room, Default::default());
            let (listed, pending, nodes) = (
                &mut self.listed[..room],
                &mut self.pending[..room],
                &mut self.nodes[..room],
            );
            if visited == 0 {
                (listed[0], pending[0]) = (root, 0);
            }
            loop {
                let Some(top) = usize::checked_sub(waiting, 1) else {
                    return end;
                };
                let (place, start) = (pending[top], end as u32);
                let onward;
                (onward, arity) = arena.children_onward(listed[place as usize]);
                if end + arity + COPIED > room {
                    break;
                }
                match onward.first_chunk::<COPIED>() {
                    Some(some) if arity <= COPIED => {
                        listed[end..][..COPIED].copy_from_slice(some);
                        let places: [u32; COPIED] = std::array::from_fn(|at| start + at as u32);
                        pending[top..][..COPIED].copy_from_slice(&places);
                    }
                    _ => (start..).zip(&onward[..arity]).enumerate().for_each(
                        |(at, (place, &child))| {
                            (listed[place as usize], pending[top + at]) = (child, place);
                        },
                    ),
                }
                nodes[visited] = (place, (start, start + arity as u32));
                (visited, waiting, end) = (visited + 1, top + arity, end + arity);
            }
        }
    }

    /// Numbers and counts the distinct states of the listed `nodes`, and puts the numbers in `children`.
    fn merge(&mut self, nodes: usize, dag: &mut Dag<'_>) {
        let (mut distinct, first) = (dag.states.len(), dag.children.len());
        let most = distinct + nodes;
        dag.states.resize(most, NONE);
        dag.counts.resize(most, 0);
        dag.spans.resize(most, (0, 0));
        let (states, counts, spans) = (
            &mut dag.states[..most],
            &mut dag.counts[..most],
            &mut dag.spans[..most],
        );
        let (listed, index_of_state) = (&mut self.listed[..nodes], &mut self.index_of_state[..]);
        for &(place, (start, end)) in self.nodes[..nodes].iter().rev() {
            let state = listed[place as usize];
            let known = (index_of_state[state as usize] as usize).min(distinct);
            let is_new = states[known] != state;
            let index = std::hint::select_unpredictable(is_new, distinct, known);
            (states[index], spans[index]) = (state, (first as u32 + start, first as u32 + end));
            counts[index] += 1;
            index_of_state[state as usize] = index as u32;
            listed[place as usize] = index as u32;
            distinct += usize::from(is_new);
        }
        dag.children.extend_from_slice(listed);
        dag.states.truncate(distinct);
        dag.counts.truncate(distinct);
        dag.spans.truncate(distinct);
    }
}
