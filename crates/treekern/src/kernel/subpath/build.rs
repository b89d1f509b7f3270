//! Builds the automaton of paths node by node. Where that takes more than linear time, `sorted`
//! takes over.

use std::collections::VecDeque;

use hashbrown::HashMap;

use super::paths::{Paths, START, State};
use super::sorted::{Forest, Implied, Span};
use crate::corpus::{Arena, Dag, NONE};
use crate::{Error, Progress, Result};

/// Building node by node is given up after setting so many transitions, and so many for each node.
const FREE_STEPS: u64 = 1 << 16;
const STEPS_PER_NODE: u64 = 8;

/// Keeps the numbers of the states within 32 bits.
const MOST_NODES: u64 = 1 << 30;

/// The trees that an automaton is built of.
struct Trees<'a, Node> {
    roots: &'a [u32],
    /// Gives the label and the children of a subtree.
    node: Node,
    /// How many nodes they have.
    size: u64,
}

/// What adding trees has changed.
#[derive(Default)]
pub(super) struct Growth {
    /// The state of each node's path from its root, tree after tree.
    pub reached: Vec<u32>,
    /// In order, each state that lost its shorter paths, with the new state of those.
    pub splits: Vec<(u32, u32)>,
}

impl State {
    fn new(length: u32, link: u32, previous: u32, label: u32) -> Self {
        Self {
            length,
            link,
            jump: NONE,
            previous,
            label,
            first: (NONE, NONE),
            further: NONE,
        }
    }
}

impl Paths {
    /// The automaton of the trees at `roots` of `arena`.
    ///
    /// `reached` is given the state of each node's path from its root, tree after tree.
    pub(super) fn of_corpus(
        arena: &Arena,
        roots: &[u32],
        progress: &Progress,
        reached: Option<&mut Vec<u32>>,
    ) -> Result<Self> {
        let sizes = arena.sizes();
        let nodes: u64 = roots
            .iter()
            .map(|&root| u64::from(*sizes.get(root as usize).unwrap_or(&0)))
            .sum();
        if nodes >= MOST_NODES {
            return Err(Error::Limit(
                "the subpath kernel takes 2^30 nodes at most".into(),
            ));
        }
        let trees = Trees {
            roots,
            node: |state| (arena.label(state), arena.children(state)),
            size: nodes,
        };
        let goes_on = || progress.check().is_ok();
        let paths = Self::new(&trees, arena.labels.len(), goes_on, reached);
        progress.check().map(|()| paths)
    }

    pub(super) fn of_dag(dag: &Dag<'_>) -> Self {
        let trees = Trees {
            roots: &dag.roots,
            node: |index: u32| (dag.labels[index as usize], dag.children(index as usize)),
            size: dag.counts.iter().sum(),
        };
        Self::new(&trees, 0, || true, None)
    }

    /// Labels below `dense_labels` get an array for the start state's transitions.
    fn empty(dense_labels: usize) -> Self {
        let start = State {
            jump: START,
            ..State::new(0, NONE, NONE, NONE)
        };
        Self {
            states: vec![start],
            from_start: vec![NONE; dense_labels],
            further: HashMap::new(),
            further_labels: Vec::new(),
            steps_left: 0,
            implied: None,
        }
    }

    fn new<'a>(
        trees: &Trees<'_, impl Fn(u32) -> (u32, &'a [u32])>,
        dense_labels: usize,
        goes_on: impl Fn() -> bool,
        mut reached: Option<&mut Vec<u32>>,
    ) -> Self {
        let mut paths = Self::empty(dense_labels);
        paths.steps_left = trees
            .size
            .saturating_mul(STEPS_PER_NODE)
            .saturating_add(FREE_STEPS);
        // Breadth first: depth first, a tree can take quadratic time.
        let mut queue = VecDeque::new();
        let roots = trees.roots.iter().filter(|&&root| root != NONE);
        for &root in roots.take_while(|_| goes_on()) {
            queue.push_back((root, START));
            while let Some((subtree, above)) = queue.pop_front() {
                if paths.steps_left == 0 {
                    drop(paths);
                    let forest = Forest::new(trees.roots, &trees.node);
                    return Self::by_sorting(&forest, &goes_on, reached);
                }
                let (label, children) = (trees.node)(subtree);
                // That path is the longest of its state, so no later split moves it.
                let state = paths.extend(above, label, &mut |_, _| ());
                if let Some(reached) = &mut reached {
                    reached.push(state);
                }
                queue.extend(children.iter().map(|&child| (child, state)));
            }
        }
        paths.further_labels = Vec::new();
        paths.set_jumps();
        paths
    }

    fn by_sorting(
        forest: &Forest,
        goes_on: impl Fn() -> bool,
        reached: Option<&mut Vec<u32>>,
    ) -> Self {
        let mut paths = Self::empty(0);
        let Some((spans, of_nodes)) = forest.states(goes_on) else {
            return paths;
        };
        let state = |span: &Span| State::new(span.length, span.link, START, forest.end_of(span).0);
        paths.states.extend(spans[1..].iter().map(state));
        paths.set_jumps();
        for (state, span) in spans.iter().enumerate().filter(|(_, span)| span.length > 1) {
            let above = of_nodes[forest.end_of(span).1 as usize];
            paths.states[state].previous = paths.suffix_of_length(above, span.length - 1);
        }
        let continued = paths.states[1..]
            .iter()
            .map(|state| (state.previous, state.label));
        paths.implied = Some(Implied::new(spans, continued));
        if let Some(reached) = reached {
            *reached = of_nodes;
        }
        paths
    }

    /// Adds one more tree, whose labels are below `labels`. If that takes more than linear time, it
    /// returns false, and the automaton is of no further use.
    pub(super) fn add(&mut self, tree: &Dag<'_>, labels: usize, growth: &mut Growth) -> bool {
        if self.implied.is_some() || self.len() as u64 >= MOST_NODES {
            return false;
        }
        if self.further_labels.len() < self.further.len() {
            self.list_further_labels();
        }
        self.from_start.resize(labels, NONE);
        self.steps_left += STEPS_PER_NODE * tree.counts.iter().sum::<u64>();
        let (known, roots) = (self.len(), tree.roots.iter().filter(|&&root| root != NONE));
        let mut queue = VecDeque::from_iter(roots.map(|&root| (root as usize, START)));
        while let Some((subtree, above)) = queue.pop_front() {
            if self.steps_left == 0 {
                return false;
            }
            let state = self.extend(above, tree.labels[subtree], &mut |longer, shorter| {
                growth.splits.push((longer, shorter));
            });
            growth.reached.push(state);
            let children = tree.children(subtree).iter();
            queue.extend(children.map(|&child| (child as usize, state)));
        }
        self.set_random_jumps(known);
        true
    }

    /// Restores the lists that a finished automaton has let go of.
    fn list_further_labels(&mut self) {
        self.states
            .iter_mut()
            .for_each(|state| state.further = NONE);
        // Their order changes no transition.
        self.further.keys().for_each(|&(state, label)| {
            let first = &mut self.states[state as usize].further;
            self.further_labels.push((label, *first));
            *first = self.further_labels.len() as u32 - 1;
        });
    }

    #[inline]
    fn set_next(&mut self, state: u32, label: u32, target: u32) {
        self.steps_left = self.steps_left.saturating_sub(1);
        if let (START, Some(slot)) = (state, self.from_start.get_mut(label as usize)) {
            return *slot = target;
        }
        let State { first, further, .. } = &mut self.states[state as usize];
        if first.0 == label || first.0 == NONE {
            *first = (label, target);
        } else if self.further.insert((state, label), target).is_none() {
            self.further_labels.push((label, *further));
            *further = self.further_labels.len() as u32 - 1;
        }
    }

    fn add_state(&mut self, previous: u32, label: u32, link: u32) -> u32 {
        let length = self.states[previous as usize].length + 1;
        self.states.push(State::new(length, link, previous, label));
        self.states.len() as u32 - 1
    }

    /// Adds the longest path of `last` followed by `label`, and returns its state. `on_split` hears
    /// of a state that has lost its shorter paths, and of their new state.
    fn extend(&mut self, last: u32, label: u32, on_split: &mut impl FnMut(u32, u32)) -> u32 {
        if self.next(last, label) != NONE {
            return self.split(last, label, on_split);
        }
        let new = self.add_state(last, label, START);
        let mut suffix = last;
        while suffix != NONE && self.next(suffix, label) == NONE {
            self.set_next(suffix, label, new);
            suffix = self.states[suffix as usize].link;
        }
        if suffix != NONE {
            self.states[new as usize].link = self.split(suffix, label, on_split);
        }
        new
    }

    /// The state whose longest path is that of `from` followed by `label`, split off if need be.
    fn split(&mut self, from: u32, label: u32, on_split: &mut impl FnMut(u32, u32)) -> u32 {
        let longer = self.next(from, label);
        let State {
            length,
            link,
            first,
            mut further,
            ..
        } = self.states[longer as usize];
        if length == self.states[from as usize].length + 1 {
            return longer;
        }
        let shorter = self.add_state(from, label, link);
        self.states[shorter as usize].first = first;
        while let Some(&(label, next)) = self.further_labels.get(further as usize) {
            self.set_next(shorter, label, self.next(longer, label));
            further = next;
        }
        self.states[longer as usize].link = shorter;
        on_split(longer, shorter);
        let mut suffix = from;
        while suffix != NONE && self.next(suffix, label) == longer {
            self.set_next(suffix, label, shorter);
            suffix = self.states[suffix as usize].link;
        }
        shorter
    }

    /// Myers's jump pointers over the tree of links.
    fn set_jumps(&mut self) {
        let (mut depths, mut chain) = (vec![0u32; self.states.len()], Vec::new());
        for mut state in 1..self.states.len() {
            while self.states[state].jump == NONE {
                chain.push(state);
                state = self.states[state].link as usize;
            }
            while let Some(state) = chain.pop() {
                let link = self.states[state].link as usize;
                let once = self.states[link].jump as usize;
                let twice = self.states[once].jump as usize;
                let is_even = depths[link] - depths[once] == depths[once] - depths[twice];
                self.states[state].jump = if is_even { twice } else { link } as u32;
                depths[state] = depths[link] + 1;
            }
        }
    }

    /// Gives jumps to the states from `first` on. Splits keep changing the depths that Myers's
    /// pointers need, so here a state jumps to the next one of a higher rank, as in a skip list.
    fn set_random_jumps(&mut self, first: usize) {
        let rank = |state: u32| state.wrapping_mul(0x9e37_79b9).leading_zeros();
        let mut new = Vec::from_iter(first as u32..self.len() as u32);
        new.sort_unstable_by_key(|&state| self.states[state as usize].length);
        for state in new {
            let mut jump = self.states[state as usize].link;
            while jump != START && rank(jump) <= rank(state) {
                jump = self.states[jump as usize].jump;
            }
            self.states[state as usize].jump = jump;
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{Corpus, Input};

    /// A state by its longest path and its shortest length, which no numbering changes.
    fn described(paths: &Paths, state: u32) -> Option<(Vec<u32>, u32)> {
        (state != NONE).then(|| {
            let shortest = *paths.lengths(state).start();
            (paths.labels_upward(state).collect(), shortest)
        })
    }

    #[test]
    fn sorting_gives_the_automaton_that_is_built_node_by_node() {
        let mut rng = fastrand::Rng::with_seed(0);
        for _ in 0..200 {
            let mut trees = vec![String::from("a"), String::from("b")];
            for _ in 0..rng.usize(1..14) {
                let [a, b] = [trees.len() - 1, rng.usize(..2)].map(|at| &trees[at]);
                trees.push(format!("{}({a},{b})", ["a", "a", "b", "c"][rng.usize(..4)]));
            }
            trees.retain(|tree| tree.len() > 1 && rng.bool());
            let text = trees.join("\n") + "\nc(a)";
            let corpus = Corpus::read(Input::Bytes(text.as_bytes())).unwrap();
            let (arena, roots) = (&corpus.arena, &corpus.roots());
            let (mut reached, mut reached_too) = (Vec::new(), Vec::new());
            let plain = Paths::of_corpus(arena, roots, &Progress::current(), Some(&mut reached));
            let forest = Forest::new(roots, |state| (arena.label(state), arena.children(state)));
            let sorted = Paths::by_sorting(&forest, || true, Some(&mut reached_too));
            let everything = |paths: &Paths, reached: &[u32]| {
                let with_transitions = |state| {
                    let targets = [0, 1, 2].map(|label| described(paths, paths.next(state, label)));
                    (described(paths, state), targets)
                };
                let mut states = Vec::from_iter((0..paths.len() as u32).map(with_transitions));
                states.sort();
                let of_nodes = reached.iter().map(|&state| described(paths, state));
                (states, Vec::from_iter(of_nodes))
            };
            assert_eq!(
                everything(&sorted, &reached_too),
                everything(&plain.unwrap(), &reached)
            );
        }
    }
}
