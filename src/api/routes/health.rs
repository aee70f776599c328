//! `GET /health`.

use axum::response::{IntoResponse, Response};
use serde::Serialize;
use utoipa::ToSchema;

use crate::api::Reply;

/// The reply of a service that is running.
#[derive(Serialize, ToSchema)]
struct Health {
    /// Always `ok`.
    status: &'static str,
    /// The version of arimad that is running.
    version: &'static str,
}

/// Check that the service is up
#[utoipa::path(
    get, path = "/health", tag = "service",
    responses((status = 200, description = "The service is up.", body = Health))
)]
pub(super) async fn health() -> Response {
    Reply::json(&Health { status: "ok", version: env!("CARGO_PKG_VERSION") }).into_response()
}
