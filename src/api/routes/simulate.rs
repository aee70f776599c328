//! `POST /v1/simulate`.

use std::hash::{BuildHasher, RandomState};

use axum::response::Response;
use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use crate::api::call::Call;
use crate::api::data::{HistoryFields, SeriesFields};
use crate::api::document::request;
use crate::api::history::InputReport;
use crate::api::limits::count_within;
use crate::api::method::{Basis, IntervalsName, MethodFields};
use crate::api::output::OutputFields;
use crate::api::output::WORK_PER_NUMBER;
use crate::api::wire::estimation::Estimation;
use crate::api::wire::model::ModelSpec;
use crate::api::wire::number::{Finite, Whole};
use crate::api::wire::warning::{WarningRow, warning_rows};
use crate::api::{Context, Incoming, Reply, Result};
use crate::warning::Warning;

request! {
    /// A forecast request, and how many futures to draw.
    struct SimulateRequest {
        history: HistoryFields<'a>,
        draws: DrawFields,
        method: MethodFields<'a>,
        output: OutputFields,
        series: SeriesFields<'a>,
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
    model: ModelSpec,
    /// What the paths' spread covers.
    intervals: IntervalsName,
    /// When the model was estimated: how, and how well it fits.
    #[serde(skip_serializing_if = "Option::is_none")]
    estimation: Option<Estimation>,
    /// What was read, when that was a table or had timestamps.
    #[serde(skip_serializing_if = "Option::is_none")]
    input: Option<InputReport>,
    /// Caveats; usually none.
    warnings: Vec<WarningRow>,
}

/// One list for all paths, since millions of short ones would cost several times their numbers.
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
    let Context { limits, budget } = *context;
    let (method, history) = request.method.read_with(request.history.values()?, &request.series, context)?;
    let output = request.output.read(limits)?;
    let count = count_within("paths", "paths", request.draws.paths.map_or(100, |paths| paths.0), limits.reply_numbers)?;
    let horizon_under = |period| {
        let horizon = output.horizon(&history, period, context)?;
        limits.ensure_reply_fits("paths", count.saturating_mul(horizon)).map(|()| horizon)
    };
    horizon_under(method.period())?;
    let seed = request.draws.seed.map_or_else(|| RandomState::new().hash_one(()) >> 11, |seed| seed.0);

    let (Basis { models, spec, estimation, mut warnings }, start) = method.resolve(&history, context)?;
    let (series, horizon) = (history.series(), horizon_under(models.principal.model.terms().period)?);
    let forecast = models.filter(&series, &start, budget, None)?.forecast(horizon, &series.future(), budget)?;
    budget.expect(WORK_PER_NUMBER * count * horizon)?;
    let mut values = Vec::new();
    forecast.simulate(count, seed, budget, |path| values.extend(path.iter().map(|value| value.map(Finite))))?;
    warnings.extend(values.iter().any(Option::is_none).then_some(Warning::UnboundedLimit));
    warnings.extend((!output.extras.is_empty()).then_some(Warning::OptionWithoutEffect("include")));
    Reply::json(&SimulateReply {
        paths: Paths { values, horizon },
        seed,
        model: spec,
        intervals: models.intervals.into(),
        estimation,
        input: history.input.clone(),
        warnings: warning_rows(&warnings),
    })
}
