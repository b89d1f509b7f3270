//! The trees of a corpus in memory that hold a given subtree.

use std::ops::Range;

use hashbrown::HashMap;

use crate::corpus::{Dag, DagLoader, NONE};
use crate::{Corpus, Progress, Result, Tree};

type TipPlaces = HashMap<u32, usize>;

impl Corpus {
    /// The number of each tree that has `fragment` as a complete subtree, and how often it has.
    pub fn containing(&self, fragment: &Tree) -> Result<Vec<(usize, u64)>> {
        self.require_main_tree()?;
        let wanted = self.arena.locate(fragment, |_| ());
        if wanted == NONE {
            return Ok(Vec::new());
        }
        let mut counts = vec![0u32; self.arena.len()];
        counts[wanted as usize] = 1;
        for state in wanted + 1..self.arena.len() as u32 {
            let below = self
                .arena
                .children(state)
                .iter()
                .map(|&child| counts[child as usize]);
            counts[state as usize] = below.sum();
        }
        let count_in = |tree| {
            counts
                .get(self.root(tree) as usize)
                .map_or(0, |&count| count.into())
        };
        Ok((0..self.len())
            .map(|tree| (tree, count_in(tree)))
            .filter(|&(_, count)| count > 0)
            .collect())
    }

    /// The unrooted trees that have each clade of `fragment` on one side of an edge.
    pub(crate) fn with_splits_of(&self, fragment: &Tree) -> Result<Vec<(usize, u64)>> {
        self.require_main_tree()?;
        let Some((places, clades)) = self.clades_of(fragment) else {
            return Ok(Vec::new());
        };
        let (mut loader, mut tree) = (DagLoader::default(), Dag::new(&self.arena));
        let mut holders = Vec::new();
        // Among tips of one name, splits cannot be told, but the subtree as it is written can.
        let written = self.arena.locate(fragment, |_| ());
        for index in 0..self.len() {
            Progress::current().check()?;
            loader.load(&[self.root(index)], &mut tree);
            if tree.states.contains(&written)
                || clades.iter().all(|clade| has_split(&tree, &places, clade))
            {
                holders.push((index, 1));
            }
        }
        Ok(holders)
    }

    /// The place of each tip of `fragment` from the left, by its label here, and the places of each
    /// clade, the largest first. `None` if no tree has some tip.
    fn clades_of(&self, fragment: &Tree) -> Option<(TipPlaces, Vec<Range<usize>>)> {
        let (mut places, mut clades) = (HashMap::new(), Vec::new());
        let (mut siblings, mut tips) = (Vec::<Range<usize>>::new(), 0);
        for (label, arity) in fragment.bottom_up() {
            let first_child = siblings.drain(siblings.len() - arity..).next();
            if arity == 0 {
                places.insert(self.arena.labels.find(label)?, tips);
                tips += 1;
            }
            let clade = first_child.map_or(tips - 1, |first| first.start)..tips;
            clades.extend((arity > 1 || fragment.len() == 1).then(|| clade.clone()));
            siblings.push(clade);
        }
        clades.reverse();
        Some((places, clades)).filter(|_| tips > 0)
    }
}

/// Whether the tips with their `places` in `clade` are all that lies below a node of `tree`, or all
/// that does not.
fn has_split(tree: &Dag<'_>, places: &HashMap<u32, usize>, clade: &Range<usize>) -> bool {
    // For each subtree, its tips within the clade and outside it.
    let mut counts: Vec<(usize, usize)> = Vec::with_capacity(tree.len());
    for subtree in 0..tree.len() {
        let below = tree
            .children(subtree)
            .iter()
            .map(|&child| counts[child as usize]);
        let sum = below.reduce(|a, b| (a.0 + b.0, a.1 + b.1));
        counts.push(
            sum.unwrap_or_else(|| match places.get(&tree.labels[subtree]) {
                Some(place) if clade.contains(place) => (1, 0),
                _ => (0, 1),
            }),
        );
    }
    counts.last().is_some_and(|&(inside, outside)| {
        inside == clade.len() && (counts.contains(&(inside, 0)) || counts.contains(&(0, outside)))
    })
}
