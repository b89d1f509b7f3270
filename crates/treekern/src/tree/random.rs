//! Seeded random trees, such as the paper's experiments use.

use fastrand::Rng;

use super::{Tree, TreeBuilder};
use crate::base::limits::TREE_NODES;
use crate::base::option::option;
use crate::{Error, Result};

/// A recipe for random trees. One recipe always gives the same trees.
///
/// A tree's size is uniform within half of the mean either way, as far as the arity and the depth
/// leave room. It starts as a path of the full depth, or of half its size if that is less, and
/// grows by giving a uniformly chosen node that has room one more child.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct RandomTrees {
    /// The labels are the numbers below this, each as likely. The default is 2.
    pub alphabet: usize,
    /// The most children of a node. The default is 5.
    pub arity: usize,
    /// The most nodes on a path from the root down. The default is 10.
    pub depth: usize,
    /// The mean number of nodes. The default is 50.
    pub size: usize,
    /// The default is 0.
    pub seed: u64,
}

impl Default for RandomTrees {
    fn default() -> Self {
        Self {
            alphabet: 2,
            arity: 5,
            depth: 10,
            size: 50,
            seed: 0,
        }
    }
}

impl RandomTrees {
    /// The sets of the paper's `DS1`, `DS2` or `DS3`. Its table gives the number of sets and the
    /// ends of each range; the steps in between are ours.
    pub fn preset(name: &str) -> Result<Vec<Self>> {
        let sets: &[(usize, usize, usize)] = match name.to_ascii_uppercase().as_str() {
            "DS1" => &[
                (5, 5, 8),
                (5, 10, 72),
                (5, 20, 200),
                (5, 50, 591),
                (5, 100, 1526),
            ],
            "DS2" => &[(5, 5, 8), (10, 5, 150), (15, 5, 550), (20, 5, 1196)],
            "DS3" => &[
                (2, 5, 5),
                (3, 10, 25),
                (5, 20, 70),
                (7, 40, 150),
                (10, 60, 250),
                (12, 80, 360),
                (15, 100, 478),
            ],
            _ => {
                return Err(Error::Invalid(format!(
                    "unknown preset {name:?}; choose from DS1, DS2, DS3"
                )));
            }
        };
        Ok(sets
            .iter()
            .map(|&(arity, depth, size)| Self {
                arity,
                depth,
                size,
                ..Self::default()
            })
            .collect())
    }

    /// Trees without end. Refuses a size that the arity and the depth have no room for.
    pub fn generate(&self) -> Result<impl Iterator<Item = Tree> + use<>> {
        if [self.alphabet, self.arity, self.depth, self.size].contains(&0) {
            let [alphabet, arity, depth, size] = ["alphabet", "arity", "depth", "size"].map(option);
            return Err(Error::Invalid(format!(
                "{alphabet}, {arity}, {depth} and {size} must be 1 or more"
            )));
        }
        let levels =
            std::iter::successors(Some(1usize), |nodes| Some(nodes.saturating_mul(self.arity)));
        let levels = levels.take(
            self.depth
                .min(if self.arity == 1 { TREE_NODES } else { 64 }),
        );
        let room = levels.fold(0, usize::saturating_add).min(TREE_NODES);
        if self.size > room {
            let [size, arity, depth] = ["size", "arity", "depth"].map(option);
            return Err(Error::Invalid(format!(
                "{size} is too large: this {arity} and {depth} have room for {room} nodes"
            )));
        }
        let (recipe, spread) = (self.clone(), (self.size / 2).min(room - self.size));
        let mut rng = Rng::with_seed(self.seed);
        Ok(std::iter::from_fn(move || {
            let size = recipe.size - spread + below(&mut rng, 2 * spread + 1);
            recipe.grow(size, &mut rng)
        }))
    }

    fn grow(&self, size: usize, rng: &mut Rng) -> Option<Tree> {
        let mut children: Vec<Vec<usize>> = vec![Vec::new(); size];
        // The nodes that have room for a child, each with its depth.
        let mut growing = vec![(0, 1)];
        let path = self.depth.min(size / 2);
        for node in 1..size {
            let chosen = if node < path {
                growing.len() - 1
            } else {
                below(rng, growing.len())
            };
            let (parent, depth) = growing[chosen];
            let place = below(rng, children[parent].len() + 1);
            children[parent].push(node);
            let last = children[parent].len() - 1;
            children[parent].swap(place, last);
            if children[parent].len() == self.arity {
                growing.swap_remove(chosen);
            }
            growing.extend((depth + 1 < self.depth).then_some((node, depth + 1)));
        }
        let (mut builder, mut pending) = (TreeBuilder::new(), vec![Some(0)]);
        while let Some(step) = pending.pop() {
            let Some(node) = step else {
                builder.close();
                continue;
            };
            builder.open(itoa::Buffer::new().format(below(rng, self.alphabet)));
            pending.push(None);
            pending.extend(children[node].iter().copied().map(Some));
        }
        builder.finish().ok()
    }
}

/// Drawn in 64 bits, so that a seed means the same on every machine.
fn below(rng: &mut Rng, end: usize) -> usize {
    rng.u64(..end as u64) as usize
}
