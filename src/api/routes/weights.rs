//! `POST /v1/weights`.

use std::sync::Arc;

use axum::response::Response;
use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use crate::api::call::Call;
use crate::api::reply::{Finite, WarningRow, finite_list, finite_matrix, warning_rows};
use crate::api::request::{DigitsField, ModelField, request};
use crate::api::{Context, Incoming, Reply, Result};
use crate::engine::ModelWithJson;
use crate::engine::json::{ModelJson, Whole};

request! {
    /// A model, and the number of weights to compute.
    struct WeightsRequest {
        model: ModelField,
        sizes: SizeFields,
        digits: DigitsField,
    }
}

#[derive(Deserialize, ToSchema)]
pub(in crate::api) struct SizeFields {
    /// The number of weights of each kind: at most 10,000, or 1,000 if `leads` is above 1. Default: 20.
    #[schema(value_type = Option<usize>, minimum = 1, maximum = 10000)]
    count: Option<Whole>,
    /// The number of leads to compute `lead_weights` for. It is refused if the model is not invertible. Default: 1.
    #[schema(value_type = Option<usize>, minimum = 1, maximum = 1000)]
    leads: Option<Whole>,
}

/// A model, expressed as weights on past shocks and as weights on past values.
#[derive(Serialize, ToSchema)]
struct WeightsReply {
    /// The first `count` weights on shocks, ψ₀, ψ₁, …, in z_t = Σ ψⱼ·a_{t−j}. They show how one shock affects later
    /// values.
    #[schema(value_type = Vec<f64>)]
    psi: Vec<Finite>,
    /// The first `count` weights on past values, π₁, π₂, …, in z_t = Σ πⱼ·z_{t−j} + a_t. They are null if the model is
    /// not invertible.
    #[schema(value_type = Option<Vec<f64>>, required)]
    pi: Option<Vec<Finite>>,
    /// The weights of past values in each lead's forecast. Counting from 0, row l − 1 and column j − 1 hold the weight
    /// of zₙ₊₁₋ⱼ at lead l. They are null if the model is not invertible.
    #[schema(value_type = Option<Vec<Vec<f64>>>, required)]
    lead_weights: Option<Vec<Vec<Finite>>>,
    /// The weight of the newest value, if the model is an invertible IMA(1,1), whose forecast is an exponentially
    /// weighted moving average. It is null for other models.
    #[schema(required)]
    smoothing_constant: Option<f64>,
    /// The model. You can send it unchanged as the `model` of another request.
    #[schema(value_type = ModelJson)]
    model: Arc<ModelJson>,
    /// The model as an equation, for people to read.
    equation: String,
    /// What you should know about this answer. The list is usually empty.
    warnings: Vec<WarningRow>,
}

/// Get a model's ψ and π weights
///
/// Expresses a model as ψ weights on past shocks, and as π weights on past values. The weights include the model's
/// differencing.
#[utoipa::path(
    post, path = "/v1/weights", tag = "models",
    request_body(content = WeightsRequest, example = json!({
        "model": {"d": 1, "ma": [0.7], "ma_sign": "minus"}, "count": 5, "leads": 2
    })),
    responses((status = 200, description = "The weights.", body = WeightsReply))
)]
pub(super) async fn weights(call: Call) -> Response {
    call.answer(answer).await
}

fn answer(incoming: &Incoming, context: &Context) -> Result<Reply> {
    incoming.read("", &[], context, |fields, _| reply(WeightsRequest::take(fields)?, context))
}

fn reply(request: WeightsRequest, context: &Context) -> Result<Reply> {
    let digits = request.digits.read()?;
    let engine = context.engine();
    let ModelWithJson { model, json } = request.model.read(engine)?;
    let weights = engine.weights(&model, request.sizes.count.map(Whole::get), request.sizes.leads.map(Whole::get))?;
    Reply::rounded_json(
        digits,
        &WeightsReply {
            psi: finite_list(weights.psi),
            pi: weights.pi.map(finite_list),
            lead_weights: weights.by_lead.map(finite_matrix),
            smoothing_constant: weights.smoothing_constant,
            model: json,
            equation: model.to_string(),
            warnings: warning_rows(&weights.warnings),
        },
    )
}
