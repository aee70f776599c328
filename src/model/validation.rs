//! The checks that a model's coefficients must pass.

use super::terms::Terms;
use super::transform::Transform;
use crate::error::{Error, FaultKind, Result};

/// This lag is far beyond any useful model. The limit only keeps an absurd order from exhausting memory.
const HIGHEST_POSSIBLE_LAG: usize = 100_000;

impl Terms {
    pub(super) fn validate(&self) -> Result<()> {
        self.ensure_all_finite()?;
        if self.sigma2 < 0.0 {
            return invalid("sigma2", self.sigma2, "at least 0");
        }
        for (index, wave) in self.harmonics.iter().enumerate() {
            if wave.period <= 0.0 {
                return invalid(&format!("harmonics[{index}].period"), wave.period, "above 0");
            }
        }
        if !(self.fading_rate > 0.0 && self.fading_rate < 1.0) {
            return invalid("fading_rate", self.fading_rate, "above 0 and below 1");
        }
        if self.support.low > self.support.high {
            return invalid("bounds[1]", self.support.high, "at least the lower bound");
        }
        if self.support.is_mostly_zeros && self.transform != Transform::None {
            let hint = "A series of mostly zeros is modelled without a transform. Leave out one of the two fields.";
            return Err(Error::conflict("model.mostly_zeros", "model.transform", hint));
        }
        if let Some(demand) = self.support.intermittent {
            if demand.dispersion <= 0.0 {
                return invalid("intermittent.dispersion", demand.dispersion, "above 0");
            }
            if demand.unit < 0.0 {
                return invalid("intermittent.unit", demand.unit, "at least 0");
            }
            if self.transform != Transform::None {
                let hint = "Intermittent demand is modelled without a transform. Leave out one of the two fields.";
                return Err(Error::conflict("model.intermittent", "model.transform", hint));
            }
        }
        if self.extrapolation_limit.0 <= 0.0 {
            return invalid("extrapolation_limit", self.extrapolation_limit.0, "above 0");
        }
        if self.has_zero_times() && self.transform.apply(0.0, 0).is_err() {
            let hint = "This transform is not defined at 0. Leave out one of the two fields.";
            return Err(Error::conflict("model.calendar.zero", "model.transform", hint));
        }
        if self.has_seasonal_factor() && self.period < 2 {
            return Err(Error::SeasonWithoutPeriod);
        }
        self.ensure_lag_within(HIGHEST_POSSIBLE_LAG)?;
        if self.constant != 0.0 && (self.mean != 0.0 || self.drift != 0.0) {
            return Err(Error::ConstantWithMeanOrDrift);
        }
        if self.mean != 0.0 && self.d + self.seasonal_d > 0 {
            return Err(Error::MeanWithDifferencing);
        }
        self.validate_drivers()
    }

    fn validate_drivers(&self) -> Result<()> {
        for driver in &self.drivers {
            driver.validate()?;
            let name = &driver.name;
            if driver.transfer.is_some() && self.regressors.iter().any(|(own, _)| own == name) {
                let hint =
                    "Keep only one. A transfer function with no delay has the immediate effect first in its numerator.";
                return Err(Error::conflict(
                    &format!("model.transfers.{name}"),
                    &format!("model.regressors.{name}"),
                    hint,
                ));
            }
        }
        for (name, input) in &self.inputs {
            input.validate()?;
            let field = format!("model.inputs.{name}");
            if !self.has_regressor(name) {
                let detail = "The model forecasts a regressor of this name, but does not use it.";
                return Err(FaultKind::Invalid.at(
                    field,
                    detail,
                    "Name it in `regressors` or `transfers`, or leave it out.",
                ));
            }
            if !input.regressor_names().is_empty() {
                let detail = "An input is forecast from its own past alone, so its model cannot have regressors.";
                return Err(FaultKind::Invalid.at(field, detail, "Forecast it by itself, and give its future values."));
            }
            if input.has_zero_times() || (self.has_zero_times() && input.calendar.is_some()) {
                let detail = "An input's calendar cannot be combined with times that are always zero.";
                return Err(FaultKind::Invalid.at(field, detail, "Leave out the input's `calendar`."));
            }
        }
        Ok(())
    }

    /// Refuses the first number that is infinite or NaN, by the name of its term.
    fn ensure_all_finite(&self) -> Result<()> {
        let check = |term: &str, values: &[f64]| match values.iter().find(|value| !value.is_finite()) {
            Some(&given) => invalid(term, given, "a finite number"),
            None => Ok(()),
        };
        check("sigma2", &[self.sigma2])?;
        check("mean", &[self.mean])?;
        check("drift", &[self.drift])?;
        check("constant", &[self.constant])?;
        check("transform", self.transform.lambda().as_slice())?;
        check("ar", &self.ar)?;
        check("ma", &self.ma)?;
        check("seasonal_ar", &self.seasonal_ar)?;
        check("seasonal_ma", &self.seasonal_ma)?;
        check("season_effects", &self.season_effects)?;
        for wave in &self.harmonics {
            check("harmonics", &[wave.period, wave.cos, wave.sin])?;
        }
        for outlier in &self.outliers {
            check("outliers", &[outlier.size, outlier.value])?;
        }
        for change in &self.slope_changes {
            check("slope_changes", &[change.size])?;
        }
        for &(_, coefficient) in &self.regressors {
            check("regressors", &[coefficient])?;
        }
        Ok(())
    }
}

fn invalid(term: &str, given: f64, allowed: &'static str) -> Result<()> {
    Err(Error::InvalidTerm { term: term.to_owned(), given, allowed })
}
