//! `POST /v1/batch/backtest`.

use axum::response::Response;
use serde::Serialize;

use super::FORMATS;
use super::entries::{BatchBody, TableHints};
use super::results::Results;
use super::schema::{BatchBacktestReply, BatchBacktestRequest};
use crate::api::call::Call;
use crate::api::reply::{AccuracyRow, Format, Layout, Presentation, to_rounded_json};
use crate::api::request::Fields;
use crate::api::routes::backtest::{self, BacktestReply, BacktestRequest};
use crate::api::{Context, Incoming, Job, Problem, Reply, Result};
use crate::engine::{Answer, BacktestReport, Engine, Label, TableBacktest};

/// What the reply says about the whole table.
#[derive(Serialize)]
struct Overall {
    accuracy: AccuracyRow,
    baseline: AccuracyRow,
    worst: Vec<String>,
}

/// Backtest many series
///
/// Takes many series in the same forms as `/v1/batch`, with the options of `/v1/backtest`. It reports the accuracy of
/// each series and of the table as a whole. With `totals` or `share`, every window forecasts the whole table as
/// `/v1/batch` would have at that origin.
#[utoipa::path(
    post, path = "/v1/batch/backtest", tag = "forecasts",
    request_body(content = BatchBacktestRequest, example = json!({
        "defaults": {"horizon": 2, "windows": 2},
        "series": [
            {"id": "north", "history": [5, 7, 6, 8, 9, 8, 10, 11, 10, 12, 13, 12]},
            {"id": "south", "history": [50, 48, 51, 47, 49, 46, 48, 45, 47, 44, 45, 43]}
        ]
    })),
    responses((
        status = 200,
        description = "The table's accuracy, and a result or an error for each series.",
        body = BatchBacktestReply
    ))
)]
pub(in crate::api) async fn batch_backtest(call: Call) -> Response {
    call.runner.answer(call.request, Job { run: answer, is_batch: true }).await
}

pub(in crate::api) fn answer(incoming: &Incoming, context: &Context) -> Result<Reply> {
    incoming.read("series", FORMATS, context, |fields, format| reply(fields, format, context))
}

fn reply(fields: Fields, format: Format, context: &Context) -> Result<Reply> {
    let body = BatchBody::take(fields)?;
    let BacktestRequest { history, windows, model, forecast, digits, series, .. } =
        BacktestRequest::take(body.shared())?;
    let options = body.table.read(&model, forecast.read(context.engine()))?;
    let digits = digits.read()?;
    let entries = body.entries(&TableHints::of_histories(&history, &series, &model), context)?;

    let results = Results::new(format, context.limits);
    let read = |index: usize, engine: Engine| {
        let (fields, values) = entries.request(index)?;
        backtest::read(fields, values, &results.context_of(engine)?)
    };
    let keep = |label: &Label, answer: Result<Answer<BacktestReport, Presentation>>| {
        let reply = answer.and_then(|Answer { member, note, report }| {
            let of_a_total = Presentation { input: None, layout: Layout { list: None, digits } };
            let Presentation { input, layout } = note.unwrap_or(of_a_total);
            let report = report.map_err(|error| Problem::of_job(error, &member.history))?;
            Ok((BacktestReply::new(report, &member, input), layout))
        });
        results.write(label, reply)
    };
    let TableBacktest { results: finished, accuracy, baseline, worst } =
        context.batch(&entries.labels).backtest(&options, &windows.read(), read, keep)?;
    let overall =
        Overall { accuracy: AccuracyRow::new(None, &accuracy), baseline: AccuracyRow::new(None, &baseline), worst };
    results.reply(finished, Some(to_rounded_json(&overall, digits)?))
}
