//! The scores of one submission with all larger ones, as far as they can reach a threshold.
//!
//! A submission's *size* is the weight of its features, and `K` is the weight of those that two share.
//!
//! ```text
//! score = K / (smaller size^¾ · larger size^¼)
//! ```
//!
//! That is the geometric mean of cosine and containment, so padding a copy lowers it only a little.
//!
//! To reach a threshold `t`, a pair must share `t` of the smaller one's size. Features are numbered
//! from the rarest on, and a row goes through their *postings* only until the weight that remains is
//! less than that. Any submission not met by then cannot reach `t` (Bayardo, Ma and Srikant, 2007).
//! The others get the row's remaining features added from their own lists.
//!
//! ```text
//! x = {a: 3, b: 2, c: 1} and t = ½, so 3 is needed
//!
//! a   6 remains: its postings give candidates
//! b   3 remains: its postings give candidates
//! c   1 remains: only the candidates are checked for it
//! ```

use super::collection::Features;
use crate::kernel::normalized;

/// So that rounding does not lose a pair that is exactly at the threshold.
const SLACK: f64 = 1e-9;

/// Two submissions by their numbers, the lower first.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Scored {
    pub pair: [usize; 2],
    pub score: f64,
    /// `K`, which ranks equal scores.
    pub shared_weight: f64,
}

pub(super) struct Join {
    /// From the smallest on. A submission's place here is its row.
    rows: Vec<Row>,
    /// For each feature that two or more hold, the rarest first.
    weights: Vec<f64>,
    /// For each of those, the rows that hold it, in order.
    postings: Vec<Vec<u32>>,
    /// The same without earlier work, if there is any.
    new_postings: Vec<Vec<u32>>,
}

struct Row {
    submission: usize,
    is_earlier: bool,
    size: f64,
    fourth_root_of_size: f64,
    /// Those that others hold too, in order.
    features: Vec<u32>,
}

/// One thread's working memory. It is all zeros between rows.
#[derive(Default)]
pub(super) struct Scratch {
    sums: Vec<f64>,
    candidates: Vec<u32>,
    /// The weights of the row's remaining features.
    remaining: Vec<f64>,
}

impl Join {
    /// The submissions from `first_earlier` on are not compared with each other.
    pub(super) fn new(features: &Features, first_earlier: usize) -> Self {
        let Features {
            of_submission,
            holders,
            weights,
        } = features;
        let mut shared: Vec<usize> = (0..holders.len())
            .filter(|&feature| holders[feature] > 1)
            .collect();
        shared.sort_by_key(|&feature| holders[feature]);
        let mut places = vec![None; holders.len()];
        for (place, &feature) in (0u32..).zip(&shared) {
            places[feature] = Some(place);
        }
        let row = |(submission, own): (usize, &Vec<u32>)| {
            let size: f64 = own.iter().map(|&feature| weights[feature as usize]).sum();
            let mut features: Vec<u32> = own
                .iter()
                .filter_map(|&feature| places[feature as usize])
                .collect();
            features.sort_unstable();
            Row {
                submission,
                is_earlier: submission >= first_earlier,
                size,
                fourth_root_of_size: size.sqrt().sqrt(),
                features,
            }
        };
        let mut rows: Vec<Row> = of_submission.iter().enumerate().map(row).collect();
        rows.sort_by(|a, b| a.size.total_cmp(&b.size));
        let postings_of = |with_earlier: bool| {
            let mut postings = vec![Vec::new(); shared.len()];
            for (number, row) in (0..)
                .zip(&rows)
                .filter(|(_, row)| with_earlier || !row.is_earlier)
            {
                row.features
                    .iter()
                    .for_each(|&feature| postings[feature as usize].push(number));
            }
            postings
        };
        Self {
            weights: shared.iter().map(|&feature| weights[feature]).collect(),
            postings: postings_of(true),
            new_postings: if first_earlier < rows.len() {
                postings_of(false)
            } else {
                Vec::new()
            },
            rows,
        }
    }

    /// For each row, how many larger ones it is compared with.
    pub(super) fn pairs_by_row(&self) -> Vec<u64> {
        let (mut pairs, mut larger_new) = (vec![0; self.rows.len()], 0);
        for (larger, (row, pairs)) in (0..).zip(self.rows.iter().zip(&mut pairs).rev()) {
            *pairs = if row.is_earlier { larger_new } else { larger };
            larger_new += u64::from(!row.is_earlier);
        }
        pairs
    }

    /// The pairs of row `number` that share something and reach `threshold`. A score does not depend
    /// on the threshold, to the last bit, because features are always added in one order.
    pub(super) fn row(&self, number: usize, threshold: f64, scratch: &mut Scratch) -> Vec<Scored> {
        let (row, threshold) = (&self.rows[number], threshold * (1.0 - SLACK));
        let Scratch {
            sums,
            candidates,
            remaining,
        } = scratch;
        sums.resize(self.rows.len(), 0.0);
        remaining.resize(self.weights.len(), 0.0);
        let weight = |feature: u32| self.weights[feature as usize];
        let divisor = |other: &Row| row.fourth_root_of_size.powi(3) * other.fourth_root_of_size;

        let (mut probed, mut remaining_weight) = (row.features.len(), 0.0);
        while probed > 0
            && remaining_weight + weight(row.features[probed - 1]) < threshold * row.size
        {
            probed -= 1;
            remaining_weight += weight(row.features[probed]);
        }
        let (probed, unprobed) = row.features.split_at(probed);
        let end =
            self.rows
                .partition_point(|other| threshold * divisor(other) <= row.size) as u32;
        let postings = if row.is_earlier {
            &self.new_postings
        } else {
            &self.postings
        };
        for &feature in probed {
            let list = &postings[feature as usize];
            let larger = &list[list.partition_point(|&other| other as usize <= number)..];
            for &other in larger.iter().take_while(|&&other| other < end) {
                if sums[other as usize] == 0.0 {
                    candidates.push(other);
                }
                sums[other as usize] += weight(feature);
            }
        }

        unprobed
            .iter()
            .for_each(|&feature| remaining[feature as usize] = weight(feature));
        let first_unprobed = unprobed.first().copied().unwrap_or(u32::MAX);
        let mut found = Vec::new();
        for candidate in candidates.drain(..) {
            let (other, mut sum) = (
                &self.rows[candidate as usize],
                std::mem::take(&mut sums[candidate as usize]),
            );
            let needed = threshold * divisor(other);
            if sum + remaining_weight < needed {
                continue;
            }
            let from = other
                .features
                .partition_point(|&feature| feature < first_unprobed);
            for &feature in &other.features[from..] {
                sum += remaining[feature as usize];
            }
            if sum >= needed {
                let pair = [
                    row.submission.min(other.submission),
                    row.submission.max(other.submission),
                ];
                found.push(Scored {
                    pair,
                    score: normalized(sum / divisor(other)).min(1.0),
                    shared_weight: sum,
                });
            }
        }
        unprobed
            .iter()
            .for_each(|&feature| remaining[feature as usize] = 0.0);
        found
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::{Features, Join, Scratch};

    proptest! {
        #[test]
        fn pruning_loses_no_pair_even_at_a_threshold_that_one_meets_exactly(
            sets in prop::collection::vec(prop::collection::btree_set(0..12u32, 0..9), 2..12),
            weights in prop::collection::vec(0.01..5.0, 12),
            first_earlier in 1..14usize,
        ) {
            let holds = |feature| sets.iter().filter(|set| set.contains(&feature)).count() as u32;
            let weigh = |set: Vec<&u32>| set.into_iter().map(|&at| weights[at as usize]).sum::<f64>();
            let mut plain = Vec::new();
            for (j, y) in sets.iter().enumerate() {
                for (i, x) in sets[..j.min(first_earlier)].iter().enumerate() {
                    let (a, b) = (weigh(x.iter().collect()), weigh(y.iter().collect()));
                    let shared = weigh(x.intersection(y).collect());
                    let (cosine, containment) = (shared / (a * b).sqrt(), shared / a.min(b));
                    plain.extend((shared > 0.0).then(|| ([i, j], (cosine * containment).sqrt())));
                }
            }
            plain.sort_by_key(|&(pair, _)| pair);
            let features = Features {
                of_submission: sets.iter().map(|set| set.iter().copied().collect()).collect(),
                holders: (0..12).map(holds).collect(),
                weights: weights.clone(),
            };
            let (join, scratch) = (Join::new(&features, first_earlier), &mut Scratch::default());
            for threshold in plain.iter().map(|&(_, score)| score).chain([0.0]) {
                let rows = (0..sets.len()).flat_map(|row| join.row(row, threshold, scratch));
                let mut found = Vec::from_iter(rows);
                found.sort_by_key(|scored| scored.pair);
                let reaching = plain.iter().filter(|(_, score)| *score >= threshold * (1.0 - 1e-9));
                prop_assert_eq!(found.len(), reaching.clone().count());
                for (scored, (pair, score)) in found.iter().zip(reaching) {
                    prop_assert!(scored.pair == *pair && (scored.score - score).abs() < 1e-12);
                }
            }
        }
    }
}
