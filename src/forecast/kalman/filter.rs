//! The Kalman filter for u_t, the series less its mean function.

use super::chandrasekhar::Chandrasekhar;
use super::gains::{Gains, StateCovariance};
use super::square_root::SquareRoot;
use crate::budget::Budget;
use crate::error::{Error, Result, ensure_finite};
use crate::model::Model;
use crate::model::polynomial::accumulate;
use crate::model::polynomial::resized;

#[derive(Clone, Debug)]
pub(crate) struct Filter {
    /// X(B). The forecasts of u are the coefficients of (X(B) + constant/(1 − B)) / φ*(B).
    pub state: Vec<f64>,
    pub gains: Gains,
    /// Until the first value, the prior is the same at every t.
    is_fresh: bool,
}

/// A filter that is past its diffuse start, as plain numbers.
pub(crate) struct FilterSnapshot {
    pub state: Vec<f64>,
    /// F, when `spread` is the two generators K and L; `None` when it is the columns.
    pub variance: Option<f64>,
    pub spread: Vec<Vec<f64>>,
}

impl Filter {
    /// A filter that has seen nothing, and so expects the differenced series at its mean μ:
    /// X(B) = μ·(φ(B) − φ(1))/(1 − B).
    pub fn new(model: &Model, gains: Gains) -> Self {
        let mut state = resized(model.stationary_ar(), gains.length());
        accumulate(&mut state);
        let (mean, total) = (model.differenced_mean(), state[state.len() - 1]);
        state.iter_mut().for_each(|entry| *entry = mean * (*entry - total));
        Self { state, gains, is_fresh: true }
    }

    /// The forecast of the next u, and its variance over σ²; `None` while that is infinite.
    #[inline]
    pub fn predict(&self, model: &Model) -> Option<(f64, f64)> {
        self.gains.variance().map(|variance| (self.state[0] + model.terms().constant, variance))
    }

    /// Takes in the next u, or a gap.
    #[inline]
    pub fn step(&mut self, model: &Model, value: Option<f64>, budget: &Budget) -> Result<()> {
        let forecast = self.state[0] + model.terms().constant;
        match value {
            None if self.is_fresh => return budget.spend(1),
            None => self.gains.skip(model, budget)?,
            Some(_) => self.gains.observe(model, budget)?,
        }
        self.is_fresh = false;
        let value = value.unwrap_or(forecast);
        self.gains.correct(&mut self.state, value, value - forecast);
        Ok(())
    }

    /// A filter whose state is known exactly.
    pub fn known(model: &Model, state: Vec<f64>) -> Self {
        Self { state, gains: Gains::certain(model, 0), is_fresh: false }
    }

    /// Forecasts of u for leads 1 to `horizon`.
    pub fn forecast(&self, model: &Model, horizon: usize, budget: &Budget) -> Result<Vec<f64>> {
        let mut numerator = resized(&self.state, horizon);
        numerator.iter_mut().for_each(|entry| *entry += model.terms().constant);
        model.expand(&numerator, horizon, budget)
    }

    pub fn snapshot(&self, budget: &Budget) -> Result<FilterSnapshot> {
        let (variance, spread) = match self.gains.spread.clone() {
            StateCovariance::Chandrasekhar(Chandrasekhar { gain, change, variance }) => {
                (Some(variance), vec![gain, change])
            }
            StateCovariance::SquareRoot(mut columns) => {
                columns.compress(budget)?;
                (None, columns.0)
            }
        };
        spread.iter().chain([&self.state]).try_for_each(|polynomial| ensure_finite(polynomial))?;
        Ok(FilterSnapshot { state: self.state.clone(), variance, spread })
    }

    /// The snapshot may be forged, so every length and sign that the filter relies on is checked.
    pub fn restore(model: &Model, snapshot: FilterSnapshot) -> Result<Self> {
        let FilterSnapshot { state, variance, spread } = snapshot;
        let mut filter = Self::known(model, state);
        let length = filter.gains.length();
        let fits = |polynomial: &Vec<f64>| polynomial.len() == length && ensure_finite(polynomial).is_ok();
        if spread.len() > length || !spread.iter().chain([&filter.state]).all(fits) {
            return Err(Error::InconsistentState);
        }
        filter.gains.spread = match (variance, spread.as_slice()) {
            (None, _) => StateCovariance::SquareRoot(SquareRoot(spread)),
            (Some(variance), [gain, change]) if variance > 0.0 && variance.is_finite() => {
                StateCovariance::Chandrasekhar(Chandrasekhar { gain: gain.clone(), change: change.clone(), variance })
            }
            _ => return Err(Error::InconsistentState),
        };
        Ok(filter)
    }
}
