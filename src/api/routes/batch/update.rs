//! `POST /v1/batch/update`.

use std::collections::{HashMap, HashSet};

use axum::response::Response;
use serde::Deserialize;
use serde_json::value::RawValue;

use super::FORMATS;
use super::entries::{BatchBody, TableHints};
use super::results::Results;
use super::schema::{BatchReply, BatchUpdateRequest};
use crate::api::call::Call;
use crate::api::reply::{ForecastReply, Format};
use crate::api::request::Fields;
use crate::api::routes::update::{self, UpdateRequest, Updated};
use crate::api::{Context, Incoming, Job, Reply, Result};
use crate::engine::{End, Engine, Label, State, ensure_within};

#[derive(Deserialize)]
struct StatesField<'a> {
    #[serde(borrow)]
    states: Option<HashMap<String, &'a RawValue>>,
}

/// Update many forecasts
///
/// Each entry of `series` is a request as for `/v1/update`, whose top-level fields override those in `defaults`.
/// `series` may also be a table of new values. In that case, give each series' state in `states`.
#[utoipa::path(
    post, path = "/v1/batch/update", tag = "forecasts",
    request_body(content = BatchUpdateRequest, example = json!({
        "defaults": {"model": {"ar": [0.6], "mean": 9, "sigma2": 0.1}},
        "series": [
            {"id": "north", "previous": [8.94, 8.964, 8.9784], "observations": [8.8]},
            {"id": "south", "previous": [9.3, 9.18, 9.108], "observations": [9.5]}
        ]
    })),
    responses((status = 200, description = "A result or an error for each series, in order.", body = BatchReply))
)]
pub(in crate::api) async fn batch_update(call: Call) -> Response {
    call.runner.answer(call.request, Job { run: answer, is_batch: true }).await
}

fn answer(incoming: &Incoming, context: &Context) -> Result<Reply> {
    incoming.read("series", FORMATS, context, |fields, format| reply(fields, format, context))
}

fn reply(mut fields: Fields, format: Format, context: &Context) -> Result<Reply> {
    let states = fields.take::<StatesField>()?.states.unwrap_or_default();
    let body = BatchBody::take(fields)?;
    body.table.ensure_absent("An update")?;
    let shared = UpdateRequest::take(body.shared().and_known(&["states"]))?;
    // The models say which of a table's columns are regressors. The first state's model is taken to speak for all.
    let first_state =
        states.iter().min_by_key(|(id, _)| *id).and_then(|(_, text)| serde_json::from_str::<String>(text.get()).ok());
    let first_state = first_state.and_then(|text| State::decode(&text, context.engine()).ok());
    let regressors = first_state.as_ref().map(|state| state.json.regressor_names()).unwrap_or_default();
    let hints = TableHints {
        data: "observations",
        has_default_data: shared.new.observations.is_some(),
        series: &shared.series,
        regressors,
    };
    let entries = body.entries(&hints, context)?;

    // A series without new rows keeps its state, and still gets a result.
    let listed: HashSet<&str> = entries.labels.iter().map(|label| label.id.as_str()).collect();
    let mut unlisted: Vec<&String> = states.keys().filter(|id| !listed.contains(id.as_str())).collect();
    unlisted.sort_unstable();
    let mut labels = entries.labels.clone();
    labels.extend(unlisted.into_iter().map(|id| Label { id: id.clone(), keys: Vec::new() }));
    ensure_within("states", "series", labels.len(), context.limits.batch_series)?;

    let results = Results::new(format, context.limits);
    let update = |index: usize, engine: Engine| {
        let (fields, values) =
            if index < entries.labels.len() { entries.request(index)? } else { (body.defaults.clone(), None) };
        let state = states.get(&labels[index].id).map(|&state| ("state", state.get()));
        update::run(fields.joined(state)?, values, &results.context_of(engine)?)
    };
    let finished = context.batch(&labels).apart(|index, engine| {
        let updated = update(index, engine);
        let end = updated.as_ref().ok().and_then(|updated| End::of(&updated.history));
        let reply = updated.map(|Updated { report, history, presentation }| {
            (ForecastReply::new(report, &history, presentation.input), presentation.layout)
        });
        (results.write(&labels[index], reply), end)
    });
    results.reply(finished, None)
}
