//! `POST /v1/backtest`.

use axum::response::Response;
use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use crate::api::call::Call;
use crate::api::reply::{
    AccuracyRow, ForecastRow, Format, InputReport, IntervalsName, Layout, Presentation, RowKeys, Rows, Tabular,
    WarningRow, to_rounded_json, warning_rows,
};
use crate::api::request::{
    DigitsField, Fields, ForecastFields, HistoryField, ModelFields, Reading, SeriesFields, Values, request,
};
use crate::api::{Context, Incoming, Problem, Reply, Result};
use crate::engine::json::Whole;
use crate::engine::{BacktestReport, Member, Scored, Windows};

pub(super) const FORMATS: &[Format] = &[Format::Csv, Format::Table];

request! {
    /// A forecast request, with options that say from which past origins to test it.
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
    /// The number of test forecasts, called windows, each from its own origin. The last window ends at the last value.
    /// Default: 3.
    #[schema(value_type = Option<usize>, minimum = 1, maximum = 1000)]
    windows: Option<Whole>,
    /// The number of steps from one origin to the next. Default: the horizon.
    #[schema(value_type = Option<usize>, minimum = 1, maximum = 1000000)]
    step: Option<Whole>,
    /// Whether to estimate the model again at each origin. If false, all windows use the first window's coefficients.
    /// Default: true.
    refit: Option<bool>,
    /// The regressors whose future values you would not know in advance. Each window forecasts them from their past.
    /// Default: none, so each window is given the regressors' actual future values.
    past_only: Option<Vec<String>>,
}

/// How accurate the forecasts would have been in the past.
#[derive(Serialize, ToSchema)]
pub(super) struct BacktestReply {
    /// The forecasts of all windows. Each row also has its `origin`, the `actual` value, and the seasonal naive
    /// forecast as `baseline`.
    #[schema(value_type = Vec<ForecastRow>)]
    forecast: Rows<ForecastRow>,
    /// The accuracy over all windows and leads.
    accuracy: AccuracyRow,
    /// The accuracy at each lead.
    by_lead: Vec<AccuracyRow>,
    /// The accuracy of the seasonal naive forecast, which repeats the last season. A useful model should do better.
    baseline: AccuracyRow,
    /// Which uncertainty the prediction intervals allow for.
    intervals: IntervalsName,
    /// How the data was read. It is present if the history was a table or had timestamps.
    #[serde(skip_serializing_if = "Option::is_none")]
    input: Option<InputReport>,
    /// What you should know about this answer, such as a window that failed.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schema(value_type = Vec<WarningRow>, required)]
    warnings: Option<Vec<WarningRow>>,
}

/// Backtest a forecast
///
/// Tests how well a series can be forecast. It forecasts from several past origins, using no later values of the
/// series, and compares the forecasts with what actually happened.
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

pub(in crate::api) fn answer(incoming: &Incoming, context: &Context) -> Result<Reply> {
    incoming.read("history", FORMATS, context, |fields, format| {
        let (member, Presentation { input, layout }) = read(fields, None, context)?;
        let Member { history, specification, options, windows } = &member;
        let report = context.engine().backtest(history, specification, options, windows);
        let report = report.map_err(|error| Problem::of_job(error, history))?;
        Reply::tabular(BacktestReply::new(report, &member, input), format, layout)
    })
}

/// Reads a backtest request. Its history is its own, unless `values` from a batch's table are given.
pub(super) fn read(fields: Fields, values: Option<Values>, context: &Context) -> Result<(Member, Presentation)> {
    let request = BacktestRequest::take(fields)?;
    let values = match values {
        Some(values) => values,
        None => request.history.values(&request.series)?,
    };
    let (specification, Reading { history, input }) = request.model.read(values, &request.series, context)?;
    let options = request.forecast.read(context.engine())?;
    let layout = Layout { list: None, digits: request.digits.read()? };
    Ok((Member { history, specification, options, windows: request.windows.read() }, Presentation { input, layout }))
}

impl WindowFields {
    pub fn read(self) -> Windows {
        Windows {
            count: self.windows.map(Whole::get),
            step: self.step.map(Whole::get),
            refit: self.refit.unwrap_or(true),
            past_only: self.past_only.unwrap_or_default(),
        }
    }
}

impl BacktestReply {
    pub fn new(report: BacktestReport, member: &Member, input: Option<InputReport>) -> Self {
        let keys = RowKeys::new(&member.options.levels, &member.options.quantiles);
        let mut forecast = Vec::with_capacity(report.forecasts.len());
        for (scored, naive) in report.forecasts.into_iter().zip(report.naive_forecasts) {
            let Scored { origin, lead, summary, actual, .. } = scored;
            let row = ForecastRow::new(origin, lead, summary, &member.history);
            forecast.push(ForecastRow { origin: Some(origin), actual: Some(actual), baseline: naive, ..row });
        }
        Self {
            forecast: Rows { rows: forecast, keys },
            accuracy: AccuracyRow::new(None, &report.accuracy),
            by_lead: (1..)
                .zip(&report.by_lead)
                .map(|(lead, accuracy)| AccuracyRow::new(Some(lead), accuracy))
                .collect(),
            baseline: AccuracyRow::new(None, &report.baseline),
            intervals: report.intervals.into(),
            input,
            warnings: Some(warning_rows(&report.warnings)),
        }
    }
}

impl Tabular for BacktestReply {
    fn take_warnings(&mut self) -> Vec<WarningRow> {
        self.warnings.take().unwrap_or_default()
    }

    fn rows(&mut self, layout: Layout) -> Result<Vec<u8>> {
        to_rounded_json(&self.forecast, layout.digits)
    }
}
