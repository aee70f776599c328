//! `POST /v1/backtest`.

use axum::response::Response;
use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use crate::api::call::Call;
use crate::api::reply::{
    AccuracyRow, Block, ForecastRow, Format, InputReport, IntervalsName, RowKeys, WarningRow, to_rounded_json,
    warning_rows,
};
use crate::api::request::{DigitsField, ForecastFields, HistoryField, ModelFields, Reading, SeriesFields, request};
use crate::api::{Context, Incoming, Problem, Reply, Result};
use crate::engine::json::Whole;
use crate::engine::{BacktestReport, ForecastOptions, Scored, Windows};

pub(super) const FORMATS: &[Format] = &[Format::Csv, Format::Table];

request! {
    /// A forecast request, and the origins to try it from.
    struct BacktestRequest {
        history: HistoryField<'a>,
        windows: WindowFields,
        model: ModelFields<'a>,
        forecast: ForecastFields,
        digits: DigitsField,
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
    /// The regressors whose future is not known in advance. Each window forecasts them from their past. Default: none,
    /// so each window is given the regressors' real future.
    past_only: Option<Vec<String>>,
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
    incoming.read("history", FORMATS, context, |fields, format| reply(BacktestRequest::take(fields)?, format, context))
}

fn reply(request: BacktestRequest, format: Format, context: &Context) -> Result<Reply> {
    let engine = context.engine();
    let (specification, reading) =
        request.model.read(request.history.values(&request.series)?, &request.series, context)?;
    let options = request.forecast.read(engine)?;
    let digits = request.digits.read()?;
    let windows = Windows {
        count: request.windows.windows.map(Whole::get),
        step: request.windows.step.map(Whole::get),
        refit: request.windows.refit.unwrap_or(true),
        past_only: request.windows.past_only.unwrap_or_default(),
    };

    let report = engine
        .backtest(&reading.history, &specification, &options, windows)
        .map_err(|error| Problem::of_job(error, &reading.history))?;
    let reply = BacktestReply::new(report, reading, &options);
    if format == Format::Json {
        return Reply::rounded_json(digits, &reply);
    }
    let block = Block { id: None, rows: Ok(to_rounded_json(&reply.forecast, digits)?), is_rounded: digits.is_some() };
    Ok(Reply::table(&[block], false, format, usize::MAX)?.noting(&reply.warnings))
}

impl BacktestReply {
    fn new(report: BacktestReport, reading: Reading, options: &ForecastOptions) -> Self {
        let levels = &options.levels;
        let keys = RowKeys::new(levels, &options.quantiles);
        let mut forecast = Vec::with_capacity(report.forecasts.len());
        for Scored { origin, lead, summary, actual, .. } in report.forecasts {
            let row = ForecastRow::new(origin, lead, summary, &reading.history, &keys);
            forecast.push(ForecastRow { origin: Some(origin), actual: Some(actual), ..row });
        }
        let mut by_lead = Vec::with_capacity(report.by_lead.len());
        for (lead, accuracy) in (1..).zip(report.by_lead) {
            by_lead.push(AccuracyRow::new(Some(lead), accuracy, levels));
        }
        Self {
            forecast,
            accuracy: AccuracyRow::new(None, report.accuracy, levels),
            by_lead,
            baseline: AccuracyRow::new(None, report.baseline, levels),
            intervals: report.intervals.into(),
            input: reading.input,
            warnings: warning_rows(&report.warnings),
        }
    }
}
