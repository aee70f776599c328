//! What to estimate, as JSON.

use std::time::Duration;

use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use super::number::Whole;
use super::object::Object;
use super::transform::FitTransform;
use crate::api::history::History;
use crate::api::limits::{count_within, ensure_within};
use crate::api::{Limits, Problem, Result};
use crate::estimate::{self, LONGEST_SAMPLE, Plan};

/// What to estimate. Whatever is left out is chosen from the data.
#[derive(Default, Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
#[schema(as = Fit)]
pub(crate) struct FitSpec {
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
    /// Whether to estimate an effect for each season. They sum to zero. Default: false with `order`, else searched.
    season_effects: Option<bool>,
    /// Waves to estimate. Default: none with `order`, else searched for long periods.
    #[schema(value_type = Option<Vec<HarmonicSeries>>)]
    harmonics: Option<Vec<Object<HarmonicSeries>>>,
    /// The scale to estimate on. Default: `none` with `order`, else `auto`.
    transform: Option<FitTransform>,
    /// How to estimate. Default: `ml`.
    method: Option<Method>,
    /// What a search minimises. Default: `aicc`.
    criterion: Option<Criterion>,
    /// After this long, the best model so far is returned with the warning `time_limit`. Default: in good time before
    /// the server's deadline.
    #[schema(value_type = Option<usize>)]
    time_limit_ms: Option<Whole>,
    /// Whether to forecast by a weighted blend of several models, listed in `members`. It excludes `order`.
    /// Default: false.
    blend: Option<bool>,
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

/// `ml`: the exact likelihood. `css`: conditional least squares, as R's `arima` defines it.
#[derive(Clone, Copy, Deserialize, PartialEq, Serialize, ToSchema)]
#[serde(rename_all = "snake_case")]
pub(super) enum Method {
    Ml,
    Css,
}

/// An information criterion. `bic` prefers fewer coefficients.
#[derive(Clone, Copy, Deserialize, ToSchema)]
#[serde(rename_all = "snake_case")]
enum Criterion {
    Aicc,
    Aic,
    Bic,
}

fn triple(field: &str, list: &Option<Vec<Whole>>) -> Result<Option<[usize; 3]>> {
    match list.as_deref() {
        None => Ok(None),
        Some(&[Whole(p), Whole(d), Whole(q)]) => Ok(Some([p, d, q])),
        Some(other) => Err(Problem::invalid(
            field,
            format!("`{field}` has {} numbers, but must have 3.", other.len()),
            "Give the AR order, the differences and the MA order, such as [0,1,1]. The period goes in `fit.period`.",
        )),
    }
}

impl FitSpec {
    pub fn to_plan(&self, history: &History, limits: &Limits) -> Result<Plan> {
        let mut plan = Plan {
            order: triple("fit.order", &self.order)?,
            seasonal_order: triple("fit.seasonal_order", &self.seasonal_order)?,
            period: self.period,
            mean: self.mean,
            drift: self.drift,
            season_effects: self.season_effects,
            harmonics: self.harmonics.as_deref().map(|list| harmonics(list, limits)).transpose()?,
            transform: self.transform.map_or(self.order.as_ref().map(|_| Default::default()), FitTransform::fixed),
            method: match self.method {
                None | Some(Method::Ml) => estimate::Method::MaximumLikelihood,
                Some(Method::Css) => estimate::Method::ConditionalLeastSquares,
            },
            criterion: match self.criterion {
                None | Some(Criterion::Aicc) => estimate::Criterion::Aicc,
                Some(Criterion::Aic) => estimate::Criterion::Aic,
                Some(Criterion::Bic) => estimate::Criterion::Bic,
            },
            time_limit: self.time_limit_ms.map(|limit| Duration::from_millis(limit.0 as u64)),
            blend: self.blend.unwrap_or(false),
        };
        settle_period(&mut plan, history, limits)?;
        ensure_consistent(&plan)?;
        ensure_size_within(&plan, history, limits)?;
        Ok(plan)
    }
}

fn harmonics(list: &[Object<HarmonicSeries>], limits: &Limits) -> Result<Vec<estimate::HarmonicSeries>> {
    let read = |(index, &Object(HarmonicSeries { period, count: Whole(count) })): (usize, &Object<HarmonicSeries>)| {
        let field = format!("fit.harmonics[{index}].count");
        if period < 2.0 * count_within(&field, "harmonics", count, limits.mean_terms / 2)? as f64 {
            let detail = format!(
                "A period of {period} has at most {} harmonics, but got {count}.",
                (period / 2.0).floor().max(0.0)
            );
            return Err(Problem::invalid(
                field,
                detail,
                "No wave can be shorter than 2 steps: lower `count`, or raise `period`.",
            ));
        }
        Ok(estimate::HarmonicSeries { period, count })
    };
    list.iter().enumerate().map(read).collect()
}

fn settle_period(plan: &mut Plan, history: &History, limits: &Limits) -> Result<()> {
    let invalid = |detail: String, hint| Err(Problem::invalid("fit.period", detail, hint));
    match plan.period {
        Some(period) if period != 1.0 && period < 2.0 => {
            return invalid(format!("`fit.period` is {period}, but must be 1 or at least 2."), "Use 1 for no season.");
        }
        Some(period) if period.fract() != 0.0 && plan.needs_period() => {
            let detail = format!("Seasonal orders and season effects need a whole period, but got {period}.");
            return invalid(detail, "Round it, or use `harmonics`.");
        }
        Some(period) => ensure_within("fit.period", "steps in a season", period as usize, limits.history)?,
        None => plan.period = history.period().map(|period| if plan.needs_period() { period.round() } else { period }),
    }
    if plan.needs_period() && plan.period.is_none() && plan.order.is_some() {
        return Err(Problem::missing("fit.period", "Seasonal terms need the season's length, such as 12 for months."));
    }
    if plan.needs_period() && plan.period == Some(1.0) {
        return invalid(
            "Seasonal terms need a period of at least 2.".into(),
            "Give the season's length, such as 12 for months.",
        );
    }
    Ok(())
}

fn ensure_consistent(plan: &Plan) -> Result<()> {
    let orders = [("fit.order", plan.order), ("fit.seasonal_order", plan.seasonal_order)];
    let differenced = orders.into_iter().find(|(_, order)| order.is_some_and(|[_, d, _]| d > 0));
    if let Some((field, _)) = differenced.filter(|_| plan.mean == Some(true)) {
        return Err(Problem::conflict("fit.mean", field, "Differencing removes a mean. For a trend, ask for `drift`."));
    }
    if plan.blend && plan.order.is_some() {
        return Err(Problem::conflict("fit.blend", "fit.order", "A blend comes from a search: leave one of them out."));
    }
    Ok(())
}

fn ensure_size_within(plan: &Plan, history: &History, limits: &Limits) -> Result<()> {
    let ([p, _, q], [seasonal_p, _, seasonal_q]) =
        (plan.order.unwrap_or_default(), plan.seasonal_order.unwrap_or_default());
    let coefficients = [p, q, seasonal_p, seasonal_q].into_iter().fold(0, usize::saturating_add);
    ensure_within("fit", "steps of lag, differencing included", plan.highest_lag(plan.whole_period()), limits.lag)?;
    ensure_within("fit", "ARMA coefficients", coefficients, limits.coefficients)?;
    let seasons = if plan.season_effects == Some(true) { plan.whole_period() } else { 0 };
    let terms = history.regressors().0.len()
        + seasons
        + plan.harmonics.iter().flatten().map(|waves| 2 * waves.count).sum::<usize>();
    ensure_within("fit", "regressors, season effects and harmonic coefficients", terms, limits.mean_terms)?;
    let steps = history.values.len().min(if plan.order.is_some() { usize::MAX } else { LONGEST_SAMPLE });
    ensure_within("fit", "numbers in the regression (steps × terms)", steps * terms, limits.regression_numbers)
}
