//! Weights learned from classes (Azaïs and Ingels, JMLR 21, 2020).

use super::Weights;
use crate::corpus::{Dag, DagLoader};
use crate::{Corpus, Result};

/// What the distance to the nearest corner needs of the shares `ρ_k` of one subtree.
#[derive(Clone, Default)]
struct Shares {
    sum: f64,
    sum_of_squares: f64,
    greatest: f64,
    /// The least among the classes that have the subtree.
    least: f64,
    classes: usize,
}

impl Weights {
    /// Weighs a subtree by how well it tells the classes of `corpus` apart: 1 if it is in all trees
    /// of one class and in no others, or the reverse, and down to 0 as it says less.
    ///
    /// For an unordered kernel, give [`Corpus::to_unordered`].
    pub fn discriminance(corpus: &Corpus) -> Result<Self> {
        let (names, class_of_tree) = corpus.distinct_classes()?;
        let mut trees: Vec<usize> = (0..corpus.len()).collect();
        trees.sort_by_key(|&tree| class_of_tree[tree]);
        let mut shares = vec![Shares::default(); corpus.arena.len()];
        let (mut holders, mut seen) = (vec![0u32; corpus.arena.len()], Vec::new());
        let (mut loader, mut dag) = (DagLoader::default(), Dag::new(&corpus.arena));
        for class in trees.chunk_by(|&a, &b| class_of_tree[a] == class_of_tree[b]) {
            for &tree in class {
                loader.load(&[corpus.root(tree)], &mut dag);
                for &state in &dag.states {
                    holders[state as usize] += 1;
                    seen.extend((holders[state as usize] == 1).then_some(state as usize));
                }
            }
            for state in seen.drain(..) {
                shares[state]
                    .add(f64::from(std::mem::take(&mut holders[state])) / class.len() as f64);
            }
        }
        let weights = shares.iter().map(|shares| shares.weight(names.len()));
        Ok(Self::learned(corpus.arena.clone(), weights.collect()))
    }
}

impl Shares {
    fn add(&mut self, share: f64) {
        self.sum += share;
        self.sum_of_squares += share * share;
        self.greatest = self.greatest.max(share);
        self.least = if self.classes == 0 {
            share
        } else {
            self.least.min(share)
        };
        self.classes += 1;
    }

    fn weight(&self, classes: usize) -> f64 {
        let least = if self.classes < classes {
            0.0
        } else {
            self.least
        };
        let to_unit = self.sum_of_squares - 2.0 * self.greatest + 1.0;
        let to_complement = self.sum_of_squares - 2.0 * (self.sum - least) + (classes - 1) as f64;
        let nearness = (1.0 - to_unit.min(to_complement).max(0.0).sqrt()).max(0.0);
        nearness * nearness * (3.0 - 2.0 * nearness)
    }
}
