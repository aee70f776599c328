//! How much one job may ask for.

use crate::error::{FaultKind, Result};

/// The configurable limits. `arimad --help` describes each of them.
#[derive(Clone, Debug)]
pub(crate) struct Limits {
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
}

impl Limits {
    pub const DEFAULT: Self = Self {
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
    };

    /// No limits, for a program that uses the library and so needs no protection from its caller.
    pub const NONE: Self = Self {
        history: usize::MAX,
        horizon: usize::MAX,
        matrix: usize::MAX,
        lag: usize::MAX,
        levels: usize::MAX,
        reply_numbers: usize::MAX,
        coefficients: usize::MAX,
        mean_terms: usize::MAX,
        regression_numbers: usize::MAX,
        windows: usize::MAX,
    };

    /// The most numbers that the covariance matrices of a history's filters may hold. Those of an update must also fit
    /// in its reply, as a `state`.
    pub fn filter_numbers(&self) -> usize {
        self.reply_numbers.saturating_mul(4)
    }

    pub fn ensure_reply_fits(&self, field: &str, numbers: usize) -> Result<()> {
        ensure_within(field, "numbers in the reply", numbers, self.reply_numbers)
    }
}

/// Refuses `field` when it implies more `things` than `limit`.
pub(crate) fn ensure_within(field: &str, things: &str, given: usize, limit: usize) -> Result<()> {
    if given <= limit {
        return Ok(());
    }
    let detail = format!("`{field}` would need {given} {things}, but the limit is {limit}.");
    let hint = "Ask for less. Whoever runs the service can raise the limit: see `arimad --help`.";
    Err(FaultKind::OverLimit.at(field, detail, hint))
}

/// Returns `given` if it is from 1 to `limit`, and otherwise refuses `field`.
pub(crate) fn count_within(field: &str, things: &str, given: usize, limit: usize) -> Result<usize> {
    if given == 0 {
        let detail = format!("`{field}` is 0, but must be at least 1.");
        return Err(FaultKind::Invalid.at(field, detail, "Raise it, or leave it out."));
    }
    ensure_within(field, things, given, limit)?;
    Ok(given)
}
