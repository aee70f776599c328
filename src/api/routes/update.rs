//! `POST /v1/update`.

use axum::response::Response;
use serde::Deserialize;
use serde_json::value::RawValue;
use utoipa::ToSchema;

use crate::api::call::Call;
use crate::api::document::request;
use crate::api::fields::{Fields, list};
use crate::api::history::SeriesFields;
use crate::api::output::{Extra, ForecastReply, OutputFields};
use crate::api::state::State;
use crate::api::wire::model::ModelSpec;
use crate::api::wire::object::Object;
use crate::api::wire::rows::StepRow;
use crate::api::{Code, Context, Incoming, Problem, Reply, Result};
use crate::forecast::update_previous;
use crate::model::{Point, Transform};

request! {
    /// New values, with either a `state`, or a `model` and its `previous` forecasts.
    struct UpdateRequest {
        update: UpdateFields<'a>,
        output: OutputFields,
        series: SeriesFields<'a>,
    }
}

#[derive(Deserialize, ToSchema)]
pub(in crate::api) struct UpdateFields<'a> {
    /// The `state` of the last reply. It excludes `model`, `previous` and `start`. Default: the textbook rule.
    state: Option<String>,
    /// The new values, oldest first. With a `state`, `null` is a missing value. Default: none.
    #[serde(borrow)]
    #[schema(value_type = Option<Vec<Option<f64>>>)]
    observations: Option<&'a RawValue>,
    /// The model that made the `previous` forecasts. Default: the one in the `state`.
    #[schema(value_type = Option<ModelSpec>)]
    model: Option<Object<ModelSpec>>,
    /// The forecasts for leads 1, 2, … from before the observations: more of them than observations, and at most
    /// 10,000. Under a transform they are medians, and `point` must say so. Default: a `state` is used.
    #[serde(borrow)]
    #[schema(value_type = Option<Vec<f64>>)]
    previous: Option<&'a RawValue>,
}

/// Update a forecast with new values
///
/// From a `state`, the answer equals a forecast from the whole history, at a cost that does not depend on its length.
/// From a `model` and its `previous` forecasts, it is the textbook rule ẑₙ₊₁(l) = ẑₙ(l + 1) + ψₗ·(zₙ₊₁ − ẑₙ(1)).
#[utoipa::path(
    post, path = "/v1/update", tag = "forecasts",
    request_body(content = UpdateRequest, example = json!({
        "model": {"ar": [0.6], "mean": 9, "sigma2": 0.1}, "previous": [8.94, 8.964, 8.9784], "observations": [8.8]
    })),
    responses((status = 200, description = "The new forecast, and each value's surprise.", body = ForecastReply))
)]
pub(super) async fn update(call: Call) -> Response {
    call.answer(answer).await
}

fn answer(incoming: &Incoming, context: &Context) -> Result<Reply> {
    let mut request = UpdateRequest::take(Fields::from_json(&incoming.body)?)?;
    let reply = match request.update.state.take() {
        Some(state) => from_state(&state, request, context),
        None => from_previous(request, context),
    };
    Reply::json(&reply.map_err(|problem| problem.renaming("history", "observations"))?.explaining_nulls())
}

/// Refuses the first of `fields` that is given, since `form` excludes them.
fn exclude<const N: usize>(form: &str, fields: [(&str, bool); N], hint: &str) -> Result<()> {
    fields.iter().find(|(_, is_given)| *is_given).map_or(Ok(()), |(field, _)| Err(Problem::conflict(field, form, hint)))
}

fn from_state(state: &str, request: UpdateRequest, context: &Context) -> Result<ForecastReply> {
    let UpdateRequest { update, output, series, .. } = request;
    let given =
        [("model", update.model.is_some()), ("previous", update.previous.is_some()), ("start", series.start.is_some())];
    exclude("state", given, "Leave it out: the state holds the model, its forecasts and the time.")?;
    let mut output = output.read(context.limits)?;
    output.extras.push(Extra::State);
    let State { forecasters, spec } = State::decode(state, context)?;
    let history = series.read("observations", update.observations, context.limits)?;
    let horizon = output.horizon(&history, forecasters.model().terms().period, context.limits)?;
    let per_value = StepRow::NUMBERS.max(forecasters.size());
    let numbers = output.numbers(history.values.len(), horizon) + history.values.len() * per_value;
    context.limits.ensure_reply_fits("observations", numbers)?;

    let (model, regressors) = (forecasters.model(), history.regressors());
    let warnings = [model.warnings(), history.idle_regressors(model)].concat();
    let (forecasters, innovations) =
        output.traced(true, |trace| forecasters.updated(&history.values, &regressors, context.budget, trace))?;
    let (mut reply, _) = output.reply_after(&history, State { forecasters, spec }, &warnings, context)?;
    reply.fitted = output.includes(Extra::Fitted).then(|| innovations.clone()).flatten();
    reply.innovations = innovations;
    Ok(reply)
}

fn from_previous(request: UpdateRequest, context: &Context) -> Result<ForecastReply> {
    let UpdateRequest { update, output, series, .. } = request;
    let (spec, previous) = match (update.model, update.previous) {
        (Some(Object(spec)), Some(previous)) => (spec, previous),
        (None, Some(_)) => return Err(Problem::missing("model", ModelSpec::HINT)),
        (Some(_), None) => return Err(Problem::missing("previous", "Add the forecasts made before the observations.")),
        (None, None) => {
            return Err(Problem::missing("state", r#"Get one from /v1/forecast with "include":["state"]."#));
        }
    };
    let given = [
        ("horizon", output.horizon.is_some()),
        ("include", output.include.is_some()),
        ("regressors", series.regressors.is_some()),
    ];
    exclude("previous", given, "Leave it out, or update from a `state`.")?;
    let (model, output) = (spec.to_model(context.limits)?, output.read(context.limits)?);
    let transform = model.terms().transform;
    if transform != Transform::None && output.point != Point::Median {
        let detail = "Under a transform, only medians can be updated by this rule.";
        return Err(Problem::invalid("point", detail, r#"Send medians as `previous`, and add "point":"median"."#));
    }
    let previous: Vec<f64> = list("previous", previous, context.limits.horizon)?;
    let centres = previous.iter().enumerate().map(|(index, &value)| transform.apply(value, index));
    let centres = centres
        .collect::<std::result::Result<_, _>>()
        .map_err(|error| Problem::from(error).renaming("history", "previous"))?;
    let history = series.read("observations", update.observations, context.limits)?;
    if let Some(index) = history.values.iter().position(Option::is_none) {
        let (detail, hint) = ("The textbook rule needs every observation.", "Update from a `state`, which takes gaps.");
        return Err(Problem::new(Code::MissingValues, detail, hint).at(format!("observations[{index}]")));
    }

    let (forecast, steps) = update_previous(&model, centres, &history.values, history.start, context.budget)?;
    let mut reply = output.reply(&forecast, &model, spec, &model.warnings(), context)?;
    reply.innovations = Some(steps.iter().map(|step| StepRow::new(step, output.point)).collect());
    Ok(reply)
}
