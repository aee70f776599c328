//! `POST /v1/weights`.

use axum::response::Response;
use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use crate::api::call::Call;
use crate::api::document::request;
use crate::api::limits::count_within;
use crate::api::output::WORK_PER_NUMBER;
use crate::api::wire::model::{ModelField, ModelSpec};
use crate::api::wire::number::{Finite, Whole, finite_list, finite_matrix};
use crate::api::wire::warning::{WarningRow, warning_rows};
use crate::api::{Context, Incoming, Reply, Result};

request! {
    /// A model, and how many of its weights to give.
    struct WeightsRequest {
        model: ModelField,
        sizes: SizeFields,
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
    model: ModelSpec,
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
    let (Context { limits, budget }, sizes) = (*context, request.sizes);
    let (spec, model) = request.model.read(context)?;
    let leads = count_within("leads", "rows of weights", sizes.leads.map_or(1, |leads| leads.0), limits.matrix)?;
    let most = if leads > 1 { limits.matrix } else { limits.horizon };
    let count = count_within("count", "weights", sizes.count.map_or(20, |count| count.0), most)?;

    budget.expect(WORK_PER_NUMBER * (leads + 2) * count)?;
    let needs_pi = model.is_invertible() || sizes.leads.is_some();
    Reply::json(&WeightsReply {
        lead_weights: needs_pi.then(|| model.lead_weights(leads, count, budget)).transpose()?.map(finite_matrix),
        pi: needs_pi.then(|| model.pi_weights(count, budget)).transpose()?.map(finite_list),
        psi: finite_list(model.psi_weights(count, budget)?),
        smoothing_constant: model.smoothing_constant(),
        model: spec,
        equation: model.to_string(),
        warnings: warning_rows(&model.warnings()),
    })
}
