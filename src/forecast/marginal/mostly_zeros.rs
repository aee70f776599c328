//! Quantiles of a value that is often 0 and never negative, from its mean and variance alone.
//!
//! It serves models that have `mostly_zeros` and lack `intermittent`, as those of earlier releases do.

/// Probabilities of counts are summed one by one up to about this count. Larger counts are treated as continuous.
const LARGEST_COUNT: f64 = 500.0;

/// The quantile; `None` where the variance is too small for any mass at 0, so that the Gaussian should be used.
pub(super) fn quantile(probability: f64, mean: f64, variance: f64, is_whole: bool) -> Option<f64> {
    if mean <= 0.0 {
        return Some(0.0);
    }
    if is_small_count(mean, variance, is_whole) {
        return Some(count_quantile(probability, mean, variance));
    }
    let chance = probability_of_nonzero(mean, variance)?;
    Some(mean / chance * (chance / (1.0 - probability)).ln().max(0.0))
}

/// The chance of more than `value`, under the same distribution as [`quantile`].
pub(super) fn chance_above(value: f64, mean: f64, variance: f64, is_whole: bool) -> Option<f64> {
    if value < 0.0 || mean <= 0.0 {
        return Some(f64::from(value < 0.0));
    }
    if is_small_count(mean, variance, is_whole) {
        let up_to_it = cumulative_probabilities(mean, variance).nth(value as usize).unwrap_or(1.0);
        return Some((1.0 - up_to_it).max(0.0));
    }
    let chance = probability_of_nonzero(mean, variance)?;
    Some(chance * (-value * chance / mean).exp())
}

fn is_small_count(mean: f64, variance: f64, is_whole: bool) -> bool {
    is_whole && mean + 10.0 * variance.sqrt() < LARGEST_COUNT && variance > 0.0
}

/// The probability p of a nonzero amount. An amount is 0 or else exponential, so variance/mean² = 2/p − 1.
fn probability_of_nonzero(mean: f64, variance: f64) -> Option<f64> {
    let chance = 2.0 / (1.0 + variance / mean / mean);
    (chance <= 1.0).then_some(chance)
}

fn count_quantile(probability: f64, mean: f64, variance: f64) -> f64 {
    cumulative_probabilities(mean, variance).take_while(|&total| total < probability).count() as f64
}

/// P(count ≤ k) for k = 0, 1, …. Negative binomial; and Poisson where the variance is no more than the mean.
fn cumulative_probabilities(mean: f64, variance: f64) -> impl Iterator<Item = f64> {
    let excess = (variance / mean - 1.0).max(1e-9);
    let mut mass = (-mean * excess.ln_1p() / excess).exp();
    let mut total = 0.0;
    (0..2 * LARGEST_COUNT as u32).map(f64::from).map(move |count| {
        total += mass;
        // P(k + 1) = P(k)·(mean + excess·k)/((1 + excess)(k + 1)).
        mass *= (mean + excess * count) / ((1.0 + excess) * (count + 1.0));
        total
    })
}

/// Approximates the standard normal deviate with the same tail probability as `value`, for an exponential tail.
pub(super) fn surprise(value: f64, mean: f64, variance: f64) -> f64 {
    let error = value - mean;
    if error == 0.0 {
        return 0.0;
    }
    let typical_size = (variance / mean.max(variance / LARGEST_COUNT) + mean.max(0.0)).max(f64::MIN_POSITIVE) / 2.0;
    (error / variance.sqrt()).min((2.0 * value / typical_size).sqrt())
}

/// The likeliest value.
pub(super) fn mode(mean: f64, variance: f64) -> f64 {
    (mean - (variance / mean - 1.0).max(0.0)).floor().max(0.0)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn counts_agree_with_scipy() {
        // nbinom.ppf([0.5, 0.9, 0.975, 0.999], n=0.2, p=0.25), whose mean is 0.6 and variance 2.4; poisson.ppf(…, 3)
        let probabilities = [0.5, 0.9, 0.975, 0.999];
        assert_eq!(probabilities.map(|p| count_quantile(p, 0.6, 2.4)), [0.0, 2.0, 5.0, 14.0]);
        assert_eq!(probabilities.map(|p| count_quantile(p, 3.0, 1.0)), [3.0, 5.0, 7.0, 10.0]);
    }
}
