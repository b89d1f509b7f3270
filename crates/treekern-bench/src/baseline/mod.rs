//! Other people's methods, written as tightly as we can, to be timed beside ours.

mod dag;
mod flat;
mod pairwise;
mod strings;

pub use dag::DagReduction;
pub use flat::{Flat, Interner};
pub use pairwise::Pairwise;
pub use strings::StringMatcher;

#[cfg(test)]
mod tests {
    use treekern::{Kernel, RandomTrees, Tree};

    use super::*;
    use crate::measure::require_close;

    fn trees() -> Vec<Tree> {
        let mut recipe = RandomTrees::default();
        (recipe.size, recipe.arity) = (25, 3);
        recipe.generate().unwrap().take(15).collect()
    }

    #[test]
    fn pairwise_baselines_give_our_values() {
        let trees = trees();
        for &kind in crate::WITH_BASELINE {
            let mut kernel = Kernel::new(kind);
            kernel.decay = Some(0.7);
            let (mut interner, mut pairwise) = (Interner::default(), Pairwise::new(&kernel));
            let flats: Vec<Flat> = trees
                .iter()
                .map(|tree| interner.flatten(tree, &kernel))
                .collect();
            for (i, j) in (0..trees.len()).flat_map(|i| (0..=i).map(move |j| (i, j))) {
                require_close(
                    kernel.between_trees(&trees[i], &trees[j]).unwrap(),
                    pairwise.value(&flats[i], &flats[j]),
                );
            }
        }
    }

    #[test]
    fn the_papers_baselines_give_our_values_ordered_and_unordered() {
        let trees = trees();
        for unordered in [false, true] {
            let mut kernel = Kernel::default();
            kernel.unordered = unordered;
            let mut interner = Interner::default();
            let flats: Vec<Flat> = trees
                .iter()
                .map(|tree| interner.flatten(tree, &kernel))
                .collect();
            let reduction = DagReduction::new(&flats);
            for (i, j) in (0..trees.len()).flat_map(|i| (0..=i).map(move |j| (i, j))) {
                let ours = kernel.between_trees(&trees[i], &trees[j]).unwrap();
                assert_eq!(Pairwise::new(&kernel).value(&flats[i], &flats[j]), ours);
                assert_eq!(
                    StringMatcher::new(&flats[i]).value(&StringMatcher::spell(&flats[j])) as f64,
                    ours
                );
                assert_eq!(reduction.value(i, j) as f64, ours);
            }
        }
    }
}
