//! The log. It never holds anything that a user sent, but for a request id.
//!
//! Lines go through a bounded queue to a thread of their own, so no request waits for them or fails with them.

use std::io::{self, IsTerminal, Write};
use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::mpsc::{Receiver, SyncSender, sync_channel};
use std::time::{Duration, Instant};

use axum::http::HeaderValue;

use super::settings::{LogFormat, Settings};

/// About a megabyte.
const QUEUED_LINES: usize = 8192;

#[derive(Default)]
struct LineCounts {
    offered: AtomicUsize,
    written: AtomicUsize,
    dropped: AtomicUsize,
}

/// The near end of the queue.
#[derive(Clone)]
pub(super) struct Log {
    queue: SyncSender<Vec<u8>>,
    lines: Arc<LineCounts>,
}

impl Log {
    pub fn new() -> Self {
        let lines = Arc::new(LineCounts::default());
        let (queue, far_end) = sync_channel(QUEUED_LINES);
        let counts = Arc::clone(&lines);
        // Without the thread, every line is dropped and counted.
        drop(std::thread::Builder::new().spawn(move || write_lines(&far_end, &counts)));
        Self { queue, lines }
    }

    /// Makes this the log of the whole process.
    pub fn install(&self, settings: &Settings) {
        let writer = self.clone();
        let subscriber = tracing_subscriber::fmt()
            .with_writer(move || writer.clone())
            .with_max_level(settings.log_level)
            .with_target(false)
            // It would report them with `eprintln!`.
            .log_internal_errors(false);
        match settings.log_format {
            LogFormat::Text => subscriber.with_ansi(io::stderr().is_terminal()).init(),
            LogFormat::Json => subscriber.json().flatten_event(true).init(),
        }
        // A panic's message could quote a user's text.
        std::panic::set_hook(Box::new(|panic| {
            tracing::error!(location = panic.location().map(tracing::field::display), "panic")
        }));
    }

    /// Lines that found the queue full, or could not be written.
    pub fn dropped_lines(&self) -> usize {
        self.lines.dropped.load(Ordering::Relaxed)
    }

    /// Waits until every line so far is written or dropped, but no longer than `patience`.
    pub fn settle(&self, patience: Duration) {
        let deadline = Instant::now() + patience;
        let offered = self.lines.offered.load(Ordering::Relaxed);
        while self.lines.written.load(Ordering::Relaxed) + self.dropped_lines() < offered && Instant::now() < deadline {
            std::thread::sleep(Duration::from_millis(2));
        }
    }
}

/// The subscriber writes each line with one call.
impl Write for Log {
    fn write(&mut self, line: &[u8]) -> io::Result<usize> {
        self.lines.offered.fetch_add(1, Ordering::Relaxed);
        if self.queue.try_send(line.to_vec()).is_err() {
            self.lines.dropped.fetch_add(1, Ordering::Relaxed);
        }
        Ok(line.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

fn write_lines(queue: &Receiver<Vec<u8>>, lines: &LineCounts) {
    for line in queue {
        let count = if io::stderr().write_all(&line).is_ok() { &lines.written } else { &lines.dropped };
        count.fetch_add(1, Ordering::Relaxed);
    }
}

pub(super) fn request(id: &HeaderValue, route: &str, status: u16, code: Option<&str>, time: Duration) {
    let id = id.to_str().unwrap_or_default();
    let microseconds = time.as_micros() as u64;
    match route {
        "/health" | "/metrics" => tracing::debug!(id, route, status, code, microseconds),
        _ => tracing::info!(id, route, status, code, microseconds),
    }
}
