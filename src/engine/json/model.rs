//! A model's fields in JSON, and how an estimated model is written in them.

use std::sync::Arc;

use serde::{Deserialize, Serialize};
use serde_with::skip_serializing_none;

use super::calendar::{CalendarJson, StepDefinition};
use super::driver::{ByRegressor, CurveJson, DriversJson, EarlierSlopeJson, SeasonSlopesJson, TransferJson, names};
use super::object::{Named, Object};
use super::outlier::{OutlierJson, SlopeChangeJson};
use super::transform::TransformJson;
use super::whole::Whole;
use crate::error::Result;
use crate::model::{Harmonic, Intermittent, Model, SlopeChange, Support, Terms, USUAL_FADING_RATE};

/// A seasonal ARIMA model with known coefficients.
///
/// Let z_t be the transformed value, and u_t = z_t − (mean + drift·t + season effect + harmonics + regressors +
/// calendar + outliers + changes of slope). The model is φ(B) Φ(Bˢ) (1−B)ᵈ (1−Bˢ)ᴰ u_t = constant + θ(B) Θ(Bˢ) a_t,
/// where B is the backshift operator and the shocks a_t have variance `sigma2`. The highest AR or MA lag, differencing
/// included, may be at most 2,000.
#[skip_serializing_none]
#[derive(Clone, Debug, Default, Deserialize, Serialize)]
#[cfg_attr(feature = "server", derive(utoipa::ToSchema))]
#[serde(deny_unknown_fields)]
#[cfg_attr(feature = "server", schema(as = Model))]
pub(crate) struct ModelJson {
    /// The autoregressive (AR) coefficients φ₁, φ₂, … in φ(B) = 1 − φ₁B − …. Default: none.
    pub(super) ar: Option<Vec<f64>>,
    /// The moving-average (MA) coefficients θ₁, θ₂, …, in the sign convention that `ma_sign` names. Default: none.
    pub(super) ma: Option<Vec<f64>>,
    /// The seasonal AR coefficients Φ₁, Φ₂, … in Φ(Bˢ) = 1 − Φ₁Bˢ − …. Default: none.
    pub(super) seasonal_ar: Option<Vec<f64>>,
    /// The seasonal MA coefficients Θ₁, Θ₂, …, in the sign convention that `ma_sign` names. Default: none.
    pub(super) seasonal_ma: Option<Vec<f64>>,
    /// The sign convention of the MA coefficients. It is required if there are any. It has no default, because sources
    /// differ and a wrong guess would silently give wrong forecasts.
    pub(super) ma_sign: Option<MaSign>,
    /// The number of ordinary differences. Default: 0.
    #[cfg_attr(feature = "server", schema(value_type = Option<usize>, maximum = 2000))]
    pub(super) d: Option<Whole>,
    /// The number of seasonal differences. Default: 0.
    #[cfg_attr(feature = "server", schema(value_type = Option<usize>, maximum = 1000))]
    pub(super) seasonal_d: Option<Whole>,
    /// The length s of the season in steps, such as 12 for monthly data. It must be at least 2 if any `seasonal_*`
    /// field is used. Default: no season.
    #[cfg_attr(feature = "server", schema(value_type = Option<usize>))]
    pub(super) period: Option<Whole>,
    /// The mean of the series. It is refused if the model has any differences, since they remove a mean. Default: 0.
    pub(super) mean: Option<f64>,
    /// The slope of the trend, per step. This is R's drift, or a linear trend when d = 0. Default: 0.
    pub(super) drift: Option<f64>,
    /// The constant θ₀ on the right side of the model's equation, as textbooks write it. It cannot be combined with
    /// `mean` or `drift`. Default: 0.
    pub(super) constant: Option<f64>,
    /// A fixed seasonal pattern: what each step of the season adds. The first number applies at t = 1, and the list
    /// then repeats. Default: none.
    pub(super) season_effects: Option<Vec<f64>>,
    /// Sine and cosine waves, which describe a smooth or long season with few coefficients. Default: none.
    #[cfg_attr(feature = "server", schema(value_type = Option<Vec<HarmonicJson>>))]
    pub(super) harmonics: Option<Vec<Object<HarmonicJson>>>,
    /// The coefficient of each regressor, by its name. Default: none.
    #[cfg_attr(feature = "server", schema(value_type = Option<HashMap<String, f64>>))]
    pub(super) regressors: Option<Named<f64>>,
    /// The transfer functions of regressors that act late or over several steps, by name. A name cannot be both here
    /// and in `regressors`. Default: none.
    #[cfg_attr(feature = "server", schema(value_type = Option<HashMap<String, TransferJson>>))]
    pub(super) transfers: Option<ByRegressor<TransferJson>>,
    /// The curves of regressors whose effect is not a straight line, by name. Default: none.
    #[cfg_attr(feature = "server", schema(value_type = Option<HashMap<String, CurveJson>>))]
    pub(super) curves: Option<ByRegressor<CurveJson>>,
    /// The slopes of regressors whose effect varies over the season, by name. Default: none.
    #[cfg_attr(feature = "server", schema(value_type = Option<HashMap<String, SeasonSlopesJson>>))]
    pub(super) season_slopes: Option<ByRegressor<SeasonSlopesJson>>,
    /// The regressors whose effect was different earlier, by name. Default: none.
    #[cfg_attr(feature = "server", schema(value_type = Option<HashMap<String, EarlierSlopeJson>>))]
    pub(super) earlier_slopes: Option<ByRegressor<EarlierSlopeJson>>,
    /// The models that forecast regressors whose future values are not given, by the regressor's name. Their errors add
    /// to `se`. Each shares this model's time index and has no regressors of its own, and its forecasts are neither
    /// bounded nor rounded. Default: none.
    #[cfg_attr(feature = "server", schema(value_type = Option<HashMap<String, ModelJson>>, no_recursion))]
    pub(super) inputs: Option<ByRegressor<ModelJson>>,
    /// The transform that is applied to the values before the model describes them. Forecasts are transformed back.
    /// Default: none.
    pub(super) transform: Option<TransformJson>,
    /// Whether a value outside the transform's domain gives a warning instead of an error. It then counts as 0 under a
    /// root, and as missing under the log. The search sets this when it chooses the transform. Default: false.
    pub(super) lenient_transform: Option<bool>,
    /// The lowest and highest possible values as [low, high], with null for no bound. Forecasts, intervals and
    /// simulated paths are kept within them. A bound is dropped if an observed value passes it. Default: none.
    #[cfg_attr(feature = "server", schema(value_type = Option<Vec<Option<f64>>>, min_items = 2, max_items = 2))]
    pub(super) bounds: Option<[Option<f64>; 2]>,
    /// Whether medians, modes, interval limits and simulated paths are rounded to whole numbers. It is turned off if an
    /// observed value is not whole. Default: false.
    pub(super) whole_numbers: Option<bool>,
    /// Whether the series is often 0. Medians, intervals and simulated paths then come from a skewed distribution that
    /// allows for zeros, and has the model's mean and variance. It cannot be combined with a transform. Default: false.
    pub(super) mostly_zeros: Option<bool>,
    /// The distribution of intermittent demand, which is often 0 and comes in orders of random size. It replaces the
    /// distribution of `mostly_zeros`, and its variance replaces `sigma2`. It cannot be combined with a transform.
    /// Default: none.
    #[cfg_attr(feature = "server", schema(value_type = Option<IntermittentJson>))]
    pub(super) intermittent: Option<Object<IntermittentJson>>,
    /// Whether the series never falls, like a running total. No forecast or interval then lies below the last value. It
    /// is turned off if an observed value falls. Default: false.
    pub(super) never_falls: Option<bool>,
    /// The furthest that the trend may move the forecast, on the transformed scale. The trend is damped once it has
    /// covered half this distance. Under a transform, it also stops the mean and the upper limits from growing without
    /// end. Default: no limit.
    #[cfg_attr(feature = "server", schema(exclusive_minimum = 0))]
    pub(super) extrapolation_limit: Option<f64>,
    /// The outliers in the history, such as spikes and level shifts. Default: none.
    #[cfg_attr(feature = "server", schema(value_type = Option<Vec<OutlierJson>>))]
    pub(super) outliers: Option<Vec<Object<OutlierJson>>>,
    /// The share of a `fading` outlier that remains after each step. It must be above 0 and below 1. Default: 0.7.
    pub(super) fading_rate: Option<f64>,
    /// The times at which the trend's slope changed. Default: none.
    #[cfg_attr(feature = "server", schema(value_type = Option<Vec<SlopeChangeJson>>))]
    pub(super) slope_changes: Option<Vec<Object<SlopeChangeJson>>>,
    /// Which times count as steps, and the effects of holidays, other dates and the time of day. Default: none.
    #[cfg_attr(feature = "server", schema(value_type = Option<CalendarJson>))]
    pub(super) calendar: Option<Box<Object<CalendarJson>>>,
    /// The variance of the shocks, which sets the width of the intervals. It is required, except on `/v1/weights` and
    /// `/v1/analyze`, where the default is 1.
    #[cfg_attr(feature = "server", schema(minimum = 0))]
    pub sigma2: Option<f64>,
    /// The timestamp of t = 1. It keeps the trend, the seasonal terms and the outliers on the right dates when you send
    /// the model with another part of the series. Default: the timestamp of the first value.
    pub anchor: Option<String>,
}

/// The sign convention of MA coefficients. With `minus`, θ(B) = 1 − θ₁B − …, as in Box and Jenkins, most textbooks and
/// SAS. With `plus`, θ(B) = 1 + θ₁B + …, as in R and statsmodels.
#[derive(Clone, Copy, Debug, Deserialize, PartialEq, Serialize)]
#[cfg_attr(feature = "server", derive(utoipa::ToSchema))]
#[serde(rename_all = "snake_case")]
pub(super) enum MaSign {
    Minus,
    Plus,
}

/// One wave, which adds cos·cos(2πt/period) + sin·sin(2πt/period) at time index t.
#[derive(Clone, Copy, Debug, Deserialize, Serialize)]
#[cfg_attr(feature = "server", derive(utoipa::ToSchema))]
#[serde(deny_unknown_fields)]
#[cfg_attr(feature = "server", schema(as = Harmonic))]
pub(super) struct HarmonicJson {
    /// The wavelength in steps, which may be fractional.
    #[cfg_attr(feature = "server", schema(exclusive_minimum = 0))]
    pub period: f64,
    /// The cosine's coefficient. Default: 0.
    #[serde(default)]
    pub cos: f64,
    /// The sine's coefficient. Default: 0.
    #[serde(default)]
    pub sin: f64,
}

/// The distribution of intermittent demand. The number of orders in a step is Poisson, and the number of units in an
/// order is geometric.
#[derive(Clone, Copy, Debug, Deserialize, Serialize)]
#[cfg_attr(feature = "server", derive(utoipa::ToSchema))]
#[serde(deny_unknown_fields)]
#[cfg_attr(feature = "server", schema(as = Intermittent))]
pub(super) struct IntermittentJson {
    /// The variance of one step's demand, divided by its mean. A value below `unit` counts as `unit`.
    #[cfg_attr(feature = "server", schema(exclusive_minimum = 0))]
    dispersion: f64,
    /// The amount of which all demand is a multiple, such as 12 for packs of twelve. Default: 0, which allows any
    /// amount.
    #[serde(default)]
    #[cfg_attr(feature = "server", schema(minimum = 0))]
    unit: f64,
}

impl ModelJson {
    /// The JSON of an estimated model. It leaves out the terms that the model does not have.
    pub fn of(model: &Model) -> Self {
        Self::of_terms(model.terms().clone())
    }

    fn of_terms(terms: Terms) -> Self {
        let list = |list: Vec<f64>| Some(list).filter(|list| !list.is_empty());
        let number = |number: f64| Some(number).filter(|&number| number != 0.0);
        let waves =
            terms.harmonics.iter().map(|&Harmonic { period, cos, sin }| Object(HarmonicJson { period, cos, sin }));
        let outliers: Vec<_> = terms.outliers.iter().map(|&outlier| Object(outlier.into())).collect();
        let mut slope_changes = Vec::new();
        for &SlopeChange { t, size } in &terms.slope_changes {
            slope_changes.push(Object(SlopeChangeJson { t, timestamp: None, size }));
        }
        let DriversJson { transfers, curves, season_slopes, earlier_slopes } = DriversJson::of(terms.drivers);
        let inputs: Vec<_> =
            terms.inputs.into_iter().map(|(name, input)| (name, Object(Self::of_terms(input)))).collect();
        let json = Self {
            ar: list(terms.ar),
            ma: list(terms.ma),
            seasonal_ar: list(terms.seasonal_ar),
            seasonal_ma: list(terms.seasonal_ma),
            ma_sign: Some(MaSign::Plus),
            d: Some(Whole(terms.d)),
            seasonal_d: (terms.period > 1).then_some(Whole(terms.seasonal_d)),
            period: (terms.period > 1).then_some(Whole(terms.period)),
            mean: number(terms.mean),
            drift: number(terms.drift),
            constant: number(terms.constant),
            season_effects: list(terms.season_effects),
            harmonics: (!terms.harmonics.is_empty()).then(|| waves.collect()),
            regressors: (!terms.regressors.is_empty()).then_some(Named(terms.regressors)),
            transfers,
            curves,
            season_slopes,
            earlier_slopes,
            inputs: (!inputs.is_empty()).then_some(Named(inputs)),
            transform: TransformJson::of(terms.transform),
            sigma2: Some(terms.sigma2),
            lenient_transform: terms.has_lenient_transform.then_some(true),
            extrapolation_limit: terms.extrapolation_limit.is_set().then_some(terms.extrapolation_limit.0),
            outliers: (!outliers.is_empty()).then_some(outliers),
            fading_rate: (terms.fading_rate != USUAL_FADING_RATE).then_some(terms.fading_rate),
            slope_changes: (!slope_changes.is_empty()).then_some(slope_changes),
            calendar: terms.calendar.as_ref().map(|calendar| Box::new(Object(CalendarJson::of(calendar)))),
            ..Self::default()
        };
        json.with_support(terms.support)
    }

    /// This model with the bounds and the kind of numbers of `support`. If they are unchanged, the fields stay as the
    /// caller wrote them.
    pub fn shared_with_support(self: &Arc<Self>, support: Support) -> Arc<Self> {
        if self.support() == support { Arc::clone(self) } else { Arc::new(Self::clone(self).with_support(support)) }
    }

    fn with_support(self, support: Support) -> Self {
        let bound = |bound: f64| bound.is_finite().then_some(bound);
        Self {
            bounds: support.is_bounded().then_some([bound(support.low), bound(support.high)]),
            whole_numbers: support.is_whole.then_some(true),
            mostly_zeros: support.is_mostly_zeros.then_some(true),
            intermittent: support
                .intermittent
                .map(|Intermittent { dispersion, unit }| Object(IntermittentJson { dispersion, unit })),
            never_falls: support.never_falls.then_some(true),
            ..self
        }
    }

    pub fn without_outliers_before(mut self, t: i64) -> Self {
        if let Some(outliers) = &mut self.outliers {
            outliers.retain(|Object(outlier)| outlier.t >= t);
        }
        self
    }

    pub(super) fn support(&self) -> Support {
        let [low, high] = self.bounds.unwrap_or_default();
        Support {
            low: low.unwrap_or(Support::ANY.low),
            high: high.unwrap_or(Support::ANY.high),
            is_whole: self.whole_numbers == Some(true),
            is_mostly_zeros: self.mostly_zeros == Some(true),
            intermittent: self
                .intermittent
                .as_ref()
                .map(|&Object(IntermittentJson { dispersion, unit })| Intermittent { dispersion, unit }),
            never_falls: self.never_falls == Some(true),
        }
    }

    /// This model with the timestamps that `label` knows: those of its outliers and changes of slope, and an anchor if
    /// any term depends on t.
    pub fn dated(mut self, label: impl Fn(i64) -> Option<String>) -> Self {
        for Object(outlier) in self.outliers.iter_mut().flatten() {
            outlier.timestamp = label(outlier.t);
        }
        // Where some times are always zero, the t of a term counts only the other steps.
        let counts_every_step = !self.calendar.as_deref().is_some_and(|Object(calendar)| calendar.has_zero_times());
        for Object(change) in self.slope_changes.iter_mut().flatten() {
            change.timestamp = label(change.t).filter(|_| counts_every_step);
        }
        let has_trend = self.drift.is_some() || self.slope_changes.is_some();
        let has_seasons = self.season_effects.is_some() || self.harmonics.is_some() || self.season_slopes.is_some();
        let has_dated_drivers = self.earlier_slopes.is_some() || self.inputs.is_some();
        let has_terms_in_t =
            has_seasons || has_dated_drivers || has_trend || self.outliers.is_some() || self.calendar.is_some();
        Self { anchor: label(1).filter(|_| has_terms_in_t), ..self }
    }

    pub fn without_calendar(self) -> Self {
        Self { calendar: None, ..self }
    }

    pub fn step_definition(&self) -> Result<StepDefinition> {
        self.calendar.as_deref().map_or(Ok(StepDefinition::default()), |Object(calendar)| calendar.step_definition())
    }

    pub fn period(&self) -> usize {
        self.period.map_or(1, Whole::get)
    }

    pub fn regressor_names(&self) -> Vec<&str> {
        let mut all: Vec<&str> = names(&self.regressors).collect();
        let mut of_drivers: Vec<&str> = names(&self.transfers).chain(names(&self.curves)).collect();
        of_drivers.extend(names(&self.season_slopes).chain(names(&self.earlier_slopes)));
        if !of_drivers.is_empty() {
            all.extend(of_drivers);
            all.sort_unstable();
            all.dedup();
        }
        all
    }

    /// The timestamp of t = 1: the model's own anchor, or else that of a model in `inputs`.
    pub fn anchor(&self) -> Option<&str> {
        let mut inputs = self.inputs.iter().flat_map(|named| &named.0);
        self.anchor.as_deref().or_else(|| inputs.find_map(|(_, Object(input))| input.anchor.as_deref()))
    }
}
