//! How much one request may use.

use std::time::Duration;

use super::{Code, Problem, Result};
use crate::budget::Budget;
use crate::engine::{Batch, BatchLimits, Engine, Label, Limits, Progress};
use crate::input::Allowance;

/// The configurable limits. `arimad --help` describes each of them.
#[derive(Clone, Debug)]
pub(crate) struct RequestLimits {
    pub body_bytes: usize,
    pub table_rows: usize,
    pub batch_series: usize,
    pub batch_numbers: usize,
    /// The deadline for one series, which also applies to each series in a batch.
    pub deadline: Duration,
    pub job: Limits,
}

impl RequestLimits {
    pub const DEFAULT: Self = Self {
        body_bytes: 64 << 20,
        table_rows: 5_000_000,
        batch_series: 100_000,
        batch_numbers: 50_000_000,
        deadline: Duration::from_secs(60),
        job: Limits::DEFAULT,
    };

    pub fn ensure_body_fits(&self, bytes: usize) -> Result<()> {
        if bytes <= self.body_bytes {
            return Ok(());
        }
        let detail = format!("A body may have at most {} bytes, also after decompression.", self.body_bytes);
        Err(Problem::new(Code::BodyTooLarge, detail, "Send a shorter history, or split a batch."))
    }
}

/// The limits and the budget of the request at hand.
#[derive(Clone, Copy)]
pub(crate) struct Context<'a> {
    pub limits: &'a RequestLimits,
    pub budget: &'a Budget,
    pub progress: Option<Progress<'a>>,
}

impl<'a> Context<'a> {
    pub fn new(limits: &'a RequestLimits, budget: &'a Budget) -> Self {
        Self { limits, budget, progress: None }
    }

    pub(super) fn allowance(&self) -> Allowance<'a> {
        Allowance::new(self.limits.table_rows, self.limits.body_bytes, self.budget)
    }

    pub(super) fn batch(&self, labels: &'a [Label]) -> Batch<'a> {
        let RequestLimits { batch_series: series, batch_numbers: numbers, deadline, .. } = *self.limits;
        Batch {
            labels,
            engine: self.engine(),
            limits: BatchLimits { series, numbers, deadline },
            progress: self.progress,
        }
    }

    pub(super) fn engine(&self) -> Engine<'a> {
        Engine { limits: &self.limits.job, budget: self.budget }
    }
}
