//! A model's coefficients.

use std::collections::HashSet;

use super::calendar_terms::CalendarTerms;
use super::driver::Driver;
use super::extrapolation::ExtrapolationLimit;
use super::harmonic::Harmonic;
use super::outlier::{Outlier, USUAL_FADING_RATE};
use super::polynomial::Factor;
use super::support::Support;
use super::transfer::Transfer;
use super::transform::Transform;
use crate::error::{Error, Result};

/// The coefficients of a model. Start from the default, white noise of variance 1, and set what differs.
///
/// MA coefficients have the plus sign, as in R and statsmodels: θ(B) = 1 + θ₁B + ….
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Terms {
    /// φ₁, φ₂, … in φ(B) = 1 − φ₁B − ….
    pub ar: Vec<f64>,
    /// θ₁, θ₂, … in θ(B) = 1 + θ₁B + ….
    pub ma: Vec<f64>,
    /// Φ₁, Φ₂, … in Φ(Bˢ) = 1 − Φ₁Bˢ − ….
    pub seasonal_ar: Vec<f64>,
    /// Θ₁, Θ₂, … in Θ(Bˢ) = 1 + Θ₁Bˢ + ….
    pub seasonal_ma: Vec<f64>,
    /// The number of ordinary differences.
    pub d: usize,
    /// The number of seasonal differences.
    pub seasonal_d: usize,
    /// The season's length s; 1 for none.
    pub period: usize,
    /// The variance of the shocks.
    pub sigma2: f64,
    /// The level of an undifferenced series.
    pub mean: f64,
    /// The slope per step.
    pub drift: f64,
    /// The textbook θ₀, on the right of the difference equation.
    pub constant: f64,
    /// An effect for each season. Time t gets entry (t − 1) mod the length.
    pub season_effects: Vec<f64>,
    /// Sine and cosine waves in the mean function.
    pub harmonics: Vec<Harmonic>,
    /// Each regressor's name and coefficient.
    pub regressors: Vec<(String, f64)>,
    /// The scale on which all the above hold.
    pub transform: Transform,
    /// Whether a value that `transform` cannot take is let through: see [`Self::transformed`].
    pub(crate) has_lenient_transform: bool,
    pub(crate) support: Support,
    pub(crate) extrapolation_limit: ExtrapolationLimit,
    pub(crate) outliers: Vec<Outlier>,
    /// The share of each fading outlier that is left one step later.
    pub(crate) fading_rate: f64,
    pub(crate) slope_changes: Vec<SlopeChange>,
    pub(crate) calendar: Option<CalendarTerms>,
    pub(crate) drivers: Vec<Driver>,
    /// For each named regressor, the model that forecasts it where its future values are not given.
    pub(crate) inputs: Vec<(String, Terms)>,
}

/// The trend's slope rose by `size` at `t`. It counts only before `t`, so the rest of the model describes the present.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct SlopeChange {
    pub t: i64,
    pub size: f64,
}

impl Default for Terms {
    fn default() -> Self {
        Self {
            ar: Vec::new(),
            ma: Vec::new(),
            seasonal_ar: Vec::new(),
            seasonal_ma: Vec::new(),
            d: 0,
            seasonal_d: 0,
            period: 1,
            sigma2: 1.0,
            mean: 0.0,
            drift: 0.0,
            constant: 0.0,
            season_effects: Vec::new(),
            harmonics: Vec::new(),
            regressors: Vec::new(),
            transform: Transform::None,
            has_lenient_transform: false,
            support: Support::ANY,
            extrapolation_limit: ExtrapolationLimit::NONE,
            outliers: Vec::new(),
            fading_rate: USUAL_FADING_RATE,
            slope_changes: Vec::new(),
            calendar: None,
            drivers: Vec::new(),
            inputs: Vec::new(),
        }
    }
}

impl Terms {
    /// Lets a regressor x act through Box and Jenkins' transfer function, in place of any that it had:
    /// vₜ = δ₁vₜ₋₁ + … + δᵣvₜ₋ᵣ + ω₀xₜ₋ᵦ + … + ωₛxₜ₋ᵦ₋ₛ. The `delay` is b, the `numerator` ω and the `denominator` δ.
    #[must_use]
    pub fn with_transfer(mut self, regressor: &str, delay: usize, numerator: &[f64], denominator: &[f64]) -> Self {
        let transfer = Some(Transfer { delay, numerator: numerator.to_vec(), denominator: denominator.to_vec() });
        match self.drivers.iter_mut().find(|driver| driver.name == regressor) {
            Some(driver) => driver.transfer = transfer,
            None => self.drivers.push(Driver { name: regressor.to_owned(), transfer, ..Driver::default() }),
        }
        self
    }

    /// Sets the `model` that forecasts a regressor where its future values are not given. The errors of that forecast
    /// widen the limits.
    #[must_use]
    pub fn with_input(mut self, regressor: &str, model: &Self) -> Self {
        self.inputs.retain(|(name, _)| name != regressor);
        self.inputs.push((regressor.to_owned(), model.clone()));
        self
    }

    pub(crate) fn ar_factors(&self) -> [Factor; 2] {
        [Factor::ar(&self.ar, 1), Factor::ar(&self.seasonal_ar, self.period)]
    }

    pub(crate) fn ma_factors(&self) -> [Factor; 2] {
        [Factor::ma(&self.ma, 1), Factor::ma(&self.seasonal_ma, self.period)]
    }

    /// g(y), for the value at `index` of a series. If the transform is lenient, a value outside its domain counts as 0
    /// when λ > 0, and as missing otherwise.
    #[inline(always)]
    pub(crate) fn transformed(&self, y: f64, index: usize) -> Result<Option<f64>> {
        match self.transform.apply(y, index) {
            Err(Error::OutsideTransformDomain { .. }) if self.has_lenient_transform => {
                Ok(self.transform.apply(0.0, index).ok())
            }
            z => z.map(Some),
        }
    }

    /// The variance of a shock: σ², or for intermittent demand a multiple of the step's `mean`.
    #[inline]
    pub(crate) fn shock_variance_at(&self, mean: f64) -> f64 {
        self.support.intermittent.map_or(self.sigma2, |demand| demand.variance_at(mean))
    }

    /// φ(1)Φ(1). The constant θ₀ is this times the mean of the differenced series.
    pub(crate) fn ar_at_one(&self) -> f64 {
        (1.0 - self.ar.iter().sum::<f64>()) * (1.0 - self.seasonal_ar.iter().sum::<f64>())
    }

    /// The share of a shock that is permanent in a series differenced once: θ(1)/(φ(1)Φ(1)), kept between 0 and 1.
    pub(crate) fn persistence(&self) -> f64 {
        ((1.0 + self.ma.iter().sum::<f64>()) / self.ar_at_one()).clamp(0.0, 1.0)
    }

    /// The names of all the regressors that the model needs: those of `regressors` in order, and then the other
    /// drivers.
    pub(crate) fn regressor_names(&self) -> Vec<&str> {
        let mut names: Vec<&str> = self.regressors.iter().map(|(name, _)| name.as_str()).collect();
        if !self.drivers.is_empty() {
            let linear: HashSet<&str> = names.iter().copied().collect();
            names.extend(self.drivers.iter().map(|driver| driver.name.as_str()).filter(|name| !linear.contains(name)));
        }
        names
    }

    pub(crate) fn has_regressor(&self, name: &str) -> bool {
        self.regressors.iter().any(|(own, _)| own == name) || self.driver(name).is_some()
    }

    /// The regressor's entry in `regressors`, or else 0.
    pub(crate) fn coefficient_of(&self, name: &str) -> f64 {
        self.regressors.iter().find(|(own, _)| own == name).map_or(0.0, |&(_, coefficient)| coefficient)
    }

    pub(crate) fn driver(&self, name: &str) -> Option<&Driver> {
        self.drivers.iter().find(|driver| driver.name == name)
    }

    pub(crate) fn has_input(&self, name: &str) -> bool {
        self.inputs.iter().any(|(own, _)| own == name)
    }

    /// Whether a forecast can be made without the future values of this regressor.
    pub(crate) fn needs_no_future_values(&self, name: &str) -> bool {
        self.has_input(name) || !self.has_regressor(name)
    }

    /// The long-run effect of one more unit of a regressor, averaged over the seasons. There is one number for each
    /// piece of its curve, or a single one if it has no curve.
    pub(crate) fn long_run_slopes(&self, name: &str) -> Vec<f64> {
        let mut common = self.coefficient_of(name);
        let Some(driver) = self.driver(name) else { return vec![common] };
        if let Some(transfer) = &driver.transfer {
            common += transfer.gain();
        }
        if let Some(seasons) = &driver.season_slopes {
            common += seasons.slopes.iter().sum::<f64>() / seasons.slopes.len() as f64;
        }
        driver.curve.as_ref().map_or(vec![common], |curve| curve.slopes.iter().map(|slope| common + slope).collect())
    }

    pub(crate) fn has_zero_times(&self) -> bool {
        self.calendar.as_ref().is_some_and(|calendar| calendar.zero_times.is_some())
    }

    /// The season's length in steps; or 1 if some times are always zero, since `period` does not count those.
    pub(crate) fn period_in_steps(&self) -> usize {
        if self.has_zero_times() { 1 } else { self.period }
    }

    pub(crate) fn has_seasonal_factor(&self) -> bool {
        self.seasonal_d > 0 || !self.seasonal_ar.is_empty() || !self.seasonal_ma.is_empty()
    }

    /// Refuses a model whose highest AR or MA lag, differencing included, is above `limit`.
    pub(crate) fn ensure_lag_within(&self, limit: usize) -> Result<()> {
        let reach = |ordinary: usize, seasonal: usize| seasonal.saturating_mul(self.period).saturating_add(ordinary);
        let ar = reach(self.ar.len().saturating_add(self.d), self.seasonal_ar.len().saturating_add(self.seasonal_d));
        let mut lag = ar.max(reach(self.ma.len(), self.seasonal_ma.len()));
        for transfer in self.drivers.iter().filter_map(|driver| driver.transfer.as_ref()) {
            lag = lag.max(transfer.span().saturating_sub(1)).max(transfer.denominator.len());
        }
        if lag > limit { Err(Error::LagTooHigh { lag, limit }) } else { Ok(()) }
    }
}
