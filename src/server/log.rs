//! The log. It never holds anything that a user sent, but for a request id.

use std::io::{self, IsTerminal};
use std::time::Duration;

use axum::http::HeaderValue;

use super::settings::{LogFormat, Settings};

pub(super) fn start(settings: &Settings) {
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

pub(super) fn request(id: &HeaderValue, route: &str, status: u16, code: Option<&str>, time: Duration) {
    let id = id.to_str().unwrap_or_default();
    let microseconds = time.as_micros() as u64;
    match route {
        "/health" | "/metrics" => tracing::debug!(id, route, status, code, microseconds),
        _ => tracing::info!(id, route, status, code, microseconds),
    }
}
