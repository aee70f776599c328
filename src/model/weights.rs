//! A model as weights on past shocks (ψ) and on past values (π). Box, Jenkins and Reinsel, chapters 4 and 5.

use super::arima::Model;
use super::polynomial::{Divisor, trimmed};
use crate::budget::Budget;
use crate::error::{Error, Result, ensure_finite};

impl Model {
    /// The first `count` ψ weights ψ₀, ψ₁, … of the model's random-shock form, z_t = Σ ψⱼ·a_{t−j}.
    ///
    /// They are the coefficients of ψ(B) = θ(B)Θ(Bˢ)/φ*(B), where φ*(B) is the AR part times the differences.
    ///
    /// # Errors
    /// The weights of an explosive model overflow, or the budget ends.
    pub fn psi_weights(&self, count: usize, budget: &Budget) -> Result<Vec<f64>> {
        let psi = self.expand(self.full_ma(), count, budget)?;
        ensure_finite(&psi)?;
        Ok(psi)
    }

    /// The first `count` π weights π₁, π₂, … of the model's inverted form, z_t = Σ πⱼ·z_{t−j} + a_t.
    ///
    /// They come from 1 − π₁B − π₂B² − … = φ*(B)/(θ(B)Θ(Bˢ)), where φ*(B) is the AR part times the differences.
    ///
    /// # Errors
    /// The model is not invertible, or the budget ends.
    pub fn pi_weights(&self, count: usize, budget: &Budget) -> Result<Vec<f64>> {
        if !self.is_invertible() {
            return Err(Error::NotInvertible);
        }
        let series = Divisor::new(self.full_ma()).series(self.full_ar(), count + 1, budget)?;
        ensure_finite(&series)?;
        Ok(series[1..].iter().map(|weight| 0.0 - weight).collect())
    }

    /// The weights of the last `count` values in the forecasts for leads 1 to `leads`: see [`weighted_average_form`].
    pub(crate) fn lead_weights(&self, leads: usize, count: usize, budget: &Budget) -> Result<Vec<Vec<f64>>> {
        let pi = self.pi_weights(count + leads, budget)?;
        budget.spend(leads * pi.len())?;
        Ok(weighted_average_form(&pi, &self.psi_weights(leads, budget)?, count))
    }

    /// The weight of the newest value when the forecast is an exponentially weighted moving average.
    pub(crate) fn smoothing_constant(&self) -> Option<f64> {
        let is_ima = trimmed(self.full_ar()) == [1.0, -1.0] && trimmed(self.full_ma()).len() <= 2;
        if !is_ima || !self.is_invertible() {
            return None;
        }
        let theta = self.full_ma().get(1)?;
        Some(1.0 + theta)
    }
}

/// Box and Jenkins' forecast as a weighted average of past values: ẑₙ(l) = Σ πⱼ⁽ˡ⁾·zₙ₊₁₋ⱼ, where πⱼ⁽¹⁾ = πⱼ and
/// πⱼ⁽ˡ⁾ = πⱼ₊₁⁽ˡ⁻¹⁾ + ψₗ₋₁·πⱼ.
///
/// Row l − 1 holds the first `count` weights for lead l. There is one row for each of the `psi` weights, and `pi` must
/// have that many entries beyond `count`.
fn weighted_average_form(pi: &[f64], psi: &[f64], count: usize) -> Vec<Vec<f64>> {
    let mut row = vec![0.0; pi.len() + 1];
    let mut rows = Vec::with_capacity(psi.len());
    for psi in psi {
        row = row[1..].iter().zip(pi).map(|(earlier, pi)| earlier + psi * pi).collect();
        rows.push(row[..count].to_vec());
    }
    rows
}
