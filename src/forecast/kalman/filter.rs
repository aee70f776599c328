//! The Kalman filter for u_t, the series less its mean function.

use super::chandrasekhar::Chandrasekhar;
use super::covariance::StateCovariance;
use super::gains::Gains;
use super::square_root::SquareRoot;
use crate::budget::Budget;
use crate::error::{Error, Result, ensure_finite};
use crate::model::Model;
use crate::model::polynomial::{accumulate, resized};

#[derive(Clone, Debug)]
pub(crate) struct Filter {
    /// X(B). The forecasts of u are the coefficients of (X(B) + constant/(1 − B)) / φ*(B).
    pub state: Vec<f64>,
    pub gains: Gains,
    /// What `state` would gain if every value so far had been 1 higher. It is kept only while a level shift may yet
    /// come, and is otherwise empty.
    pub unit_response: Vec<f64>,
    /// Whether no value has been seen yet. Until then the prior is the same at every t, so gaps change nothing.
    is_fresh: bool,
}

/// The forecast of the next u.
#[derive(Clone, Copy)]
pub(crate) struct Prediction {
    pub mean: f64,
    /// The variance of its error, over σ².
    pub variance: f64,
}

/// A filter that is past its diffuse start, as plain numbers.
pub(crate) struct FilterSnapshot {
    pub state: Vec<f64>,
    /// F, when `spread` is the two generators K and L; `None` when it is the square root's columns.
    pub variance: Option<f64>,
    pub spread: Vec<Vec<f64>>,
}

impl Filter {
    /// A filter that has seen nothing, and so expects the differenced series at its mean μ:
    /// X(B) = μ·(φ(B) − φ(1))/(1 − B).
    pub fn new(model: &Model, gains: Gains) -> Self {
        let mut state = resized(model.stationary_ar(), gains.length());
        accumulate(&mut state);
        let mean = model.differenced_mean();
        let total = state[state.len() - 1];
        for entry in &mut state {
            *entry = mean * (*entry - total);
        }
        Self { state, gains, unit_response: Vec::new(), is_fresh: true }
    }

    /// The one-step forecast; `None` while its variance is infinite.
    #[inline(always)]
    pub fn predict(&self, model: &Model) -> Option<Prediction> {
        let variance = self.gains.variance()?;
        Some(Prediction { mean: self.state[0] + model.terms().constant, variance })
    }

    /// Takes in the next u, or a gap.
    #[inline(always)]
    pub fn step(&mut self, model: &Model, value: Option<f64>, budget: &Budget) -> Result<()> {
        let forecast = self.state[0] + model.terms().constant;
        if value.is_none() && self.is_fresh {
            return budget.spend(1);
        }
        if let Some(value) = value
            && self.unit_response.is_empty()
        {
            self.gains.observe_and_correct(&mut self.state, value, value - forecast, model, budget)?;
            self.is_fresh = false;
            return Ok(());
        }
        match value {
            None => self.gains.skip(model, budget)?,
            Some(_) => self.gains.observe(model, budget)?,
        }
        self.is_fresh = false;
        if let Some(&expected) = self.unit_response.first() {
            let unit = if value.is_some() { 1.0 } else { expected };
            self.gains.correct(&mut self.unit_response, unit, unit - expected);
        }
        let value = value.unwrap_or(forecast);
        self.gains.correct(&mut self.state, value, value - forecast);
        Ok(())
    }

    /// A filter whose state is known exactly.
    pub fn known(model: &Model, state: Vec<f64>) -> Self {
        Self { state, gains: Gains::for_known_state(model, 0), unit_response: Vec::new(), is_fresh: false }
    }

    /// Box and Jenkins' forecast from the difference equation, for u at leads 1 to `horizon`:
    ///
    /// û(l) = θ₀ + φ*₁·û(l − 1) + φ*₂·û(l − 2) + … + θₗ·aₙ + θₗ₊₁·aₙ₋₁ + …
    ///
    /// Here φ*(B) = 1 − φ*₁B − …, the θⱼ are those of the whole MA side, and future shocks are 0. For l ≤ 0, û(l) is
    /// the past value. The state holds what past values and shocks add to each lead.
    pub fn difference_equation_forecast(&self, model: &Model, horizon: usize, budget: &Budget) -> Result<Vec<f64>> {
        let mut numerator = resized(&self.state, horizon);
        for entry in &mut numerator {
            *entry += model.terms().constant;
        }
        model.expand(&numerator, horizon, budget)
    }

    /// How many numbers the covariance needs. Columns beyond r are not counted, since compression will remove them.
    pub fn covariance_numbers(&self) -> usize {
        let length = self.state.len();
        match &self.gains.covariance {
            StateCovariance::Chandrasekhar(_) => 2 * length,
            StateCovariance::SquareRoot(root) => root.columns.len().min(length - 1) * length,
        }
    }

    pub fn snapshot(&self, budget: &Budget) -> Result<FilterSnapshot> {
        let state = self.state.clone();
        let snapshot = match self.gains.current_covariance(budget)? {
            StateCovariance::Chandrasekhar(Chandrasekhar { gain, change, variance }) => {
                FilterSnapshot { state, variance: Some(variance), spread: vec![gain, change] }
            }
            StateCovariance::SquareRoot(mut root) => {
                root.compress(budget)?;
                FilterSnapshot { state, variance: None, spread: root.columns }
            }
        };
        ensure_finite(&snapshot.state)?;
        for polynomial in &snapshot.spread {
            ensure_finite(polynomial)?;
        }
        Ok(snapshot)
    }

    /// The snapshot may be forged, so every length and sign that the filter relies on is checked.
    pub fn restore(model: &Model, snapshot: FilterSnapshot) -> Result<Self> {
        let FilterSnapshot { state, variance, spread } = snapshot;
        let mut filter = Self::known(model, state);
        let length = filter.gains.length();
        let fits = |polynomial: &Vec<f64>| polynomial.len() == length && ensure_finite(polynomial).is_ok();
        if spread.len() > length || !spread.iter().all(fits) || !fits(&filter.state) {
            return Err(Error::InconsistentState);
        }
        let Some(variance) = variance else {
            filter.gains.covariance = StateCovariance::SquareRoot(SquareRoot { columns: spread });
            return Ok(filter);
        };
        let Ok([gain, change]) = <[Vec<f64>; 2]>::try_from(spread) else { return Err(Error::InconsistentState) };
        if variance <= 0.0 || !variance.is_finite() {
            return Err(Error::InconsistentState);
        }
        filter.gains.covariance = StateCovariance::Chandrasekhar(Chandrasekhar { gain, change, variance });
        Ok(filter)
    }
}
