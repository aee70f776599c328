//! Looks for the highest of an ARMA likelihood's peaks.
//!
//! Lesser peaks are common. The highest often has an MA root on the unit circle, nearly cancelled by an AR root, which
//! notches one frequency out of the spectrum. No climb from white noise finds those, so they get starts of their own.

use std::f64::consts::PI;

use super::arma::Coordinates;
use super::likelihood::Likelihood;
use super::optimiser::{Peak, climb};
use crate::budget::Budget;
use crate::error::Result;

/// Log-likelihood that may be left ungained when peaks are only being compared, and in a final estimate.
const ROUGH: f64 = 1e-3;
pub(super) const PRECISE: f64 = 1e-7;
/// The frequencies tried for a pair of complex roots, and how many of the most promising are climbed from.
const FREQUENCIES: usize = 48;
const FREQUENCIES_CLIMBED: usize = 6;
/// Further starts stop after about this many operations, so that a large fit takes seconds and not minutes.
const MOST_WORK: usize = 4_000_000_000;

/// The leading AR partial autocorrelations and MA coefficients of one factor pair; the rest are 0.
type Start = ([f64; 2], [f64; 2]);

/// Real roots: on the circle alone, nearly cancelling at frequency 0 or ½, and persistent.
const REAL_STARTS: [Start; 10] = [
    ([0.0, 0.0], [-0.95, 0.0]),
    ([0.85, 0.0], [-0.98, 0.0]),
    ([0.97, 0.0], [-0.8, 0.0]),
    ([-0.85, 0.0], [0.98, 0.0]),
    ([-0.97, 0.0], [0.8, 0.0]),
    ([0.0, 0.0], [0.95, 0.0]),
    ([0.9, 0.0], [0.0, 0.0]),
    ([0.0, 0.8], [0.0, -0.95]),
    ([0.99, -0.85], [-0.95, 0.0]),
    ([0.5, 0.0], [-1.9, 0.92]),
];

/// Complex roots at `angle` on both sides, with these reciprocal moduli.
fn complex_start(angle: f64, ar: f64, ma: f64) -> Start {
    ([2.0 * ar * angle.cos() / (1.0 + ar * ar), -ar * ar], [-2.0 * ma * angle.cos(), ma * ma])
}

/// The peak nearest to white noise.
pub(super) fn first(likelihood: &mut Likelihood, budget: &Budget) -> Result<Peak> {
    climb(likelihood, vec![0.0; likelihood.arma.dimension()], ROUGH, &[], budget)
}

/// Climbs from other starts, and adds their peaks to `peaks`, which stay sorted with the highest first.
pub(super) fn explore(likelihood: &mut Likelihood, peaks: &mut Vec<Peak>, budget: &Budget) -> Result<()> {
    if likelihood.arma.coordinates != Coordinates::Stationary {
        return Ok(());
    }
    let dimension = likelihood.arma.dimension();
    let passes_per_climb = (10 + 5 * dimension) * (dimension + 1).div_ceil(likelihood.lanes());
    let most_peaks = MOST_WORK / (passes_per_climb * likelihood.cost());
    let [ar, ma, seasonal_ar, seasonal_ma] = likelihood.arma.orders.ranges();
    // One pair of factors at a time, with the other as in the highest peak so far.
    for (ar, ma) in [(ar, ma), (seasonal_ar, seasonal_ma)].into_iter().filter(|(_, ma)| !ma.is_empty()) {
        let base = peaks[0].point.clone();
        let place = |(partials, thetas): Start| {
            let mut point = base.clone();
            ar.clone().enumerate().for_each(|(lag, at)| point[at] = partials.get(lag).map_or(0.0, |x| x.atanh()));
            ma.clone().enumerate().for_each(|(lag, at)| point[at] = thetas.get(lag).copied().unwrap_or(0.0));
            point
        };
        let fits = |(partials, thetas): &Start| {
            partials.iter().skip(ar.len()).chain(thetas.iter().skip(ma.len())).all(|&entry| entry == 0.0)
        };
        let mut starts: Vec<Vec<f64>> = REAL_STARTS.into_iter().filter(fits).map(place).collect();
        if ma.len() >= 2 {
            for (ar_modulus, ma_modulus) in [(0.88, 0.99), (0.97, 0.88)].into_iter().take(ar.len().clamp(1, 2)) {
                let at = |k: usize| complex_start(PI * (k as f64 + 0.5) / FREQUENCIES as f64, ar_modulus, ma_modulus);
                starts.extend(most_promising(likelihood, (0..FREQUENCIES).map(at).map(place).collect(), budget)?);
            }
        }
        for start in starts.into_iter().take(most_peaks.saturating_sub(peaks.len())) {
            let peak = climb(likelihood, start, ROUGH, peaks, budget)?;
            peaks.insert(peaks.partition_point(|other| other.deviance <= peak.deviance), peak);
        }
    }
    Ok(())
}

/// The highest local maxima along a line of points.
fn most_promising(likelihood: &mut Likelihood, line: Vec<Vec<f64>>, budget: &Budget) -> Result<Vec<Vec<f64>>> {
    let mut deviances = vec![0.0; line.len()];
    likelihood.evaluate(&line.concat(), &mut deviances, budget)?;
    let is_local_best =
        |&k: &usize| deviances[k.saturating_sub(1)..line.len().min(k + 2)].iter().all(|&d| deviances[k] <= d);
    let mut best: Vec<usize> = (0..line.len()).filter(is_local_best).collect();
    best.sort_by(|&a, &b| deviances[a].total_cmp(&deviances[b]));
    Ok(best.into_iter().take(FREQUENCIES_CLIMBED).map(|k| line[k].clone()).collect())
}
