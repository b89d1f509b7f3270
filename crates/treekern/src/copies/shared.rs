//! The lines that two submissions share.
//!
//! Equal subtrees are matched from the largest on, each node once. Matches that follow one another in
//! both submissions are then joined, so that a run of statements is one range of lines.

use std::cmp::Reverse;
use std::collections::{BTreeMap, BTreeSet};

use hashbrown::HashMap;
use treekern_code::Node;

use super::collection::{Submission, Template};
use crate::Lines;
use crate::read::Piece;

/// Smaller subtrees are equal by chance.
const LEAST_SUBTREE: u32 = 6;
/// Shorter runs are listed only if there is no other.
const LEAST_RUN: usize = 20;
/// The most nodes between two matches of one run.
const WIDEST_GAP: usize = 8;

/// A run of subtrees that two submissions share.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct SharedLines {
    /// Where it is in the first.
    pub first: Lines,
    /// Where it is in the second.
    pub second: Lines,
    /// The nodes of its subtrees.
    pub nodes: usize,
}

/// A submission's nodes, numbered through all its pieces.
struct Side<'a> {
    submission: &'a Submission,
    /// Each with the number of its piece.
    nodes: Vec<(usize, &'a Node)>,
    /// For each piece, the lines that were handed out, in order.
    handed_out: Vec<Vec<u32>>,
    is_matched: Vec<bool>,
}

impl<'a> Side<'a> {
    fn new(submission: &'a Submission, template: &Template) -> Self {
        let (mut nodes, mut handed_out) = (Vec::new(), Vec::new());
        for (number, piece) in submission.source.pieces.iter().enumerate() {
            handed_out.push(handed_out_lines(
                piece,
                &submission.states[nodes.len()..],
                template,
            ));
            nodes.extend(piece.nodes().iter().map(|node| (number, node)));
        }
        Self {
            submission,
            is_matched: vec![false; nodes.len()],
            nodes,
            handed_out,
        }
    }

    fn size(&self, node: usize) -> usize {
        self.nodes[node].1.size as usize
    }

    /// Whether no line from the start of `first` to the end of `last`, in one piece, was handed out.
    fn is_own(&self, first: usize, last: usize) -> bool {
        let ((piece, first), (last_piece, last)) = (self.nodes[first], self.nodes[last]);
        let lines = &self.handed_out[piece];
        let next = lines.get(lines.partition_point(|&line| line < first.first_line));
        piece == last_piece && next.is_none_or(|&line| line > last.last_line)
    }

    /// The nodes whose subtrees may be matched.
    fn candidates(&self, template: &Template) -> impl Iterator<Item = usize> {
        (0..self.nodes.len()).filter(move |&node| {
            self.nodes[node].1.size >= LEAST_SUBTREE
                && !template.holds(self.submission.states[node])
                && self.is_own(node, node)
        })
    }

    fn mark(&mut self, node: usize) {
        let start = node + 1 - self.size(node);
        self.is_matched[start..=node].fill(true);
    }

    /// Whether the subtree at `next` goes on with the run that ends at `last`.
    fn continues(&self, last: usize, next: usize) -> bool {
        let gap = (next + 1 - self.size(next)).checked_sub(last + 1);
        gap.is_some_and(|gap| gap <= WIDEST_GAP) && self.is_own(last, next)
    }

    fn lines(&self, first: usize, last: usize) -> Lines {
        let (piece, first) = self.nodes[first];
        let lines = self.submission.source.pieces[piece].lines_of(first);
        Lines {
            last: self.nodes[last].1.last_line,
            ..lines
        }
    }
}

/// The lines that stand in the template, or that a block of it covers, whatever its names.
fn handed_out_lines(piece: &Piece, states: &[u32], template: &Template) -> Vec<u32> {
    if template.is_empty() {
        return Vec::new();
    }
    let numbered = (1..).zip(piece.file.text.lines());
    let mut lines: BTreeSet<u32> = numbered
        .filter(|(_, line)| template.has_line(line))
        .map(|(number, _)| number)
        .collect();
    let (nodes, mut end) = (piece.nodes(), piece.nodes().len());
    while let Some(node) = nodes[..end].last() {
        let is_block = node.size as usize >= LEAST_RUN && node.last_line > node.first_line;
        if is_block && template.holds(states[end - 1]) {
            lines.extend(node.first_line..=node.last_line);
            end -= node.size as usize;
        } else {
            end -= 1;
        }
    }
    Vec::from_iter(lines)
}

/// Each matched node of `first`, with its partner in `second`.
fn matches(
    first: &mut Side<'_>,
    second: &mut Side<'_>,
    template: &Template,
) -> BTreeMap<usize, usize> {
    let mut unmatched: HashMap<u32, BTreeSet<usize>> = HashMap::new();
    for node in second.candidates(template) {
        unmatched
            .entry(second.submission.states[node])
            .or_default()
            .insert(node);
    }
    let mut largest_first: Vec<usize> = first.candidates(template).collect();
    largest_first.sort_by_key(|&node| Reverse(first.size(node)));
    let mut matches = BTreeMap::new();
    for node in largest_first {
        let Some(equals) = unmatched.get_mut(&first.submission.states[node]) else {
            continue;
        };
        // Of several equal subtrees, the one that keeps in step with the match before.
        let before = matches.range(..node).next_back();
        let expected = before.map_or(node, |(own, partner)| partner + (node - own));
        while !first.is_matched[node] {
            let around = [
                equals.range(..expected).next_back(),
                equals.range(expected..).next(),
            ];
            let Some(&nearest) = around
                .into_iter()
                .flatten()
                .min_by_key(|other| other.abs_diff(expected))
            else {
                break;
            };
            equals.remove(&nearest);
            if !second.is_matched[nearest] {
                first.mark(node);
                second.mark(nearest);
                matches.insert(node, nearest);
            }
        }
    }
    matches
}

/// In the order of the first submission.
pub(super) fn shared_lines(
    first: &Submission,
    second: &Submission,
    template: &Template,
) -> Vec<SharedLines> {
    let (mut first, mut second) = (Side::new(first, template), Side::new(second, template));
    let matches = Vec::from_iter(matches(&mut first, &mut second, template));
    let is_one_run = |last: &(usize, usize), next: &(usize, usize)| {
        first.continues(last.0, next.0) && second.continues(last.1, next.1)
    };
    let describe = |run: &[(usize, usize)]| {
        let (start, end) = (run[0], run[run.len() - 1]);
        SharedLines {
            first: first.lines(start.0, end.0),
            second: second.lines(start.1, end.1),
            nodes: run.iter().map(|&(node, _)| first.size(node)).sum(),
        }
    };
    let mut runs: Vec<SharedLines> = matches.chunk_by(is_one_run).map(describe).collect();
    let longest = runs.iter().map(|run| run.nodes).max().unwrap_or(0);
    runs.retain(|run| run.nodes >= LEAST_RUN.min(longest));
    runs
}
