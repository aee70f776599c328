//! The one-step errors of a level that wanders under noise. That is ARIMA(0,1,1), and its filter takes gaps.

/// The smoothing constants that are tried.
pub(super) const SMOOTHING: [f64; 8] = [0.05, 0.1, 0.2, 0.35, 0.5, 0.7, 0.9, 1.0];

/// The Kalman filter for one smoothing constant α and one pattern of gaps. With shocks of variance 1, the level's steps
/// have the variance α², and the noise has 1 − α (Harvey 1989, section 2.5).
pub(super) struct LocalLevelFilter {
    first: usize,
    steps: Vec<FilterStep>,
    /// The sum of the logarithms of the errors' variances.
    pub log_determinant: f64,
}

struct FilterStep {
    index: usize,
    gain: f64,
    deviation: f64,
}

impl LocalLevelFilter {
    /// For values at these `indices`, which are in order.
    pub fn new(smoothing: f64, indices: &[usize]) -> Self {
        let noise = 1.0 - smoothing;
        let mut filter = Self { first: indices.first().copied().unwrap_or(0), steps: Vec::new(), log_determinant: 0.0 };
        let mut of_level = noise;
        for &[before, index] in indices.array_windows() {
            of_level += smoothing * smoothing * (index - before) as f64;
            let variance = of_level + noise;
            let gain = of_level / variance;
            filter.steps.push(FilterStep { index, gain, deviation: variance.sqrt() });
            filter.log_determinant += variance.ln();
            of_level *= 1.0 - gain;
        }
        filter
    }

    /// The errors of all but the first of the `values`, each scaled to the variance of a shock.
    pub fn errors(&self, values: &[f64]) -> Vec<f64> {
        let mut level = values.get(self.first).copied().unwrap_or_default();
        let mut errors = Vec::with_capacity(self.steps.len());
        for step in &self.steps {
            let error = values[step.index] - level;
            errors.push(error / step.deviation);
            level += step.gain * error;
        }
        errors
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_errors_are_the_innovations_of_the_differences_moving_average() {
        // θ = −½: the differences 2 and 3 have the variance 5/4 and the covariance −½.
        let filter = LocalLevelFilter::new(0.5, &[0, 1, 2]);
        let second_variance: f64 = 1.25 - 0.25 / 1.25;
        let expected = [2.0 / 1.25_f64.sqrt(), (3.0 + 0.4 * 2.0) / second_variance.sqrt()];
        let errors = filter.errors(&[1.0, 3.0, 6.0]);
        assert!((errors[0] - expected[0]).abs() < 1e-12 && (errors[1] - expected[1]).abs() < 1e-12);
        assert!((filter.log_determinant - (1.25_f64 * 1.25 - 0.25).ln()).abs() < 1e-12);
    }
}
