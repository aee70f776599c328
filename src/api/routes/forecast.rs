//! `POST /v1/forecast`.

use axum::response::Response;

use crate::api::call::Call;
use crate::api::data::{HistoryFields, SeriesFields, Values};
use crate::api::document::request;
use crate::api::history::History;
use crate::api::method::{Basis, MethodFields};
use crate::api::output::{Extra, ForecastReply, OutputFields};
use crate::api::render::Format;
use crate::api::state::State;
use crate::api::{Context, Incoming, Reply, Result};
use crate::warning::Warning;

request! {
    /// A history, and how to forecast it.
    struct ForecastRequest {
        history: HistoryFields<'a>,
        method: MethodFields<'a>,
        output: OutputFields,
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
    incoming.read("history", &[Format::Csv, Format::Svg], context, |fields, format| {
        let (reply, history) = reply(ForecastRequest::take(fields)?, None, context)?;
        reply.in_format(format, &history)
    })
}

/// The forecast of the request's own history, or of `values` from a batch's table.
pub(super) fn reply(
    request: ForecastRequest,
    values: Option<Values>,
    context: &Context,
) -> Result<(ForecastReply, History)> {
    let (limits, output) = (context.limits, request.output.read(context.limits)?);
    let values = values.map_or_else(|| request.history.values(), Ok)?;
    let (method, history) = request.method.read_with(values, &request.series, context)?;
    output.horizon(&history, method.period(), context)?;

    let (Basis { models, spec, estimation, warnings }, start) = method.resolve(&history, context)?;
    let wants_fitted = output.includes(Extra::Fitted);
    limits.ensure_reply_fits("include", usize::from(wants_fitted) * models.size() * history.values.len())?;
    let (forecasters, fitted) = output
        .traced(wants_fitted, &history, |trace| models.filter(&history.series(), &start, context.budget, trace))?;
    let (mut reply, forecast) = output.reply_after(
        &history,
        State { forecasters, spec, calendar: history.calendar.clone() },
        &warnings,
        context,
    )?;
    reply.warnings.extend((estimation.is_some() && forecast.is_flat()).then(|| (&Warning::FlatForecast).into()));
    (reply.fitted, reply.estimation) = (fitted, estimation);
    Ok((reply.explaining_nulls(), history))
}
