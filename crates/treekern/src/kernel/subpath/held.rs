//! Counts the paths that a tree holds, by their states in an automaton of paths.

use std::ops::Range;

use hashbrown::HashMap;

use super::paths::{Paths, START, State};
use crate::corpus::{Dag, NONE};

const LINKS_READ_AHEAD: usize = 8;

/// Paths of one state that a tree holds `count` times: those up to length `longest`.
#[derive(Clone, Copy)]
pub(super) struct Held {
    pub state: u32,
    pub longest: u32,
    pub count: u64,
}

/// Paths of one state that a tree holds equally often.
pub(super) struct Run {
    pub state: u32,
    pub lengths: Range<u32>,
    pub count: u64,
}

/// The working memory of [`Paths::held_by`].
#[derive(Default)]
pub(super) struct PathCounter {
    index_of_state: HashMap<u32, u32>,
    /// With the index of each one's link.
    held: Vec<(Held, u32)>,
    pending: Vec<(u32, u32, u32)>,
    chain: Vec<u32>,
}

impl PathCounter {
    fn clear(&mut self) {
        if self.index_of_state.capacity() > 64 * self.held.len().max(64) {
            self.index_of_state = HashMap::new();
        }
        self.index_of_state.clear();
        self.held.clear();
    }

    /// Sums the counts along the links.
    fn summed(&mut self) -> impl Iterator<Item = Held> + use<'_> {
        for index in (0..self.held.len()).rev() {
            let (Held { count, .. }, link) = self.held[index];
            if let Some((held, _)) = self.held.get_mut(link as usize) {
                held.count += count;
            }
        }
        self.held.iter().map(|&(held, _)| held)
    }
}

impl Paths {
    /// The paths of `tree` that the automaton knows. A state comes once with all its lengths, and
    /// once more for each node where the known path stops short of that.
    pub(super) fn held_by<'t>(
        &self,
        tree: &Dag<'_>,
        counter: &'t mut PathCounter,
    ) -> impl Iterator<Item = Held> + use<'t> {
        counter.clear();
        counter.pending.extend(
            tree.roots
                .iter()
                .filter(|&&root| root != NONE)
                .map(|&root| (root, START, 0)),
        );
        while let Some((subtree, above, length)) = counter.pending.pop() {
            let (state, length) = self.step(above, length, tree.labels[subtree as usize]);
            counter.pending.extend(
                tree.children(subtree as usize)
                    .iter()
                    .map(|&child| (child, state, length)),
            );
            let State {
                length: full, link, ..
            } = self.states[state as usize];
            if length < full {
                let link = self.enter(link, counter);
                counter.held.push((
                    Held {
                        state,
                        longest: length,
                        count: 1,
                    },
                    link,
                ));
            } else {
                self.count(state, counter);
            }
        }
        counter.summed()
    }

    /// The same for one of its own trees, whose nodes have `reached` these states.
    pub(super) fn held_at<'t>(
        &self,
        reached: &[u32],
        counter: &'t mut PathCounter,
    ) -> impl Iterator<Item = Held> + use<'t> {
        counter.clear();
        // Going up the links of all nodes side by side lets their reads from memory overlap.
        counter.chain.extend(reached);
        for _ in 0..LINKS_READ_AHEAD {
            counter.chain.retain_mut(|state| {
                *state = self.states[*state as usize].link;
                *state != START
            });
        }
        counter.chain.clear();
        reached.iter().for_each(|&state| self.count(state, counter));
        counter.summed()
    }

    /// Counts a node that has all the paths of `state`.
    #[inline]
    fn count(&self, state: u32, counter: &mut PathCounter) {
        let index = self.enter(state, counter);
        if let Some((held, _)) = counter.held.get_mut(index as usize) {
            held.count += 1;
        }
    }

    /// As [`Paths::held_by`], but each path is in one run only.
    pub(super) fn runs(&self, tree: &Dag<'_>, counter: &mut PathCounter) -> Vec<Run> {
        let mut held: Vec<Held> = self.held_by(tree, counter).collect();
        held.sort_unstable_by_key(|held| (held.state, u32::MAX - held.longest));
        let mut runs = Vec::with_capacity(held.len());
        for of_state in held.chunk_by(|a, b| a.state == b.state) {
            let mut count = 0;
            for (
                index,
                &Held {
                    state,
                    longest,
                    count: more,
                },
            ) in of_state.iter().enumerate()
            {
                count += more;
                let shortest = of_state
                    .get(index + 1)
                    .map_or(*self.lengths(state).start(), |next| next.longest + 1);
                runs.push(Run {
                    state,
                    lengths: shortest..longest + 1,
                    count,
                });
            }
        }
        runs
    }

    /// The index of `state` in the counter, where it comes after its links. The start has none.
    #[inline]
    fn enter(&self, mut state: u32, counter: &mut PathCounter) -> u32 {
        let mut index = NONE;
        while state != START {
            if let Some(&known) = counter.index_of_state.get(&state) {
                index = known;
                break;
            }
            counter.chain.push(state);
            state = self.states[state as usize].link;
        }
        while let Some(state) = counter.chain.pop() {
            counter.held.push((
                Held {
                    state,
                    longest: self.states[state as usize].length,
                    count: 0,
                },
                index,
            ));
            index = counter.held.len() as u32 - 1;
            counter.index_of_state.insert(state, index);
        }
        index
    }
}
