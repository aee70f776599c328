//! The first stage of Box and Jenkins' method: what a transformed and differenced series looks like.

use super::correlogram::{Correlogram, differenced};
use super::extended_acf::ExtendedAcf;
use super::orders::Orders;
use super::sample::Sample;
use crate::budget::Budget;
use crate::error::{Error, Result, ensure_finite};
use crate::forecast::{Series, Tails};
use crate::model::Transform;

/// A series from its first observed value to its last, transformed and differenced.
pub(crate) struct WorkingSeries {
    pub values: Vec<Option<f64>>,
    /// The t of the first.
    pub start: i64,
    pub observations: usize,
}

impl WorkingSeries {
    /// Only the differences of `orders` count.
    pub fn new(series: &Series, transform: Transform, orders: Orders, budget: &Budget) -> Result<Self> {
        let sample = Sample::new(series, transform, usize::MAX)?;
        budget.spend(sample.len() * (20 + 2 * (orders.d + orders.seasonal_d)))?;
        let values = differenced(sample.with_gaps(sample.values.clone()), orders);
        let observed: Vec<f64> = values.iter().flatten().copied().collect();
        ensure_finite(&observed)?;
        if observed.len() < 2 {
            let given = series.observed();
            return Err(Error::HistoryTooShort { given, needed: (orders.start_values() + 2).max(given + 1) });
        }
        Ok(Self { values, start: sample.start + orders.start_values() as i64, observations: observed.len() })
    }

    pub fn correlogram(&self, last_lag: usize, budget: &Budget) -> Result<Correlogram> {
        budget.expect(last_lag * (4 * self.values.len() + 2 * last_lag))?;
        Correlogram::of(&self.values, last_lag, budget)
    }

    pub fn extended_acf(&self, budget: &Budget) -> Result<Option<ExtendedAcf>> {
        ExtendedAcf::of(&self.values, budget)
    }

    /// White noise has 95% of its sample autocorrelations within ± this.
    pub fn white_noise_limit(&self) -> f64 {
        Tails::GAUSSIAN.quantile(95.0) / (self.observations as f64).sqrt()
    }
}
