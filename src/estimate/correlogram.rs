//! Sample autocorrelations and partial autocorrelations, of a series that may have gaps.

use super::orders::Orders;
use crate::budget::Budget;
use crate::error::Result;
use crate::model::levinson::step_up;
use crate::model::real::{dot, max_abs};

/// Deviations below this share of the values are what rounding left of a constant.
const ROUNDING: f64 = 1e-14;

pub(crate) struct Correlogram {
    /// With divisor n.
    pub variance: f64,
    /// Lags 0, 1, …. `None` for a constant, and at a lag that no two values are apart.
    pub acf: Vec<Option<f64>>,
    /// At each lag, the number of pairs of values.
    pub pairs: Vec<usize>,
}

impl Correlogram {
    /// About the mean of the values.
    pub(super) fn of(values: &[Option<f64>], last_lag: usize, budget: &Budget) -> Result<Self> {
        Self::about_zero(&deviations(values), last_lag, budget)
    }

    /// A lag's sum of products is divided by its pairs plus the lag, as in R's `acf`. Without gaps that is n.
    pub(super) fn about_zero(values: &[Option<f64>], last_lag: usize, budget: &Budget) -> Result<Self> {
        let is_observed: Vec<f64> = values.iter().map(|value| f64::from(value.is_some())).collect();
        let has_gaps = values.contains(&None);
        let mut scaled: Vec<f64> = values.iter().map(|value| value.unwrap_or(0.0)).collect();
        // In this unit no square overflows or vanishes.
        let unit = max_abs(&scaled).max(f64::MIN_POSITIVE);
        for value in &mut scaled {
            *value /= unit;
        }
        let variance = dot(&scaled, &scaled) / dot(&is_observed, &is_observed).max(1.0);
        let mut correlogram = Self { variance: variance * unit * unit, acf: Vec::new(), pairs: Vec::new() };
        for lag in 0..=last_lag {
            budget.spend(4 * values.len())?;
            let first = lag.min(values.len());
            let pairs = if has_gaps { dot(&is_observed, &is_observed[first..]) as usize } else { values.len() - first };
            let covariance = dot(&scaled, &scaled[first..]) / (pairs + lag) as f64;
            let is_defined = pairs > 0 && variance > 0.0;
            correlogram.acf.push(is_defined.then(|| (covariance / variance).clamp(-1.0, 1.0)));
            correlogram.pairs.push(pairs);
        }
        Ok(correlogram)
    }

    /// Lags 1, 2, …, and `None` from the first that the autocorrelations do not define.
    pub fn pacf(&self) -> Vec<Option<f64>> {
        let known: Vec<f64> = self.acf.iter().map_while(|&rho| rho).collect();
        let mut pacf = partial_autocorrelations(&known);
        pacf.resize(self.acf.len() - 1, None);
        pacf
    }
}

/// The values less their mean.
pub(super) fn deviations(values: &[Option<f64>]) -> Vec<Option<f64>> {
    let observed: Vec<f64> = values.iter().flatten().copied().collect();
    let first = observed.first().copied().unwrap_or(0.0);
    let count = observed.len() as f64;
    // From the first value, so that a large level costs no digits.
    let mean = first + observed.iter().map(|value| (value - first) / count).sum::<f64>();
    let noise = ROUNDING * max_abs(&observed);
    let is_constant = observed.iter().all(|value| (value - mean).abs() <= noise);
    values.iter().map(|value| value.map(|value| if is_constant { 0.0 } else { value - mean })).collect()
}

/// By Durbin and Levinson, from autocorrelations at lags 0, 1, ….
///
/// With gaps those need not be any process's. The result is `None` from the lag at which that shows.
pub(super) fn partial_autocorrelations(acf: &[f64]) -> Vec<Option<f64>> {
    let mut predictors = Predictors::new(acf);
    (1..acf.len()).map(|_| predictors.next_partial()).collect()
}

/// The Yule–Walker autoregressions of orders 1, 2, ….
pub(super) struct Predictors<'a> {
    acf: &'a [f64],
    /// 1 − φ₁B − … of the latest order.
    pub polynomial: Vec<f64>,
    /// The share of the variance that it leaves.
    unexplained: f64,
}

impl<'a> Predictors<'a> {
    pub fn new(acf: &'a [f64]) -> Self {
        Self { acf, polynomial: vec![1.0], unexplained: 1.0 }
    }

    /// Moves on to the next order, if there is one, and gives its last coefficient.
    pub fn next_partial(&mut self) -> Option<f64> {
        let order = self.polynomial.len();
        let earlier = self.acf.get(..=order)?.iter().rev();
        let partial = self.polynomial.iter().zip(earlier).map(|(a, rho)| a * rho).sum::<f64>() / self.unexplained;
        if partial.is_nan() || partial.abs() >= 1.0 {
            return None;
        }
        self.unexplained *= 1.0 - partial * partial;
        self.polynomial.push(-partial);
        step_up(&mut self.polynomial);
        Some(partial)
    }
}

/// (1 − B)ᵈ(1 − Bˢ)ᴰ applied to `values`. The result is shorter, and has a gap wherever it would need one.
pub(super) fn differenced(mut values: Vec<Option<f64>>, orders: Orders) -> Vec<Option<f64>> {
    let seasonal = std::iter::repeat_n(orders.period, orders.seasonal_d);
    for lag in seasonal.chain(std::iter::repeat_n(1, orders.d)) {
        let later = values.get(lag..).unwrap_or_default();
        values = later.iter().zip(&values).map(|(&new, &old)| Some(new? - old?)).collect();
    }
    values
}
