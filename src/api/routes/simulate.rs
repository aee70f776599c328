//! `POST /v1/simulate`.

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
    /// A forecast request, and how many futures to draw.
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
    /// The number of futures. Paths × horizon may be at most 10,000,000. Default: 100.
    #[schema(value_type = Option<usize>, minimum = 1, maximum = 10000000)]
    paths: Option<Whole>,
    /// The same seed gives the same paths. Default: a random one.
    #[schema(value_type = Option<u64>)]
    seed: Option<Whole<u64>>,
}

/// Futures drawn from the forecast distribution.
#[derive(Serialize, ToSchema)]
struct SimulateReply {
    /// Paths × horizon, on the data's scale. Null where a Box–Cox transform with λ < 0 leaves a value unbounded.
    #[schema(value_type = Vec<Vec<Option<f64>>>)]
    paths: Paths,
    /// The seed used. A random one is below 2^53, so that JavaScript reads it exactly.
    seed: u64,
    /// The model, which can be posted back as it is.
    model: ModelJson,
    /// What the paths' spread covers.
    intervals: IntervalsName,
    /// What was read, when that was a table or had timestamps.
    #[serde(skip_serializing_if = "Option::is_none")]
    input: Option<InputReport>,
    /// Caveats; usually none.
    warnings: Vec<WarningRow>,
    /// When the model was estimated: how, and how well it fits.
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
/// Use them for what limits cannot tell, such as the chance that a value is ever passed.
#[utoipa::path(
    post, path = "/v1/simulate", tag = "forecasts",
    request_body(content = SimulateRequest, example = json!({
        "model": {"ar": [0.6], "mean": 9, "sigma2": 0.1}, "history": [9.6, 9, 9, 8.9], "horizon": 3, "paths": 5, "seed": 1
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
