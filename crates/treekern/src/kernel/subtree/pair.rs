//! The subtree kernel of one pair: the plain reference for the rows.

use hashbrown::HashMap;

use super::weighting::{Feature, Weighting, occurrences_of_cuts};
use crate::corpus::{Cut, Dag, States};
use crate::kernel::number::Number;
use crate::kernel::summands::Shared;

impl Weighting {
    /// Sums the terms, and shows `term` each with its counts in `x` and `y` and what it stands for.
    pub(super) fn sum<N: Number>(
        &self,
        x: &Dag<'_>,
        y: &Dag<'_>,
        mut term: impl FnMut(N, (u64, u64), Shared),
    ) -> N {
        let mut sum = N::ZERO;
        let mut add = |feature: Feature<N>, (partner, count): (usize, u64)| {
            let counts = (feature.count, self.counted(count));
            let value = feature.weight * N::from(counts.0 as f64 * counts.1 as f64);
            term(value, counts, Shared::Subtrees(feature.subtree, partner));
            sum += value;
        };
        let found = &mut Vec::new();
        if std::ptr::eq(x, y) {
            self.features(x, x.arena(), found, |feature| {
                add(feature, (feature.subtree, feature.count))
            });
        } else if let Some(height) = self.max_height {
            let cut = Cut::new(y, height);
            let in_y = occurrences_of_cuts(y, &cut);
            self.features(x, &cut.arena, found, |feature| {
                if let Some(&partner @ (_, 1..)) = in_y.get(feature.state as usize) {
                    add(feature, partner);
                }
            });
        } else {
            let in_y: HashMap<u32, u32> = y.states.iter().copied().zip(0..).collect();
            self.features(x, y.arena(), found, |feature| {
                if let Some(&partner) = in_y.get(&feature.state) {
                    add(feature, (partner as usize, y.counts[partner as usize]));
                }
            });
        }
        sum
    }
}
