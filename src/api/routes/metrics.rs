//! `GET /metrics`.

use axum::response::Response;

use crate::api::call::Call;

/// Get metrics for Prometheus
///
/// Requests by route and status, errors by code, latency, and the depth of the queues.
#[utoipa::path(
    get, path = "/metrics", tag = "service",
    responses((status = 200, description = "The metrics, in Prometheus's text format.", body = String, content_type = "text/plain"))
)]
pub(super) async fn metrics(call: Call) -> Response {
    call.runner.metrics(&call.request)
}
