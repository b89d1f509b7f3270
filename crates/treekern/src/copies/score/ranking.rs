//! The best pairs and the groups, found without holding all pairs.

use hashbrown::HashSet;

use super::groups::{Connections, Group};
use super::join::{Join, Scored};
use crate::copies::submission::Submission;
use crate::{Progress, Result};

/// After each round of rows, the pairs so far raise the threshold. The first rounds keep nearly all
/// of their pairs, so they are short, and each is twice as long as the last, up to so many rows.
const ROWS_PER_ROUND: usize = 256;
/// Pairs that stand out are kept and counted up to one more than this, even if fewer are listed.
pub(in crate::copies) const MOST_STANDING_OUT: usize = 1000;

pub(in crate::copies) struct Ranking {
    /// Best first: those that were asked for, and then more that stand out.
    pub best: Vec<Scored>,
    pub groups: Vec<Group>,
}

impl Ranking {
    /// The `top` pairs that reach `min`. A pair that reaches `group_score` *stands out*, and
    /// connects its submissions.
    pub(in crate::copies) fn new(
        join: &Join,
        submissions: &[Submission],
        top: usize,
        min: f64,
        group_score: f64,
    ) -> Result<Self> {
        Progress::current().begin(join.rows.len() as u64);
        let is_wanted =
            |rank, score| rank < top || rank <= MOST_STANDING_OUT && score >= group_score;
        let mut connections = Connections::new(join, submissions);
        let (mut row_pairs, mut last_listed) = (Vec::new(), min);
        let mut first = 0;
        while first < join.rows.len() {
            let rows = first..join.rows.len().min(first + first.clamp(8, ROWS_PER_ROUND));
            first = rows.end;
            let found = join.reaching(rows, last_listed.min(group_score))?;
            found
                .iter()
                .filter(|rows| rows.score >= group_score)
                .for_each(|&rows| connections.add(rows));
            row_pairs.extend(found.into_iter().filter(|rows| rows.score >= min));
            if top < usize::MAX {
                let best = best_pairs(&mut row_pairs, join, submissions, is_wanted);
                last_listed = best.get(top - 1).map_or(min, |last| last.score);
            }
        }
        Ok(Self {
            best: best_pairs(&mut row_pairs, join, submissions, is_wanted),
            groups: connections.groups(),
        })
    }
}

/// The pairs of submissions that `row_pairs` stand for, for as long as their rank and score
/// `is_wanted`. Of several attempts, only the best pair counts. The unused row pairs are dropped.
fn best_pairs(
    row_pairs: &mut Vec<Scored>,
    join: &Join,
    submissions: &[Submission],
    is_wanted: impl Fn(usize, f64) -> bool,
) -> Vec<Scored> {
    row_pairs.sort_unstable_by(Scored::order);
    let (mut best, mut paired_works) = (Vec::new(), HashSet::new());
    for (used, rows) in row_pairs.iter().enumerate() {
        let [firsts, seconds] = rows.pair.map(|row| &join.rows[row].submissions);
        for (place, &a) in firsts.iter().enumerate() {
            for &b in &seconds[if rows.pair[0] == rows.pair[1] {
                place + 1
            } else {
                0
            }..]
            {
                if !is_wanted(best.len(), rows.score) {
                    row_pairs.truncate(used + 1);
                    return best;
                }
                let (first, second) = (&submissions[a], &submissions[b]);
                let works = (first.work.min(second.work), first.work.max(second.work));
                if first.owner != second.owner && paired_works.insert(works) {
                    best.push(rows.of_pair(a, b));
                }
            }
        }
    }
    best
}
