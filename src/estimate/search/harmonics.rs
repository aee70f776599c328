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
const SIGNIFICANT: f64 = 9.0;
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
    for _ in 0..ROUNDS {
        let residuals = Residuals::of(&fit, sample, budget)?;
        let before = shape.columns.len();
        for &period in periods {
            budget.spend(50 * HIGHEST_HARMONIC * sample.len())?;
            let most = MOST_HARMONICS.min(sample.len() / 10);
            for wave in significant_waves(&residuals.standardised, &shape, period, most) {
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

/// The harmonics of `period` that `shape` lacks, strongest first. With those it has, they are no more than `most`.
fn significant_waves(residuals: &[f64], shape: &Shape, period: f64, most: usize) -> Vec<Wave> {
    let orders = shape.arma.orders;
    let mut room = most;
    let mut waves = Vec::new();
    for k in 1..=HIGHEST_HARMONIC {
        let length = period / k as f64;
        let is_differenced_away = orders.seasonal_d > 0 && is_harmonic_of(orders.period as f64, length);
        if length < 2.0 || is_differenced_away {
            continue;
        }
        if has_wave(shape, length) {
            room = room.saturating_sub(1);
            continue;
        }
        let power = periodogram(residuals, length);
        if power > crate::estimate::tune("SIG", SIGNIFICANT) || k as f64 <= crate::estimate::tune("LOW", 0.0) {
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
