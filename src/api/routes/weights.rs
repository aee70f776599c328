//! `POST /v1/weights`.

use axum::response::Response;
use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use crate::api::call::Call;
use crate::api::reply::{Finite, WarningRow, finite_list, finite_matrix, warning_rows};
use crate::api::request::{DigitsField, ModelField, request};
use crate::api::{Context, Incoming, Reply, Result};
use crate::engine::WrittenModel;
use crate::engine::json::{ModelJson, Whole};

request! {
    /// A model, and how many of its weights to give.
    struct WeightsRequest {
        model: ModelField,
        sizes: SizeFields,
        digits: DigitsField,
    }
}

#[derive(Deserialize, ToSchema)]
pub(in crate::api) struct SizeFields {
    /// The number of weights: at most 10,000, or 1,000 with more than one lead. Default: 20.
    #[schema(value_type = Option<usize>, minimum = 1, maximum = 10000)]
    count: Option<Whole>,
    /// The number of rows in `lead_weights`. It is refused for a non-invertible model. Default: 1.
    #[schema(value_type = Option<usize>, minimum = 1, maximum = 1000)]
    leads: Option<Whole>,
}

/// A model as weights on past shocks and on past values.
#[derive(Serialize, ToSchema)]
struct WeightsReply {
    /// ψ₀ … of count − 1, in z_t = Σ ψⱼ·a_{t−j}.
    #[schema(value_type = Vec<f64>)]
    psi: Vec<Finite>,
    /// π₁ … π of count, in z_t = Σ πⱼ·z_{t−j} + a_t. Null for a non-invertible model.
    #[schema(value_type = Option<Vec<f64>>, required)]
    pi: Option<Vec<Finite>>,
    /// Row l − 1, column j − 1: the weight of zₙ₊₁₋ⱼ in the forecast for lead l. Null for a non-invertible model.
    #[schema(value_type = Option<Vec<Vec<f64>>>, required)]
    lead_weights: Option<Vec<Vec<Finite>>>,
    /// For an invertible IMA(1,1), whose forecast is an EWMA: the weight of the newest value. Else null.
    #[schema(required)]
    smoothing_constant: Option<f64>,
    /// The model, which can be posted back as it is.
    model: ModelJson,
    /// The model written out for people.
    equation: String,
    /// Caveats; usually none.
    warnings: Vec<WarningRow>,
}

/// Get a model's ψ and π weights
///
/// Differencing is part of the weights.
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
    let WrittenModel { model, json } = request.model.read(engine)?;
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
