//! The subtree kernel of one pair: the plain reference for the rows.

use hashbrown::HashMap;

use super::weighting::Weighting;
use crate::automaton::{Dag, NONE, States};
use crate::kernel::number::Number;

impl Weighting {
    /// Sums the terms, and shows `term` each with its subtree's numbers in `x` and `y`.
    pub(super) fn sum<N: Number>(
        &self,
        x: &Dag<'_>,
        y: &Dag<'_>,
        mut term: impl FnMut(usize, usize, N),
    ) -> N {
        let mut partners = Vec::new();
        if !std::ptr::eq(x, y) {
            let index_in_y: HashMap<u32, u32> = y.states.iter().copied().zip(0..).collect();
            x.find_in(y.arena(), &mut partners);
            partners
                .iter_mut()
                .for_each(|state| *state = *index_in_y.get(state).unwrap_or(&NONE));
        }
        let mut sum = N::ZERO;
        self.each(x, |index, weight: N| {
            let partner = partners
                .get(index)
                .map_or(index, |&partner| partner as usize);
            if let Some(&count) = y.counts.get(partner) {
                let value = weight * N::from(x.counts[index] as f64 * count as f64);
                term(index, partner, value);
                sum += value;
            }
        });
        sum
    }
}
