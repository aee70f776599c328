//! Robust regression, one column at a time, on errors that follow Student's t.
//!
//! One wild value can neither make an effect nor hide one: an effect must show at each of its occasions.

use super::units::Entry;
use crate::estimate::descriptive::{median, robust_scale};
use crate::model::real::largest_size;

const DEGREES_OF_FREEDOM: f64 = 4.0;
/// From one occasion to the next, an effect varies by this share of its size.
const SPREAD: f64 = 0.2;
const ROUNDS: usize = 4;
/// The errors' scale is taken block by block, from so many blocks on each side.
const BLOCK: usize = 30;
const BLOCKS_AROUND: usize = 3;
/// Where most errors are 0, their median says nothing. The scale is at least this share of their mean size.
const LEAST_SCALE: f64 = 0.5;

/// What the columns so far leave unexplained of each unit.
pub(super) struct Errors {
    values: Vec<Option<f64>>,
    scales: Vec<f64>,
}

/// What the errors say about a column's coefficient.
#[derive(Clone, Copy)]
pub(super) struct Evidence {
    pub size: f64,
    /// Infinite if the column was never seen.
    pub variance: f64,
    /// The fall in −2 ln L.
    pub gain: f64,
}

/// A unit in which a column is not 0.
struct Case {
    column: f64,
    error: f64,
    variance: f64,
}

impl Errors {
    /// Errors smaller than `least_scale` are rounding.
    pub fn new(values: Vec<Option<f64>>, least_scale: f64) -> Self {
        let mut scales = Vec::with_capacity(values.len());
        for block in 0..values.len().div_ceil(BLOCK) {
            let around = block.saturating_sub(BLOCKS_AROUND) * BLOCK..(block + BLOCKS_AROUND + 1) * BLOCK;
            let around = &values[around.start..around.end.min(values.len())];
            let sizes: Vec<f64> = around.iter().flatten().map(|error| error.abs()).collect();
            let mean = sizes.iter().sum::<f64>() / sizes.len().max(1) as f64;
            let scale = robust_scale(sizes).max(LEAST_SCALE * mean).max(least_scale);
            scales.resize(values.len().min((block + 1) * BLOCK), scale);
        }
        Self { values, scales }
    }

    /// That of the latest units.
    pub fn scale(&self) -> f64 {
        self.scales.last().copied().unwrap_or_default()
    }

    pub fn take(&mut self, column: &[Entry], size: f64) {
        for entry in column {
            self.values[entry.unit] = self.values[entry.unit].map(|error| error - size * entry.value);
        }
    }

    /// For each unit, the Gaussian deviate that costs as much likelihood as its error does.
    pub fn deviates(&self) -> Vec<Option<f64>> {
        let deviate = |error: f64, scale: f64| {
            let deviance = (DEGREES_OF_FREEDOM + 1.0) * ((error / scale).powi(2) / DEGREES_OF_FREEDOM).ln_1p();
            deviance.sqrt().copysign(error)
        };
        self.values.iter().zip(&self.scales).map(|(error, &scale)| error.map(|e| deviate(e, scale))).collect()
    }

    pub fn weigh(&self, column: &[Entry]) -> Evidence {
        let mut cases = Vec::with_capacity(column.len());
        for &Entry { unit, value } in column {
            if let Some(error) = self.values[unit] {
                cases.push(Case { column: value, error, variance: self.scales[unit].powi(2) });
            }
        }
        let largest = largest_size(&cases.iter().map(|case| case.column).collect::<Vec<_>>());
        if largest == 0.0 {
            return Evidence { size: 0.0, variance: f64::INFINITY, gain: 0.0 };
        }
        let telling = cases.iter().filter(|case| case.column.abs() > 0.3 * largest);
        let mut size = median(telling.map(|case| case.error / case.column).collect());
        for _ in 0..ROUNDS {
            let (mut products, mut squares) = (0.0, 0.0);
            for case in &cases {
                let weight = 1.0 / (DEGREES_OF_FREEDOM * case.variance_with(size) + case.left_by(size).powi(2));
                products += weight * case.column * case.error;
                squares += weight * case.column * case.column;
            }
            size = products / squares;
        }
        let information: f64 = cases.iter().map(|case| case.column.powi(2) / case.variance_with(size)).sum();
        let gain: f64 = cases.iter().map(|case| case.gain_by(size)).sum();
        if gain.is_finite() {
            Evidence { size, variance: information.recip(), gain }
        } else {
            Evidence { size: 0.0, variance: f64::INFINITY, gain: 0.0 }
        }
    }
}

impl Case {
    fn left_by(&self, size: f64) -> f64 {
        self.error - size * self.column
    }

    fn variance_with(&self, size: f64) -> f64 {
        self.variance + (SPREAD * size * self.column).powi(2)
    }

    fn gain_by(&self, size: f64) -> f64 {
        let variance = self.variance_with(size);
        let without = DEGREES_OF_FREEDOM + self.error.powi(2) / self.variance;
        let with = DEGREES_OF_FREEDOM + self.left_by(size).powi(2) / variance;
        (DEGREES_OF_FREEDOM + 1.0) * (without / with).ln() - (variance / self.variance).ln()
    }
}

/// The posterior means of effects that are alike but not the same; 0 for one that does not stand out.
///
/// Their common effect and their spread about it are estimated as by DerSimonian and Laird (1986).
pub(super) fn shrunk_together(all: &[Evidence]) -> Vec<f64> {
    /// An effect is kept if it is this many standard errors from 0.
    const LEAST_RATIO: f64 = 1.5;
    /// Effects differ by at least this share of what they have in common.
    const LEAST_SPREAD: f64 = 0.3;
    /// An effect with this gain is beyond doubt, however unlike the others. It is shrunk by at most half a standard
    /// error (Efron and Morris 1971).
    const DECISIVE: f64 = 15.0;

    let seen: Vec<&Evidence> = all.iter().filter(|one| one.variance.is_finite()).collect();
    let (mut common, mut common_variance, mut spread) = (0.0, f64::INFINITY, 0.0);
    for _ in 0..ROUNDS {
        let weight = |one: &Evidence| (one.variance + spread).recip();
        common_variance = seen.iter().map(|one| weight(one)).sum::<f64>().recip();
        common = common_variance * seen.iter().map(|one| weight(one) * one.size).sum::<f64>();
        let excess = seen.iter().map(|one| weight(one).powi(2) * ((one.size - common).powi(2) - one.variance));
        let excess = excess.sum::<f64>() / seen.iter().map(|one| weight(one).powi(2)).sum::<f64>();
        spread = excess.max((LEAST_SPREAD * common).powi(2));
    }
    let mut sizes = Vec::with_capacity(all.len());
    for one in all {
        let own_share = spread / (spread + one.variance);
        let size = common + own_share * (one.size - common);
        let own_variance = if own_share > 0.0 { own_share * one.variance } else { 0.0 };
        let variance = own_variance + (1.0 - own_share).powi(2) * common_variance;
        let size = if size * size > LEAST_RATIO * LEAST_RATIO * variance { size } else { 0.0 };
        let reach = if one.gain > DECISIVE { one.variance.sqrt() / 2.0 } else { f64::INFINITY };
        sizes.push(size.max(one.size - reach).min(one.size + reach));
    }
    sizes
}
