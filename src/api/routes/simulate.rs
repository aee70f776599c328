//! `POST /v1/simulate`.

use std::sync::Arc;

use axum::response::Response;
use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use crate::api::call::Call;
use crate::api::reply::{Estimation, Finite, InputReport, IntervalsName, WarningRow, warning_rows};
use crate::api::request::{DigitsField, ForecastFields, HistoryField, ModelFields, SeriesFields, request};
use crate::api::{Context, Incoming, Problem, Reply, Result};
use crate::engine::Draws;
use crate::engine::json::{ModelJson, Whole};

request! {
    /// A forecast request, with the number of future paths to simulate.
    struct SimulateRequest {
        history: HistoryField<'a>,
        draws: DrawFields,
        model: ModelFields<'a>,
        forecast: ForecastFields,
        series: SeriesFields<'a>,
        digits: DigitsField,
    }
}

#[derive(Deserialize, ToSchema)]
pub(in crate::api) struct DrawFields {
    /// The number of paths to simulate. Paths × horizon may be at most 10,000,000. Default: 100.
    #[schema(value_type = Option<usize>, minimum = 1, maximum = 10000000)]
    paths: Option<Whole>,
    /// The seed of the random numbers. The same seed gives the same paths. Default: a random seed.
    #[schema(value_type = Option<u64>)]
    seed: Option<Whole<u64>>,
}

/// Possible future paths, drawn at random from the forecast distribution.
#[derive(Serialize, ToSchema)]
struct SimulateReply {
    /// The paths, each with a value for every lead, on the data's scale. A value is null where a Box–Cox transform with
    /// λ < 0 leaves it unbounded.
    #[schema(value_type = Vec<Vec<Option<f64>>>)]
    paths: Paths,
    /// The seed that was used. Send it again to get the same paths. A random seed is below 2^53, so that JavaScript
    /// reads it exactly.
    seed: u64,
    /// The model. You can send it unchanged as the `model` of another request.
    #[schema(value_type = ModelJson)]
    model: Arc<ModelJson>,
    /// Which uncertainty the spread of the paths allows for.
    intervals: IntervalsName,
    /// How the data was read. It is present if the history was a table or had timestamps.
    #[serde(skip_serializing_if = "Option::is_none")]
    input: Option<InputReport>,
    /// What you should know about this answer. The list is usually empty.
    warnings: Vec<WarningRow>,
    /// How the model was estimated, and how well it fits. It is absent if you gave the model.
    #[serde(skip_serializing_if = "Option::is_none")]
    estimation: Option<Estimation>,
}

/// All paths in one list, which is written as a list of lists.
struct Paths {
    values: Vec<Option<Finite>>,
    horizon: usize,
}

impl Serialize for Paths {
    fn serialize<S: serde::Serializer>(&self, serializer: S) -> std::result::Result<S::Ok, S::Error> {
        serializer.collect_seq(self.values.chunks(self.horizon))
    }
}

/// Simulate future paths
///
/// Draws possible futures of the series at random. Use them for questions that intervals cannot answer, such as how
/// high the series' peak within the horizon may be.
#[utoipa::path(
    post, path = "/v1/simulate", tag = "forecasts",
    request_body(content = SimulateRequest, example = json!({
        "model": {"ar": [0.6], "mean": 9, "sigma2": 0.1}, "history": [9.6, 9, 9, 8.9],
        "horizon": 3, "paths": 5, "seed": 1
    })),
    responses((status = 200, description = "The paths.", body = SimulateReply))
)]
pub(super) async fn simulate(call: Call) -> Response {
    call.answer(answer).await
}

fn answer(incoming: &Incoming, context: &Context) -> Result<Reply> {
    incoming.read("history", &[], context, |fields, _| reply(SimulateRequest::take(fields)?, context))
}

fn reply(request: SimulateRequest, context: &Context) -> Result<Reply> {
    let digits = request.digits.read()?;
    let engine = context.engine();
    let (specification, reading) =
        request.model.read(request.history.values(&request.series)?, &request.series, context)?;
    let options = request.forecast.read(engine)?;
    let draws = Draws { paths: request.draws.paths.map(Whole::get), seed: request.draws.seed.map(Whole::get) };

    let simulation = engine
        .simulate(&reading.history, &specification, &options, draws)
        .map_err(|error| Problem::of_job(error, &reading.history))?;
    let values = simulation.values.into_iter().map(|value| value.map(Finite)).collect();
    Reply::rounded_json(
        digits,
        &SimulateReply {
            paths: Paths { values, horizon: simulation.horizon },
            seed: simulation.seed,
            model: simulation.fit.json,
            intervals: simulation.fit.models.intervals.into(),
            estimation: simulation.fit.estimation.map(Estimation::from),
            input: reading.input,
            warnings: warning_rows(&simulation.fit.warnings),
        },
    )
}
