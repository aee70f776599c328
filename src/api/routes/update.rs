//! `POST /v1/update`.

use axum::response::Response;
use serde::Deserialize;
use serde_json::value::RawValue;
use utoipa::ToSchema;

use crate::api::call::Call;
use crate::api::data::{Continuation, SeriesFields, Values};
use crate::api::document::request;
use crate::api::fields::list;
use crate::api::history::History;
use crate::api::output::WORK_PER_NUMBER;
use crate::api::output::{Extra, ForecastReply, OutputFields};
use crate::api::render::Format;
use crate::api::state::State;
use crate::api::wire::data::Data;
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
    /// The new values, oldest first, or a table of them. With a `state`, `null` is a missing value. Default: none.
    #[serde(borrow)]
    #[schema(value_type = Option<Data>)]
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

pub(in crate::api) fn answer(incoming: &Incoming, context: &Context) -> Result<Reply> {
    incoming.read("observations", &[Format::Csv, Format::Svg], context, |fields, format| {
        let mut request = UpdateRequest::take(fields)?;
        let answered = match request.update.state.take() {
            Some(state) => from_state(&state, request, context),
            None => from_previous(request, context),
        };
        let (reply, history) = answered.map_err(|problem| problem.renaming("history", "observations"))?;
        reply.explaining_nulls().in_format(format, &history)
    })
}

/// Refuses the first of `fields` that is given, since `form` excludes them.
fn exclude<const N: usize>(form: &str, fields: [(&str, bool); N], hint: &str) -> Result<()> {
    fields.iter().find(|(_, is_given)| *is_given).map_or(Ok(()), |(field, _)| Err(Problem::conflict(field, form, hint)))
}

fn from_state(state: &str, request: UpdateRequest, context: &Context) -> Result<(ForecastReply, History)> {
    let UpdateRequest { update, output, series, .. } = request;
    let given =
        [("model", update.model.is_some()), ("previous", update.previous.is_some()), ("start", series.start.is_some())];
    exclude("state", given, "Leave it out: the state holds the model, its forecasts and the time.")?;
    let mut output = output.read(context.limits)?;
    output.extras.push(Extra::State);
    let State { forecasters, spec, calendar } = State::decode(state, context)?;
    let after = Continuation { next_t: forecasters.principal.model.next_t(), calendar: calendar.as_ref() };
    let history = series.read(
        Values::Field("observations", update.observations),
        &spec.regressor_names(),
        Some(after),
        context,
    )?;
    let horizon = output.horizon(&history, forecasters.model().terms().period, context)?;
    let per_value = StepRow::NUMBERS.max(forecasters.size());
    let numbers = output.numbers(history.values.len(), horizon) + history.values.len() * per_value;
    context.limits.ensure_reply_fits("observations", numbers)?;
    context.budget.expect(WORK_PER_NUMBER * numbers)?;

    let (model, regressors) = (forecasters.model(), history.regressors());
    let warnings = [history.warnings.clone(), model.warnings(), history.idle_regressors(model)].concat();
    let (forecasters, innovations) = output
        .traced(true, &history, |trace| forecasters.updated(&history.values, &regressors, context.budget, trace))?;
    let (mut reply, _) = output.reply_after(
        &history,
        State { forecasters, spec, calendar: history.calendar.clone() },
        &warnings,
        context,
    )?;
    reply.fitted = output.includes(Extra::Fitted).then(|| innovations.clone()).flatten();
    reply.innovations = innovations;
    Ok((reply, history))
}

fn from_previous(request: UpdateRequest, context: &Context) -> Result<(ForecastReply, History)> {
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
    let (model, output) = (spec.to_model(context)?, output.read(context.limits)?);
    let transform = model.terms().transform;
    if transform != Transform::None && output.point != Point::Median {
        let detail = "Under a transform, only medians can be updated by this rule.";
        return Err(Problem::invalid("point", detail, r#"Send medians as `previous`, and add "point":"median"."#));
    }
    let previous: Vec<f64> = list("previous", previous, context.limits.horizon)?;
    let centres = previous.iter().enumerate().map(|(index, &value)| transform.apply(value, index));
    let centres: Vec<f64> = centres
        .collect::<std::result::Result<_, _>>()
        .map_err(|error| Problem::from(error).renaming("history", "previous"))?;
    let history = series.read(Values::Field("observations", update.observations), &[], None, context)?;
    history.ensure_covers(centres.len().saturating_sub(history.values.len()))?;
    context.budget.expect(WORK_PER_NUMBER * centres.len() * output.numbers_in_a_row())?;
    if let Some(index) = history.values.iter().position(Option::is_none) {
        let (detail, hint) = ("The textbook rule needs every observation.", "Update from a `state`, which takes gaps.");
        return Err(Problem::new(Code::MissingValues, detail, hint).at(format!("observations[{index}]")));
    }

    let (forecast, steps) = update_previous(&model, centres, &history.values, history.start, context.budget)?;
    let mut reply = output.reply(
        &forecast,
        (&model, spec),
        &history,
        &[history.warnings.clone(), model.warnings()].concat(),
        context,
    )?;
    reply.innovations =
        Some(steps.iter().map(|step| StepRow::new(step, history.label(step.t), output.point)).collect());
    Ok((reply, history))
}
