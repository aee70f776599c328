//! `GET /metrics`.

use axum::response::Response;

use crate::api::call::Call;

/// Get metrics for Prometheus
///
/// Reports requests by route and status, errors by code, latency, the lengths of the queues, and dropped log lines.
#[utoipa::path(
    get, path = "/metrics", tag = "service",
    responses((
        status = 200,
        description = "The metrics, in Prometheus's text format, or in OpenMetrics if `Accept` prefers that.",
        content((String = "text/plain"), (String = "application/openmetrics-text"))
    ))
)]
pub(super) async fn metrics(call: Call) -> Response {
    call.runner.metrics(&call.request)
}
