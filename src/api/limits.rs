//! How much one request may ask for.

use std::time::Duration;

use super::{Code, Problem, Result};

#[derive(Clone, Debug)]
pub(crate) struct Limits {
    pub body_bytes: usize,
    pub history: usize,
    pub horizon: usize,
    pub matrix: usize,
    pub lag: usize,
    pub levels: usize,
    pub reply_numbers: usize,
    pub coefficients: usize,
    pub mean_terms: usize,
    pub regression_numbers: usize,
    pub windows: usize,
    pub table_rows: usize,
    pub batch_series: usize,
    pub batch_numbers: usize,
    /// For one series, also within a batch.
    pub deadline: Duration,
}

impl Limits {
    pub const DEFAULT: Self = Self {
        body_bytes: 64 << 20,
        history: 1_000_000,
        horizon: 10_000,
        matrix: 1_000,
        lag: 2_000,
        levels: 20,
        reply_numbers: 10_000_000,
        coefficients: 100,
        mean_terms: 500,
        regression_numbers: 15_000_000,
        windows: 1_000,
        table_rows: 5_000_000,
        batch_series: 100_000,
        batch_numbers: 50_000_000,
        deadline: Duration::from_secs(60),
    };

    pub fn ensure_body_fits(&self, bytes: usize) -> Result<()> {
        if bytes <= self.body_bytes {
            return Ok(());
        }
        let detail = format!("A body may have at most {} bytes, also after decompression.", self.body_bytes);
        Err(Problem::new(Code::BodyTooLarge, detail, "Send a shorter history, or split a batch."))
    }

    pub(super) fn ensure_reply_fits(&self, field: &str, numbers: usize) -> Result<()> {
        ensure_within(field, "numbers in the reply", numbers, self.reply_numbers)
    }
}

/// Refuses `field` when it implies more `things` than `limit`.
pub(super) fn ensure_within(field: &str, things: &str, given: usize, limit: usize) -> Result<()> {
    if given <= limit {
        return Ok(());
    }
    let detail = format!("`{field}` makes for {given} {things}, but at most {limit} are allowed.");
    let hint = "Ask for less. Whoever runs the service can raise the limit: see `arimad --help`.";
    Err(Problem::new(Code::LimitExceeded, detail, hint).at(field))
}

/// A count that must be at least 1 and at most `limit`.
pub(super) fn count_within(field: &str, things: &str, given: usize, limit: usize) -> Result<usize> {
    if given == 0 {
        return Err(Problem::invalid(
            field,
            format!("`{field}` is 0, but must be at least 1."),
            "Raise it, or leave it out.",
        ));
    }
    ensure_within(field, things, given, limit).map(|()| given)
}
