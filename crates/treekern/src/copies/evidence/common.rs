//! Code that most submissions have. It was probably handed out.

use hashbrown::{HashMap, HashSet};

use super::side::Side;
use crate::Lines;

/// Fewer submissions than this may simply have copied from each other.
const LEAST_HOLDERS: usize = 4;
/// Common code is worth a notice where it makes this share of the usual submission.
const NOTABLE_SHARE: f64 = 0.25;

/// The seeds that more than half of some submissions have.
pub(in crate::copies) struct CommonCode(HashSet<u64>);

impl CommonCode {
    pub(in crate::copies) fn among(sample: &[&Side]) -> Self {
        let mut holders = HashMap::<u64, usize>::new();
        for side in sample {
            for equal in side.seeds.chunk_by(|a, b| a.hash == b.hash) {
                *holders.entry(equal[0].hash).or_default() += 1;
            }
        }
        let common = holders
            .into_iter()
            .filter(|&(_, count)| count >= LEAST_HOLDERS && 2 * count > sample.len());
        Self(common.map(|(seed, _)| seed).collect())
    }

    /// For each line of code, whether it is mostly common.
    pub(super) fn lines_of(&self, side: &Side) -> Vec<bool> {
        let mut is_common = vec![false; side.tokens.len()];
        for seed in side.seeds.iter().filter(|seed| self.0.contains(&seed.hash)) {
            is_common[seed.tokens()].fill(true);
        }
        let mut common = vec![0; side.lines.len()];
        for (token, is_common) in side.tokens.iter().zip(is_common) {
            common[token.line] += usize::from(is_common);
        }
        side.lines
            .iter()
            .zip(common)
            .map(|(line, common)| 2 * common > line.tokens)
            .collect()
    }

    /// If there is much of it: the share that it makes of the median one of `sample`, and where it is in that.
    pub(in crate::copies) fn example(&self, sample: &[&Side]) -> Option<(f64, Vec<Lines>)> {
        let measured = sample.iter().map(|&side| {
            let is_common = self.lines_of(side);
            let common = side
                .tokens
                .iter()
                .filter(|token| is_common[token.line])
                .count();
            (
                common as f64 / side.tokens.len().max(1) as f64,
                side,
                is_common,
            )
        });
        let mut measured = Vec::from_iter(measured);
        measured.sort_by(|a, b| a.0.total_cmp(&b.0));
        let (share, side, is_common) = measured
            .get(sample.len() / 2)
            .filter(|(share, ..)| *share >= NOTABLE_SHARE)?;
        // Lines that the canonical form drops do not break a range.
        let counted =
            Vec::from_iter((0..side.lines.len()).filter(|&line| side.lines[line].tokens > 0));
        let stretches = counted.chunk_by(|&a, &b| {
            is_common[a] == is_common[b] && side.lines[a].piece == side.lines[b].piece
        });
        let common = stretches.filter(|lines| is_common[lines[0]]);
        Some((
            *share,
            common
                .map(|lines| side.range(lines[0], lines[lines.len() - 1]))
                .collect(),
        ))
    }
}
