//! The request fields that say what to answer, and the reply that they shape.

use serde::{Deserialize, Serialize};
use serde_with::skip_serializing_none;
use utoipa::ToSchema;

use super::history::{History, InputReport};
use super::limits::{count_within, ensure_within};
use super::method::{IntervalsName, Member};
use super::render::{Format, fan_chart};
use super::state::State;
use super::wire::estimation::Estimation;
use super::wire::eventual::EventualFunction;
use super::wire::model::ModelSpec;
use super::wire::number::{Finite, Whole, finite_list, finite_matrix};
use super::wire::rows::{ForecastRow, StepRow, limit_keys};
use super::wire::warning::{WarningRow, warning_rows};
use super::{Context, Limits, Problem, Reply, Result};
use crate::forecast::{Forecast, Step, Summary};
use crate::model::{Model, Point};
use crate::warning::Warning;

/// About how many operations it takes to write a number.
pub(super) const WORK_PER_NUMBER: usize = 100;

#[derive(Deserialize, ToSchema)]
pub(super) struct OutputFields {
    /// The number of leads: at most 10,000, or 1,000 with `covariance`. Default: as far as the regressors or a
    /// table's rows run, else two periods, else 10.
    #[schema(value_type = Option<usize>, minimum = 1, maximum = 10000)]
    pub horizon: Option<Whole>,
    /// The intervals' probabilities in percent, each at least 1 and below 100. Default: [80, 95].
    #[schema(max_items = 20)]
    levels: Option<Vec<f64>>,
    /// Which number `value` is. Default: `mean`.
    point: Option<PointName>,
    /// Further parts of the reply. Default: none.
    pub include: Option<Vec<Extra>>,
}

/// `mean` has the least squared error, `median` the least absolute error, and `mode` is the most likely value.
/// They differ only under a transform.
#[derive(Clone, Copy, Deserialize, ToSchema)]
#[serde(rename_all = "snake_case")]
#[schema(as = Point)]
enum PointName {
    Mean,
    Median,
    Mode,
}

/// An optional part of the reply, under the same name.
#[derive(Clone, Copy, Deserialize, PartialEq, ToSchema)]
#[serde(rename_all = "snake_case")]
pub(super) enum Extra {
    State,
    Fitted,
    Covariance,
    Cumulative,
    Eventual,
}

/// What to answer.
pub(super) struct Output {
    horizon: Option<usize>,
    pub percents: Vec<f64>,
    pub point: Point,
    pub extras: Vec<Extra>,
}

/// Forecasts, and how they came about.
#[skip_serializing_none]
#[derive(Serialize, ToSchema)]
pub(super) struct ForecastReply {
    /// One row for each lead.
    pub forecast: Vec<ForecastRow>,
    /// ψ₀ … ψ of horizon − 1: the effect of a shock on each later value.
    #[schema(value_type = Vec<f64>)]
    psi: Vec<Finite>,
    /// The model, which can be posted back as it is. Of a blend, the heaviest member.
    model: ModelSpec,
    /// The model written out for people.
    pub equation: String,
    /// What the intervals cover.
    pub intervals: IntervalsName,
    /// For a blend: its models, heaviest first.
    pub members: Option<Vec<Member>>,
    /// When the model was estimated: how, and how well it fits.
    pub estimation: Option<Estimation>,
    /// What was read, when that was a table or had timestamps.
    input: Option<InputReport>,
    /// Caveats; usually none.
    pub warnings: Vec<WarningRow>,
    /// From `/v1/update`: each new value beside its one-step forecast.
    pub innovations: Option<Vec<StepRow>>,
    /// If included: each value of the history beside its one-step forecast.
    pub fitted: Option<Vec<StepRow>>,
    /// If included: horizon × horizon, of the forecast errors on the transformed scale.
    #[schema(value_type = Option<Vec<Vec<f64>>>)]
    covariance: Option<Vec<Vec<Finite>>>,
    /// If included: the running total of leads 1 to l. Under a transform its limits come from a seeded simulation.
    cumulative: Option<Vec<ForecastRow>>,
    /// If included: the forecasts as a formula in the lead.
    eventual: Option<EventualFunction>,
    /// If included, and always after an update from a state: an opaque string from which `/v1/update` continues.
    state: Option<String>,
}

impl OutputFields {
    pub fn read(self, limits: &Limits) -> Result<Output> {
        let percents = self.levels.unwrap_or_else(|| vec![80.0, 95.0]);
        ensure_within("levels", "levels", percents.len(), limits.levels)?;
        let mut levels: Vec<f64> = Vec::with_capacity(percents.len());
        for (index, &percent) in percents.iter().enumerate() {
            if !(1.0..100.0).contains(&percent) {
                let detail = format!("A level is a percentage, at least 1 and below 100, but got {percent:?}.");
                let example = if percent > 0.01 && percent < 1.0 { (percent * 1e8).round() / 1e6 } else { 95.0 };
                return Err(Problem::invalid(
                    format!("levels[{index}]"),
                    detail,
                    format!("Write {example} for {example}%."),
                ));
            }
            if !levels.contains(&percent) {
                levels.push(percent);
            }
        }
        Ok(Output {
            horizon: self
                .horizon
                .map(|horizon| count_within("horizon", "leads", horizon.0, limits.horizon))
                .transpose()?,
            percents: levels,
            point: match self.point {
                None | Some(PointName::Mean) => Point::Mean,
                Some(PointName::Median) => Point::Median,
                Some(PointName::Mode) => Point::Mode,
            },
            extras: self.include.unwrap_or_default(),
        })
    }
}

impl Output {
    pub fn includes(&self, extra: Extra) -> bool {
        self.extras.contains(&extra)
    }

    /// The horizon asked for, else `implied`, else the default for a season of length `period`.
    pub fn leads(&self, implied: Option<usize>, period: usize, limits: &Limits) -> Result<usize> {
        let by_period = if period > 1 { period.saturating_mul(2) } else { 10 };
        let horizon = self.horizon.or(implied).unwrap_or(by_period.min(limits.horizon));
        ensure_within("horizon", "leads", horizon, limits.horizon).map(|()| horizon)
    }

    pub fn numbers_in_a_row(&self) -> usize {
        6 + 2 * self.percents.len()
    }

    /// The horizon for `history` under a season of length `period`, if the reply will be within the limits.
    pub fn horizon(
        &self,
        history: &History,
        period: usize,
        &Context { limits, budget, .. }: &Context,
    ) -> Result<usize> {
        let horizon = self.leads(history.future_steps(), history.season(period), limits)?;
        if self.includes(Extra::Covariance) {
            ensure_within("horizon", "rows of the covariance matrix", horizon, limits.matrix)?;
        }
        let numbers = self.numbers(history.values.len(), horizon);
        limits.ensure_reply_fits("include", numbers)?;
        history.ensure_covers(horizon)?;
        budget.expect(WORK_PER_NUMBER * numbers)?;
        Ok(horizon)
    }

    /// About how many numbers the reply will hold.
    pub fn numbers(&self, values: usize, horizon: usize) -> usize {
        let rows = horizon * self.numbers_in_a_row();
        let extras = [
            (Extra::Fitted, values * StepRow::NUMBERS),
            (Extra::Covariance, horizon * horizon),
            (Extra::Cumulative, rows),
        ];
        rows + extras.iter().filter(|(extra, _)| self.includes(*extra)).map(|(_, numbers)| numbers).sum::<usize>()
    }

    fn rows(&self, first_t: i64, history: &History, summaries: impl IntoIterator<Item = Summary>) -> Vec<ForecastRow> {
        let keys = limit_keys(&self.percents);
        let row = |((lead, t), summary)| ForecastRow::new(lead, (t, history.label(t)), summary, &keys);
        (1..).zip(first_t..).zip(summaries).map(row).collect()
    }

    /// The parts of a reply that need no filter.
    pub fn reply(
        &self,
        forecast: &Forecast,
        (model, spec): (&Model, ModelSpec),
        history: &History,
        warnings: &[Warning],
        context: &Context,
    ) -> Result<ForecastReply> {
        let (budget, leads) = (context.budget, forecast.leads());
        let covariance = self.includes(Extra::Covariance).then(|| forecast.covariance(budget)).transpose()?;
        let totals = self
            .includes(Extra::Cumulative)
            .then(|| forecast.totals(self.point, &self.percents, budget))
            .transpose()?;
        Ok(ForecastReply {
            forecast: self.rows(forecast.first_t(), history, forecast.summaries(self.point, &self.percents)),
            psi: finite_list(model.psi_weights(leads.len(), budget)?),
            model: spec,
            equation: model.to_string(),
            intervals: IntervalsName::Model,
            members: None,
            input: history.input.clone(),
            estimation: None,
            warnings: warning_rows(warnings),
            innovations: None,
            fitted: None,
            covariance: covariance.map(finite_matrix),
            cumulative: totals.map(|totals| self.rows(forecast.first_t(), history, totals)),
            eventual: None,
            state: None,
        })
    }

    /// The reply from a `state` that has just taken in `history`.
    pub fn reply_after(
        &self,
        history: &History,
        state: State,
        warnings: &[Warning],
        context: &Context,
    ) -> Result<(ForecastReply, Forecast)> {
        let (budget, forecasters) = (context.budget, &state.forecasters);
        let horizon = self.horizon(history, forecasters.model().terms().period, context)?;
        let forecast = forecasters.forecast(horizon, &history.series().future(), budget)?;
        let eventual =
            self.includes(Extra::Eventual).then(|| forecasters.principal.model.eventual(budget)).transpose()?;
        let reply = ForecastReply {
            state: self.includes(Extra::State).then(|| state.encode(context)).transpose()?,
            eventual: eventual.map(Into::into),
            intervals: forecasters.intervals.into(),
            members: Member::list(forecasters, history, |forecaster| forecaster.model()),
            ..self.reply(&forecast, (forecasters.model(), state.spec), history, warnings, context)?
        };
        Ok((reply, forecast))
    }

    /// Runs `filter`, and returns its result with its one-step forecasts as rows, if those are `wanted`.
    pub fn traced<T>(
        &self,
        wanted: bool,
        history: &History,
        filter: impl FnOnce(Option<&mut dyn FnMut(Step)>) -> crate::error::Result<T>,
    ) -> Result<(T, Option<Vec<StepRow>>)> {
        let mut rows = Vec::new();
        let mut keep = |step: Step| rows.push(StepRow::new(&step, history.label(step.t), self.point));
        let result = filter(if wanted { Some(&mut keep) } else { None })?;
        Ok((result, wanted.then_some(rows)))
    }
}

impl ForecastReply {
    pub fn in_format(&self, format: Format, history: &History) -> Result<Reply> {
        match format {
            Format::Json => Reply::json(self),
            Format::Csv => Ok(Reply::csv(&self.forecast)?.noting(&self.warnings)),
            Format::Svg => Ok(fan_chart(self, history)?.noting(&self.warnings)),
        }
    }

    /// Adds the warning that explains any null among the finished rows.
    pub fn explaining_nulls(mut self) -> Self {
        let mut leads = self.forecast.iter().chain(self.cumulative.iter().flatten());
        let mut steps = self.fitted.iter().chain(&self.innovations).flatten();
        if leads.any(ForecastRow::is_unbounded) || steps.any(|step| step.is_unbounded) {
            self.warnings.push((&Warning::UnboundedLimit).into());
        }
        self
    }
}
