//! The Hadamard product of general automata.

use hashbrown::HashMap;

use super::{Rwta, Semiring};
use crate::corpus::NONE;
use crate::{Progress, Result};

impl<W: Semiring> Rwta<W> {
    /// The automaton in which each tree weighs the product of its weights in the two. Only the
    /// pairs of states that some tree reaches are made.
    pub fn product(&self, other: &Self) -> Result<Self> {
        // The transitions of `other` by (label here, arity, position, child at that position).
        let mut partners: HashMap<(u32, usize, u32, u32), Vec<u32>> = HashMap::new();
        for (id, transition) in (0..).zip(&other.transitions) {
            let Some(label) = self.labels.find(other.labels.name(transition.label)) else {
                continue;
            };
            let arity = transition.children.len();
            let children = if arity == 0 {
                &[NONE][..]
            } else {
                &transition.children
            };
            for (position, &child) in (0..).zip(children) {
                partners
                    .entry((label, arity, position, child))
                    .or_default()
                    .push(id);
            }
        }
        let partners_of = |id: u32, position, child| {
            let transition = &self.transitions[id as usize];
            let key = (transition.label, transition.children.len(), position, child);
            partners
                .get(&key)
                .into_iter()
                .flatten()
                .map(move |&partner| (id, partner))
        };

        let uses = self.uses();
        let every_transition = 0..self.transitions.len() as u32;
        let mut ready: Vec<_> = every_transition
            .flat_map(|id| partners_of(id, 0, NONE))
            .collect();
        let mut children_reached: HashMap<(u32, u32), usize> = HashMap::new();
        let mut state_of_pair: HashMap<(u32, u32), u32> = HashMap::new();
        let (mut product, progress) = (Self::new(), Progress::current());
        while let Some((own, partner)) = ready.pop() {
            progress.check()?;
            let (own, partner) = (
                &self.transitions[own as usize],
                &other.transitions[partner as usize],
            );
            let (p, q) = (own.target, partner.target);
            let target = *state_of_pair.entry((p, q)).or_insert_with(|| {
                for pair in uses[p as usize]
                    .iter()
                    .flat_map(|&(id, at)| partners_of(id, at, q))
                {
                    let reached = children_reached.entry(pair).or_default();
                    *reached += 1;
                    if *reached == self.transitions[pair.0 as usize].children.len() {
                        ready.push(pair);
                    }
                }
                product
                    .add_state(self.weights[p as usize].times(&other.weights[q as usize]))
                    .0
            });
            let children = own.children.iter().zip(&partner.children);
            let children = children.map(|(&p, &q)| state_of_pair[&(p, q)]).collect();
            product.connect(self.labels.name(own.label), children, target);
        }
        Ok(product)
    }
}
