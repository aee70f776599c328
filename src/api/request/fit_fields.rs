//! The field `fit`: what to estimate.

use std::time::Duration;

use serde::Deserialize;
use utoipa::ToSchema;

use super::bounds_field::FitBounds;
use super::holidays_field::FitHolidays;
use crate::api::reply::MethodName;
use crate::api::{Problem, Result};
use crate::engine::json::{FitTransform, Named, Object, Whole};
use crate::estimate::{self, Plan};
use crate::model::Transform;

#[derive(Deserialize, ToSchema)]
pub(in crate::api) struct FitField {
    /// The options for choosing and estimating the model. Default: everything is chosen from the data.
    #[schema(value_type = Option<FitJson>)]
    fit: Option<Object<FitJson>>,
}

/// The options for choosing and estimating a model. With `order`, that model is estimated. Without it, the search
/// chooses whatever you leave out.
#[derive(Default, Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
#[schema(as = Fit)]
pub(super) struct FitJson {
    /// The ARIMA orders [p, d, q]: the numbers of AR coefficients, differences and MA coefficients. Together with
    /// `seasonal_order`, there may be at most 100 AR and MA coefficients. Default: chosen by the search.
    #[schema(value_type = Option<Vec<usize>>, min_items = 3, max_items = 3)]
    order: Option<Vec<Whole>>,
    /// The seasonal orders [P, D, Q]. Default: [0, 0, 0] with `order`, and otherwise chosen by the search.
    #[schema(value_type = Option<Vec<usize>>, min_items = 3, max_items = 3)]
    seasonal_order: Option<Vec<Whole>>,
    /// The length of the season in steps, such as 12 for monthly data, or 1 for no season. The search also accepts a
    /// fraction, such as 52.18. Default: taken from the timestamps, or else detected by the search.
    #[schema(minimum = 1, maximum = 1000000)]
    period: Option<f64>,
    /// Whether to estimate a mean. Default: true if the model has no differences.
    mean: Option<bool>,
    /// Whether to estimate a drift, which is a linear trend when d = 0. Default: false with `order`, and otherwise the
    /// search decides.
    drift: Option<bool>,
    /// Whether to estimate the constant θ₀ that textbooks use, for any d. `true` cannot be combined with `mean` or
    /// `drift`. `false` also leaves those two out, unless you ask for them. Default: `mean` and `drift` decide.
    constant: Option<bool>,
    /// Whether to estimate a fixed effect for each step of the season. The effects sum to zero. Default: false with
    /// `order`, and otherwise the search decides.
    season_effects: Option<bool>,
    /// The sine and cosine waves to estimate, which suit long or fractional seasons. Default: none with `order`, and
    /// otherwise the search tries them for long seasons.
    #[schema(value_type = Option<Vec<HarmonicSeries>>)]
    harmonics: Option<Vec<Object<HarmonicSeries>>>,
    /// The orders of the transfer function of each regressor that acts late or over several steps, by its name. A
    /// regressor named here is kept even if its effect is not significant. Default: an immediate effect with `order`,
    /// and otherwise the search decides.
    #[schema(value_type = Option<HashMap<String, TransferOrders>>)]
    transfers: Option<Named<Object<TransferOrders>>>,
    /// The transform to apply to the values before estimating. Default: `none` with `order`, and otherwise `auto`.
    transform: Option<FitTransform>,
    /// The estimation method. Default: `ml`.
    method: Option<MethodName>,
    /// The information criterion by which the search compares models. Default: `aicc`.
    criterion: Option<Criterion>,
    /// The time limit in milliseconds. When it is reached, the best model so far is returned with the warning
    /// `time_limit`. Default: a limit that leaves time to answer before the server's deadline.
    #[schema(value_type = Option<usize>)]
    time_limit_ms: Option<Whole>,
    /// Whether to forecast with a weighted average of several models, which the reply lists in `members`. It cannot be
    /// combined with `order`. Default: false.
    blend: Option<bool>,
    /// The lowest and highest values that the series can have. Forecasts and intervals are kept within them.
    /// Default: `none` with `order`, and otherwise `auto`.
    bounds: Option<FitBounds>,
    /// Whether to round medians, interval limits and simulated paths if every value is a whole number. Default: false
    /// with `order`, and otherwise true.
    whole_numbers: Option<bool>,
    /// Whether to find and model outliers and level shifts, and runs of zeros before a series starts or after it ends.
    /// Default: false with `order`, and otherwise true.
    outliers: Option<bool>,
    /// The public holidays, or your own dates, whose effects to estimate. It needs timestamps. In a query, separate
    /// dates with commas. Default: none, though the search still finds dates that stand out every year.
    holidays: Option<FitHolidays>,
    /// Whether to look for calendar patterns: opening hours, times that are always zero, a weekly pattern, cycles of
    /// days, and dates that stand out. Default: false with `order`, and otherwise true.
    calendar: Option<bool>,
}

/// A set of sine and cosine waves, with lengths period, period/2, …, period/count.
#[derive(Clone, Copy, Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
struct HarmonicSeries {
    /// The length of the longest wave, in steps. It may be fractional, such as 365.25.
    #[schema(minimum = 2)]
    period: f64,
    /// The number of waves, which may be at most period/2. More waves can follow a sharper pattern.
    #[schema(value_type = usize, minimum = 1)]
    count: Whole,
}

/// The orders of the transfer function of a regressor x: v_t = δ₁v_{t−1} + … + δᵣv_{t−r} + ω₀x_{t−b} + … + ωₛx_{t−b−s}.
#[derive(Clone, Copy, Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
struct TransferOrders {
    /// The delay b: the number of steps before x has any effect. Default: 0.
    #[schema(value_type = Option<usize>, maximum = 2000)]
    delay: Option<Whole>,
    /// The number s of further lags of x after the delay. Default: 0.
    #[schema(value_type = Option<usize>, maximum = 500)]
    lags: Option<Whole>,
    /// The number r of δ coefficients. With 1, an effect dies out by the same share at each step. Default: 0.
    #[schema(value_type = Option<usize>, maximum = 100)]
    decay: Option<Whole>,
}

/// An information criterion, which weighs a model's fit against its number of coefficients. `bic` favours smaller
/// models than `aic` and `aicc` do.
#[derive(Clone, Copy, Deserialize, ToSchema)]
#[serde(rename_all = "snake_case")]
enum Criterion {
    Aicc,
    Aic,
    Bic,
}

impl FitField {
    pub fn into_plan(self) -> Result<Plan> {
        let Object(fit) = self.fit.unwrap_or_default();
        fit.to_plan()
    }
}

impl FitJson {
    pub fn to_plan(&self) -> Result<Plan> {
        let waves = |&Object(HarmonicSeries { period, count }): &Object<HarmonicSeries>| estimate::HarmonicSeries {
            period,
            count: count.get(),
        };
        let without_other_terms = self.constant.map(|_| false);
        let mut transfers = Vec::new();
        for (name, Object(orders)) in self.transfers.iter().flat_map(|named| &named.0) {
            let [delay, lags, decay] =
                [orders.delay, orders.lags, orders.decay].map(|order| order.map_or(0, Whole::get));
            transfers.push((name.clone(), estimate::TransferOrders { delay, lags, decay }));
        }
        Ok(Plan {
            order: triple("fit.order", self.order.as_deref())?,
            seasonal_order: triple("fit.seasonal_order", self.seasonal_order.as_deref())?,
            period: self.period,
            mean: self.mean.or(without_other_terms),
            drift: self.drift.or(without_other_terms),
            constant: self.constant == Some(true),
            season_effects: self.season_effects,
            harmonics: self.harmonics.as_ref().map(|list| list.iter().map(waves).collect()),
            transform: match self.transform {
                Some(transform) => transform.fixed(),
                None if self.order.is_some() => Some(Transform::None),
                None => None,
            },
            method: match self.method {
                None | Some(MethodName::Ml) => estimate::Method::MaximumLikelihood,
                Some(MethodName::Css) => estimate::Method::ConditionalLeastSquares,
                Some(MethodName::Moments) => estimate::Method::Moments,
            },
            criterion: match self.criterion {
                None | Some(Criterion::Aicc) => estimate::Criterion::Aicc,
                Some(Criterion::Aic) => estimate::Criterion::Aic,
                Some(Criterion::Bic) => estimate::Criterion::Bic,
            },
            time_limit: self.time_limit_ms.map(|limit| Duration::from_millis(limit.get() as u64)),
            blend: self.blend.unwrap_or(false),
            bounds: self.bounds.as_ref().map(FitBounds::to_bounds),
            whole_numbers: self.whole_numbers,
            outliers: self.outliers,
            holidays: self.holidays.as_ref().map(FitHolidays::to_holidays).transpose()?.unwrap_or_default(),
            calendar: self.calendar,
            transfers,
            ..Plan::default()
        })
    }
}

fn triple(field: &str, list: Option<&[Whole]>) -> Result<Option<[usize; 3]>> {
    match list {
        None => Ok(None),
        Some(&[Whole(p), Whole(d), Whole(q)]) => Ok(Some([p, d, q])),
        Some(other) => Err(Problem::invalid(
            field,
            format!("`{field}` must have 3 numbers, but has {}.", other.len()),
            "Give the AR order, the differences and the MA order, such as [0,1,1]. The period goes in `fit.period`.",
        )),
    }
}
