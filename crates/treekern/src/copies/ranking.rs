//! The best pairs and the groups, found without holding all pairs.

use std::cmp::Reverse;

use super::join::{Join, Scored, Scratch};
use super::spread::Spread;
use crate::base::threads::in_order;
use crate::base::union_find::UnionFind;
use crate::{Progress, Result, Unit};

/// The spread is that of about this many pairs, or of all if there are no more.
const SAMPLED_PAIRS: u64 = 250_000;
/// After each round of so many rows, the pairs so far raise the threshold.
const ROWS_PER_ROUND: usize = 1024;

pub(super) struct Ranking {
    /// Best first.
    pub best: Vec<Scored>,
    pub spread: Spread,
    /// The score that puts two submissions in one group.
    pub group_score: f64,
    /// How many pairs are compared.
    pub pairs: u64,
    top: usize,
    min: f64,
    connected: UnionFind,
}

fn scored_rows(
    join: &Join,
    rows: &[usize],
    threshold: f64,
    progress: &Progress,
) -> Result<Vec<Scored>> {
    let mut found = vec![Vec::new(); rows.len()];
    in_order(
        rows.iter().zip(&mut found),
        |scratch: &mut Scratch, (&row, found)| {
            *found = join.row(row, threshold, scratch);
            progress.advance(1)
        },
    )?;
    Ok(found.concat())
}

impl Ranking {
    /// The `top` pairs that reach `min`.
    pub(super) fn new(join: &Join, top: usize, min: Option<f64>, unit: Unit) -> Result<Self> {
        // Functions are many and short, so that chains of chance likeness would join most of them.
        let share = if unit == Unit::Function { 0.9 } else { 0.5 };
        let (pairs_by_row, progress) = (join.pairs_by_row(), Progress::current());
        progress.begin(pairs_by_row.len() as u64);
        let pairs: u64 = pairs_by_row.iter().sum();
        let step = pairs.div_ceil(SAMPLED_PAIRS).max(1) as usize;
        let (sampled, others): (Vec<usize>, Vec<usize>) =
            (0..pairs_by_row.len()).partition(|row| row % step == step / 2);

        let sample = scored_rows(join, &sampled, 0.0, &progress)?;
        let mut scores: Vec<f64> = sample.iter().map(|scored| scored.score).collect();
        scores.resize(
            sampled.iter().map(|&row| pairs_by_row[row] as usize).sum(),
            0.0,
        );
        let spread = Spread::of(scores);
        let mut ranking = Self {
            best: Vec::new(),
            group_score: min
                .filter(|&min| min > 0.0)
                .unwrap_or(spread.on_the_way_to_equal(share)),
            spread,
            pairs,
            top,
            min: min.unwrap_or(0.0),
            connected: UnionFind::new(pairs_by_row.len()),
        };
        ranking.add(sample);
        for rows in others.chunks(ROWS_PER_ROUND) {
            ranking.add(scored_rows(join, rows, ranking.threshold(), &progress)?);
        }
        ranking.trim();
        Ok(ranking)
    }

    /// A pair below this would be neither listed nor grouped.
    fn threshold(&self) -> f64 {
        let last_listed = self
            .best
            .get(self.top - 1)
            .map_or(self.min, |last| last.score);
        last_listed.min(self.group_score)
    }

    fn add(&mut self, mut pairs: Vec<Scored>) {
        for scored in &pairs {
            if scored.score >= self.group_score {
                self.connected.join(scored.pair[0], scored.pair[1]);
            }
        }
        pairs.retain(|scored| scored.score >= self.min);
        self.best.append(&mut pairs);
        if self.best.len() >= self.top {
            self.trim();
        }
    }

    fn trim(&mut self) {
        self.best.sort_unstable_by(|a, b| {
            let by_weight = b.shared_weight.total_cmp(&a.shared_weight);
            b.score
                .total_cmp(&a.score)
                .then(by_weight)
                .then(a.pair.cmp(&b.pair))
        });
        self.best.truncate(self.top);
    }

    /// The groups of more than two: first those of the listed pairs in their order, then by size.
    pub(super) fn groups(&mut self) -> Vec<Vec<usize>> {
        let mut members = vec![Vec::new(); self.connected.len()];
        for submission in 0..self.connected.len() {
            members[self.connected.leader(submission)].push(submission);
        }
        let mut first_rank = vec![usize::MAX; members.len()];
        for rank in (0..self.best.len()).rev() {
            if self.best[rank].score >= self.group_score {
                first_rank[self.connected.leader(self.best[rank].pair[0])] = rank;
            }
        }
        members.retain(|group| group.len() > 2);
        members.sort_by_key(|group| (first_rank[group[0]], Reverse(group.len())));
        members
    }
}
