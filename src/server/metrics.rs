//! What `/metrics` counts. No label holds anything that a user sent.

use std::time::Duration;

use axum::http::header;
use axum::response::{IntoResponse, Response};
use prometheus_client::encoding::{EncodeLabelSet, text};
use prometheus_client::metrics::counter::Counter;
use prometheus_client::metrics::family::Family;
use prometheus_client::metrics::gauge::Gauge;
use prometheus_client::metrics::histogram::{Histogram, exponential_buckets};
use prometheus_client::registry::Registry;

use super::admission::Lane;

/// Any other path is counted as "other", so that no caller can add a label.
const ROUTES: [&str; 13] = [
    "/v1/forecast",
    "/health",
    "/v1/update",
    "/v1/batch",
    "/v1/simulate",
    "/v1/backtest",
    "/v1/fit",
    "/v1/weights",
    "/v1/analyze",
    "/metrics",
    "/openapi.json",
    "/docs/",
    "/",
];

pub(super) fn route(path: &str) -> &'static str {
    ROUTES.into_iter().find(|&route| route == path).unwrap_or("other")
}

#[derive(Clone, Debug, EncodeLabelSet, Eq, Hash, PartialEq)]
struct Outcome {
    route: &'static str,
    status: u16,
}

type Label = [(&'static str, &'static str); 1];

pub(super) struct Metrics {
    registry: Registry,
    requests: Family<Outcome, Counter>,
    errors: Family<[(&'static str, String); 1], Counter>,
    latency: Family<Label, Histogram, fn() -> Histogram>,
    waiting: Family<Label, Gauge>,
    running: Family<Label, Gauge>,
    bytes_in_flight: Gauge,
}

impl Metrics {
    pub fn new() -> Self {
        let mut this = Self {
            registry: Registry::with_prefix("arimad"),
            requests: Family::default(),
            errors: Family::default(),
            latency: Family::new_with_constructor(|| Histogram::new(exponential_buckets(1e-4, 4.0, 12))),
            waiting: Family::default(),
            running: Family::default(),
            bytes_in_flight: Gauge::default(),
        };
        this.registry.register("requests", "Requests answered", this.requests.clone());
        this.registry.register("errors", "Refusals and failures", this.errors.clone());
        this.registry.register(
            "request_duration_seconds",
            "Time from a request's headers to its reply",
            this.latency.clone(),
        );
        this.registry.register("queue_depth", "Requests that wait for a worker", this.waiting.clone());
        this.registry.register("busy_workers", "Requests that are being worked on", this.running.clone());
        this.registry.register(
            "bytes_in_flight",
            "Bytes of requests and large replies that are held",
            this.bytes_in_flight.clone(),
        );
        this
    }

    /// `code` is a refusal's.
    pub fn record(&self, route: &'static str, status: u16, code: Option<&str>, time: Duration) {
        self.requests.get_or_create(&Outcome { route, status }).inc();
        self.latency.get_or_create(&[("route", route)]).observe(time.as_secs_f64());
        if let Some(code) = code {
            self.errors.get_or_create(&[("code", code.to_owned())]).inc();
        }
    }

    pub fn render(&self, light: &Lane, heavy: &Lane, bytes_in_flight: usize) -> Response {
        for (name, lane) in [("light", light), ("heavy", heavy)] {
            self.waiting.get_or_create(&[("lane", name)]).set(lane.waiting.total() as i64);
            self.running.get_or_create(&[("lane", name)]).set((lane.workers - lane.idle_workers()) as i64);
        }
        self.bytes_in_flight.set(bytes_in_flight as i64);
        let mut body = String::new();
        // Writing to a string cannot fail.
        text::encode(&mut body, &self.registry).unwrap_or_default();
        ([(header::CONTENT_TYPE, "text/plain; version=0.0.4; charset=utf-8")], body).into_response()
    }
}
