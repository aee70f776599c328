//! How often to difference, by repeated KPSS tests (Hyndman and Khandakar 2008).

use crate::estimate::descriptive::centred;
use crate::model::polynomial::{accumulate, apply};
use crate::model::real::{long_dot, max_abs};

/// The 5% point of the KPSS statistic for a constant level (Kwiatkowski, Phillips, Schmidt and Shin 1992).
pub(crate) const KPSS_CRITICAL: f64 = 0.463;

pub(super) struct Differencing {
    pub d: usize,
    /// The KPSS statistic after 0, 1, … d differences; `None` for a constant.
    pub statistics: Vec<Option<f64>>,
}

/// Differences until the KPSS test no longer rejects a constant level, at most `most` times.
pub(super) fn ordinary_differences(mut values: Vec<f64>, most: usize) -> Differencing {
    let mut statistics = Vec::new();
    loop {
        let d = statistics.len();
        let statistic = Some(kpss(&values)).filter(|statistic| statistic.is_finite());
        statistics.push(statistic);
        if d == most || statistic.is_none_or(|statistic| statistic <= KPSS_CRITICAL) {
            return Differencing { d, statistics };
        }
        values = apply(&[1.0, -1.0], &values);
    }
}

fn kpss(values: &[f64]) -> f64 {
    let n = values.len() as f64;
    let mut sums = centred(values);
    let largest = max_abs(&sums);
    for value in &mut sums {
        *value /= largest;
    }
    // The long-run variance, with Bartlett weights.
    let lags = (3.0 * n.sqrt() / 13.0) as usize;
    let weighted = |lag: usize| (1.0 - lag as f64 / (lags + 1) as f64) * long_dot(&sums, &sums[lag..]);
    let variance = (long_dot(&sums, &sums) + 2.0 * (1..=lags).map(weighted).sum::<f64>()) / n;
    accumulate(&mut sums);
    long_dot(&sums, &sums) / (n * n * variance)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn kpss_agrees_with_statsmodels() {
        // kpss([sin(t * t) + t / 40 for t in range(80)], nlags=2)
        let values: Vec<f64> = (0..80).map(|t| f64::from(t * t).sin() + f64::from(t) / 40.0).collect();
        assert!((kpss(&values) - 2.195_831_140_769).abs() < 1e-9);
    }
}
