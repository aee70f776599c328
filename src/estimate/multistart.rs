//! Looks for the highest of an ARMA likelihood's peaks.
//!
//! Lesser peaks are common. The highest often has an MA root on the unit circle, nearly cancelled by an AR root, which
//! notches one frequency out of the spectrum. No climb from white noise finds those, so they get starts of their own.

use std::f64::consts::PI;
use std::ops::Range;

use super::arma::Coordinates;
use super::likelihood::Likelihood;
use super::optimiser::{Peak, climb};
use crate::budget::Budget;
use crate::error::Result;

/// Log-likelihood that may be left ungained when peaks are only being compared, and in a final estimate.
pub(super) const ROUGH: f64 = 1e-3;
pub(super) const PRECISE: f64 = 1e-7;
/// The frequencies tried for a pair of complex roots, and how many of the most promising are climbed from.
const FREQUENCIES: usize = 48;
const FREQUENCIES_CLIMBED: usize = 6;
/// Further starts stop after about this many operations, so that a large fit takes seconds and not minutes.
const MOST_WORK: usize = 4_000_000_000;

/// The leading AR partial autocorrelations and MA coefficients of one factor pair; the rest are 0.
#[derive(Clone, Copy)]
struct Start {
    partials: [f64; 2],
    thetas: [f64; 2],
}

/// Real roots: on the circle alone, nearly cancelling at frequency 0 or ½, and persistent.
const REAL_STARTS: [Start; 10] = [
    Start { partials: [0.0, 0.0], thetas: [-0.95, 0.0] },
    Start { partials: [0.85, 0.0], thetas: [-0.98, 0.0] },
    Start { partials: [0.97, 0.0], thetas: [-0.8, 0.0] },
    Start { partials: [-0.85, 0.0], thetas: [0.98, 0.0] },
    Start { partials: [-0.97, 0.0], thetas: [0.8, 0.0] },
    Start { partials: [0.0, 0.0], thetas: [0.95, 0.0] },
    Start { partials: [0.9, 0.0], thetas: [0.0, 0.0] },
    Start { partials: [0.0, 0.8], thetas: [0.0, -0.95] },
    Start { partials: [0.99, -0.85], thetas: [-0.95, 0.0] },
    Start { partials: [0.5, 0.0], thetas: [-1.9, 0.92] },
];

/// Complex roots at `angle` on both sides, with these reciprocal moduli.
fn complex_start(angle: f64, ar: f64, ma: f64) -> Start {
    Start { partials: [2.0 * ar * angle.cos() / (1.0 + ar * ar), -ar * ar], thetas: [-2.0 * ma * angle.cos(), ma * ma] }
}

/// Where an AR factor and the MA factor of the same stride lie among a point's coordinates.
struct FactorPair {
    ar: Range<usize>,
    ma: Range<usize>,
}

impl FactorPair {
    /// Whether the factors have a coefficient for all that `start` sets.
    fn has_room_for(&self, start: Start) -> bool {
        let mut spare = start.partials.iter().skip(self.ar.len()).chain(start.thetas.iter().skip(self.ma.len()));
        spare.all(|&entry| entry == 0.0)
    }

    /// `base` with these two factors moved to `start`.
    fn place(&self, start: Start, base: &[f64]) -> Vec<f64> {
        let mut point = base.to_vec();
        for (lag, at) in self.ar.clone().enumerate() {
            point[at] = start.partials.get(lag).map_or(0.0, |partial| partial.atanh());
        }
        for (lag, at) in self.ma.clone().enumerate() {
            point[at] = start.thetas.get(lag).copied().unwrap_or(0.0);
        }
        point
    }

    /// The points to climb from, which differ from `base` only in these two factors.
    fn starts(&self, likelihood: &mut Likelihood, base: &[f64], budget: &Budget) -> Result<Vec<Vec<f64>>> {
        let mut starts = Vec::new();
        for start in REAL_STARTS {
            if self.has_room_for(start) {
                starts.push(self.place(start, base));
            }
        }
        if self.ma.len() < 2 {
            return Ok(starts);
        }
        // A notch in the spectrum; and where the AR factor can have complex roots, a spike.
        let moduli = [(0.88, 0.99), (0.97, 0.88)];
        for &(ar_modulus, ma_modulus) in &moduli[..self.ar.len().clamp(1, 2)] {
            let mut line = Vec::with_capacity(FREQUENCIES);
            for k in 0..FREQUENCIES {
                let angle = PI * (k as f64 + 0.5) / FREQUENCIES as f64;
                line.push(self.place(complex_start(angle, ar_modulus, ma_modulus), base));
            }
            starts.extend(most_promising(likelihood, line, budget)?);
        }
        Ok(starts)
    }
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
    for pair in [FactorPair { ar, ma }, FactorPair { ar: seasonal_ar, ma: seasonal_ma }] {
        if pair.ma.is_empty() {
            continue;
        }
        let starts = pair.starts(likelihood, &peaks[0].point, budget)?;
        for start in starts.into_iter().take(most_peaks.saturating_sub(peaks.len())) {
            let peak = climb(likelihood, start, ROUGH, peaks, budget)?;
            peaks.insert(
                peaks.partition_point(|other| other.negative_log_likelihood <= peak.negative_log_likelihood),
                peak,
            );
        }
    }
    Ok(())
}

/// The highest local maxima along a line of points.
fn most_promising(likelihood: &mut Likelihood, line: Vec<Vec<f64>>, budget: &Budget) -> Result<Vec<Vec<f64>>> {
    let mut negative_log_likelihoods = vec![0.0; line.len()];
    likelihood.evaluate(&line.concat(), &mut negative_log_likelihoods, budget)?;
    let mut best = Vec::new();
    for k in 0..line.len() {
        let neighbours = &negative_log_likelihoods[k.saturating_sub(1)..line.len().min(k + 2)];
        if neighbours.iter().all(|&other| negative_log_likelihoods[k] <= other) {
            best.push(k);
        }
    }
    best.sort_by(|&a, &b| negative_log_likelihoods[a].total_cmp(&negative_log_likelihoods[b]));
    Ok(best.into_iter().take(FREQUENCIES_CLIMBED).map(|k| line[k].clone()).collect())
}
