//! `POST /v1/backtest`.

use axum::response::Response;
use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use crate::api::call::Call;
use crate::api::data::{HistoryFields, SeriesFields};
use crate::api::document::request;
use crate::api::history::InputReport;
use crate::api::limits::count_within;
use crate::api::method::{IntervalsName, MethodFields};
use crate::api::output::OutputFields;
use crate::api::output::WORK_PER_NUMBER;
use crate::api::render::Format;
use crate::api::wire::accuracy::AccuracyRow;
use crate::api::wire::number::Whole;
use crate::api::wire::rows::{ForecastRow, limit_keys};
use crate::api::wire::warning::{WarningRow, warning_rows};
use crate::api::{Context, Incoming, Problem, Reply, Result};
use crate::estimate::{Backtest, Scored};
use crate::forecast::Start;
use crate::warning::Warning;

request! {
    /// A forecast request, and the origins to try it from.
    struct BacktestRequest {
        history: HistoryFields<'a>,
        windows: WindowFields,
        method: MethodFields<'a>,
        output: OutputFields,
        series: SeriesFields<'a>,
    }
}

#[derive(Deserialize, ToSchema)]
pub(in crate::api) struct WindowFields {
    /// The number of origins. The last window ends at the last value. Default: 3.
    #[schema(value_type = Option<usize>, minimum = 1, maximum = 1000)]
    windows: Option<Whole>,
    /// The steps from one origin to the next. Default: the horizon.
    #[schema(value_type = Option<usize>, minimum = 1, maximum = 1000000)]
    step: Option<Whole>,
    /// Whether to estimate afresh at each origin. False keeps the first window's coefficients. Default: true.
    refit: Option<bool>,
}

/// How the forecast would have done.
#[derive(Serialize, ToSchema)]
struct BacktestReply {
    /// Each window's forecasts, with `origin` and `actual`.
    forecast: Vec<ForecastRow>,
    /// Over all windows and leads.
    accuracy: AccuracyRow,
    /// The same for each lead.
    by_lead: Vec<AccuracyRow>,
    /// The same as `accuracy` for the seasonal naive forecast, which repeats the last season.
    baseline: AccuracyRow,
    /// What the intervals cover.
    intervals: IntervalsName,
    /// What was read, when that was a table or had timestamps.
    #[serde(skip_serializing_if = "Option::is_none")]
    input: Option<InputReport>,
    /// Caveats, such as a window that failed.
    warnings: Vec<WarningRow>,
}

/// Backtest a forecast
///
/// Forecasts from earlier origins, with nothing after an origin influencing its forecast, and scores the results.
#[utoipa::path(
    post, path = "/v1/backtest", tag = "forecasts",
    request_body(content = BacktestRequest, example = json!({
        "history": [12, 15, 14, 18, 13, 17, 15, 20, 15, 18, 17, 21, 16, 20, 18, 23, 18, 21, 20, 24, 19, 23, 21, 26],
        "fit": {"period": 4}, "horizon": 2, "windows": 3
    })),
    responses((status = 200, description = "The forecasts, and their accuracy.", body = BacktestReply))
)]
pub(super) async fn backtest(call: Call) -> Response {
    call.answer(answer).await
}

fn answer(incoming: &Incoming, context: &Context) -> Result<Reply> {
    incoming.read("history", &[Format::Csv], context, |fields, format| {
        reply(BacktestRequest::take(fields)?, format, context)
    })
}

fn reply(request: BacktestRequest, format: Format, context: &Context) -> Result<Reply> {
    let Context { limits, budget } = *context;
    let (method, history) = request.method.read_with(request.history.values()?, &request.series, context)?;
    let output = request.output.read(limits)?;
    if let Start::Shocks(_) = method.start {
        let detail = "Shocks end at the last value, which a backtest withholds.";
        return Err(Problem::invalid("shocks", detail, "Leave them out."));
    }
    history.ensure_regressors_agree()?;
    let period = history.season(method.period());
    let horizon = output.leads(None, period, limits)?;
    let WindowFields { windows, step, refit } = request.windows;
    let windows = count_within("windows", "windows", windows.map_or(3, |windows| windows.0), limits.windows)?;
    let step = count_within("step", "steps", step.map_or(horizon, |step| step.0), limits.history)?;
    // Twice, for the baseline.
    let numbers = 2 * windows * horizon * output.numbers_in_a_row();
    limits.ensure_reply_fits("windows", numbers)?;
    budget.expect(WORK_PER_NUMBER * numbers)?;

    let (source, start, intervals, percents) = (&method.source, &method.start, method.intervals, &output.percents);
    let (refit, point) = (refit.unwrap_or(true), output.point);
    let backtest = Backtest { source, start, intervals, horizon, windows, step, refit, period, point, percents };
    let outcome = backtest.run(&history.series(), budget).map_err(Problem::in_fit)?;
    let at_lead =
        |index| AccuracyRow::new(Some(index + 1), outcome.forecasts[index..].iter().step_by(horizon), percents);
    let by_lead = (0..horizon).map(at_lead).collect();
    let accuracy = AccuracyRow::new(None, outcome.forecasts.iter(), percents);
    let keys = limit_keys(percents);
    let row = |Scored { origin, lead, summary, actual, .. }| ForecastRow {
        origin: Some(origin),
        actual: Some(actual),
        ..ForecastRow::new(lead, (origin + lead as i64, history.label(origin + lead as i64)), summary, &keys)
    };
    let forecast: Vec<ForecastRow> = outcome.forecasts.into_iter().map(row).collect();
    let mut warnings = [method.warnings(&history), outcome.warnings].concat();
    warnings.extend(forecast.iter().any(ForecastRow::is_unbounded).then_some(Warning::UnboundedLimit));
    warnings.extend((!output.extras.is_empty()).then_some(Warning::OptionWithoutEffect("include")));
    if format == Format::Csv {
        return Ok(Reply::csv(&forecast)?.noting(&warning_rows(&warnings)));
    }
    Reply::json(&BacktestReply {
        forecast,
        accuracy,
        by_lead,
        baseline: AccuracyRow::new(None, outcome.baseline.iter(), percents),
        intervals: intervals.into(),
        input: history.input.clone(),
        warnings: warning_rows(&warnings),
    })
}
