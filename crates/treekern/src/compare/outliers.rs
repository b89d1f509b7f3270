//! Gene trees in the order of how far each lies from the others.

use rayon::prelude::*;

use crate::base::notice::JobNotice;
use crate::gram::SharedTips;
use crate::{Corpus, Error, Kernel, KernelKind, Notice, Noticed, Progress, Result};

/// So many rows of distances are held at a time.
const ROWS: usize = 64;

/// One tree in the list of [`Corpus::outliers`].
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Outlier {
    /// Its number in the corpus.
    pub index: usize,
    /// The mean of its distances to the others, from 0 to 1. It is `None` if it shares too few tips
    /// with each of them.
    pub distance: Option<f64>,
    /// The number of its tips.
    pub tips: usize,
}

impl Corpus {
    /// All trees, by their mean Robinson–Foulds distance to the others, the farthest first.
    ///
    /// Each pair is pruned to the tips that both have, and its distance is divided by the number of
    /// clades in the two pruned trees. A pair that is left with no clade does not count.
    pub fn outliers(&self) -> Result<Noticed<Vec<Outlier>>> {
        self.require_main_tree()?;
        let (trees, progress) = (self.len(), Progress::current());
        if trees < 3 {
            let cause = format!("it takes three trees for one to be odd, and there are {trees}");
            return Err(Error::Invalid(cause));
        }
        let pruned = SharedTips::new(&Kernel::new(KernelKind::Clades).fit(self)?, None, self)?;
        progress.begin((trees * (trees - 1) / 2) as u64);
        // For each tree, the sum of its distances and their number.
        let mut sums = vec![(0.0, 0usize); trees];
        for first in (0..trees).step_by(ROWS) {
            let rows = (first..trees.min(first + ROWS)).into_par_iter();
            let rows = rows.map(|row| pruned.normalized_to_later(row, &progress));
            for (row, distances) in (first..).zip(rows.collect::<Result<Vec<_>>>()?) {
                for (column, distance) in distances {
                    for tree in [row, column] {
                        sums[tree] = (sums[tree].0 + distance, sums[tree].1 + 1);
                    }
                }
            }
        }
        let pairs = sums.iter().map(|&(_, count)| count).sum::<usize>() / 2;
        let left_out = trees * (trees - 1) / 2 - pairs;
        let tips = self.arena.leaves();
        let outlier = |(index, (sum, count)): (usize, (f64, usize))| Outlier {
            index,
            distance: (count > 0).then(|| sum / count as f64),
            tips: (tips.get(self.root(index) as usize)).map_or(0, |&tips| tips as usize),
        };
        let mut listed = Vec::from_iter(sums.into_iter().enumerate().map(outlier));
        let rank = |tree: &Outlier| tree.distance.unwrap_or(-1.0);
        listed.sort_by(|a, b| rank(b).total_cmp(&rank(a)));
        let mut notices = Vec::from_iter(self.look_unrooted().then_some(Notice::LookUnrooted));
        notices.extend((left_out > 0).then(|| JobNotice::PairsWithoutClades(left_out).into()));
        Ok(Noticed {
            value: listed,
            notices,
        })
    }
}
