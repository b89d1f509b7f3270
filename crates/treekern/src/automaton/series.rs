//! The smallest trees that reach given states, by Knuth's generalization of Dijkstra's algorithm.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use hashbrown::HashSet;

use super::{Monoid, Rwta, StateId};
use crate::base::limits::TREE_NODES;
use crate::corpus::Arena;
use crate::{Error, Result, Tree};

const STATES_TO_RESOLVE_CANCELLING: usize = 1 << 16;

impl<W: Monoid> Rwta<W> {
    /// The first `count` trees that reach `state`, the smallest first; all, if there are fewer.
    pub fn down_language(&self, state: StateId, count: usize) -> Result<Vec<Tree>> {
        self.require(state)?;
        Enumeration::new(self, count).smallest(|reached| reached == state.0)
    }

    /// The first `count` trees whose weight is not zero, the smallest first, with their weights.
    ///
    /// Where weights cancel, the automaton is determinized first, within 65,536 states.
    pub fn series(&self, count: usize) -> Result<Vec<(Tree, W)>> {
        let terms = self.candidate_terms(count)?;
        if terms.iter().all(|(_, weight)| *weight != W::zero()) {
            return Ok(terms);
        }
        self.determinize(STATES_TO_RESOLVE_CANCELLING)?
            .candidate_terms(count)
    }

    fn candidate_terms(&self, count: usize) -> Result<Vec<(Tree, W)>> {
        let has_weight = |state: u32| self.weights[state as usize] != W::zero();
        let trees = Enumeration::new(self, count).smallest(has_weight)?;
        let weights: Vec<W> = trees.iter().map(|tree| self.weight(tree)).collect();
        Ok(trees.into_iter().zip(weights).collect())
    }
}

/// A transition with a choice of tree for each child: its smallest, but for those in `ranks`.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
struct Candidate {
    transition: u32,
    /// (position, rank), by position.
    ranks: Vec<(usize, usize)>,
}

/// The search for the smallest trees: what has been found, and the candidates in order of size.
struct Enumeration<'a, W> {
    automaton: &'a Rwta<W>,
    count: usize,
    trees: Arena,
    /// For each state, the (size, tree) that reach it so far. No state needs more than `count`.
    found: Vec<Vec<(u64, u32)>>,
    seen: HashSet<(u32, u32)>,
    queue: BinaryHeap<Reverse<(u64, Candidate)>>,
    /// Candidates that need a state's next tree, each with its size but for that tree.
    waiting: Vec<Vec<(u64, Candidate)>>,
}

impl<'a, W: Monoid> Enumeration<'a, W> {
    fn new(automaton: &'a Rwta<W>, count: usize) -> Self {
        Self {
            automaton,
            count,
            trees: Arena::default(),
            found: vec![Vec::new(); automaton.weights.len()],
            seen: HashSet::new(),
            queue: BinaryHeap::new(),
            waiting: vec![Vec::new(); automaton.weights.len()],
        }
    }

    fn smallest(mut self, is_wanted: impl Fn(u32) -> bool) -> Result<Vec<Tree>> {
        let transitions = &self.automaton.transitions;
        let uses = self.automaton.uses();
        let mut missing: Vec<usize> = transitions.iter().map(|each| each.children.len()).collect();
        (0..missing.len())
            .filter(|&id| missing[id] == 0)
            .for_each(|id| self.start(id as u32));
        let (mut smallest, mut listed) = (Vec::new(), HashSet::new());
        while smallest.len() < self.count {
            let Some(Reverse((size, candidate))) = self.queue.pop() else {
                break;
            };
            let target = transitions[candidate.transition as usize].target;
            if self.found[target as usize].len() == self.count {
                continue;
            }
            let tree = self.tree_of(&candidate)?;
            self.offer_successors(size, &candidate);
            if !self.seen.insert((target, tree)) {
                continue;
            }
            self.found[target as usize].push((size, tree));
            for (rest, candidate) in std::mem::take(&mut self.waiting[target as usize]) {
                self.queue
                    .push(Reverse((rest.saturating_add(size), candidate)));
            }
            if self.found[target as usize].len() == 1 {
                for &(id, _) in &uses[target as usize] {
                    missing[id as usize] -= 1;
                    if missing[id as usize] == 0 {
                        self.start(id);
                    }
                }
            }
            if is_wanted(target) && listed.insert(tree) {
                if size > TREE_NODES as u64 {
                    return Err(Error::Limit(
                        "the next term passes the limit on nodes".into(),
                    ));
                }
                smallest.push(self.trees.tree(tree)?);
            }
        }
        Ok(smallest)
    }

    fn start(&mut self, transition: u32) {
        let children = self.automaton.transitions[transition as usize]
            .children
            .iter();
        let size = children
            .map(|&child| self.found[child as usize][0].0)
            .fold(1, u64::saturating_add);
        let ranks = Vec::new();
        self.queue
            .push(Reverse((size, Candidate { transition, ranks })));
    }

    fn tree_of(&mut self, candidate: &Candidate) -> Result<u32> {
        let transition = &self.automaton.transitions[candidate.transition as usize];
        let chosen = |position: usize, rank: usize| {
            self.found[transition.children[position] as usize][rank].1
        };
        let mut children: Vec<u32> = (0..transition.children.len())
            .map(|at| chosen(at, 0))
            .collect();
        for &(position, rank) in &candidate.ranks {
            children[position] = chosen(position, rank);
        }
        self.trees.make_room(children.len() + 1)?;
        let label = self
            .trees
            .labels
            .intern(self.automaton.labels.name(transition.label));
        Ok(self.trees.intern(label, &mut children))
    }

    /// Raises one rank, at the position last raised or after it, so that each choice comes once.
    fn offer_successors(&mut self, size: u64, candidate: &Candidate) {
        let children = &self.automaton.transitions[candidate.transition as usize].children;
        let (last_position, last_rank) = *candidate.ranks.last().unwrap_or(&(0, 0));
        for (position, &child) in children.iter().enumerate().skip(last_position) {
            let rank = if position == last_position {
                last_rank
            } else {
                0
            };
            let mut successor = candidate.clone();
            successor.ranks.retain(|&(raised, _)| raised != position);
            successor.ranks.push((position, rank + 1));
            let found = &self.found[child as usize];
            let rest = size - found[rank].0;
            match found.get(rank + 1) {
                Some(&(next, _)) => self
                    .queue
                    .push(Reverse((rest.saturating_add(next), successor))),
                None => self.waiting[child as usize].push((rest, successor)),
            }
        }
    }
}
