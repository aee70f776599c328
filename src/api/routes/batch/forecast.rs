//! `POST /v1/batch`.

use axum::response::Response;

use super::FORMATS;
use super::entries::{BatchBody, TableHints};
use super::results::Results;
use super::schema::{BatchReply, BatchRequest};
use crate::api::call::Call;
use crate::api::reply::{ForecastReply, Format, Presentation};
use crate::api::request::Fields;
use crate::api::routes::forecast::{self, ForecastRequest};
use crate::api::{Context, Incoming, Job, Problem, Reply, Result};
use crate::engine::{Answer, Engine, ForecastReport, Label};

/// Forecast many series
///
/// Each entry of `series` is a forecast request, whose top-level fields override those in `defaults`. The body may also
/// be a table, either with key columns that tell the series apart, or with a column for each series. `totals` adds
/// totals that equal the sums of their series, and `share` lets series with short histories learn from the others. A
/// series that fails gets its own error, and the others are still forecast.
#[utoipa::path(
    post, path = "/v1/batch", tag = "forecasts",
    request_body(content = BatchRequest, example = json!({
        "defaults": {"horizon": 2},
        "series": [
            {"id": "north", "history": [5, 7, 6, 8, 9, 8, 10, 11]},
            {"id": "south", "history": [50, 48, 51, 47, 49, 46]}
        ]
    })),
    responses((status = 200, description = "A result or an error for each series, in order.", body = BatchReply))
)]
pub(in crate::api) async fn batch(call: Call) -> Response {
    call.runner.answer(call.request, Job { run: answer, is_batch: true }).await
}

pub(in crate::api) fn answer(incoming: &Incoming, context: &Context) -> Result<Reply> {
    incoming.read("series", FORMATS, context, |fields, format| reply(fields, format, context))
}

fn reply(fields: Fields, format: Format, context: &Context) -> Result<Reply> {
    let body = BatchBody::take(fields)?;
    let ForecastRequest { history, model, forecast, extra_results, rows, digits, series, .. } =
        ForecastRequest::take(body.shared())?;
    let mut layout_of_totals = Default::default();
    let options_of_totals = forecast.read(context.engine()).and_then(|options| {
        let mut options = extra_results.add_to(options)?;
        layout_of_totals = rows.read(digits, &mut options)?;
        Ok(options)
    });
    let options = body.table.read(&model, options_of_totals)?;
    let entries = body.entries(&TableHints::of_histories(&history, &series, &model), context)?;

    let results = Results::new(format, context.limits);
    let read = |index: usize, engine: Engine| {
        let (fields, values) = entries.request(index)?;
        forecast::read(fields, values, &results.context_of(engine)?)
    };
    let keep = |label: &Label, answer: Result<Answer<ForecastReport, Presentation>>| {
        let reply = answer.and_then(|Answer { member, note, report }| {
            let Presentation { input, layout } = note.unwrap_or(Presentation { input: None, layout: layout_of_totals });
            let report = report.map_err(|error| Problem::of_job(error, &member.history))?;
            Ok((ForecastReply::new(report, &member.history, input), layout))
        });
        results.write(label, reply)
    };
    results.reply(context.batch(&entries.labels).forecast(&options, read, keep)?, None)
}
