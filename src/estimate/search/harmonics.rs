//! Chooses the harmonics (Fourier terms) that stand for a long season.

use crate::budget::Budget;
use crate::error::Result;
use crate::estimate::fit::{Fit, Shape};
use crate::estimate::periodogram::periodogram;
use crate::estimate::residuals::Residuals;
use crate::estimate::sample::Sample;
use crate::model::{Column, is_harmonic_of};

/// The highest harmonic tried, and the most that are kept of one period.
const HIGHEST_HARMONIC: usize = 60;
const MOST_HARMONICS: usize = 20;
/// The χ² on two degrees of freedom that earns a harmonic its place.
const SIGNIFICANT: f64 = 16.0;
/// A smooth cycle is spread over its lowest harmonics, none of which need stand out, since a wandering level can mimic
/// each. So this many are tried together, and kept if −2 ln L falls by that much for each coefficient.
const LOW_HARMONICS: usize = 10;
const GAIN_PER_COEFFICIENT: f64 = 1.5;
const ROUNDS: usize = 3;

/// A wavelength, and the residuals' periodogram there.
struct Wave {
    length: f64,
    power: f64,
}

/// Adds to the pilot, in a few rounds, the harmonics of `periods` that stand out in its residuals.
pub(super) fn fit_with_harmonics(sample: &Sample, mut shape: Shape, periods: &[f64], budget: &Budget) -> Result<Fit> {
    let mut fit = Fit::near(sample, shape.clone(), shape.arma.smoothing_start(), budget)?;
    if periods.is_empty() {
        return Ok(fit);
    }
    for &period in periods {
        fit = with_low_harmonics(fit, sample, period, budget)?;
    }
    shape = fit.shape.clone();
    for _ in 0..ROUNDS {
        let residuals = Residuals::of(&fit, sample, budget)?;
        let before = shape.columns.len();
        for &period in periods {
            budget.spend(50 * HIGHEST_HARMONIC * sample.len())?;
            for wave in significant_waves(&residuals.standardised, &shape, period, most_harmonics(sample)) {
                shape.columns.extend(Column::waves(wave.length));
            }
        }
        if shape.columns.len() == before {
            break;
        }
        fit = Fit::alternating(sample, shape.clone(), fit.point, budget)?;
    }
    Ok(fit)
}

fn most_harmonics(sample: &Sample) -> usize {
    MOST_HARMONICS.min(sample.len() / 10)
}

/// `fit` with the lowest harmonics of `period`, if together they earn their place.
fn with_low_harmonics(fit: Fit, sample: &Sample, period: f64, budget: &Budget) -> Result<Fit> {
    let mut shape = fit.shape.clone();
    for k in 1..=LOW_HARMONICS.min(most_harmonics(sample)) {
        let length = period / k as f64;
        if is_estimable(&shape, length) && !has_wave(&shape, length) {
            shape.columns.extend(Column::waves(length));
        }
    }
    let added = (shape.columns.len() - fit.shape.columns.len()) as f64;
    if added == 0.0 {
        return Ok(fit);
    }
    let fuller = Fit::alternating(sample, shape, fit.point.clone(), budget)?;
    let (Some(with), Some(without)) = (fuller.log_likelihood, fit.log_likelihood) else { return Ok(fit) };
    Ok(if 2.0 * (with - without) > GAIN_PER_COEFFICIENT * added { fuller } else { fit })
}

/// Whether a wave of this `length` is slow enough to be seen, and survives the seasonal difference.
fn is_estimable(shape: &Shape, length: f64) -> bool {
    let orders = shape.arma.orders;
    length >= 2.0 && !(orders.seasonal_d > 0 && is_harmonic_of(orders.period as f64, length))
}

/// The harmonics of `period` that `shape` lacks, strongest first. With those it has, they are no more than `most`.
fn significant_waves(residuals: &[f64], shape: &Shape, period: f64, most: usize) -> Vec<Wave> {
    let mut room = most;
    let mut waves = Vec::new();
    for k in 1..=HIGHEST_HARMONIC {
        let length = period / k as f64;
        if !is_estimable(shape, length) {
            continue;
        }
        if has_wave(shape, length) {
            room = room.saturating_sub(1);
            continue;
        }
        let power = periodogram(residuals, length);
        if power > SIGNIFICANT {
            waves.push(Wave { length, power });
        }
    }
    waves.sort_by(|a, b| b.power.total_cmp(&a.power));
    waves.truncate(room);
    waves
}

fn has_wave(shape: &Shape, length: f64) -> bool {
    shape.columns.iter().any(|column| match column {
        Column::Wave { period, .. } => (period - length).abs() < 1e-9,
        _ => false,
    })
}
