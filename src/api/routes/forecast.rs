//! `POST /v1/forecast`.

use axum::response::Response;

use crate::api::call::Call;
use crate::api::reply::{ForecastReply, Format, Presentation};
use crate::api::request::{
    DigitsField, ExtraResultFields, Fields, ForecastFields, HistoryField, ModelFields, Reading, RowsField,
    SeriesFields, Values, request,
};
use crate::api::{Context, Incoming, Problem, Reply, Result};
use crate::engine::{Member, Windows};

pub(super) const FORMATS: &[Format] = &[Format::Csv, Format::Table, Format::Svg];

request! {
    /// A history, with options that say how to forecast it.
    struct ForecastRequest {
        history: HistoryField<'a>,
        model: ModelFields<'a>,
        forecast: ForecastFields,
        extra_results: ExtraResultFields,
        rows: RowsField,
        digits: DigitsField,
        series: SeriesFields<'a>,
    }
}

/// Forecast a series
///
/// Returns a point forecast, its standard error and prediction intervals for each future step, and the model's ψ
/// weights. Only `history` is required. If you give no `model`, one is chosen and estimated from the history.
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
        let (Member { history, specification, options, .. }, Presentation { input, layout }) =
            read(fields, None, context)?;
        let report = context.engine().forecast(&history, &specification, &options);
        Reply::forecast(report.map_err(|error| Problem::of_job(error, &history))?, &history, input, format, layout)
    })
}

/// Reads a forecast request. Its history is its own, unless `values` from a batch's table are given.
pub(super) fn read(fields: Fields, values: Option<Values>, context: &Context) -> Result<(Member, Presentation)> {
    let request = ForecastRequest::take(fields)?;
    let mut options = request.extra_results.add_to(request.forecast.read(context.engine())?)?;
    let layout = request.rows.read(request.digits, &mut options)?;
    let values = match values {
        Some(values) => values,
        None => request.history.values(&request.series)?,
    };
    let (specification, Reading { history, input }) = request.model.read(values, &request.series, context)?;
    Ok((Member { history, specification, options, windows: Windows::default() }, Presentation { input, layout }))
}
