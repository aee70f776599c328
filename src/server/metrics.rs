//! What `/metrics` counts. No label holds anything that a user sent.

use std::sync::atomic::Ordering;
use std::time::Duration;

use prometheus_client::encoding::{EncodeLabelSet, text};
use prometheus_client::metrics::counter::Counter;
use prometheus_client::metrics::family::Family;
use prometheus_client::metrics::gauge::Gauge;
use prometheus_client::metrics::histogram::{Histogram, exponential_buckets};
use prometheus_client::registry::Registry;

use super::admission::Lane;
use super::log::Log;
use crate::api;

/// The label of any unknown path, so that no caller can add one.
pub(super) const OTHER_ROUTE: &str = "other";
/// The routes that the OpenAPI document does not list.
const PAGES: [&str; 3] = ["/", "/docs/", "/openapi.json"];

#[derive(Clone, Debug, EncodeLabelSet, Eq, Hash, PartialEq)]
struct Outcome {
    route: String,
    status: u16,
}

type Label = [(&'static str, String); 1];

pub(super) struct Metrics {
    registry: Registry,
    routes: Vec<String>,
    log: Log,
    requests: Family<Outcome, Counter>,
    errors: Family<Label, Counter>,
    latency: Family<Label, Histogram, fn() -> Histogram>,
    waiting: Family<Label, Gauge>,
    running: Family<Label, Gauge>,
    bytes_in_flight: Gauge,
    dropped_log_lines: Counter,
}

impl Metrics {
    pub fn new(log: Log) -> Self {
        let (_, document) = api::documented_routes();
        let mut this = Self {
            registry: Registry::with_prefix("arimad"),
            routes: document.paths.paths.into_keys().chain(PAGES.map(String::from)).collect(),
            log,
            requests: Family::default(),
            errors: Family::default(),
            latency: Family::new_with_constructor(|| Histogram::new(exponential_buckets(1e-4, 4.0, 12))),
            waiting: Family::default(),
            running: Family::default(),
            bytes_in_flight: Gauge::default(),
            dropped_log_lines: Counter::default(),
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
        this.registry.register(
            "log_lines_dropped",
            "Lines that found the log's queue full, or could not be written",
            this.dropped_log_lines.clone(),
        );
        this
    }

    /// The label for a request's path.
    pub fn route(&self, path: &str) -> &str {
        self.routes.iter().find(|route| *route == path).map_or(OTHER_ROUTE, String::as_str)
    }

    /// `code` is a refusal's.
    pub fn record(&self, route: &str, status: u16, code: Option<&str>, time: Duration) {
        self.requests.get_or_create(&Outcome { route: route.to_owned(), status }).inc();
        self.latency.get_or_create(&[("route", route.to_owned())]).observe(time.as_secs_f64());
        if let Some(code) = code {
            self.errors.get_or_create(&[("code", code.to_owned())]).inc();
        }
    }

    /// As OpenMetrics text.
    pub fn render(&self, lanes: &[(&str, &Lane)], bytes_in_flight: usize) -> String {
        for &(name, lane) in lanes {
            self.waiting.get_or_create(&[("lane", name.to_owned())]).set(lane.waiting.total() as i64);
            self.running.get_or_create(&[("lane", name.to_owned())]).set((lane.workers - lane.idle_workers()) as i64);
        }
        self.bytes_in_flight.set(bytes_in_flight as i64);
        self.dropped_log_lines.inner().fetch_max(self.log.dropped_lines() as u64, Ordering::Relaxed);
        let mut body = String::new();
        // Writing to a string cannot fail.
        text::encode(&mut body, &self.registry).unwrap_or_default();
        body
    }
}
