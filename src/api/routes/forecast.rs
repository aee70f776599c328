//! `POST /v1/forecast`.

use axum::response::Response;

use crate::api::call::Call;
use crate::api::reply::{ForecastReply, Format, Layout};
use crate::api::request::{
    DigitsField, ForecastFields, HistoryField, ModelFields, Reading, RowsField, SeriesFields, ThresholdField, Values,
    request,
};
use crate::api::{Context, Incoming, Problem, Reply, Result};
use crate::engine::ForecastReport;

pub(super) const FORMATS: &[Format] = &[Format::Csv, Format::Table, Format::Svg];

request! {
    /// A history, and how to forecast it.
    struct ForecastRequest {
        history: HistoryField<'a>,
        model: ModelFields<'a>,
        forecast: ForecastFields,
        line: ThresholdField,
        rows: RowsField,
        digits: DigitsField,
        series: SeriesFields<'a>,
    }
}

/// Forecast a series
///
/// Returns a point forecast, a standard error and limits for each lead, and the model's ψ weights. Without a `model`,
/// one is chosen and estimated from the history.
#[utoipa::path(
    post, path = "/v1/forecast", tag = "forecasts",
    request_body(content = ForecastRequest, example = json!({
        "model": {"ar": [0.6], "mean": 9, "sigma2": 0.1}, "history": [9.6, 9, 9, 8.9], "horizon": 2
    })),
    responses((status = 200, description = "The forecast.", body = ForecastReply))
)]
pub(super) async fn forecast(call: Call) -> Response {
    call.answer(answer).await
}

pub(in crate::api) fn answer(incoming: &Incoming, context: &Context) -> Result<Reply> {
    incoming.read("history", FORMATS, context, |fields, format| {
        let (report, reading, layout) = run(ForecastRequest::take(fields)?, None, context)?;
        Reply::forecast(report, &reading.history, reading.input, format, layout)
    })
}

/// The forecast of the request's own history, or of `values` from a batch's table.
pub(super) fn run(
    request: ForecastRequest,
    values: Option<Values>,
    context: &Context,
) -> Result<(ForecastReport, Reading, Layout)> {
    let engine = context.engine();
    let mut options = request.forecast.read(engine)?;
    options.threshold = request.line.threshold;
    let layout = request.rows.read(request.digits, &mut options)?;
    let values = match values {
        Some(values) => values,
        None => request.history.values(&request.series)?,
    };
    let (specification, reading) = request.model.read(values, &request.series, context)?;
    let report = engine
        .forecast(&reading.history, &specification, &options)
        .map_err(|error| Problem::of_job(error, &reading.history))?;
    Ok((report, reading, layout))
}
