//! `POST /v1/forecast`.

use axum::response::Response;

use crate::api::call::Call;
use crate::api::document::request;
use crate::api::fields::Fields;
use crate::api::history::{HistoryFields, SeriesFields};
use crate::api::method::{Method, MethodFields};
use crate::api::output::{Extra, ForecastReply, OutputFields};
use crate::api::wire::rows::StepRow;
use crate::api::{Context, Incoming, Reply, Result};
use crate::forecast::Forecaster;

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
/// Returns a point forecast, a standard error and limits for each lead, and the model's ψ weights.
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

fn answer(incoming: &Incoming, context: &Context) -> Result<Reply> {
    let request = ForecastRequest::take(Fields::from_json(&incoming.body)?)?;
    let Method { spec, model, start, .. } = request.method.read(context.limits)?;
    let output = request.output.read(context.limits)?;
    let history = request.history.read(request.series, context.limits)?;
    let horizon = output.horizon(&history, model.terms().period, context.limits)?;

    let mut fitted = output.includes(Extra::Fitted).then(Vec::new);
    let forecaster = Forecaster::traced(model, &history.series(), &start, context.budget, &mut |step| {
        fitted.iter_mut().for_each(|rows| rows.push(StepRow::new(&step, output.point)));
    })?;
    let mut reply = output.reply_after(&history, horizon, &forecaster, spec, context)?;
    reply.fitted = fitted;
    Reply::json(&reply.explaining_nulls())
}
