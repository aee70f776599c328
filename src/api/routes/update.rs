//! `POST /v1/update`.

use axum::response::Response;
use serde::Deserialize;
use serde_json::value::RawValue;
use utoipa::ToSchema;

use super::forecast::FORMATS;
use crate::api::call::Call;
use crate::api::reply::{ForecastReply, Presentation};
use crate::api::request::lists::list;
use crate::api::request::{
    Data, DigitsField, ExtraResultFields, Fields, ForecastFields, Group, HistoryReader, MODEL_HINT, Payload, RowsField,
    SeriesFields, Values, request,
};
use crate::api::{Context, Incoming, Problem, Reply, Result};
use crate::engine::json::{ModelJson, Object};
use crate::engine::{ForecastReport, History, ModelWithJson, Purpose, State, Treatment};

request! {
    /// New values, with either a `state`, or a `model` and its `previous` forecasts.
    struct UpdateRequest {
        update: UpdateFields<'a>,
        new: ObservationsField<'a>,
        forecast: ForecastFields,
        extra_results: ExtraResultFields,
        rows: RowsField,
        digits: DigitsField,
        series: SeriesFields<'a>,
    }
}

#[derive(Deserialize, ToSchema)]
pub(in crate::api) struct UpdateFields<'a> {
    /// The `state` from the previous reply, which holds all that is needed to continue the forecast. It cannot be
    /// combined with `model`, `previous` or `start`. Default: none, and `model` and `previous` are then required.
    state: Option<String>,
    /// The model that made the `previous` forecasts. Default: the one in the `state`.
    #[schema(value_type = Option<ModelJson>)]
    model: Option<Object<ModelJson>>,
    /// The forecasts for leads 1, 2, … that were made before the new observations. There must be more of them than
    /// observations, and at most 10,000. Under a transform they must be medians, and `point` must be `median`. Default:
    /// none, and `state` is then required.
    #[serde(borrow)]
    #[schema(value_type = Option<Vec<f64>>)]
    previous: Option<&'a RawValue>,
    /// What an update from a `state` does with a value that is extremely far from its forecast. Default: `take`, unless
    /// the model was estimated with outlier detection, as it is by the search. The value then becomes a spike or a
    /// level shift of the model.
    surprises: Option<SurprisesName>,
}

/// What to do with an extremely unlikely value. `take` uses it as it is. `hold` treats it as missing, unless the next
/// values confirm it.
#[derive(Clone, Copy, Deserialize, ToSchema)]
#[serde(rename_all = "snake_case")]
#[schema(as = Surprises)]
enum SurprisesName {
    Take,
    Hold,
}

#[derive(ToSchema)]
pub(in crate::api) struct ObservationsField<'a> {
    /// The new values, oldest first, or a table of them. With a `state`, `null` is a missing value. Default: none.
    #[schema(value_type = Option<Data>)]
    pub observations: Option<Payload<'a>>,
}

impl<'a> Group<'a> for ObservationsField<'a> {
    fn take(fields: &mut Fields<'a>) -> Result<Self> {
        Ok(Self { observations: fields.take_payload(&["observations"]) })
    }
}

/// Update a forecast with new values
///
/// With a `state`, the answer is the same as a forecast from the whole history, and its cost does not grow with the
/// history's length. With a `model` and its `previous` forecasts, it applies the textbook updating rule ẑₙ₊₁(l) =
/// ẑₙ(l + 1) + ψₗ·(zₙ₊₁ − ẑₙ(1)).
#[utoipa::path(
    post, path = "/v1/update", tag = "forecasts",
    request_body(content = UpdateRequest, example = json!({
        "model": {"ar": [0.6], "mean": 9, "sigma2": 0.1}, "previous": [8.94, 8.964, 8.9784], "observations": [8.8]
    })),
    responses((status = 200, description = "The new forecast, and each new value's error.", body = ForecastReply))
)]
pub(super) async fn update(call: Call) -> Response {
    call.answer(answer).await
}

pub(in crate::api) fn answer(incoming: &Incoming, context: &Context) -> Result<Reply> {
    incoming.read("observations", FORMATS, context, |fields, format| {
        let Updated { report, history, presentation } = run(fields, None, context)?;
        Reply::forecast(report, &history, presentation.input, format, presentation.layout)
    })
}

pub(super) struct Updated {
    pub report: ForecastReport,
    /// The new values.
    pub history: History,
    pub presentation: Presentation,
}

/// The update by the request's own observations, or by the `values` from a batch's table.
pub(super) fn run(fields: Fields, values: Option<Values>, context: &Context) -> Result<Updated> {
    let mut request = UpdateRequest::take(fields)?;
    let values = values.unwrap_or(Values::Field { name: "observations", payload: request.new.observations });
    let updated = match request.update.state.take() {
        Some(state) => from_state(&state, request, values, context),
        None => from_previous(request, values, context),
    };
    updated.map_err(|problem| problem.renaming("history", "observations"))
}

fn from_state(state: &str, request: UpdateRequest, values: Values, context: &Context) -> Result<Updated> {
    let UpdateRequest { update, forecast, extra_results, rows, digits, series, .. } = request;
    let excluded =
        [("model", update.model.is_some()), ("previous", update.previous.is_some()), ("start", series.start.is_some())];
    ensure_absent(&excluded, "state", "Leave it out: the state holds the model, its forecasts and the time.")?;
    let engine = context.engine();
    let mut options = extra_results.add_to(forecast.read(engine)?)?;
    let layout = rows.read(digits, &mut options)?;
    let state = State::decode(state, engine)?;
    let reading = HistoryReader::after(&state, &series, context).read(values)?;

    let treatment = update.surprises.map(|name| match name {
        SurprisesName::Take => Treatment::Take,
        SurprisesName::Hold => Treatment::Hold,
    });
    let report = engine
        .update(state, &reading.history, treatment, &options)
        .map_err(|error| Problem::of_job(error, &reading.history))?;
    Ok(Updated { report, history: reading.history, presentation: Presentation { input: reading.input, layout } })
}

fn from_previous(request: UpdateRequest, values: Values, context: &Context) -> Result<Updated> {
    let UpdateRequest { update, forecast, extra_results, rows, digits, series, .. } = request;
    let (model, previous) = match (update.model, update.previous) {
        (Some(Object(model)), Some(previous)) => (model, previous),
        (None, Some(_)) => return Err(Problem::missing("model", MODEL_HINT)),
        (Some(_), None) => return Err(Problem::missing("previous", "Add the forecasts made before the observations.")),
        (None, None) => {
            return Err(Problem::missing("state", r#"Get one from /v1/forecast with "include":["state"]."#));
        }
    };
    let excluded = [
        ("horizon", forecast.horizon.is_some()),
        ("include", forecast.include.is_some()),
        ("rows", rows.includes_a_list()),
        ("regressors", series.regressors.is_some()),
        ("revisable", extra_results.revisable.is_some()),
        ("surprises", matches!(update.surprises, Some(SurprisesName::Hold))),
    ];
    ensure_absent(&excluded, "previous", "Leave it out, or update from a `state`.")?;
    let engine = context.engine();
    let model = ModelWithJson::read(model, engine)?;
    let mut options = extra_results.add_to(forecast.read(engine)?)?;
    let layout = rows.read(digits, &mut options)?;
    let previous: Vec<f64> = list("previous", previous.get(), engine.limits.horizon)?;
    let reading = HistoryReader::new(&series, Purpose::Known(Vec::new()), context).read(values)?;

    let report = engine
        .update_previous(model, &previous, &reading.history, &options)
        .map_err(|error| Problem::of_job(error, &reading.history))?;
    Ok(Updated { report, history: reading.history, presentation: Presentation { input: reading.input, layout } })
}

/// Refuses the first of `fields` that is given, since `other` excludes them.
fn ensure_absent(fields: &[(&str, bool)], other: &str, hint: &str) -> Result<()> {
    for &(field, is_given) in fields {
        if is_given {
            return Err(Problem::conflict(field, other, hint));
        }
    }
    Ok(())
}
