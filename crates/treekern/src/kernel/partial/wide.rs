//! The parents with too many children to list their pairs. `rows` defines the other words.
//!
//! Each of their edges has a *cell*. The parents with one label lie one after another on four
//! *tracks*, a lane each, so that one *scan* goes through four at a time. After the row's child `i`,
//!
//! ```text
//! before[j] = Σ λ^(i − i' + j − j' − 1)·S(i', j')   over i' ≤ i and j' < j in the same parent
//! ```

use super::places::{MOST_LISTED_CHILDREN, Places};
use crate::base::lists::{Lists, ListsBuilder};
use crate::corpus::Dag;
use crate::kernel::index::{Groups, LANES};
use crate::kernel::number::Number;

pub(super) struct WideParents {
    /// By label: 1 for each cell whose parent has a further child, and else 0.
    pub tracks: Lists<u32, [f64; LANES]>,
    /// By list.
    pub edges: Lists<(), WideEdge>,
}

#[derive(Clone, Copy, Default)]
pub(super) struct WideEdge {
    pub rank: u32,
    pub cell: u32,
}

impl WideParents {
    pub(super) fn new(dag: &Dag<'_>, places: &Places, lists: usize) -> Self {
        let is_wide = |&subtree: &usize| dag.children(subtree).len() > MOST_LISTED_CHILDREN;
        let mut widest_first = Vec::from_iter((0..dag.len()).filter(is_wide));
        widest_first.sort_by_key(|&subtree| std::cmp::Reverse(dag.children(subtree).len()));
        let by_label = Groups::in_order(widest_first.into_iter(), &dag.labels).members;
        let (mut tracks, mut edges) = (ListsBuilder::with_capacity(0), Vec::new());
        for parents in (0..by_label.len() as u32).map(|group| by_label.list(group)) {
            let (mut goes_on, mut lengths) = (Vec::new(), [0; LANES]);
            for below in parents.iter().map(|&parent| places.below(parent as usize)) {
                let lane = (0..LANES).min_by_key(|&lane| lengths[lane]).unwrap_or(0);
                let steps = lengths[lane]..lengths[lane] + below.len();
                lengths[lane] = steps.end;
                goes_on.resize(goes_on.len().max(steps.end), [0.0; LANES]);
                for (step, place) in steps.clone().zip(below) {
                    goes_on[step][lane] = f64::from(step + 1 < steps.end);
                    let (rank, cell) = (place.rank, (step * LANES + lane) as u32);
                    edges.push((place.list, WideEdge { rank, cell }));
                }
            }
            for step in goes_on {
                tracks.push(dag.labels[parents[0] as usize], step);
            }
        }
        edges.sort_unstable_by_key(|(_, edge)| edge.rank);
        Self {
            tracks: tracks.finish(),
            edges: ListsBuilder::by_id(lists, edges),
        }
    }
}

/// Copies the `terms` of `edges` to their `cells`, as far as they are wanted.
#[inline(never)]
pub(super) fn set_cells<N: Number>(edges: &[WideEdge], terms: &[N], cells: &mut [N]) {
    for edge in edges {
        let Some(&term) = terms.get(edge.rank as usize) else {
            return;
        };
        cells[edge.cell as usize] = term;
    }
}

/// Adds `scale` times their `cells` to the `factors` of `edges`, as far as they are wanted.
#[inline(never)]
pub(super) fn add_cells<N: Number>(edges: &[WideEdge], scale: N, cells: &[N], factors: &mut [N]) {
    for edge in edges {
        let Some(factor) = factors.get_mut(edge.rank as usize) else {
            return;
        };
        *factor += scale * cells[edge.cell as usize];
    }
}

/// Multiplies `before` by `fade`, and adds the terms that have `ended` in each cell, which it clears.
#[inline(always)]
pub(super) fn scan<N: Number>(
    tracks: &[[f64; LANES]],
    decay: N,
    fade: N,
    ended: &mut [[N; LANES]],
    before: &mut [[N; LANES]],
) {
    let mut carried = [N::ZERO; LANES];
    for ((goes_on, ended), before) in tracks.iter().zip(ended).zip(before) {
        let ended = std::mem::replace(ended, [N::ZERO; LANES]);
        *before = std::array::from_fn(|lane| fade * before[lane] + carried[lane]);
        carried = std::array::from_fn(|lane| {
            let goes_on = N::from(goes_on[lane]);
            goes_on * decay * carried[lane] + goes_on * ended[lane]
        });
    }
}
