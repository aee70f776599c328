//! The fields that say what the reply to a forecast should contain.

use serde::Deserialize;
use utoipa::ToSchema;

use crate::api::{Problem, Result};
use crate::engine::json::Whole;
use crate::engine::{Engine, ForecastOptions, Include, MOST_REVISABLE};
use crate::model::Point;

#[derive(Deserialize, ToSchema)]
pub(in crate::api) struct ForecastFields {
    /// The number of steps to forecast: at most 10,000, or 1,000 if `covariance` is included. Default: as many future
    /// steps as the regressors or the table's rows cover, or else two seasons, or else 10.
    #[schema(value_type = Option<usize>, minimum = 1, maximum = 10000)]
    pub horizon: Option<Whole>,
    /// The levels of the prediction intervals in percent, each at least 1 and below 100. Level 95 adds `lower_95` and
    /// `upper_95` to every row. Default: [80, 95].
    #[schema(max_items = 20)]
    levels: Option<Vec<f64>>,
    /// The quantiles to report, as fractions between 0 and 1. Each adds a key to every row: 0.9 adds `q_90`, and 0.025
    /// adds `q_2_5`. Default: none.
    #[schema(max_items = 99)]
    quantiles: Option<Vec<f64>>,
    /// Which point forecast is reported as `value`. Default: `mean`.
    point: Option<PointName>,
    /// The optional parts to add to the reply. Default: none.
    pub include: Option<Vec<Extra>>,
}

/// The options for results beyond the forecast's rows: a threshold, calendar totals and a revisable state.
#[derive(Deserialize, ToSchema)]
pub(in crate::api) struct ExtraResultFields {
    /// A value that the series may reach, such as a disk's capacity. Each row then has the probabilities `above` and
    /// `reached`, and the reply's `crossing` says when to expect it. Default: none.
    threshold: Option<f64>,
    /// The calendar periods to total the forecast over, such as `P3M` for quarters and `P1Y` for years. The reply's
    /// `period_totals` then has a row for each period that ends within the horizon. Default: none.
    period_totals: Option<Vec<String>>,
    /// The month in which the years and quarters of `period_totals` begin. Default: 1, which is January.
    #[schema(value_type = Option<usize>, minimum = 1, maximum = 12)]
    year_starts: Option<Whole>,
    /// How many of the latest values a later update may correct, by sending new values with the same timestamps. The
    /// reply's `state` grows to hold them. Default: the same as in the previous state, or else 0.
    #[schema(value_type = Option<usize>, minimum = 0, maximum = 1000)]
    pub revisable: Option<Whole>,
}

impl ExtraResultFields {
    pub fn add_to(self, mut options: ForecastOptions) -> Result<ForecastOptions> {
        let periods = self.period_totals.unwrap_or_default();
        if periods.is_empty() && self.year_starts.is_some() {
            let hint = "`year_starts` applies only to `period_totals`. Add periods, such as P3M and P1Y.";
            return Err(Problem::missing("period_totals", hint));
        }
        options.threshold = self.threshold;
        options.revisable = self.revisable.map(Whole::get);
        if let Some(count) = options.revisable.filter(|&count| count > MOST_REVISABLE) {
            let detail = format!("`revisable` is {count}, but a state keeps at most {MOST_REVISABLE} values.");
            return Err(Problem::invalid(
                "revisable",
                detail,
                "To correct an older value, post the whole history again.",
            ));
        }
        Ok(options.with_periods(&periods, self.year_starts.map_or(1, Whole::get))?)
    }
}

/// The kind of point forecast. `mean` minimises the squared error, `median` minimises the absolute error, and `mode` is
/// the most likely value. They differ only under a transform, and for intermittent demand.
#[derive(Clone, Copy, Deserialize, ToSchema)]
#[serde(rename_all = "snake_case")]
#[schema(as = Point)]
enum PointName {
    Mean,
    Median,
    Mode,
}

/// An optional part of the reply, which appears under the same name. `state` is what `/v1/update` continues from, and
/// `fitted` is the one-step forecast of each past value. `covariance` is that of the forecast errors, `cumulative` is
/// the forecast of the running total, and `eventual` is the forecast as a formula. `components` splits the forecast
/// into its parts, `effects` describes the regressors, holidays and level shifts, and `anomalies` lists unusual past
/// values.
#[derive(Clone, Copy, Deserialize, PartialEq, ToSchema)]
#[serde(rename_all = "snake_case")]
pub(in crate::api) enum Extra {
    State,
    Fitted,
    Covariance,
    Cumulative,
    Eventual,
    Components,
    Effects,
    Anomalies,
}

impl ForecastFields {
    pub fn read(self, engine: Engine) -> Result<ForecastOptions> {
        let options = ForecastOptions::new(self.horizon.map(Whole::get), self.levels.as_deref(), engine.limits)?;
        let mut options = options.with_quantiles(self.quantiles.as_deref().unwrap_or_default())?;
        options.point = match self.point {
            None | Some(PointName::Mean) => Point::Mean,
            Some(PointName::Median) => Point::Median,
            Some(PointName::Mode) => Point::Mode,
        };
        let extras = self.include.unwrap_or_default();
        options.include = Include {
            state: extras.contains(&Extra::State),
            fitted: extras.contains(&Extra::Fitted),
            covariance: extras.contains(&Extra::Covariance),
            cumulative: extras.contains(&Extra::Cumulative),
            components: extras.contains(&Extra::Components),
            eventual: extras.contains(&Extra::Eventual),
            effects: extras.contains(&Extra::Effects),
            anomalies: extras.contains(&Extra::Anomalies),
        };
        Ok(options)
    }
}
