//! The effective sample size (ESS) of a series of numbers: as how many independent samples it counts.
//!
//! An autoregressive model is fitted by the Yule–Walker equations, with the order that has the least
//! AIC. Its spectral density at zero gives the variance of the series's mean. That is the method of
//! R's package coda (Plummer and others, 2006), whose values this gives.

/// `None` if `series` is constant.
pub(super) fn effective_size(series: &[f64]) -> Option<f64> {
    let length = series.len() as f64;
    let mean = series.iter().sum::<f64>() / length;
    let centred = Vec::from_iter(series.iter().map(|value| value - mean));
    let greatest_order = ((10.0 * length.log10()) as usize).min(series.len().checked_sub(1)?);
    let covariance =
        |lag: usize| crate::kernel::dot(&centred[lag..], &centred[..series.len() - lag]);
    let covariances = Vec::from_iter((0..=greatest_order).map(|lag| covariance(lag) / length));
    if covariances[0] == 0.0 {
        return None;
    }
    let aic = |model: &Model| length * model.noise.ln() + 2.0 * model.coefficients.len() as f64;
    let first = Model {
        coefficients: Vec::new(),
        noise: covariances[0],
    };
    let models = std::iter::successors(Some(first), |model| model.next(&covariances));
    let best = models.min_by(|a, b| aic(a).total_cmp(&aic(b)))?;
    // Both variances allow for the numbers that were estimated.
    let variance = covariances[0] * length / (length - 1.0);
    let noise = best.noise * length / (length - 1.0 - best.coefficients.len() as f64);
    let density = noise / (1.0 - best.coefficients.iter().sum::<f64>()).powi(2);
    Some(length * (variance / density))
}

/// Each value is a weighted sum of those before it, plus noise of this variance.
struct Model {
    coefficients: Vec<f64>,
    noise: f64,
}

impl Model {
    /// The model with one more coefficient, by a step of Levinson and Durbin's recursion.
    fn next(&self, covariances: &[f64]) -> Option<Self> {
        let (known, order) = (&self.coefficients, self.coefficients.len() + 1);
        let wanted = covariances.get(order)?;
        let earlier = known.iter().zip(covariances[..order].iter().rev());
        let last = (wanted - earlier.map(|(a, b)| a * b).sum::<f64>()) / self.noise;
        let mirrored = known.iter().zip(known.iter().rev());
        let corrected = mirrored.map(|(own, mirror)| own - last * mirror);
        Some(Self {
            coefficients: corrected.chain([last]).collect(),
            noise: self.noise * (1.0 - last * last),
        })
    }
}

#[cfg(test)]
mod tests {
    use super::effective_size;

    #[test]
    fn the_values_are_those_of_coda() {
        let (mut seed, mut value) = (1u64, 0);
        let series = Vec::from_iter((0..200).map(|_| {
            seed = (seed * 75 + 74) % 65537;
            value = 3 * value / 4 + seed % 20;
            value as f64
        }));
        // Each value is close to the one three steps before, so the model has a higher order.
        let periodic = Vec::from_iter((0..200).map(|nth| series[nth] + 40.0 * (nth % 3) as f64));
        for (series, expected) in [
            (&series[..], 31.270_116_540_561_3),
            (&series[..12], 4.709_177_384_693_82),
            (&periodic[..], 642.867_873_8),
        ] {
            let size = effective_size(series).unwrap();
            assert!((size - expected).abs() < 1e-6, "{size} is not {expected}");
        }
        assert_eq!(effective_size(&[3.0; 10]), None);
    }
}
