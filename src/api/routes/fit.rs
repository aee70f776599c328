//! `POST /v1/fit`.

use std::sync::Arc;

use axum::response::Response;
use serde::Serialize;
use serde_with::skip_serializing_none;
use utoipa::ToSchema;

use crate::api::call::Call;
use crate::api::reply::{
    EffectRow, Estimation, InputReport, MemberRow, WarningRow, effect_rows, member_rows, warning_rows,
};
use crate::api::request::{DigitsField, FitField, HistoryField, HistoryReader, Reading, SeriesFields, request};
use crate::api::{Context, Incoming, Problem, Reply, Result};
use crate::engine::Specification;
use crate::engine::json::ModelJson;
use crate::forecast::{Intervals, Start};

request! {
    /// A history, with options for choosing and estimating its model.
    struct FitRequest {
        history: HistoryField<'a>,
        fit: FitField,
        series: SeriesFields<'a>,
        digits: DigitsField,
    }
}

/// An estimated model.
#[skip_serializing_none]
#[derive(Serialize, ToSchema)]
struct FitReply {
    /// The model. You can send it unchanged as the `model` of another request. For a blend, it is the member with the
    /// largest weight.
    #[schema(value_type = ModelJson)]
    model: Arc<ModelJson>,
    /// The model as an equation, for people to read.
    equation: String,
    /// The models of a blend, largest weight first. It is present only for a blend.
    members: Option<Vec<MemberRow>>,
    /// The effect of each regressor, holiday and level shift on the series.
    #[schema(value_type = Vec<EffectRow>)]
    effects: Option<Vec<EffectRow>>,
    /// How the data was read. It is present if the history was a table or had timestamps.
    #[serde(skip_serializing_if = "Option::is_none")]
    input: Option<InputReport>,
    /// What you should know about this answer. The list is usually empty.
    warnings: Vec<WarningRow>,
    /// How the model was estimated, and how well it fits.
    #[schema(value_type = Estimation)]
    estimation: Option<Estimation>,
}

/// Estimate a model
///
/// Estimates a model without forecasting, by exact maximum likelihood unless you choose another method. If you give no
/// `fit.order`, the search chooses the orders too.
#[utoipa::path(
    post, path = "/v1/fit", tag = "models",
    request_body(content = FitRequest, example = json!({
        "history": [12, 14, 13, 15, 17, 16, 15, 13, 14, 12, 11, 13, 15, 16, 14, 13], "fit": {"order": [1, 0, 0]}
    })),
    responses((status = 200, description = "The model, with standard errors and diagnostics.", body = FitReply))
)]
pub(super) async fn fit(call: Call) -> Response {
    call.answer(answer).await
}

fn answer(incoming: &Incoming, context: &Context) -> Result<Reply> {
    incoming.read("history", &[], context, |fields, _| reply(FitRequest::take(fields)?, context))
}

fn reply(request: FitRequest, context: &Context) -> Result<Reply> {
    let digits = request.digits.read()?;
    let engine = context.engine();
    let plan = request.fit.into_plan()?;
    let Reading { history, input } =
        HistoryReader::planned(&request.series, &plan, context).read(request.history.values(&request.series)?)?;
    let specification = Specification::estimated(plan, Start::Exact, Some(Intervals::Model), &history, engine)?;

    let fit = engine.fit(&history, &specification).map_err(|error| Problem::of_job(error, &history))?;
    Reply::rounded_json(
        digits,
        &FitReply {
            equation: fit.models.principal.model.to_string(),
            members: fit.members(&history).map(member_rows),
            model: fit.json,
            effects: fit.effects.map(effect_rows),
            estimation: fit.estimation.map(Estimation::from),
            input,
            warnings: warning_rows(&fit.warnings),
        },
    )
}
