//! `POST /v1/fit`.

use axum::response::Response;
use serde::{Deserialize, Serialize};
use serde_with::skip_serializing_none;
use utoipa::ToSchema;

use crate::api::call::Call;
use crate::api::data::{HistoryFields, SeriesFields};
use crate::api::document::request;
use crate::api::history::InputReport;
use crate::api::method::{Member, Method};
use crate::api::wire::estimation::Estimation;
use crate::api::wire::fit::FitSpec;
use crate::api::wire::model::ModelSpec;
use crate::api::wire::object::Object;
use crate::api::wire::warning::{WarningRow, warning_rows};
use crate::api::{Context, Incoming, Reply, Result};
use crate::forecast::{Intervals, Start};

request! {
    /// A history, and what to estimate from it.
    struct FitRequest {
        history: HistoryFields<'a>,
        fit: FitField,
        series: SeriesFields<'a>,
    }
}

#[derive(Deserialize, ToSchema)]
pub(in crate::api) struct FitField {
    /// What to estimate. Default: everything.
    #[schema(value_type = Option<FitSpec>)]
    fit: Option<Object<FitSpec>>,
}

/// An estimated model.
#[skip_serializing_none]
#[derive(Serialize, ToSchema)]
struct FitReply {
    /// The model, which can be posted back as it is. Of a blend, the heaviest member.
    model: ModelSpec,
    /// The model written out for people.
    equation: String,
    /// For a blend: its models, heaviest first.
    members: Option<Vec<Member>>,
    /// How it was estimated, and how well it fits.
    #[schema(value_type = Estimation)]
    estimation: Option<Estimation>,
    /// What was read, when that was a table or had timestamps.
    #[serde(skip_serializing_if = "Option::is_none")]
    input: Option<InputReport>,
    /// Caveats; usually none.
    warnings: Vec<WarningRow>,
}

/// Estimate a model
///
/// Estimates the given orders by exact maximum likelihood, or chooses the orders too.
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
    let history = request.series.read(request.history.values()?, &[], None, context)?;
    history.ensure_regressors_agree()?;
    let Object(fit) = request.fit.fit.unwrap_or_default();
    let method = Method::estimating(&fit, Start::Exact, Some(Intervals::Model), &history, context.limits)?;
    let (basis, _) = method.resolve(&history, context)?;
    Reply::json(&FitReply {
        equation: basis.models.principal.model.to_string(),
        members: Member::list(&basis.models, &history, |model| model),
        model: basis.spec,
        estimation: basis.estimation,
        input: history.input.clone(),
        warnings: warning_rows(&basis.warnings),
    })
}
