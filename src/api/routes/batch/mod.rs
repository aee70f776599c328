//! `POST /v1/batch`.

mod entries;
mod results;
mod schema;

use axum::response::Response;
use serde::Deserialize;
use serde_json::value::RawValue;

use super::forecast::ForecastRequest;
use crate::api::call::Call;
use crate::api::reply::Format;
use crate::api::request::Fields;
use crate::api::{Context, Incoming, Job, Problem, Reply, Result};
use entries::{Batch, table_reader};
use schema::{BatchReply, BatchRequest};

pub(super) const FORMATS: &[Format] = &[Format::Csv, Format::Table];

#[derive(Deserialize)]
struct BatchFields<'a> {
    #[serde(borrow)]
    defaults: Option<&'a RawValue>,
    series_column: Option<String>,
}

/// Forecast many series
///
/// Each entry is a forecast request whose top-level fields replace those of `defaults`. The body may also be a table:
/// a long one with a column of names, or a wide one with a column for each series. One bad series never fails the
/// others, and a batch that runs out of time returns those that are finished.
#[utoipa::path(
    post, path = "/v1/batch", tag = "forecasts",
    request_body(content = BatchRequest, example = json!({
        "defaults": {"horizon": 2},
        "series": [{"id": "north", "history": [5, 7, 6, 8, 9, 8, 10, 11]}, {"id": "south", "history": [50, 48, 51, 47, 49, 46]}]
    })),
    responses((status = 200, description = "A result or an error for each series, in order.", body = BatchReply))
)]
pub(super) async fn batch(call: Call) -> Response {
    call.runner.answer(call.request, Job { run: answer, is_batch: true }).await
}

pub(in crate::api) fn answer(incoming: &Incoming, context: &Context) -> Result<Reply> {
    incoming.read("series", FORMATS, context, |fields, format| reply(fields, format, context))
}

fn reply(mut fields: Fields, format: Format, context: &Context) -> Result<Reply> {
    let BatchFields { defaults, series_column } = fields.take()?;
    let Some(series) = fields.take_payload(&["series"]) else {
        return Err(Problem::missing("series", r#"Add a list, such as [{"id":"a","history":[3,5,4]}]."#));
    };
    let defaults = match defaults {
        Some(text) => Fields::from_field("defaults", text)?,
        None => Fields::default(),
    };
    // Options beside `series`, as those of the query are, count as defaults.
    let defaults = defaults.joined(fields.into_given())?;
    let shared = ForecastRequest::take(defaults.clone().and_known(&["series", "defaults", "series_column"]))?;
    let table = table_reader(series, series_column.as_deref(), &shared, context)?;
    let batch = Batch::new(defaults, series, table.as_ref(), context)?;
    if format == Format::Json { results::as_json(&batch, context) } else { results::as_table(&batch, format, context) }
}
