//! Makes a general automaton deterministic by the subset construction: each new state is a set of
//! old ones.

use std::collections::BTreeMap;

use hashbrown::HashMap;

use super::{Monoid, Rwta};
use crate::{Error, Result};

/// Transitions can be exponential in the arity even among few states, so they are bounded too.
const STEPS_PER_STATE: usize = 256;

impl<W: Monoid> Rwta<W> {
    /// An automaton with the same weights in which each tree reaches one state at most.
    ///
    /// It can need exponentially many states. The work stops with [`Error::Limit`] past
    /// `max_states` of them, or past 256 transitions for each allowed state and each original one.
    pub fn determinize(&self, max_states: usize) -> Result<Self> {
        let edges: usize = self
            .transitions
            .iter()
            .map(|each| each.children.len())
            .sum();
        let mut subsets = Subsets {
            source: self,
            result: Self::new(),
            sets: Vec::new(),
            id_of_set: HashMap::new(),
            sets_holding: vec![Vec::new(); self.weights.len()],
            max_states,
            steps_left: max_states
                .saturating_add(edges)
                .saturating_mul(STEPS_PER_STATE),
        };
        let mut leaves: BTreeMap<u32, Vec<u32>> = BTreeMap::new();
        for (id, transition) in (0..).zip(&self.transitions) {
            if transition.children.is_empty() {
                leaves.entry(transition.label).or_default().push(id);
            }
        }
        leaves
            .values()
            .try_for_each(|live| subsets.connect(&[], live))?;

        let uses = self.uses();
        let mut newest = 0;
        while let Some(set) = subsets.sets.get(newest) {
            let mut by_symbol_and_position: BTreeMap<_, Vec<u32>> = BTreeMap::new();
            for &(id, position) in set.iter().flat_map(|&state| &uses[state as usize]) {
                let transition = &self.transitions[id as usize];
                let key = (
                    transition.label,
                    transition.children.len(),
                    position as usize,
                );
                by_symbol_and_position.entry(key).or_default().push(id);
            }
            for ((_, arity, position), live) in by_symbol_and_position {
                subsets.complete(newest as u32, position, arity, live)?;
            }
            newest += 1;
        }
        Ok(subsets.result)
    }
}

/// The sets of states that have been found so far, each of which is a state of the result.
struct Subsets<'a, W> {
    source: &'a Rwta<W>,
    result: Rwta<W>,
    sets: Vec<Vec<u32>>,
    id_of_set: HashMap<Vec<u32>, u32>,
    sets_holding: Vec<Vec<u32>>,
    max_states: usize,
    steps_left: usize,
}

impl<W: Monoid> Subsets<'_, W> {
    /// Adds the transitions whose newest child is `newest`, standing first at `first`. Children
    /// are chosen from the left, and each choice narrows the `live` transitions of the source.
    fn complete(&mut self, newest: u32, first: usize, arity: usize, live: Vec<u32>) -> Result<()> {
        let mut children = Vec::new();
        let mut choices = vec![self.choices(newest, first, 0, &live)];
        while let Some(at_position) = choices.last_mut() {
            let Some((set, live)) = at_position.pop_first() else {
                choices.pop();
                continue;
            };
            self.steps_left = self
                .steps_left
                .checked_sub(1)
                .ok_or_else(|| self.too_large())?;
            children.truncate(choices.len() - 1);
            children.push(set);
            if children.len() == arity {
                self.connect(&children, &live)?;
            } else {
                choices.push(self.choices(newest, first, children.len(), &live));
            }
        }
        Ok(())
    }

    /// The sets that can stand at `position`, each with the transitions that it leaves live.
    fn choices(
        &self,
        newest: u32,
        first: usize,
        position: usize,
        live: &[u32],
    ) -> BTreeMap<u32, Vec<u32>> {
        if position == first {
            return BTreeMap::from([(newest, live.to_vec())]);
        }
        let end = newest + u32::from(position > first);
        let mut choices: BTreeMap<u32, Vec<u32>> = BTreeMap::new();
        for &id in live {
            let child = self.source.transitions[id as usize].children[position];
            for &set in self.sets_holding[child as usize]
                .iter()
                .take_while(|&&set| set < end)
            {
                choices.entry(set).or_default().push(id);
            }
        }
        choices
    }

    fn connect(&mut self, children: &[u32], live: &[u32]) -> Result<()> {
        let source = self.source;
        let mut set: Vec<u32> = live
            .iter()
            .map(|&id| source.transitions[id as usize].target)
            .collect();
        set.sort_unstable();
        set.dedup();
        let target = match self.id_of_set.get(&set) {
            Some(&known) => known,
            None if self.sets.len() == self.max_states => return Err(self.too_large()),
            None => {
                let id = self
                    .result
                    .add_state(source.weight_of_set(set.iter().copied()))
                    .0;
                set.iter()
                    .for_each(|&state| self.sets_holding[state as usize].push(id));
                self.id_of_set.insert(set.clone(), id);
                self.sets.push(set);
                id
            }
        };
        let label = source
            .labels
            .name(source.transitions[live[0] as usize].label);
        self.result.connect(label, children.to_vec(), target);
        Ok(())
    }

    fn too_large(&self) -> Error {
        Error::Limit(format!(
            "the deterministic automaton passes the limit of {} states, \
             or of transitions for so many",
            self.max_states
        ))
    }
}
