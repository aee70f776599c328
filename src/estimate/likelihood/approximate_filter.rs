//! The likelihood's recursion far from the start of a long series, at a cost that does not depend on the period.
//!
//! There the gain is nearly the product of an ordinary and a seasonal one, each as it would be alone, and both change
//! slowly. So the filter becomes a few terms at a few lags. Its log-likelihood is a little below the exact one, and the
//! same once the gains have settled.

use super::gram::Gram;
use super::lanes::{Lanes, LogSum};
use crate::estimate::orders::Orders;
use crate::forecast::kalman::Chandrasekhar;
use crate::model::autocovariances::Autocovariances;
use crate::model::real::Real;

/// The highest p and q that it takes. P and Q are at most 1.
const ORDINARY_LAGS: usize = 3;
/// The gains stay as they are for so many steps.
const BLOCK: usize = 32;
/// The exact filter runs for two seasons and so many steps more.
const HEAD: usize = 64;
/// Shorter series are filtered exactly throughout.
pub(in crate::estimate) const LONG_SERIES: usize = 400;
/// Once |L|² is below this, a gain's further changes hardly move the likelihood.
const SETTLED: f64 = 1e-8;

pub(super) struct ApproximateFilter<const N: usize> {
    /// The first step that is its own.
    pub start: usize,
    orders: Orders,
    ordinary: FactorGain<N>,
    seasonal: FactorGain<N>,
    columns: Vec<ColumnFilter<N>>,
}

/// The gain of one AR and one MA factor of the same stride, as if they were the whole model.
struct FactorGain<const N: usize> {
    ar: Vec<Lanes<N>>,
    ma: Vec<Lanes<N>>,
    autocovariances: Autocovariances<Lanes<N>>,
    recursions: Chandrasekhar<Lanes<N>>,
    steps: usize,
}

/// What one column of the design carries from block to block.
#[derive(Clone)]
struct ColumnFilter<const N: usize> {
    /// The latest inputs and outputs of the ordinary factors, newest first.
    inputs: [Lanes<N>; ORDINARY_LAGS],
    outputs: [Lanes<N>; ORDINARY_LAGS],
    /// By season, what the last innovation adds to the next forecast.
    by_season: Vec<Lanes<N>>,
    /// The block's values, on their way to becoming its innovations.
    block: [Lanes<N>; BLOCK],
}

impl<const N: usize> ApproximateFilter<N> {
    /// `None` if the orders are too high, or the series too short to gain by it.
    pub fn new(orders: Orders, width: usize, count: usize) -> Option<Self> {
        let seasonal_lags = orders.seasonal_p.max(orders.seasonal_q);
        let period = seasonal_lags * orders.period;
        let start = HEAD + 2 * period;
        if orders.p.max(orders.q) > ORDINARY_LAGS || seasonal_lags > 1 || count < LONG_SERIES.max(start) {
            return None;
        }
        let zeros = [Lanes::ZERO; ORDINARY_LAGS];
        let by_season = vec![Lanes::ZERO; period];
        let column = ColumnFilter { inputs: zeros, outputs: zeros, by_season, block: [Lanes::ZERO; BLOCK] };
        let (ordinary, seasonal) = (FactorGain::new(), FactorGain::new());
        Some(Self { start, orders, ordinary, seasonal, columns: vec![column; width] })
    }

    /// Filters `rows`, which follow those that left the exact filter in `states`. Returns their Σ ln F_t.
    #[inline(always)]
    pub fn run(
        &mut self,
        coefficients: &[Lanes<N>],
        rows: &[f64],
        states: &[Lanes<N>],
        gram: &mut Gram<Lanes<N>>,
    ) -> Lanes<N> {
        let [ar, ma, seasonal_ar, seasonal_ma] = self.orders.split(coefficients);
        self.ordinary.restart(ar, ma);
        self.seasonal.restart(seasonal_ar, seasonal_ma);
        for column in &mut self.columns {
            column.inputs = [Lanes::ZERO; ORDINARY_LAGS];
            column.outputs = [Lanes::ZERO; ORDINARY_LAGS];
            column.by_season.fill(Lanes::ZERO);
        }
        let (width, period) = (self.columns.len(), self.orders.period);
        let count = rows.len() / width;
        let phi = lags_of(&self.ordinary.ar);
        let mut log_determinant = LogSum::new();
        for first in (0..count).step_by(BLOCK) {
            let steps = BLOCK.min(count - first);
            let middle = self.start + first + BLOCK / 2;
            self.ordinary.advance_to(middle);
            self.seasonal.advance_to(middle / period);
            let theta = lags_of(&self.ordinary.recursions.gain);
            for (index, column) in self.columns.iter_mut().enumerate() {
                let length = self.orders.state_length();
                let forecasts = states[index * length..][..length].get(first..).unwrap_or_default();
                column.load(&rows[index..], width, first, seasonal_ar.first(), period);
                // A copy of the loop for each order keeps its terms in registers.
                match self.orders.p.max(self.orders.q) {
                    0 | 1 => column.pass_ordinary_factors::<1>(phi, theta, forecasts),
                    2 => column.pass_ordinary_factors::<2>(phi, theta, forecasts),
                    _ => column.pass_ordinary_factors::<ORDINARY_LAGS>(phi, theta, forecasts),
                }
                if let Some(&gain) = self.seasonal.recursions.gain.get(1) {
                    column.pass_seasonal_gain(gain, first % period);
                }
            }
            let variance = self.ordinary.recursions.variance * self.seasonal.recursions.variance;
            self.add_products(steps, Lanes::ONE / variance, gram);
            log_determinant.add_times(variance, steps);
        }
        log_determinant.total()
    }

    #[inline(always)]
    fn add_products(&self, count: usize, weight: Lanes<N>, gram: &mut Gram<Lanes<N>>) {
        let mut entries = gram.entries.iter_mut();
        for (i, column) in self.columns.iter().enumerate() {
            for (other, entry) in self.columns[..=i].iter().zip(&mut entries) {
                // Two sums, so that neither waits for its last addition.
                let (mut sum, mut other_sum) = (Lanes::ZERO, Lanes::ZERO);
                for (&a, &b) in column.block[..count].iter().zip(&other.block) {
                    (sum, other_sum) = (other_sum, sum + a * b);
                    Lanes::<N>::end_iteration();
                }
                *entry = *entry + weight * (sum + other_sum);
            }
        }
    }
}

/// A polynomial's coefficients after the first, with zeros added.
#[inline(always)]
fn lags_of<const N: usize>(polynomial: &[Lanes<N>]) -> [Lanes<N>; ORDINARY_LAGS] {
    let mut lags = [Lanes::ZERO; ORDINARY_LAGS];
    for (lag, &coefficient) in lags.iter_mut().zip(&polynomial[1..]) {
        *lag = coefficient;
    }
    lags
}

impl<const N: usize> FactorGain<N> {
    fn new() -> Self {
        let (autocovariances, recursions) = (Autocovariances::new(), Chandrasekhar::new());
        Self { ar: Vec::new(), ma: Vec::new(), autocovariances, recursions, steps: 0 }
    }

    #[inline(always)]
    fn restart(&mut self, phi: &[Lanes<N>], theta: &[Lanes<N>]) {
        self.ar.clear();
        self.ar.push(Lanes::ONE);
        self.ar.extend(phi.iter().map(|&phi| Lanes::ZERO - phi));
        self.ma.clear();
        self.ma.push(Lanes::ONE);
        self.ma.extend_from_slice(theta);
        let length = self.ar.len().max(self.ma.len());
        self.recursions.restart(&self.ar, self.autocovariances.compute(&self.ar, &self.ma, length));
        self.steps = 0;
    }

    #[inline(always)]
    fn advance_to(&mut self, steps: usize) {
        if self.steps < steps && self.recursions.has_settled(SETTLED) {
            self.steps = usize::MAX;
        }
        while self.steps < steps {
            self.recursions.step();
            self.steps += 1;
        }
    }
}

impl<const N: usize> ColumnFilter<N> {
    /// Φ(Bˢ) applied to every `stride`-th of the `values`, from step `first` on.
    #[inline(always)]
    fn load(&mut self, values: &[f64], stride: usize, first: usize, phi: Option<&Lanes<N>>, period: usize) {
        let values_from = |first: usize| values[first * stride..].iter().step_by(stride).map(|&x| Lanes::splat(x));
        for (entry, value) in self.block.iter_mut().zip(values_from(first)) {
            *entry = value;
            Lanes::<N>::end_iteration();
        }
        let Some(&phi) = phi else { return };
        let reached = self.block.iter_mut().skip(period.saturating_sub(first));
        for (entry, earlier) in reached.zip(values_from(first.saturating_sub(period))) {
            *entry = *entry - phi * earlier;
            Lanes::<N>::end_iteration();
        }
    }

    /// Times `phi`(B), less the `forecasts` that earlier values made, and over `theta`(B).
    #[inline(always)]
    fn pass_ordinary_factors<const LAGS: usize>(
        &mut self,
        phi: [Lanes<N>; ORDINARY_LAGS],
        theta: [Lanes<N>; ORDINARY_LAGS],
        forecasts: &[Lanes<N>],
    ) {
        let (mut inputs, mut outputs) = (self.inputs, self.outputs);
        for (step, entry) in self.block.iter_mut().enumerate() {
            let input = *entry;
            let mut output = input;
            for lag in 0..LAGS {
                output = output + phi[lag] * inputs[lag];
            }
            if let Some(&forecast) = forecasts.get(step) {
                output = output - forecast;
            }
            // The newest output comes last, so that the next step waits least.
            for lag in (0..LAGS).rev() {
                output = output - theta[lag] * outputs[lag];
            }
            for lag in (1..LAGS).rev() {
                (inputs[lag], outputs[lag]) = (inputs[lag - 1], outputs[lag - 1]);
            }
            (inputs[0], outputs[0], *entry) = (input, output, output);
            Lanes::<N>::end_iteration();
        }
        (self.inputs, self.outputs) = (inputs, outputs);
    }

    /// Over 1 + `gain`·Bˢ, for a block that begins in `season`.
    #[inline(always)]
    fn pass_seasonal_gain(&mut self, gain: Lanes<N>, mut season: usize) {
        for entry in &mut self.block {
            *entry = *entry - self.by_season[season];
            self.by_season[season] = gain * *entry;
            season = if season + 1 < self.by_season.len() { season + 1 } else { 0 };
            Lanes::<N>::end_iteration();
        }
    }
}
