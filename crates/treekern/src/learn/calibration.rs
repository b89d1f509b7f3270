//! From scores to probabilities (Platt, 1999).

/// `p = 1 / (1 + exp(−(slope·score + offset)))`.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Sigmoid {
    pub slope: f64,
    pub offset: f64,
}

const MOST_STEPS: usize = 100;
/// Keeps Newton's equations solvable where all scores are equal.
const RIDGE: f64 = 1e-9;
/// A higher score never makes a class less probable, even where a few examples say so by chance.
const LEAST_SLOPE: f64 = 1e-3;

impl Sigmoid {
    pub(super) fn logit(self, score: f64) -> f64 {
        self.slope * score + self.offset
    }

    pub(super) fn probability(self, score: f64) -> f64 {
        1.0 / (1.0 + (-self.logit(score)).exp())
    }

    /// The likeliest for scores of examples that were not trained on, each with whether it is a member.
    pub(super) fn fit(examples: &[(f64, bool)]) -> Self {
        let members = examples.iter().filter(|(_, is_member)| *is_member).count() as f64;
        let others = examples.len() as f64 - members;
        // Aiming short of 0 and 1 keeps the slope finite where the classes are apart.
        let aim = |is_member: bool| {
            if is_member {
                (members + 1.0) / (members + 2.0)
            } else {
                1.0 / (others + 2.0)
            }
        };
        let loss = |Self { slope, offset }: Self| {
            let of_example = |&(score, is_member): &(f64, bool)| {
                let logit = slope * score + offset;
                logit.max(0.0) + (-logit.abs()).exp().ln_1p() - aim(is_member) * logit
            };
            examples.iter().map(of_example).sum::<f64>()
        };
        let flattest = Self {
            slope: LEAST_SLOPE,
            offset: ((members + 1.0) / (others + 1.0)).ln(),
        };
        let mut sigmoid = flattest;
        for _ in 0..MOST_STEPS {
            let (mut by_slope, mut by_offset) = (0.0, 0.0);
            let (mut slope_slope, mut slope_offset, mut offset_offset) = (RIDGE, 0.0, RIDGE);
            for &(score, is_member) in examples {
                let probability = sigmoid.probability(score);
                let (error, curvature) = (
                    probability - aim(is_member),
                    probability * (1.0 - probability),
                );
                by_slope += error * score;
                by_offset += error;
                slope_slope += curvature * score * score;
                slope_offset += curvature * score;
                offset_offset += curvature;
            }
            let determinant = slope_slope * offset_offset - slope_offset * slope_offset;
            let moved = |length: f64| Self {
                slope: sigmoid.slope
                    - length * (offset_offset * by_slope - slope_offset * by_offset) / determinant,
                offset: sigmoid.offset
                    - length * (slope_slope * by_offset - slope_offset * by_slope) / determinant,
            };
            let now = loss(sigmoid);
            match (0..30)
                .map(|halvings| moved(0.5f64.powi(halvings)))
                .find(|&next| loss(next) < now - 1e-10)
            {
                Some(next) => sigmoid = next,
                None => break,
            }
        }
        if sigmoid.slope < LEAST_SLOPE {
            flattest
        } else {
            sigmoid
        }
    }
}
