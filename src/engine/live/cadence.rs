//! Detects a series that has a value only every few steps, such as an hourly metric on five-minute steps, so that it
//! can be modelled at its own longer step.

use super::track::ForecastInterval;

/// The most consecutive steps that one sample may fill. Prometheus repeats a sample for five minutes, so it can appear
/// twice.
const LONGEST_RUN: usize = 2;
const FEWEST_RUNS: usize = 8;
/// The share of the distances between samples that must be close to the usual one.
const PUNCTUAL_SHARE: f64 = 0.8;

/// The steps `phase`, `phase` + `stride`, …, counted from 0.
#[derive(Clone, Copy, PartialEq)]
pub(super) struct Cadence {
    pub phase: usize,
    pub stride: usize,
}

impl Cadence {
    pub const EVERY_STEP: Self = Self { phase: 0, stride: 1 };

    pub fn of(values: &[Option<f64>]) -> Self {
        let mut beginnings = Vec::new();
        let mut step = 0;
        for run in values.split(Option::is_none) {
            if run.len() > LONGEST_RUN {
                return Self::EVERY_STEP;
            }
            if !run.is_empty() {
                beginnings.push(step);
            }
            step += run.len() + 1;
        }
        if beginnings.len() < FEWEST_RUNS {
            return Self::EVERY_STEP;
        }
        let mut distances: Vec<usize> = beginnings.windows(2).map(|pair| pair[1] - pair[0]).collect();
        distances.sort_unstable();
        let stride = distances[distances.len() / 2];
        let punctual = distances.iter().filter(|distance| distance.abs_diff(stride) <= stride / 4).count();
        if (punctual as f64) < PUNCTUAL_SHARE * distances.len() as f64 {
            return Self::EVERY_STEP;
        }
        Self { phase: beginnings[beginnings.len() - 1] % stride, stride }
    }

    /// For each of its own steps, the latest of the `values` that are nearest to it.
    pub fn thin(self, values: &[Option<f64>]) -> Vec<Option<f64>> {
        let mut thinned = vec![None; (values.len() - self.phase).div_ceil(self.stride)];
        for (step, &value) in values.iter().enumerate().filter(|(_, value)| value.is_some()) {
            let nearest = (step + (self.stride - 1) / 2).checked_sub(self.phase).map(|span| span / self.stride);
            if let Some(place) = nearest.and_then(|own_step| thinned.get_mut(own_step)) {
                *place = value;
            }
        }
        thinned
    }

    /// The number of its own long steps that are needed to cover this many short `steps`.
    pub fn steps_over(self, steps: usize) -> usize {
        steps.saturating_sub(self.phase + 1).div_ceil(self.stride) + 1
    }

    /// Interpolates the forecasts at its `own` long steps to this many short `steps`.
    pub fn spread(self, own: &[Option<ForecastInterval>], steps: usize) -> Vec<Option<ForecastInterval>> {
        (0..steps).map(|step| ForecastInterval::at(own, step as i64 - self.phase as i64, self.stride as i64)).collect()
    }
}
