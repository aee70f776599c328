//! One value together with its one-step forecast.

use super::distribution::Distribution;
use crate::model::Support;

#[derive(Clone, Copy, Debug)]
pub(crate) struct Step {
    pub t: i64,
    pub actual: Option<f64>,
    /// The one-step forecast; `None` if there is none yet, or if a regressor is missing at a gap.
    pub forecast: Option<Distribution>,
    /// The error on the transformed scale.
    pub innovation: Option<f64>,
}

impl Step {
    /// The innovation in standard deviations.
    pub fn standardised(&self) -> Option<f64> {
        let variance = self.forecast?.variance();
        let innovation = self.innovation?;
        if variance > 0.0 { Some(innovation / variance.sqrt()) } else { None }
    }

    /// Its forecast, unless nothing is known or the step lies at a time that is always zero.
    pub fn open_forecast(&self) -> Option<Distribution> {
        self.forecast.filter(|forecast| forecast.moments.support != Support::ZERO)
    }

    /// The standard normal deviate with the same tail probability as the value. It is infinite for a value that the
    /// model rules out.
    pub fn surprise(&self) -> Option<f64> {
        let forecast = self.open_forecast()?;
        let actual = self.actual?;
        // A value without an innovation was too low for the transform.
        let Some(innovation) = self.innovation else { return Some(f64::NEG_INFINITY) };
        if let Some(surprise) = forecast.marginal().surprise(actual) {
            return Some(surprise);
        }
        let is_rounding = innovation.abs() <= 1e-9 * forecast.centre().abs();
        Some(if is_rounding { 0.0 } else { self.standardised().unwrap_or(innovation * f64::INFINITY) })
    }
}
