//! The log and the metrics. Neither ever holds anything that a user sent, but for a request id.

use std::hash::{BuildHasher, RandomState};
use std::io::{self, IsTerminal};
use std::sync::atomic::{AtomicU64, Ordering};
use std::time::Duration;

use axum::http::{HeaderMap, HeaderName, HeaderValue, header};
use axum::response::{IntoResponse, Response};
use prometheus_client::encoding::{EncodeLabelSet, text};
use prometheus_client::metrics::counter::Counter;
use prometheus_client::metrics::family::Family;
use prometheus_client::metrics::gauge::Gauge;
use prometheus_client::metrics::histogram::{Histogram, exponential_buckets};
use prometheus_client::registry::Registry;

use super::service::Service;
use super::settings::{LogFormat, Settings};
use crate::api::Code;

pub(super) const REQUEST_ID: HeaderName = HeaderName::from_static("x-request-id");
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

pub(super) fn start_logging(settings: &Settings) {
    let log = tracing_subscriber::fmt().with_writer(io::stderr).with_max_level(settings.log_level).with_target(false);
    match settings.log_format {
        LogFormat::Text => log.with_ansi(io::stderr().is_terminal()).init(),
        LogFormat::Json => log.json().flatten_event(true).init(),
    }
    // A panic's message could quote a user's text.
    std::panic::set_hook(Box::new(|panic| {
        tracing::error!(location = panic.location().map(tracing::field::display), "panic")
    }));
}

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
    next_id: AtomicU64,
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
            // A random start keeps replicas' ids apart.
            next_id: AtomicU64::new(RandomState::new().hash_one(())),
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

    /// The caller's id if it is short and plain, else a new one.
    pub fn request_id(&self, headers: &HeaderMap) -> HeaderValue {
        let is_plain = |id: &&HeaderValue| {
            (1..=64).contains(&id.len())
                && id.as_bytes().iter().all(|byte| byte.is_ascii_alphanumeric() || b"-_.".contains(byte))
        };
        headers
            .get(REQUEST_ID)
            .filter(is_plain)
            .cloned()
            .unwrap_or_else(|| self.next_id.fetch_add(1, Ordering::Relaxed).into())
    }

    pub fn record(&self, id: &HeaderValue, route: &'static str, response: &Response, time: Duration) {
        let (status, code) = (response.status().as_u16(), response.extensions().get::<Code>().map(Code::name));
        self.requests.get_or_create(&Outcome { route, status }).inc();
        self.latency.get_or_create(&[("route", route)]).observe(time.as_secs_f64());
        if let Some(code) = &code {
            self.errors.get_or_create(&[("code", code.clone())]).inc();
        }
        let (id, microseconds) = (id.to_str().unwrap_or_default(), time.as_micros() as u64);
        match route {
            "/health" | "/metrics" => tracing::debug!(id, route, status, code, microseconds),
            _ => tracing::info!(id, route, status, code, microseconds),
        }
    }

    pub fn render(&self, service: &Service) -> Response {
        for (name, lane) in [("light", &service.light), ("heavy", &service.heavy)] {
            self.waiting.get_or_create(&[("lane", name)]).set(lane.waiting.total() as i64);
            self.running.get_or_create(&[("lane", name)]).set((lane.workers - lane.idle_workers()) as i64);
        }
        self.bytes_in_flight.set(service.bytes_in_flight.total() as i64);
        let mut body = String::new();
        // Writing to a string cannot fail.
        text::encode(&mut body, &self.registry).unwrap_or_default();
        ([(header::CONTENT_TYPE, "text/plain; version=0.0.4; charset=utf-8")], body).into_response()
    }
}
