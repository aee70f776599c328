//! A model's coefficients, and the rules that they must keep.

use super::calendar_terms::CalendarTerms;
use super::extrapolation::ExtrapolationLimit;
use super::harmonic::Harmonic;
use super::outlier::{Outlier, USUAL_FADING_RATE};
use super::polynomial::Factor;
use super::support::Support;
use super::transform::Transform;
use crate::error::{Error, Result};

/// Far beyond any useful model; it only keeps an absurd order from exhausting memory.
const HIGHEST_POSSIBLE_LAG: usize = 100_000;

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
    /// Time t gets entry (t − 1) mod the length.
    pub season_effects: Vec<f64>,
    /// Waves in t.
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
        }
    }
}

impl Terms {
    pub(crate) fn ar_factors(&self) -> [Factor; 2] {
        [Factor::ar(&self.ar, 1), Factor::ar(&self.seasonal_ar, self.period)]
    }

    pub(crate) fn ma_factors(&self) -> [Factor; 2] {
        [Factor::ma(&self.ma, 1), Factor::ma(&self.seasonal_ma, self.period)]
    }

    /// g(y), for the value at `index` of a series. A lenient root takes a negative value as 0, and a lenient log takes
    /// what it cannot transform as missing.
    #[inline]
    pub(crate) fn transformed(&self, y: f64, index: usize) -> Result<Option<f64>> {
        match self.transform.apply(y, index) {
            Err(Error::OutsideTransformDomain { .. }) if self.has_lenient_transform => {
                Ok(self.transform.apply(0.0, index).ok())
            }
            z => z.map(Some),
        }
    }

    /// σ², unless the variance follows the `mean` of each step.
    #[inline]
    pub(crate) fn shock_variance_at(&self, mean: f64) -> f64 {
        self.support.intermittent.map_or(self.sigma2, |demand| demand.variance_at(mean))
    }

    /// φ(1)Φ(1), by which the differenced series' mean becomes θ₀.
    pub(crate) fn ar_at_one(&self) -> f64 {
        (1.0 - self.ar.iter().sum::<f64>()) * (1.0 - self.seasonal_ar.iter().sum::<f64>())
    }

    pub(crate) fn has_zero_times(&self) -> bool {
        self.calendar.as_ref().is_some_and(|calendar| calendar.zero_times.is_some())
    }

    /// The season's length among all steps, or 1 if `period` counts only some of them.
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
        let lag = ar.max(reach(self.ma.len(), self.seasonal_ma.len()));
        if lag > limit { Err(Error::LagTooHigh { lag, limit }) } else { Ok(()) }
    }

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
            let hint = "Quantiles of mostly zeros are taken on the data's scale: leave one of them out.";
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
                let hint = "Intermittent demand is described on the data's scale: leave one of them out.";
                return Err(Error::conflict("model.intermittent", "model.transform", hint));
            }
        }
        if self.extrapolation_limit.0 <= 0.0 {
            return invalid("extrapolation_limit", self.extrapolation_limit.0, "above 0");
        }
        if self.has_zero_times() && self.transform.apply(0.0, 0).is_err() {
            let hint = "This transform cannot take 0: leave one of them out.";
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
