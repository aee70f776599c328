//! The two text formats of `/metrics`.

use axum::http::{HeaderMap, header};
use axum::response::{IntoResponse, Response};

use crate::api::{Preferences, header_list};

const OPEN_METRICS: &str = "application/openmetrics-text; version=1.0.0; charset=utf-8";
const PROMETHEUS_TEXT: &str = "text/plain; version=0.0.4; charset=utf-8";

/// Replies in OpenMetrics to a scraper that prefers it, and otherwise in the older format, which every scraper reads.
pub(super) fn respond(open_metrics: String, request_headers: &HeaderMap) -> Response {
    let accepted = header_list(request_headers, header::ACCEPT);
    let preferences = Preferences::parse(&accepted);
    let (content_type, body) =
        if preferences.of_media_type("application/openmetrics-text") > preferences.of_media_type("text/plain") {
            (OPEN_METRICS, open_metrics)
        } else {
            (PROMETHEUS_TEXT, as_prometheus_text(&open_metrics))
        };
    ([(header::CONTENT_TYPE, content_type), (header::VARY, "accept")], body).into_response()
}

/// Converts OpenMetrics to the older format, which has no `# EOF` and describes a counter under its name with `_total`.
fn as_prometheus_text(open_metrics: &str) -> String {
    let mut text = open_metrics.trim_end_matches("# EOF\n").to_owned();
    for line in open_metrics.lines() {
        let Some(counter) = line.strip_prefix("# TYPE ").and_then(|rest| rest.strip_suffix(" counter")) else {
            continue;
        };
        for keyword in ["HELP", "TYPE"] {
            text = text.replace(&format!("# {keyword} {counter} "), &format!("# {keyword} {counter}_total "));
        }
    }
    text
}
