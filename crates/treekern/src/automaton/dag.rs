//! A few trees cut out of an arena, as the distinct subtrees that kernels work on.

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
    bounds: Vec<u32>,
    children: Vec<u32>,
}

impl<'a> Dag<'a> {
    pub(crate) fn new(arena: &'a Arena) -> Self {
        Self {
            arena,
            states: Vec::new(),
            labels: Vec::new(),
            counts: Vec::new(),
            roots: Vec::new(),
            bounds: vec![0],
            children: Vec::new(),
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
        self.children.len()
    }

    #[inline]
    pub(crate) fn children(&self, index: usize) -> &[u32] {
        &self.children[self.bounds[index] as usize..self.bounds[index + 1] as usize]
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
    path: Vec<(u32, u32)>,
}

impl DagLoader {
    /// Fills `dag` with the trees at `roots` of its arena.
    pub(crate) fn load(&mut self, roots: &[u32], dag: &mut Dag<'_>) {
        if self.index_of_state.len() < dag.arena.len() {
            // Fresh zeros: the system maps only the pages that get used.
            self.index_of_state = vec![0; dag.arena.len()];
        }
        dag.states.clear();
        dag.labels.clear();
        dag.roots.clear();
        dag.children.clear();
        dag.bounds.truncate(1);
        for &root in roots {
            let index = if root == NONE { NONE } else { self.descend(root, dag) };
            dag.roots.push(index);
        }
        dag.counts.clear();
        dag.counts.resize(dag.states.len(), 0);
        for &root in dag.roots.iter().filter(|&&root| root != NONE) {
            dag.counts[root as usize] += 1;
        }
        for (index, bounds) in dag.bounds.windows(2).enumerate().rev() {
            let count = dag.counts[index];
            for &child in &dag.children[bounds[0] as usize..bounds[1] as usize] {
                dag.counts[child as usize] += count;
            }
        }
    }

    /// The number that `state` has in the dag loaded last, which must hold it.
    pub(crate) fn index_of(&self, state: u32) -> u32 {
        self.index_of_state[state as usize]
    }

    fn descend(&mut self, root: u32, dag: &mut Dag<'_>) -> u32 {
        let (arena, index_of) = (dag.arena, &mut self.index_of_state[..]);
        let is_new = |state: u32, index_of: &[u32], dag: &Dag<'_>| {
            dag.states.get(index_of[state as usize] as usize) != Some(&state)
        };
        let mut next = is_new(root, index_of, dag).then_some((root, 0));
        while let Some((state, done)) = next {
            let children = arena.children(state);
            let mut unseen = children[done as usize..].iter();
            if let Some(skipped) = unseen.position(|&child| is_new(child, index_of, dag)) {
                let at = done + skipped as u32;
                self.path.push((state, at + 1));
                next = Some((children[at as usize], 0));
                continue;
            }
            index_of[state as usize] = dag.states.len() as u32;
            dag.states.push(state);
            dag.labels.push(arena.label(state));
            dag.children.extend(children.iter().map(|&child| index_of[child as usize]));
            dag.bounds.push(dag.children.len() as u32);
            next = self.path.pop();
        }
        index_of[root as usize]
    }
}
