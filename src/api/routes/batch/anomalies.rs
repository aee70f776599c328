//! `POST /v1/batch/anomalies`.

use axum::response::Response;

use super::FORMATS;
use super::entries::{BatchBody, TableHints};
use super::results::Results;
use super::schema::{BatchAnomaliesReply, BatchAnomaliesRequest};
use crate::api::call::Call;
use crate::api::reply::Format;
use crate::api::request::Fields;
use crate::api::routes::anomalies::{self, AnomaliesReply, AnomaliesRequest, Detected};
use crate::api::{Context, Incoming, Job, Reply, Result};
use crate::engine::End;

/// Find the anomalies of many series
///
/// Takes many series in the same forms as `/v1/batch`, with the options of `/v1/anomalies`. Each series is checked
/// separately.
#[utoipa::path(
    post, path = "/v1/batch/anomalies", tag = "forecasts",
    request_body(content = BatchAnomaliesRequest, example = json!({
        "series": [
            {
                "id": "north",
                "history": [20, 22, 21, 19, 20, 23, 21, 20, 22, 19, 21, 61, 21, 20, 19, 22, 21, 23, 20, 21]
            },
            {"id": "south", "history": [50, 48, 51, 47, 49, 46, 48, 45, 47, 44, 45, 43]}
        ]
    })),
    responses((
        status = 200, description = "A result or an error for each series, in order.", body = BatchAnomaliesReply
    ))
)]
pub(in crate::api) async fn batch_anomalies(call: Call) -> Response {
    call.runner.answer(call.request, Job { run: answer, is_batch: true }).await
}

pub(in crate::api) fn answer(incoming: &Incoming, context: &Context) -> Result<Reply> {
    incoming.read("series", FORMATS, context, |fields, format| reply(fields, format, context))
}

fn reply(fields: Fields, format: Format, context: &Context) -> Result<Reply> {
    let body = BatchBody::take(fields)?;
    body.table.ensure_absent("A search for anomalies")?;
    let AnomaliesRequest { history, model, series, .. } = AnomaliesRequest::take(body.shared())?;
    let entries = body.entries(&TableHints::of_histories(&history, &series, &model), context)?;
    let results = Results::new(format, context.limits);
    let finished = context.batch(&entries.labels).apart(|index, engine| {
        let detected = entries
            .request(index)
            .and_then(|(fields, values)| anomalies::run(fields, values, &results.context_of(engine)?));
        let end = detected.as_ref().ok().and_then(|detected| End::of(&detected.history));
        let reply = detected.map(|Detected { report, history, presentation }| {
            (AnomaliesReply::new(&report, &history, presentation.input), presentation.layout)
        });
        (results.write(&entries.labels[index], reply), end)
    });
    results.reply(finished, None)
}
