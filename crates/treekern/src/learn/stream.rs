//! What a model that learns online keeps of its stream, so that it can predict with an average.
//!
//! The weights after the last example depend too much on that example. So the model is the mean of
//! the weights after each example, where those after example number `t` count `t` times:
//!
//! ```text
//! W(t) = 1 + 2 + … + t       mean after T examples = latest − early / W(T)
//! ```
//!
//! A step at example `t` adds itself to `latest`, and itself times `W(t − 1)` to `early`, since the
//! weights before it lack it. Such a model has every coefficient, bias and score as a *pair*: output
//! `o` has its `latest` at `2·o`, and its `early` at `2·o + 1`.

use super::coefficients::Coefficients;

#[derive(Clone)]
pub(crate) struct Stream {
    /// The examples so far, but for those that weigh nothing.
    pub seen: u64,
    /// Summed over those, each before it was learned: 1 for a wrong class, or the squared error.
    pub errors: f64,
    /// In pairs.
    pub biases: Vec<f64>,
}

impl Stream {
    /// For a model that has these `biases` and has not learned online before.
    pub(super) fn new(biases: &[f64]) -> Self {
        Self {
            seen: 0,
            errors: 0.0,
            biases: biases.iter().flat_map(|&bias| [bias, 0.0]).collect(),
        }
    }

    /// `W(seen)`.
    fn weight_so_far(&self) -> f64 {
        self.seen as f64 * (self.seen as f64 + 1.0) / 2.0
    }

    /// The pair for a `step` at the next example.
    pub(super) fn pair(&self, output: usize, step: f64) -> [(usize, f64); 2] {
        [
            (2 * output, step),
            (2 * output + 1, step * self.weight_so_far()),
        ]
    }

    /// The mean for each of `pairs`.
    pub(crate) fn means<'a>(&self, pairs: &'a [f64]) -> impl Iterator<Item = f64> + use<'a> {
        let weight = self.weight_so_far().max(1.0);
        let (pairs, _) = pairs.as_chunks();
        pairs
            .iter()
            .map(move |[latest, early]| latest - early / weight)
    }

    pub(super) fn mean_coefficients(&self, pairs: &Coefficients) -> Coefficients {
        let mean = |entries: &[(u32, f64)]| {
            let mut pair = [0.0; 2];
            for &(place, coefficient) in entries {
                pair[place as usize % 2] = coefficient;
            }
            (entries[0].0 as usize / 2, self.means(&pair).sum())
        };
        let mut means = Coefficients::default();
        for entries in pairs.trees() {
            means.push(entries.chunk_by(|a, b| a.0 / 2 == b.0 / 2).map(mean));
        }
        means
    }

    /// `None` before the first example.
    pub(super) fn mean_error(&self) -> Option<f64> {
        (self.seen > 0).then(|| self.errors / self.seen as f64)
    }
}
