//! A line on the terminal that says how far a long job has come.

use std::io::{self, Write};
use std::sync::Mutex;
use std::time::{Duration, Instant};

/// The time before the line first appears, and the least time between its updates.
const PAUSE: Duration = Duration::from_millis(100);
const ERASE: &str = "\r\x1b[K";

pub(super) struct ProgressLine {
    last_shown: Mutex<Instant>,
}

impl ProgressLine {
    pub fn new() -> Self {
        Self { last_shown: Mutex::new(Instant::now()) }
    }

    pub fn show(&self, stage: &str, done: usize, total: usize) {
        if let Ok(mut last_shown) = self.last_shown.try_lock()
            && last_shown.elapsed() >= PAUSE
        {
            *last_shown = Instant::now();
            write!(io::stderr(), "{ERASE}{stage}: {done} of {total}").unwrap_or_default();
        }
    }

    pub fn erase(self) {
        write!(io::stderr(), "{ERASE}").unwrap_or_default();
    }
}
