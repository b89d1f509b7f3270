//! One pair of trees at a time, by Moschitti's method: merge two presorted lists to find the nodes
//! that match, then fill `Δ` for those pairs alone. Nothing is allocated or cleared for a pair.

use std::ops::Range;

use treekern::{Kernel, KernelKind};

use super::Flat;

pub struct Pairwise {
    kind: KernelKind,
    decay: f64,
    leaf: f64,
    mu: f64,
    /// Each node of `x` that matches, with its matches' span of `y.sorted`.
    matches: Vec<(u32, Range<u32>)>,
    /// `|x| × |y|`. An entry is read only where the keys are equal, so it is from this pair.
    deltas: Vec<f64>,
    before: Vec<f64>,
}

pub(super) fn leaf_weight(kernel: &Kernel) -> f64 {
    kernel
        .leaf_weight
        .unwrap_or(if kernel.kind == KernelKind::Subset {
            0.0
        } else {
            1.0
        })
}

impl Pairwise {
    pub fn new(kernel: &Kernel) -> Self {
        Self {
            kind: kernel.kind,
            decay: kernel
                .decay
                .unwrap_or(if kernel.kind == KernelKind::Subtree {
                    1.0
                } else {
                    0.4
                }),
            leaf: leaf_weight(kernel),
            mu: kernel.mu.unwrap_or(0.4),
            matches: Vec::new(),
            deltas: Vec::new(),
            before: Vec::new(),
        }
    }

    pub fn value(&mut self, x: &Flat, y: &Flat) -> f64 {
        let (width, decay, leaf, mu) = (y.keys.len(), self.decay, self.leaf, self.mu);
        if self.deltas.len() < (x.keys.len() + 1) * width {
            self.deltas = vec![0.0; (x.keys.len() + 1) * width];
        }
        if self.kind == KernelKind::Elastic {
            return self.elastic(x, y);
        }
        self.merge(x, y);
        let delta_of = |deltas: &[f64], a: u32, b: u32| {
            (x.keys[a as usize] == y.keys[b as usize])
                .then(|| deltas[a as usize * width + b as usize])
        };
        let is_leaf = |node: u32| x.children(node as usize).is_empty();
        let mut before = std::mem::take(&mut self.before);
        let sum = match self.kind {
            KernelKind::Subtree => self.sum(y, |deltas, a, b| {
                let mut product = if is_leaf(a as u32) { leaf } else { decay };
                for (&a, &b) in x.children(a).iter().zip(y.children(b)) {
                    match is_leaf(a) {
                        true if y.children(b as usize).is_empty() => {}
                        _ => product *= delta_of(deltas, a, b).unwrap_or(0.0),
                    }
                }
                product
            }),
            KernelKind::Subset => self.sum(y, |deltas, a, b| {
                let below = x
                    .children(a)
                    .iter()
                    .zip(y.children(b))
                    .filter(|(a, _)| !is_leaf(**a));
                let factors = below.filter_map(|(&a, &b)| delta_of(deltas, a, b));
                factors.fold(
                    if is_leaf(a as u32) { leaf } else { decay },
                    |product, delta| product * (1.0 + delta),
                )
            }),
            KernelKind::Partial => {
                self.sum(y, |deltas, a, b| match (x.children(a), y.children(b)) {
                    ([], _) | (_, []) => mu * decay * decay * leaf,
                    (own, other) => {
                        mu * (decay * decay
                            + subsequences(own, other, decay, &mut before, |a, b| {
                                delta_of(deltas, a, b)
                            }))
                    }
                })
            }
            _ => {
                // Paths that end at a pair extend those that end at its parents.
                self.matches.reverse();
                self.sum(y, |deltas, a, b| {
                    let (a, b) = (x.parents[a], y.parents[b]);
                    decay
                        * (1.0
                            + (a != u32::MAX && b != u32::MAX)
                                .then(|| delta_of(deltas, a, b))
                                .flatten()
                                .unwrap_or(0.0))
                })
            }
        };
        self.before = before;
        sum
    }

    fn merge(&mut self, x: &Flat, y: &Flat) {
        self.matches.clear();
        let (mut i, mut j) = (0, 0);
        while let (Some((own, nodes)), Some((other, span))) = (x.runs.get(i), y.runs.get(j)) {
            if own == other {
                self.matches.extend(
                    x.sorted[nodes.start as usize..nodes.end as usize]
                        .iter()
                        .map(|&node| (node, span.clone())),
                );
            }
            (i, j) = (i + usize::from(own <= other), j + usize::from(own >= other));
        }
        self.matches.sort_unstable_by_key(|(node, _)| *node);
    }

    #[inline(always)]
    fn sum(&mut self, y: &Flat, mut delta: impl FnMut(&[f64], usize, usize) -> f64) -> f64 {
        let mut sum = 0.0;
        for (a, span) in &self.matches {
            for &b in &y.sorted[span.start as usize..span.end as usize] {
                let delta = delta(&self.deltas, *a as usize, b as usize);
                self.deltas[*a as usize * y.keys.len() + b as usize] = delta;
                sum += delta;
            }
        }
        sum
    }

    /// Kashima and Koyanagi's table of the sums over all nodes at or below two nodes.
    fn elastic(&mut self, x: &Flat, y: &Flat) -> f64 {
        let width = y.keys.len();
        for a in 0..x.keys.len() {
            let (done, row) = self.deltas.split_at_mut(a * width);
            let row = &mut row[..width];
            row.fill(0.0);
            if let Ok(run) = y.runs.binary_search_by_key(&x.keys[a], |(key, _)| *key) {
                let nodes = &y.sorted[y.runs[run].1.start as usize..y.runs[run].1.end as usize];
                for &b in nodes {
                    let below = |a: u32, b: u32| Some(done[a as usize * width + b as usize]);
                    row[b as usize] = self.decay
                        * (1.0
                            + subsequences(
                                x.children(a),
                                y.children(b as usize),
                                1.0,
                                &mut self.before,
                                below,
                            ));
                }
                (nodes[0] as usize..width - 1).for_each(|b| row[y.parents[b] as usize] += row[b]);
            }
            for &child in x.children(a) {
                row.iter_mut()
                    .zip(&done[child as usize * width..])
                    .for_each(|(sum, below)| *sum += below);
            }
        }
        (x.keys.len() * width)
            .checked_sub(1)
            .map_or(0.0, |roots| self.deltas[roots])
    }
}

/// All lengths in one O(n·m) pass, which is less than the peers spend.
#[inline(always)]
fn subsequences(
    own: &[u32],
    other: &[u32],
    gap: f64,
    before: &mut Vec<f64>,
    delta: impl Fn(u32, u32) -> Option<f64>,
) -> f64 {
    if own.len() <= 1 || other.len() <= 1 {
        return own
            .iter()
            .map(|&a| other.iter().filter_map(|&b| delta(a, b)).sum::<f64>())
            .sum();
    }
    before.clear();
    before.resize(other.len(), 0.0);
    let mut sum = 0.0;
    for &a in own {
        let mut left = 0.0;
        for (&b, before) in other.iter().zip(&mut *before) {
            let term = delta(a, b).map_or(0.0, |delta| delta * (1.0 + *before));
            (*before, left, sum) = (gap * *before + left, gap * left + term, sum + term);
        }
    }
    sum
}
