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
    /// What to estimate. Default: everything.
    #[schema(value_type = Option<FitJson>)]
    fit: Option<Object<FitJson>>,
}

/// What to estimate. Whatever is left out is chosen from the data.
#[derive(Default, Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
#[schema(as = Fit)]
pub(super) struct FitJson {
    /// [p, d, q]. With `seasonal_order` there may be at most 100 ARMA coefficients. Default: searched.
    #[schema(value_type = Option<Vec<usize>>, min_items = 3, max_items = 3)]
    order: Option<Vec<Whole>>,
    /// [P, D, Q]. Default: zeros with `order`, else searched.
    #[schema(value_type = Option<Vec<usize>>, min_items = 3, max_items = 3)]
    seasonal_order: Option<Vec<Whole>>,
    /// The season's length, and 1 for none. A search takes a fraction, such as 52.18. Default: from the timestamps,
    /// else detected in a search.
    #[schema(minimum = 1, maximum = 1000000)]
    period: Option<f64>,
    /// Whether to estimate a mean. Default: whenever d + D = 0.
    mean: Option<bool>,
    /// Whether to estimate a drift, or a linear trend when d = 0. Default: false with `order`, else searched.
    drift: Option<bool>,
    /// Whether to estimate the textbook θ₀, whatever d is. It excludes `mean` and `drift`, and `false` leaves both out
    /// unless they are asked for. Default: as `mean` and `drift` say.
    constant: Option<bool>,
    /// Whether to estimate an effect for each season. They sum to zero. Default: false with `order`, else searched.
    season_effects: Option<bool>,
    /// Waves to estimate. Default: none with `order`, else searched for long periods.
    #[schema(value_type = Option<Vec<HarmonicSeries>>)]
    harmonics: Option<Vec<Object<HarmonicSeries>>>,
    /// By a regressor's name, the orders of its transfer function. Such a regressor is never dropped for want of
    /// evidence. Default: an immediate effect with `order`, else searched.
    #[schema(value_type = Option<HashMap<String, TransferOrders>>)]
    transfers: Option<Named<Object<TransferOrders>>>,
    /// The scale to estimate on. Default: `none` with `order`, else `auto`.
    transform: Option<FitTransform>,
    /// How to estimate. Default: `ml`.
    method: Option<MethodName>,
    /// What a search minimises. Default: `aicc`.
    criterion: Option<Criterion>,
    /// After this long, the best model so far is returned with the warning `time_limit`. Default: in good time before
    /// the server's deadline.
    #[schema(value_type = Option<usize>)]
    time_limit_ms: Option<Whole>,
    /// Whether to forecast by a weighted blend of several models, listed in `members`. It excludes `order`.
    /// Default: false.
    blend: Option<bool>,
    /// What no value can pass. In a query: `0,100`, or `0,` for a floor alone. Default: `none` with `order`, else `auto`.
    bounds: Option<FitBounds>,
    /// Whether to round medians, limits and paths if every value is whole. Default: false with `order`, else true.
    whole_numbers: Option<bool>,
    /// Whether to find and model outliers, level shifts, and zeros before a launch or after an end. Default: false with
    /// `order`, else true.
    outliers: Option<bool>,
    /// Whose holidays, or which dates of your own, may have effects. In a query, dates are separated by commas. It needs
    /// timestamps. Default: only dates that stand out by themselves, in a search.
    holidays: Option<FitHolidays>,
    /// Whether to look for closed times, times that are always zero, the shape of the week, cycles, and dates that
    /// stand out. Default: false with `order`, else true.
    calendar: Option<bool>,
}

/// The waves of lengths period, period/2, …, period/count.
#[derive(Clone, Copy, Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
struct HarmonicSeries {
    /// The longest wave, in steps. It may be fractional.
    #[schema(minimum = 2)]
    period: f64,
    /// How many waves: at most period/2.
    #[schema(value_type = usize, minimum = 1)]
    count: Whole,
}

/// The orders of v_t = δ₁v_{t−1} + … + δᵣv_{t−r} + ω₀x_{t−b} + … + ωₛx_{t−b−s}.
#[derive(Clone, Copy, Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
struct TransferOrders {
    /// b, the number of steps before x has any effect. Default: 0.
    #[schema(value_type = Option<usize>, maximum = 2000)]
    delay: Option<Whole>,
    /// s, the number of further lags of x. Default: 0.
    #[schema(value_type = Option<usize>, maximum = 500)]
    lags: Option<Whole>,
    /// r, the number of δ. With 1, an effect dies out by the same share at each step. Default: 0.
    #[schema(value_type = Option<usize>, maximum = 100)]
    decay: Option<Whole>,
}

/// An information criterion. `bic` prefers fewer coefficients.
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
            format!("`{field}` has {} numbers, but must have 3.", other.len()),
            "Give the AR order, the differences and the MA order, such as [0,1,1]. The period goes in `fit.period`.",
        )),
    }
}
